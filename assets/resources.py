"""What the assets work on: the workspace, and within it one store's run."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import dagster as dg

from aislewise.errors import InputError
from aislewise.files import locked
from aislewise.names import store_id
from aislewise.runs.inputs import Night
from aislewise.runs.store_run import StoreRun
from aislewise.workspace import Workspace
from assets.tags import PARTITION_TAG, WORKSPACE_TAG, as_of_in

# Dagster reads an asset's return annotation, and takes the subscripted form for a value to store.
if TYPE_CHECKING:
    Materialized = dg.MaterializeResult[None]
else:
    Materialized = dg.MaterializeResult

STORES = dg.DynamicPartitionsDefinition(name="stores")
"""By store alone: by store and day, 1,000 stores would pass Dagster's advised 100,000 partitions in 100 days."""


@dg.resource(config_schema={"folder": str}, description="The workspace, as of the run's date.")
def night_resource(context: dg.InitResourceContext) -> Iterator[Night]:
    """Holds a lock while the run lives. A lock file that nobody holds is how a killed run is recognised."""
    assert context.run is not None
    with plain_failures():
        night = Night(Workspace.open(context.resource_config["folder"]), as_of_in(context.run))
    if context.instance and WORKSPACE_TAG not in context.run.tags:
        context.instance.add_run_tags(context.run.run_id, {WORKSPACE_TAG: str(night.workspace.root)})
    alive = night.workspace.lock(f"runs/{context.run.run_id}")
    with locked(alive):
        try:
            yield night
        finally:
            alive.unlink(missing_ok=True)


@dg.resource(required_resource_keys={"night"}, description="The run of the store that is this run's partition.")
def store_resource(context: dg.InitResourceContext) -> Iterator[StoreRun]:
    assert context.run is not None
    if PARTITION_TAG not in context.run.tags:
        raise dg.Failure("A run takes one store. Launch a backfill for several.", allow_retries=False)
    with plain_failures(), StoreRun.open(context.resources.night, store_id(context.run.tags[PARTITION_TAG])) as run:
        if context.run.asset_selection is None or dg.AssetKey("store_report") in context.run.asset_selection:
            run.begin()
        yield run


@contextmanager
def plain_failures() -> Iterator[None]:
    """A user's mistake fails the step with its message alone."""
    try:
        yield
    except InputError as error:
        raise dg.Failure(str(error), metadata={"users_mistake": True}, allow_retries=False) from None
