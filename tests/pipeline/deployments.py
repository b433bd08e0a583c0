"""A Dagster instance in this process, with runs that only have a history."""

import dagster as dg

from assets.tags import WORKSPACE_TAG
from pipelines.graph import definitions_for


def instance_in(folder):
    folder.mkdir(exist_ok=True)
    return dg.DagsterInstance.local_temp(str(folder), {"telemetry": {"enabled": False}})


def add_run(instance, job, *events, workspace=None, **tags):
    """`events` are such as START and SUCCESS. Tags are given with __ for /."""
    tags = {key.replace("__", "/"): value for key, value in tags.items()}
    run = instance.add_run(dg.DagsterRun(job, tags=tags | ({WORKSPACE_TAG: str(workspace.root)} if workspace else {})))
    for event in events:
        instance.report_dagster_event(dg.DagsterEvent(f"PIPELINE_{event}", job), run.run_id)
    return run.run_id


def status_of(instance, run_id):
    return instance.get_run_by_id(run_id).status.value


def tick(workspace, instance, sensor, cursor=None):
    definitions = definitions_for(workspace.root)
    context = dg.build_sensor_context(cursor=cursor, definitions=definitions, instance_ref=instance.get_ref())
    return definitions.resolve_sensor_def(sensor).evaluate_tick(context)
