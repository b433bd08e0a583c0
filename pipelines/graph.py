"""All definitions, for one workspace."""

from pathlib import Path

import dagster as dg

from assets import affinity, chain, floor, layouts, lift, reports
from assets.io_managers import CHAIN_IO, STORE_IO, ChainIOManager, StoreIOManager
from assets.resources import WorkspaceResource
from pipelines.jobs import INTAKE, jobs_for
from pipelines.schedules import nightly_schedule
from pipelines.sensors import sensors_for
from pipelines.unattended import unattended_sensors


def definitions_for(folder: Path) -> dg.Definitions:
    """They set no executor, logger or default IO manager, and so can be merged with a project's own."""
    assets = dg.load_assets_from_modules([chain, affinity, floor, layouts, lift, reports], include_specs=True)
    jobs = jobs_for(folder, assets)
    return dg.Definitions(
        assets=assets,
        jobs=list(jobs.values()),
        schedules=[nightly_schedule(folder, jobs[INTAKE])],
        sensors=[*sensors_for(folder, jobs), *unattended_sensors(folder)],
        resources={
            "aislewise": WorkspaceResource(folder=str(folder)),
            STORE_IO: StoreIOManager(),
            CHAIN_IO: ChainIOManager(),
        },
    )
