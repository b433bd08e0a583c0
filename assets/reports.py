"""The pages that planners read."""

from collections import Counter
from typing import Any

import dagster as dg

from aislewise.files import file_digest
from aislewise.report.chain import outcome, write_chain_report
from aislewise.report.store import publish
from aislewise.runs.alerts import chain_alerts, tell
from aislewise.runs.draft import ProposalDraft
from aislewise.runs.inputs import METHOD_VERSION
from aislewise.runs.records import Proposal
from aislewise.runs.store_result import StoreResult
from assets.layouts import LAYOUTS
from assets.resources import Materialized, WorkspaceResource, plain_failures
from assets.stage import StageOutput
from assets.store_asset import store_asset


@store_asset(
    "store_report",
    storage=None,
    more_inputs=["baskets", "rel_chart", *LAYOUTS],
    deps=["measured_lift"],
    group_name="reports",
    kinds={"html"},
)
def store_report(draft: ProposalDraft, layout_evidence: Proposal, **upstream: Any) -> StageOutput:
    """One self-contained page a store, with its downloads. Writing it is what publishes the proposal."""
    proposal = layout_evidence
    page = publish(StoreResult.of(draft, proposal, upstream))
    metadata = {"proposal": proposal.id, "state": proposal.state, "reason": proposal.reason}
    return StageOutput(None, proposal.id, {"path": dg.MetadataValue.path(page), **metadata})


@dg.asset(
    deps=["store_report", "measured_lift", "pilot_plan"],
    group_name="reports",
    kinds={"html"},
    code_version=str(METHOD_VERSION),
)
def chain_report(context: dg.AssetExecutionContext, aislewise: WorkspaceResource) -> Materialized:
    """One row per store: verdict, gain, slots to move, data age and failures. What is new goes to the webhook."""
    workspace = aislewise.night.workspace
    with plain_failures():
        page, stores = write_chain_report(workspace)
    if unsent := tell(workspace, "chain", list(chain_alerts(workspace, stores))):
        context.log.warning(unsent)
    outcomes = Counter(map(outcome, stores))
    counts = {f"stores_{name}": outcomes[name] for name in {"change", "keep", "failed"} | outcomes.keys()}
    return dg.MaterializeResult(
        metadata={
            "path": dg.MetadataValue.path(page),
            "dagster/row_count": len(stores),
            **counts,
            **({"unsent": unsent} if unsent else {}),
        },
        data_version=dg.DataVersion(file_digest(page)),
    )
