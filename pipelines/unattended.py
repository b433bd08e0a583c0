"""The sensors that let a workspace run with nobody watching. Each does nothing until its setting is given."""

import time
from datetime import UTC, datetime
from pathlib import Path

import dagster as dg

from aislewise.names import store_id
from aislewise.runs.alerts import Alert, tell
from aislewise.runs.records import History
from aislewise.settings.salvage import salvaged_settings
from aislewise.workspace import Workspace
from assets.tags import BY_COMMAND_TAG, PARTITION_TAG, WILL_RETRY_TAG
from pipelines.jobs import INTAKE, REPORT_CHAIN
from pipelines.old_runs import remove_old_runs
from pipelines.own_runs import end_of, ended_since, first_failure, own

_ON = dg.DefaultSensorStatus.RUNNING
_STATUS = dg.DagsterRunStatus
PRUNING_SECONDS = 20
"""A third of what Dagster allows a tick."""


def unattended_sensors(folder: Path) -> list[dg.SensorDefinition]:
    @dg.sensor(default_status=_ON, minimum_interval_seconds=60)
    def alert_failures(context: dg.SensorEvaluationContext) -> dg.SensorResult:
        """Tells the webhook of failed runs that the chain's page would not show, and sends what still waits."""
        workspace, cursor = Workspace(folder), context.cursor or repr(time.time())
        records = ended_since(context.instance, workspace, cursor, _STATUS.FAILURE)
        alerts = [_failure(context.instance, r.dagster_run) for r in records if _is_untold(workspace, r.dagster_run)]
        trouble = tell(workspace, "runs", alerts)
        return dg.SensorResult(skip_reason=trouble, cursor=repr(max(map(end_of, records))) if records else cursor)

    @dg.sensor(default_status=_ON, minimum_interval_seconds=600)
    def alert_missing_night(context: dg.SensorEvaluationContext) -> dg.SensorResult:
        """Tells the webhook, once a day, that no night has come to its end for alerts.missing_after_hours."""
        workspace, first_look = Workspace(folder), float(context.cursor or time.time())
        ends = []
        for job in (INTAKE, REPORT_CHAIN):
            last = context.instance.get_run_records(own(workspace, job_name=job, statuses=[_STATUS.SUCCESS]), limit=1)
            ends.append((end_of(last[0]) if last else first_look, job))
        since, job = min(ends)
        late = (time.time() - since) / 3600 - salvaged_settings(workspace.settings_file).alerts.missing_after_hours
        text = (
            f"The job {job} has not succeeded since {datetime.fromtimestamp(since, UTC):%Y-%m-%d %H:%M} UTC. "
            "In Dagster, check that the schedule nightly is on and that no run is stuck."
        )
        trouble = tell(workspace, "night", [Alert("missing_night", f"{since}/{late // 24}", text)] * (late > 0))
        return dg.SensorResult(skip_reason=trouble, cursor=repr(first_look))

    @dg.sensor(default_status=_ON, minimum_interval_seconds=600)
    def prune_history(context: dg.SensorEvaluationContext) -> dg.SkipReason:
        """Removes this workspace's runs that are older than retention.history_days."""
        removed = remove_old_runs(context.instance, Workspace.open(folder), PRUNING_SECONDS)
        return dg.SkipReason(f"Old runs removed: {removed:,}.")

    return [alert_failures, alert_missing_night, prune_history]


def _is_untold(workspace: Workspace, run: dg.DagsterRun) -> bool:
    """`aislewise run` tells of its own failures, and the chain's page of the stores that are left unfinished."""
    if BY_COMMAND_TAG in run.tags or run.tags.get(WILL_RETRY_TAG) == "true":
        return False
    return not (PARTITION_TAG in run.tags and History(workspace, store_id(run.tags[PARTITION_TAG])).unfinished())


def _failure(instance: dg.DagsterInstance, run: dg.DagsterRun) -> Alert:
    events = [entry.dagster_event for entry in instance.all_logs(run.run_id) if entry.dagster_event]
    store = f" for store {store_id(run.tags[PARTITION_TAG])}" if PARTITION_TAG in run.tags else ""
    return Alert("failure", run.run_id, f"The job {run.job_name}{store}: {first_failure(events).reason}")
