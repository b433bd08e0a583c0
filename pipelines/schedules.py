"""The nightly schedule."""

from pathlib import Path
from typing import Any

import dagster as dg

from aislewise.settings import Settings
from aislewise.workspace import Workspace


def nightly_schedule(folder: Path, intake: Any) -> dg.ScheduleDefinition:
    workspace = Workspace(folder)
    settings = workspace.settings if workspace.settings_file.exists() else Settings()
    return dg.ScheduleDefinition(
        name="nightly",
        job=intake,
        cron_schedule=f"{settings.schedule.time.minute} {settings.schedule.time.hour} * * *",
        execution_timezone=settings.schedule.time_zone or settings.time_zone,
        default_status=dg.DefaultScheduleStatus.RUNNING,
        description="Takes in new exports at the time in aislewise.toml. Sensors then refresh the stores that are due.",
    )
