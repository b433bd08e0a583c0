"""A workspace's Dagster instance: its settings, its lasting history, and the runs that died without a word."""

import os
import re
import shutil
import time
from importlib.resources import files
from pathlib import Path

import dagster as dg

from aislewise.errors import InputError
from aislewise.files import is_locked, locked, write_text
from aislewise.workspace import Workspace

WORKSPACE_VARIABLE = "AISLEWISE_WORKSPACE"
POSTGRES_VARIABLE = "AISLEWISE_POSTGRES_URL"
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
    if url := os.environ.get(POSTGRES_VARIABLE):
        # SQLAlchemy 2.1 takes a bare scheme to mean psycopg 3, and dagster-postgres needs psycopg2.
        os.environ[POSTGRES_VARIABLE] = re.sub(r"^postgres(ql)?://", "postgresql+psycopg2://", url)
    settings, unfinished = home(workspace) / "dagster.yaml", home(workspace) / "being-created"
    # Two first runs at once would both create the instance's tables, and a killed one would leave half of them.
    with locked(workspace.lock("dagster")):
        if not settings.exists():
            write_dagster_settings(workspace)
        if unfinished.exists() or not (home(workspace) / "history").exists():
            unfinished.touch()
            for folder in ("history", "schedules"):
                shutil.rmtree(home(workspace) / folder, ignore_errors=True)
        try:
            instance = dg.DagsterInstance.get()
            _ = instance.run_storage, instance.event_log_storage, instance.schedule_storage, instance.run_launcher
        except Exception as error:
            cause = f"Dagster cannot open its history or its queue: {' '.join(str(error).split())}"
            remedy = (
                "Check these settings and the services that they name. On one machine, deleting .dagster resets both"
            )
            raise InputError(cause, file=settings, remedy=remedy) from None
        unfinished.unlink(missing_ok=True)
        return instance


def runs_on_this_machine(instance: dg.DagsterInstance, workspace: Workspace) -> bool:
    """False on a cluster, and in a Dagster deployment that is not the workspace's own."""
    is_own = Path(instance.root_directory).resolve() == home(workspace)
    return is_own and isinstance(instance.run_launcher, dg.DefaultRunLauncher)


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
