"""What adopted layouts really did to sales, and the pilot that would show it."""

import dagster as dg
import polars as pl

from aislewise.files import digest
from aislewise.runs import tables
from aislewise.runs.inputs import METHOD_VERSION
from aislewise.runs.lift import chain_sales, keep_lift, keep_pilot
from assets.io_managers import CHAIN_IO
from assets.metadata import rows_of, schema_of, version_of
from assets.resources import Materialized, WorkspaceResource, plain_failures

_WAVE = {"wave": pl.String, "stores": pl.Int64, "weeks_done": pl.Int64, "verdict": pl.String}
_FIGURES = dict.fromkeys(("predicted", "lift", "low", "high"), pl.Float64)


@dg.asset(
    deps=tables.DAILY_SALES.upstream,
    description=tables.DAILY_SALES.description,
    metadata=schema_of(tables.DAILY_SALES.columns),
    group_name="lift",
    kinds={"duckdb", "parquet"},
    io_manager_key=CHAIN_IO,
    code_version=str(METHOD_VERSION),
)
def daily_sales(aislewise: WorkspaceResource) -> dg.MaterializeResult[pl.DataFrame]:
    with plain_failures():
        sales = chain_sales(aislewise.night.workspace)
    return dg.MaterializeResult(value=sales, data_version=dg.DataVersion(version_of(sales)), metadata=rows_of(sales))


@dg.asset(
    deps=["store_files"],
    group_name="lift",
    kinds={"numpy"},
    code_version=str(METHOD_VERSION),
)
def measured_lift(aislewise: WorkspaceResource, daily_sales: pl.DataFrame) -> Materialized:
    """One row per wave of adoptions: its progress, and once its weeks are up, its lift beside the predicted one."""
    night = aislewise.night
    with plain_failures():
        kept = keep_lift(night, daily_sales)
    waves = kept.lift.waves if kept.lift else []
    rows = [(str(w.first_day), w.stores, w.weeks_done, w.verdict, w.predicted, w.lift, w.low, w.high) for w in waves]
    said = kept.lift.reason if kept.lift else kept.why_not or "No store has adopted a layout."
    metadata = rows_of(pl.DataFrame(rows, {**_WAVE, **_FIGURES}, orient="row")) | {"reason": said}
    return dg.MaterializeResult(data_version=dg.DataVersion(digest(kept.model_dump())), metadata=metadata)


@dg.asset(
    deps=["store_report"],
    group_name="lift",
    kinds={"numpy"},
    code_version=str(METHOD_VERSION),
)
def pilot_plan(aislewise: WorkspaceResource, daily_sales: pl.DataFrame) -> Materialized:
    """The stores to change first, and whether that pilot could detect the modelled gain."""
    night = aislewise.night
    with plain_failures():
        kept = keep_pilot(night, daily_sales)
    said = kept.pilot.reason if kept.pilot else kept.why_not or "No store is advised to change."
    metadata = {"reason": said, "stores": ", ".join(kept.pilot.stores if kept.pilot else ())}
    return dg.MaterializeResult(data_version=dg.DataVersion(digest(kept.model_dump())), metadata=metadata)
