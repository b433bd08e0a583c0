"""A Dagster instance in this process, with runs that only have a history."""

import os
from contextlib import contextmanager
from unittest.mock import patch

import dagster as dg
from dagster._core.remote_origin import RegisteredCodeLocationOrigin, RemoteInstigatorOrigin, RemoteRepositoryOrigin
from dagster._core.scheduler.instigation import (
    InstigatorState,
    InstigatorStatus,
    InstigatorType,
    ScheduleInstigatorData,
)

from assets.tags import WORKSPACE_TAG
from pipelines.graph import definitions_for
from pipelines.instance import open_instance


def instance_in(folder, **settings):
    folder.mkdir(exist_ok=True)
    return dg.DagsterInstance.local_temp(str(folder), {"telemetry": {"enabled": False}, **settings})


@contextmanager
def history_of(workspace):
    """The workspace's own instance."""
    with patch.dict(os.environ), open_instance(workspace) as instance:
        yield instance


def add_run(instance, job, *events, workspace=None, **tags):
    """`events` are such as START and SUCCESS. Tags are given with __ for /."""
    tags = {key.replace("__", "/"): value for key, value in tags.items()}
    run = instance.add_run(dg.DagsterRun(job, tags=tags | ({WORKSPACE_TAG: str(workspace.root)} if workspace else {})))
    for event in events:
        instance.report_dagster_event(dg.DagsterEvent(f"PIPELINE_{event}", job), run.run_id)
    return run.run_id


def status_of(instance, run_id):
    return instance.get_run_by_id(run_id).status.value


def note_schedule_as_seen(workspace, since):
    """As a daemon that was up at that time would have. The next one makes up for the tick missed since, at once."""
    repository = RemoteRepositoryOrigin(RegisteredCodeLocationOrigin("aislewise"), "__repository__")
    cron = definitions_for(workspace.root).resolve_schedule_def("nightly").cron_schedule
    origin, data = RemoteInstigatorOrigin(repository, "nightly"), ScheduleInstigatorData(cron, since.timestamp())
    with history_of(workspace) as instance:
        instance.add_instigator_state(
            InstigatorState(origin, InstigatorType.SCHEDULE, InstigatorStatus.DECLARED_IN_CODE, data)
        )


def tick(workspace, instance, sensor, cursor=None):
    definitions = definitions_for(workspace.root)
    context = dg.build_sensor_context(cursor=cursor, definitions=definitions, instance_ref=instance.get_ref())
    return definitions.resolve_sensor_def(sensor).evaluate_tick(context)
