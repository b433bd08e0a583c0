"""The run launcher for many machines."""

import dagster as dg
from dagster._core.launcher import CheckRunHealthResult, WorkerStatus
from dagster_celery.launcher import CeleryRunLauncher
from dagster_celery.tags import DAGSTER_CELERY_TASK_ID_TAG


class ClusterRunLauncher(CeleryRunLauncher):
    """Dagster's Celery launcher, in an instance that also holds the runs of `aislewise run`, which are no tasks."""

    def check_run_worker_health(self, run: dg.DagsterRun) -> CheckRunHealthResult:
        if DAGSTER_CELERY_TASK_ID_TAG not in run.tags:
            return CheckRunHealthResult(WorkerStatus.RUNNING)  # its lock in the workspace shows whether it lives
        return super().check_run_worker_health(run)

    def terminate(self, run_id: str) -> bool:
        """Marks the run first. Otherwise it would pass for a killed one, and be retried."""
        run = self._instance.get_run_by_id(run_id)
        if run is None or run.is_finished or DAGSTER_CELERY_TASK_ID_TAG not in run.tags:
            return False
        self._instance.report_run_canceling(run)
        return super().terminate(run_id)
