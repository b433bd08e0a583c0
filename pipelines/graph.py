"""All definitions, for one workspace."""

from pathlib import Path

import dagster as dg

from assets import affinity, chain, floor, layouts, lift, reports
from assets.resources import night_resource, store_resource
from pipelines import jobs
from pipelines.batch import refresh_due_stores
from pipelines.schedules import nightly_schedule
from pipelines.sensors import sensors_for


def definitions_for(folder: Path) -> dg.Definitions:
    return dg.Definitions(
        assets=dg.load_assets_from_modules([chain, affinity, floor, layouts, lift, reports], include_specs=True),
        jobs=[jobs.intake, jobs.refresh_store, refresh_due_stores, jobs.report_chain],
        schedules=[nightly_schedule(folder)],
        sensors=sensors_for(folder),
        resources={"night": night_resource.configured({"folder": str(folder)}), "store": store_resource},
        # A process for each step would cost seconds a step. Stores are what runs in parallel.
        executor=dg.in_process_executor,
    )
