"""A workspace's Dagster instance: its settings, its lasting history, and the runs that died without a word."""

import os
import time
from importlib.resources import files
from pathlib import Path

import dagster as dg

from aislewise.files import is_locked, locked, write_text
from aislewise.workspace import Workspace

WORKSPACE_VARIABLE = "AISLEWISE_WORKSPACE"
SECONDS_TO_START = 600


def home(workspace: Workspace) -> Path:
    return workspace.root / ".dagster"


def write_dagster_settings(workspace: Workspace, name: str = "dagster.yaml") -> Path:
    """Copies one of the packaged settings files, fitting the local one to this machine's cores."""
    text = files("pipelines").joinpath(name).read_text(encoding="utf-8")
    path = home(workspace) / "dagster.yaml"
    write_text(path, text.replace("max_concurrent_runs: 2 ", f"max_concurrent_runs: {cores()} "))
    return path


def open_instance(workspace: Workspace) -> dg.DagsterInstance:
    """Also points this process, and any that it starts, at the workspace."""
    os.environ |= {
        "DAGSTER_HOME": str(home(workspace)),
        "DAGSTER_DISABLE_TELEMETRY": "1",
        WORKSPACE_VARIABLE: str(workspace.root),
    }
    # Two first runs at once would both create the instance's tables.
    with locked(workspace.lock("dagster")):
        if not (home(workspace) / "dagster.yaml").exists():
            write_dagster_settings(workspace)
        instance = dg.DagsterInstance.get()
        instance.get_run_ids(limit=1)
        return instance


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def fail_killed_runs(instance: dg.DagsterInstance, workspace: Workspace) -> list[str]:
    """Marks runs whose process is gone as failed, which frees their place in the queue and has them retried."""
    killed = []
    for record in instance.get_run_records(dg.RunsFilter(statuses=[dg.DagsterRunStatus.STARTED])):
        run = record.dagster_run
        alive = workspace.lock(f"runs/{run.run_id}")
        never_started = time.time() - (record.start_time or time.time()) > SECONDS_TO_START
        if (not is_locked(alive) and alive.exists()) if alive.exists() else never_started:
            instance.report_run_failed(run, "The run's process was killed.")
            alive.unlink(missing_ok=True)
            killed.append(run.run_id)
    return killed
