"""The nightly schedule."""

from pathlib import Path
from typing import Any

import dagster as dg

from aislewise.settings.salvage import salvaged_settings
from aislewise.workspace import Workspace


def nightly_schedule(folder: Path, intake: Any) -> dg.ScheduleDefinition:
    """A mistake in the settings must not keep the definitions from loading: the run then fails, and names it."""
    settings = salvaged_settings(Workspace(folder).settings_file)
    return dg.ScheduleDefinition(
        name="nightly",
        job=intake,
        cron_schedule=f"{settings.schedule.time.minute} {settings.schedule.time.hour} * * *",
        execution_timezone=settings.schedule.time_zone or settings.time_zone,
        default_status=dg.DefaultScheduleStatus.RUNNING,
        description="Takes in new exports at the time in aislewise.toml. Sensors then refresh the stores that are due.",
    )
