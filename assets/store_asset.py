"""The decorators that make an asset, partitioned by store, of a stage's function."""

import inspect
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import dagster as dg
import polars as pl

from aislewise.runs.inputs import METHOD_VERSION
from aislewise.runs.tables import Table
from assets.io_managers import STORE_IO
from assets.metadata import rows_of, schema_of, version_of
from assets.recording import record_group_searches
from assets.resources import STORES, WorkspaceResource
from assets.stage import STAGES, Check, Stage, StageOutput, Storage

Decorator = Callable[[Callable[..., StageOutput]], dg.AssetsDefinition]


def store_asset(
    name: str,
    storage: Storage | None,
    *,
    more_inputs: Sequence[str] = (),
    deps: Sequence[str] = (),
    checks: Sequence[Check] = (),
    code_version: int = METHOD_VERSION,
    **options: Any,
) -> Decorator:
    """The function takes the store's draft and then upstream assets by name, ``more_inputs`` among them as keywords.

    Its docstring is the default description.
    """

    def decorate(function: Callable[..., StageOutput]) -> dg.AssetsDefinition:
        inputs = [*inspect.getfullargspec(function).args[1:], *more_inputs]
        STAGES[name] = Stage(name, function, inputs, deps, checks, storage, str(code_version))
        with warnings.catch_warnings(action="ignore", category=dg.PreviewWarning):
            specs = [dg.AssetCheckSpec(asset=name, partitions_def=STORES, **check._asdict()) for check in checks]

        def compute(context: dg.AssetExecutionContext, **upstream: Any) -> Iterator[Any]:
            workspace: WorkspaceResource = context.resources.aislewise
            with workspace.store_step() as draft:
                output = function(draft, **upstream)
            record_group_searches(context.get_step_execution_context(), workspace.night)
            yield dg.MaterializeResult(
                value=output.value, metadata=output.metadata, data_version=dg.DataVersion(output.version)
            )
            with workspace.store_step():
                results = output.checks()
            yield from results

        asset: dg.AssetsDefinition = dg.asset(
            name=name,
            ins={key: dg.AssetIn() for key in inputs},
            deps=deps,
            partitions_def=STORES,
            required_resource_keys={"aislewise"},
            io_manager_key=STORE_IO,
            code_version=str(code_version),
            check_specs=specs,
            description=options.pop("description", " ".join((function.__doc__ or "").split())),
            **options,
        )(compute)
        return asset

    return decorate


def table_asset(table: Table, group: str, kinds: set[str], *checks: Check, **options: Any) -> Decorator:
    """A store asset whose description, storage and column lineage come from its table's one declaration."""
    return store_asset(
        table.name,
        Storage(lambda draft, frame: table.write(draft.tables, frame), lambda draft, _: table.read(draft.tables)),
        description=table.description,
        metadata=schema_of(table.columns),
        group_name=group,
        kinds=kinds | {"parquet"},
        checks=checks,
        **options,
    )


def table_output(
    table: Table, frame: pl.DataFrame, checks: Sequence[dg.AssetCheckResult] = (), **metadata: Any
) -> StageOutput:
    frame = table.conform(frame)
    return StageOutput(frame, version_of(frame), rows_of(frame) | metadata, lambda: list(checks))
