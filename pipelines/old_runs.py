"""Removing old runs from Dagster's history, under ``retention.history_days``."""

import shutil
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

import dagster as dg

from aislewise.workspace import Workspace
from assets.tags import PARTITION_TAG
from pipelines.instance import home
from pipelines.jobs import NAMES
from pipelines.own_runs import FINISHED, own

PAGE = 200


def remove_old_runs(instance: dg.DagsterInstance, workspace: Workspace, seconds: float) -> int:
    """Works for about ``seconds`` at most, and returns how many it removed.

    Each job's last success for each store stays: the UI's partitions and assets take their state from it.
    """
    if not (days := workspace.settings.retention.history_days):
        return 0
    old: dict[str, Any] = {"statuses": FINISHED, "created_before": datetime.now(UTC) - timedelta(days)}
    filters = [own(workspace, **old)]
    if Path(instance.root_directory).resolve() == home(workspace):
        # The runs of earlier releases have no tag, and those from before the workspace was moved have another.
        filters += [dg.RunsFilter(job_name=name, **old) for name in NAMES]
    removed, deadline = 0, time.monotonic() + seconds
    for wanted in filters:
        last_kept = None
        while runs := instance.get_runs(wanted, last_kept, PAGE):
            for run in runs:
                if time.monotonic() > deadline:
                    return removed
                if _is_last_success(instance, workspace, run):
                    last_kept = run.run_id
                else:
                    _remove(instance, run.run_id)
                    removed += 1
    return removed


def _is_last_success(instance: dg.DagsterInstance, workspace: Workspace, run: dg.DagsterRun) -> bool:
    if not run.is_success:
        return False
    store = {PARTITION_TAG: run.tags[PARTITION_TAG]} if PARTITION_TAG in run.tags else {}
    alike = own(workspace, store, job_name=run.job_name, statuses=[run.status])
    return instance.get_run_ids(alike, limit=1) in ([], [run.run_id])


def _remove(instance: dg.DagsterInstance, run_id: str) -> None:
    """With its printed output and, in SQLite, the emptied file of its events, both of which Dagster leaves."""
    instance.delete_run(run_id)
    shutil.rmtree(Path(instance.storage_directory()) / run_id, ignore_errors=True)
    if shard := getattr(instance.event_log_storage, "path_for_shard", None):
        for ending in ("", "-wal", "-shm"):
            Path(shard(run_id) + ending).unlink(missing_ok=True)
