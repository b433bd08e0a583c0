"""A workspace's runs among the others of a Dagster deployment: how they ended, and those that died without a word."""

import time
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

import dagster as dg
from dagster._core.execution.retries import auto_reexecution_should_retry_run

from aislewise.files import is_locked
from aislewise.runs.records import Failure
from aislewise.workspace import Workspace
from assets.tags import WILL_RETRY_TAG, WORKSPACE_TAG

SECONDS_TO_START = 600
_STATUS = dg.DagsterRunStatus
UNFINISHED = [_STATUS.QUEUED, _STATUS.STARTING, _STATUS.STARTED, _STATUS.CANCELING]
FINISHED = [_STATUS.SUCCESS, _STATUS.FAILURE, _STATUS.CANCELED]


def own(workspace: Workspace, tags: dict[str, str] | None = None, **conditions: Any) -> dg.RunsFilter:
    """A filter for the workspace's runs that have these ``tags`` and meet the ``conditions``."""
    return dg.RunsFilter(tags={WORKSPACE_TAG: str(workspace.root), **(tags or {})}, **conditions)


def ended_since(
    instance: dg.DagsterInstance,
    workspace: Workspace,
    cursor: str | None,
    status: dg.DagsterRunStatus,
    job: str | None = None,
) -> list[dg.RunRecord]:
    """The workspace's runs that ended after the time in a sensor's ``cursor``."""
    since = 0.0
    with suppress(ValueError):  # the cursor that an earlier release left
        since = float(cursor or 0)
    # A database may keep the time of an update to the second only.
    after = datetime.fromtimestamp(max(0, since - 2), UTC)
    records = instance.get_run_records(own(workspace, job_name=job, statuses=[status], updated_after=after))
    return [record for record in records if end_of(record) > since]


def end_of(record: dg.RunRecord) -> float:
    return record.end_time or 0.0


def first_failure(events: Iterable[dg.DagsterEvent]) -> Failure:
    for event in events:
        data = event.event_specific_data
        if (stated := getattr(data, "user_failure_data", None)) and "users_mistake" in stated.metadata:
            return Failure(reason=stated.description, users_mistake=True)
        if error := getattr(data, "error", None):
            while error.cause:
                error = error.cause
            return Failure(reason=f"{event.step_key or event.job_name}: {error.message.strip()}")
    return Failure()


def fail_killed_runs(instance: dg.DagsterInstance, workspace: Workspace) -> list[str]:
    """Ends the workspace's runs whose process is gone, which frees their place in the queue and has them retried."""
    killed = []
    for record in instance.get_run_records(dg.RunsFilter(statuses=[_STATUS.STARTED, _STATUS.CANCELING])):
        run = record.dagster_run
        alive = workspace.lock(f"runs/{run.run_id}")
        if (not is_locked(alive) and alive.exists()) if alive.exists() else _never_began(instance, workspace, record):
            end_dead_run(instance, run.run_id)
            alive.unlink(missing_ok=True)
            killed.append(run.run_id)
    return killed


def end_dead_run(instance: dg.DagsterInstance, run_id: str) -> None:
    """One that was being terminated counts as cancelled, so that it is not retried."""
    run = instance.get_run_by_id(run_id)
    if run and run.status == _STATUS.CANCELING:
        instance.report_run_canceled(run)
    elif run and not run.is_finished:
        _mark_failed(instance, run)
        instance.report_run_failed(run, "The run's process was killed.")


def _mark_failed(instance: dg.DagsterInstance, run: dg.DagsterRun) -> None:
    """Dagster stores a failure's event, then the run's status, and then whether it will be retried.

    The daemon that retries looks at the run once, on seeing the event, and `alert_failures` on seeing the status. So
    they are set here in the other order.
    """
    if instance.run_retries_enabled:
        will_retry = auto_reexecution_should_retry_run(instance, run.with_status(_STATUS.FAILURE), None)
        instance.add_run_tags(run.run_id, {WILL_RETRY_TAG: str(will_retry).lower()})
    instance.handle_run_event(run.run_id, dg.DagsterEvent(dg.DagsterEventType.RUN_FAILURE.value, run.job_name))


def _never_began(instance: dg.DagsterInstance, workspace: Workspace, record: dg.RunRecord) -> bool:
    """Whether it died before it took its lock."""
    run = record.dagster_run
    return (
        run.tags.get(WORKSPACE_TAG) == str(workspace.root)
        and time.time() - (record.start_time or time.time()) > SECONDS_TO_START
        and not instance.get_records_for_run(run.run_id, of_type=dg.DagsterEventType.STEP_START, limit=1).records
    )
