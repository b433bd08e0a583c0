"""The chain's inputs: the files that people provide, and what is made from them once for all stores."""

import dagster as dg
import polars as pl

from aislewise.errors import InputError, listing
from aislewise.files import digest
from aislewise.models import MODELS
from aislewise.runs import tables
from aislewise.runs.groups import locations_of, steps_of
from aislewise.runs.inputs import METHOD_VERSION
from aislewise.runs.status import intake_troubles
from aislewise.warehouse import audit, read_catalogue, take_in
from assets.metadata import preview, rows_of, schema_of
from assets.resources import Materialized, WorkspaceResource, plain_failures

inbox = dg.AssetSpec(
    "inbox", description="The exports in inbox/, which are never changed.", group_name="intake", kinds={"csv"}
)
store_files = dg.AssetSpec(
    "store_files", description="The planner's files in stores/.", group_name="floor", kinds={"toml"}
)


@dg.asset(
    deps=[inbox],
    description=tables.RECEIPT_LINES.description,
    metadata=schema_of(tables.RECEIPT_LINES.columns),
    group_name="intake",
    kinds={"duckdb", "parquet"},
    code_version=str(METHOD_VERSION),
    check_specs=[
        dg.AssetCheckSpec(
            "line_accounting",
            asset="receipt_lines",
            description="Lines read equal lines kept plus lines set aside, recounted from the Parquet.",
        ),
        dg.AssetCheckSpec("exports_readable", asset="receipt_lines", description="No export is in quarantine."),
        dg.AssetCheckSpec("exports_understood", asset="receipt_lines", description="No reading is in doubt."),
    ],
)
def receipt_lines(context: dg.AssetExecutionContext, aislewise: WorkspaceResource) -> Materialized:
    night = aislewise.night
    with plain_failures():
        report, recount = take_in(night.workspace), audit(night.workspace)
    for message in intake_troubles(report):
        context.log.warning(message)
    repairs = f"Damaged or missing in warehouse/, and rebuilt from the inbox: {listing(report.repaired, 20)}."
    reasons = pl.DataFrame(list(report.set_aside.items()), {"reason": pl.String, "lines": pl.Int64}, orient="row")
    refused = pl.DataFrame(report.quarantined, {"file": pl.String, "message": pl.String}, orient="row")
    return dg.MaterializeResult(
        data_version=dg.DataVersion(digest([night.held.fingerprint(store) for store in night.held.stores])),
        metadata={
            "dagster/row_count": report.lines_kept,
            "lines_read": report.lines_read,
            "set_aside": preview(reasons, 50),
            "files_read": len(report.files_read),
            "stores": len(night.held.stores),
            "conflicting_receipts": sum(conflict.receipts for conflict in report.conflicts),
            **({"repaired": repairs} if report.repaired else {}),
        },
        check_results=[
            dg.AssetCheckResult(
                check_name="line_accounting", passed=recount.ok, description=" ".join(recount.problems)
            ),
            dg.AssetCheckResult(
                check_name="exports_readable",
                passed=refused.is_empty(),
                severity=dg.AssetCheckSeverity.WARN,
                metadata={"quarantined": preview(refused, 50)},
            ),
            dg.AssetCheckResult(
                check_name="exports_understood",
                passed=not night.doubts,
                severity=dg.AssetCheckSeverity.WARN,
                description=" ".join(night.doubts),
            ),
        ],
    )


@dg.asset(
    deps=[receipt_lines],
    description=tables.PRODUCTS.description,
    metadata=schema_of(tables.PRODUCTS.columns),
    group_name="intake",
    kinds={"polars"},
    code_version=str(METHOD_VERSION),
)
def products(aislewise: WorkspaceResource) -> Materialized:
    with plain_failures():
        catalogue, touched = read_catalogue(aislewise.night.workspace), aislewise.night.touched_by_products()
    counts = {"categories": len(catalogue.hierarchy), "subcategories": sum(map(len, catalogue.hierarchy.values()))}
    return dg.MaterializeResult(
        data_version=dg.DataVersion(catalogue.fingerprint),
        metadata=rows_of(catalogue.products.select(tables.PRODUCTS.schema.names()))
        | counts
        | {"stores_touched": len(touched)},
    )


@dg.asset(
    deps=[receipt_lines, products, store_files],
    group_name="layouts",
    kinds={"numba"},
    code_version=str(MODELS["visibility"].version),
)
def store_groups(context: dg.AssetExecutionContext, aislewise: WorkspaceResource) -> Materialized:
    """One row per group and category or step: what like stores do alike, worked out on their baskets together."""
    night = aislewise.night
    rows = []
    for group, stores in night.groups.items():
        models = {model for plan in stores.values() for model in plan.models}
        try:
            places = locations_of(night, group) if "visibility" in models else {}
            steps = next(iter(steps_of(night, group).values()), []) if "profit" in models else []
            named = [*places.items(), *((f"Step {number}", list(step)) for number, step in enumerate(steps, 1))]
            rows += [(group, len(stores), name, ", ".join(slots)) for name, slots in named]
        except InputError as error:
            # The group's own stores fail with this message. The others must go on.
            context.log.warning(str(error))
    night.searched_groups.clear()
    frame = pl.DataFrame(rows, ["group", "stores", "category", "slots"], orient="row")
    return dg.MaterializeResult(data_version=dg.DataVersion(digest(rows)), metadata=rows_of(frame))


CHAIN_INPUTS = [receipt_lines, products, store_groups]
