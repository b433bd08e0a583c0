"""The wrapper that all assets partitioned by store share."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import dagster as dg

from aislewise.runs.inputs import METHOD_VERSION
from aislewise.runs.store_run import StoreRun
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


def store_asset(
    name: str, *, checks: Sequence[Check] = (), code_version: int = METHOD_VERSION, **options: Any
) -> Callable[[Callable[[StoreRun], Made]], dg.AssetsDefinition]:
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

        return dg.asset(
            name=name,
            partitions_def=STORES,
            required_resource_keys={"store"},
            code_version=str(code_version),
            check_specs=specs,
            description=options.pop("description", " ".join((stage.__doc__ or "").split())),
            **options,
        )(compute)

    return decorate
