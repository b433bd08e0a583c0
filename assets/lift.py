"""What adopted layouts really did to sales, and the pilot that would show it."""

import dagster as dg
import polars as pl

from aislewise.files import digest, file_digest
from aislewise.runs import tables
from aislewise.runs.inputs import METHOD_VERSION, Night
from aislewise.runs.lift import keep_daily_sales, keep_lift, keep_pilot, kept_daily_sales
from assets.metadata import rows_of, schema_of
from assets.resources import Materialized, plain_failures

_WAVE = {"wave": pl.String, "stores": pl.Int64, "weeks_done": pl.Int64, "verdict": pl.String}
_FIGURES = dict.fromkeys(("predicted", "lift", "low", "high"), pl.Float64)


@dg.asset(
    deps=tables.DAILY_SALES.upstream,
    description=tables.DAILY_SALES.description,
    metadata=schema_of(tables.DAILY_SALES.columns),
    group_name="lift",
    kinds={"duckdb", "parquet"},
    code_version=str(METHOD_VERSION),
    required_resource_keys={"night"},
)
def daily_sales(context: dg.AssetExecutionContext) -> Materialized:
    with plain_failures():
        path, sales = keep_daily_sales(context.resources.night.workspace)
    metadata = rows_of(sales) | {"path": dg.MetadataValue.path(path)}
    return dg.MaterializeResult(data_version=dg.DataVersion(file_digest(path)), metadata=metadata)


@dg.asset(
    deps=[daily_sales, "store_files"],
    group_name="lift",
    kinds={"numpy"},
    code_version=str(METHOD_VERSION),
    required_resource_keys={"night"},
)
def measured_lift(context: dg.AssetExecutionContext) -> Materialized:
    """One row per wave of adoptions: its progress, and once its weeks are up, its lift beside the predicted one."""
    night: Night = context.resources.night
    with plain_failures():
        kept = keep_lift(night, kept_daily_sales(night.workspace))
    waves = kept.lift.waves if kept.lift else []
    rows = [(str(w.first_day), w.stores, w.weeks_done, w.verdict, w.predicted, w.lift, w.low, w.high) for w in waves]
    said = kept.lift.reason if kept.lift else kept.why_not or "No store has adopted a layout."
    metadata = rows_of(pl.DataFrame(rows, {**_WAVE, **_FIGURES}, orient="row")) | {"reason": said}
    return dg.MaterializeResult(data_version=dg.DataVersion(digest(kept.model_dump())), metadata=metadata)


@dg.asset(
    deps=[daily_sales, "store_report"],
    group_name="lift",
    kinds={"numpy"},
    code_version=str(METHOD_VERSION),
    required_resource_keys={"night"},
)
def pilot_plan(context: dg.AssetExecutionContext) -> Materialized:
    """The stores to change first, and whether that pilot could detect the modelled gain."""
    night: Night = context.resources.night
    with plain_failures():
        kept = keep_pilot(night, kept_daily_sales(night.workspace))
    said = kept.pilot.reason if kept.pilot else kept.why_not or "No store is advised to change."
    metadata = {"reason": said, "stores": ", ".join(kept.pilot.stores if kept.pilot else ())}
    return dg.MaterializeResult(data_version=dg.DataVersion(digest(kept.model_dump())), metadata=metadata)
