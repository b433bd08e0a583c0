"""The long-lived processes: Dagster's webserver and daemon, and a cluster's worker."""

import logging
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress

from aislewise.errors import InputError
from aislewise.files import is_locked, locked, write_text
from aislewise.workspace import Workspace
from pipelines.instance import home, limit_parallel_runs, open_instance
from pipelines.tethered import SECONDS_TO_STOP, kill_with_children

_CODE_LOCATION = (
    "load_from:\n  - python_module:\n      module_name: pipelines.standalone\n      location_name: aislewise\n"
)


def serve_ui(workspace: Workspace, host: str, port: int) -> int:
    """Runs until interrupted, or until either process ends. Returns the exit code."""
    if is_locked(workspace.lock("ui")):
        remedy = "Use that one, or stop it first: two daemons would run each night twice"
        raise InputError("`aislewise ui` is already running here", file=workspace.root, remedy=remedy)
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        cause = f"cannot listen on {host}, port {port} ({os.strerror(abs(error.errno or 0))})"
        raise InputError(cause, remedy="Choose another with --port") from None
    open_instance(workspace).dispose()
    limit_parallel_runs(workspace)
    write_text(home(workspace) / "workspace.yaml", _CODE_LOCATION)
    shared = ["--workspace", "workspace.yaml", "--log-level", "warning", "--code-server-log-level", "warning"]
    commands = [["dagster-webserver", "--host", host, "--port", str(port)], ["dagster-daemon", "run"]]
    print(f"Dagster is starting at http://{host}:{port}. Ctrl-C stops it.", flush=True)
    with locked(workspace.lock("ui")):
        return _supervise(workspace, [[*command, *shared] for command in commands])


def serve_worker(workspace: Workspace, slots: int, name: str) -> None:
    """A Celery worker for the broker that the workspace's Dagster settings name."""
    with open_instance(workspace) as instance:
        app = getattr(instance.run_launcher, "celery", None)
    if app is None:
        remedy = "Run `aislewise cluster` first"
        raise InputError("no Celery run launcher is set", file=home(workspace) / "dagster.yaml", remedy=remedy)
    from dagster_celery.tasks import create_execute_job_task

    create_execute_job_task(app)
    logging.getLogger("ezdxf").setLevel(logging.WARNING)
    os.chdir(home(workspace))
    # A run that a killed worker had only reserved would wait an hour for Redis to hand it out again.
    app.worker_main(["worker", f"--concurrency={slots}", f"--hostname={name}", "--loglevel=INFO", "--disable-prefetch"])


def _supervise(workspace: Workspace, commands: list[list[str]]) -> int:
    """Each child is handed a pipe that closes when this process ends, however it ends, and then shuts itself down."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    children = [
        subprocess.Popen(
            [sys.executable, "-m", "pipelines.tethered", *command],
            cwd=home(workspace),
            stdin=subprocess.PIPE,
            start_new_session=True,
        )
        for command in commands
    ]
    try:
        while all(child.poll() is None for child in children):
            time.sleep(0.3)
        return 1
    except KeyboardInterrupt:
        return 0
    finally:
        for child in children:
            assert child.stdin is not None
            child.stdin.close()
        for child in children:
            with suppress(subprocess.TimeoutExpired):
                child.wait(SECONDS_TO_STOP)
            # Windows soon gives a dead process's id to another. A group's id stays taken while it has members.
            if hasattr(os, "killpg") or child.poll() is None:
                kill_with_children(child.pid)
