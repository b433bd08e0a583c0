"""What follows the intake, and the housekeeping between nights."""

from pathlib import Path

import dagster as dg

from aislewise.names import store_key
from aislewise.runs.inputs import Night
from aislewise.workspace import Workspace
from assets.resources import AS_OF_TAG, STORES, as_of_in
from pipelines import jobs
from pipelines.batch import refresh_due_stores
from pipelines.instance import fail_killed_runs, runs_on_this_machine

_ON = dg.DefaultSensorStatus.RUNNING
_STATUS = dg.DagsterRunStatus
_WAITING_OR_RUNNING = [_STATUS.QUEUED, _STATUS.STARTING, _STATUS.STARTED]
BY_COMMAND_TAG = "aislewise/command"
"""On the runs of `aislewise run`, which sees its own night through."""


def unregistered(night: Night, instance: dg.DagsterInstance) -> list[str]:
    return sorted(set(map(store_key, night.held.stores)) - set(instance.get_dynamic_partitions(str(STORES.name))))


def sensors_for(folder: Path) -> list[dg.SensorDefinition]:
    @dg.sensor(default_status=_ON, minimum_interval_seconds=60)
    def new_stores(context: dg.SensorEvaluationContext) -> dg.SensorResult:
        """Registers each store that the warehouse holds as a partition."""
        new = unregistered(Night(Workspace.open(folder)), context.instance)
        return dg.SensorResult(dynamic_partitions_requests=[STORES.build_add_request(new)] if new else [])

    @dg.run_status_sensor(
        run_status=_STATUS.SUCCESS,
        monitored_jobs=[jobs.intake],
        request_jobs=[jobs.refresh_store, refresh_due_stores],
        default_status=_ON,
        minimum_interval_seconds=5,
    )
    def due_stores(context: dg.RunStatusSensorContext) -> dg.SensorResult:
        """After an intake, runs the stores whose data in the window, plan, settings or method changed."""
        intake = context.dagster_run
        if BY_COMMAND_TAG in intake.tags:
            return dg.SensorResult(skip_reason="`aislewise run` refreshes its own stores.")
        night = Night(Workspace.open(folder), as_of_in(intake))
        new = unregistered(night, context.instance)
        tags = {AS_OF_TAG: str(night.as_of)} if night.as_of else {}
        keys = list(map(store_key, night.due()))
        if len(keys) > 1 and runs_on_this_machine(context.instance, night.workspace):
            requests = [dg.RunRequest(intake.run_id, job_name=refresh_due_stores.name, tags=tags)]
        else:
            job = jobs.refresh_store.name
            requests = [dg.RunRequest(f"{intake.run_id}/{k}", job_name=job, partition_key=k, tags=tags) for k in keys]
        return dg.SensorResult(requests, dynamic_partitions_requests=[STORES.build_add_request(new)] if new else [])

    @dg.sensor(job=jobs.report_chain, default_status=_ON, minimum_interval_seconds=10)
    def finished_runs(context: dg.SensorEvaluationContext) -> dg.SensorResult:
        """Fails runs that were killed. Once nothing is left to run, after a night or a backfill, reports the chain."""
        instance = context.instance
        fail_killed_runs(instance, Workspace.open(folder))
        if instance.get_run_ids(dg.RunsFilter(statuses=_WAITING_OR_RUNNING), limit=1):
            return dg.SensorResult(skip_reason="Runs are still going.")
        ended = dg.RunsFilter(statuses=[_STATUS.SUCCESS, _STATUS.FAILURE, _STATUS.CANCELED])
        records = instance.get_run_records(ended, limit=10, order_by="update_timestamp")
        reports = [record for record in records if record.dagster_run.job_name == jobs.report_chain.name]
        reported = max((record.start_time or 0 for record in reports), default=0)
        news = [record for record in records if record not in reports and (record.end_time or 0) > reported]
        if not news:
            return dg.SensorResult(skip_reason="The chain's page is up to date.")
        return dg.SensorResult(run_requests=[dg.RunRequest(news[0].dagster_run.run_id)])

    return [new_stores, due_stores, finished_runs]
