"""The wrapper that all assets partitioned by store share."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import dagster as dg
import polars as pl

from aislewise.files import file_digest
from aislewise.runs.inputs import METHOD_VERSION
from aislewise.runs.store_run import StoreRun
from aislewise.runs.tables import Table
from assets.metadata import rows_of, schema_of
from assets.resources import STORES, Materialized, plain_failures


@dataclass(frozen=True)
class Made:
    """What a stage hands to Dagster."""

    version: str
    metadata: dict[str, Any]
    checks: list[dg.AssetCheckResult] = field(default_factory=list)


@dataclass(frozen=True)
class Check:
    name: str
    description: str
    blocking: bool = False


Decorator = Callable[[Callable[[StoreRun], Made]], dg.AssetsDefinition]


def store_asset(
    name: str, *, checks: Sequence[Check] = (), code_version: int = METHOD_VERSION, **options: Any
) -> Decorator:
    """Makes an asset of a function of the store's run. The function's docstring is the default description."""

    def decorate(stage: Callable[[StoreRun], Made]) -> dg.AssetsDefinition:
        with warnings.catch_warnings(action="ignore", category=dg.PreviewWarning):
            specs = [dg.AssetCheckSpec(asset=name, partitions_def=STORES, **vars(check)) for check in checks]

        def compute(context: dg.AssetExecutionContext) -> Materialized:
            run: StoreRun = context.resources.store
            with plain_failures(), run.step():
                made = stage(run)
            return dg.MaterializeResult(
                metadata=made.metadata, data_version=dg.DataVersion(made.version), check_results=made.checks
            )

        asset: dg.AssetsDefinition = dg.asset(
            name=name,
            partitions_def=STORES,
            required_resource_keys={"store"},
            code_version=str(code_version),
            check_specs=specs,
            description=options.pop("description", " ".join((stage.__doc__ or "").split())),
            **options,
        )(compute)
        return asset

    return decorate


def table_asset(table: Table, group: str, kinds: set[str], *checks: Check) -> Decorator:
    """A store asset whose description, dependencies and column lineage come from its table's one declaration."""
    return store_asset(
        table.name,
        description=table.description,
        deps=table.upstream,
        metadata=schema_of(table.columns),
        group_name=group,
        kinds=kinds | {"parquet"},
        checks=checks,
    )


def made_table(run: StoreRun, table: Table, frame: pl.DataFrame | None = None) -> Made:
    """Stores ``frame``, or by default what the run mines for this table."""
    frame = run.mining.build(table) if frame is None else run.mining.store(table, frame)
    path = run.mining.path(table)
    return Made(file_digest(path), rows_of(frame) | {"path": dg.MetadataValue.path(path)})
