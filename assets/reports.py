"""The pages that planners read."""

from collections import Counter

import dagster as dg

from aislewise.files import file_digest
from aislewise.report.chain import outcome, write_chain_report
from aislewise.report.store import publish
from aislewise.runs.inputs import METHOD_VERSION
from aislewise.runs.store_run import StoreRun
from assets.resources import Materialized, plain_failures
from assets.store_asset import Made, store_asset


@store_asset(
    "store_report", deps=["layout_evidence", "rel_chart", "measured_lift"], group_name="reports", kinds={"html"}
)
def store_report(run: StoreRun) -> Made:
    """One self-contained page a store, with its downloads. Writing it is what publishes the proposal."""
    page, proposal = publish(run), run.proposal
    return Made(
        proposal.id,
        {
            "path": dg.MetadataValue.path(page),
            "proposal": proposal.id,
            "state": proposal.state,
            "reason": proposal.reason,
        },
    )


@dg.asset(
    deps=["store_report", "measured_lift", "pilot_plan"],
    group_name="reports",
    kinds={"html"},
    required_resource_keys={"night"},
    code_version=str(METHOD_VERSION),
)
def chain_report(context: dg.AssetExecutionContext) -> Materialized:
    """One row per store: verdict, gain, slots to move, data age and failures."""
    with plain_failures():
        page, stores = write_chain_report(context.resources.night.workspace)
    outcomes = Counter(map(outcome, stores))
    counts = {f"stores_{name}": outcomes[name] for name in {"change", "keep", "failed"} | outcomes.keys()}
    return dg.MaterializeResult(
        metadata={"path": dg.MetadataValue.path(page), "dagster/row_count": len(stores), **counts},
        data_version=dg.DataVersion(file_digest(page)),
    )
