"""The run launcher for one machine. Importing takes longer than most stores do, so workers live through many runs."""

import json
import os
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any

import dagster as dg
from dagster._core.launcher import LaunchRunContext
from dagster._core.storage.tags import GRPC_INFO_TAG

from assets.tags import BY_COMMAND_TAG, PARTITION_TAG
from pipelines.own_runs import end_dead_run
from pipelines.workers import ONE_THREAD

IDLE_SECONDS = 120
"""After this long with no run a worker ends, and gives its memory back."""


class WarmRunLauncher(dg.DefaultRunLauncher):
    """Hands each store's run to an idle worker, or to a new one. Any other run gets a process of its own.

    The run queue decides how many go at once. Workers end with the process that launched them.
    """

    def __init__(self, inst_data: Any = None) -> None:
        super().__init__(inst_data)
        self._idle: dict[subprocess.Popen[str], threading.Timer] = {}
        self._lock = threading.Lock()

    def launch_run(self, context: LaunchRunContext) -> None:
        run = context.dagster_run
        if not _is_of_a_store(run):
            return super().launch_run(context)
        worker = self._take_idle() or self._start_worker()
        assert worker.stdin is not None
        print(run.run_id, file=worker.stdin, flush=True)
        threading.Thread(target=self._see_through, args=(worker, run.run_id), daemon=True).start()

    def terminate(self, run_id: str) -> bool:
        """The webserver calls this, and the workers are the daemon's: each watches the status of its run."""
        run = self._instance.get_run_by_id(run_id)
        if run is None or run.is_finished or BY_COMMAND_TAG in run.tags:  # nothing watches those of `aislewise run`
            return False
        if GRPC_INFO_TAG in run.tags:
            return bool(super().terminate(run_id))  # type: ignore[no-untyped-call]
        self._instance.report_run_canceling(run)
        return True

    def dispose(self) -> None:
        for worker in list(self._idle):
            self._retire(worker)

    def _start_worker(self) -> "subprocess.Popen[str]":
        worker = subprocess.Popen(
            [sys.executable, "-m", "pipelines.warm_worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=ONE_THREAD | os.environ,
            text=True,
        )
        # On the pipe, since the settings may hold a password.
        print(json.dumps(dg.serialize_value(self._instance.get_ref())), file=worker.stdin)
        return worker

    def _take_idle(self) -> "subprocess.Popen[str] | None":
        with self._lock:
            while self._idle:
                worker, timer = self._idle.popitem()
                timer.cancel()
                if worker.poll() is None:
                    return worker
        return None

    def _see_through(self, worker: "subprocess.Popen[str]", run_id: str) -> None:
        """A worker answers each run with a line. One that dies closes its pipe."""
        assert worker.stdout is not None
        if not worker.stdout.readline():
            worker.communicate()
            return end_dead_run(self._instance, run_id)
        with self._lock:
            timer = self._idle[worker] = threading.Timer(IDLE_SECONDS, self._retire, [worker])
            timer.daemon = True
            timer.start()

    def _retire(self, worker: "subprocess.Popen[str]") -> None:
        with self._lock:
            timer = self._idle.pop(worker, None)
        if timer:
            timer.cancel()
            with suppress(OSError):
                worker.communicate()


def _is_of_a_store(run: dg.DagsterRun) -> bool:
    """Whether it is a run of one partition, from this package's own definitions."""
    pointer = run.job_code_origin and run.job_code_origin.repository_origin.code_pointer
    return PARTITION_TAG in run.tags and getattr(pointer, "module", "").startswith("pipelines.")
