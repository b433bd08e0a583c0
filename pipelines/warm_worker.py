"""A worker of `WarmRunLauncher`. It reads the instance's settings and then run ids, one a line, until input closes."""

import json
import os
import queue
import sys
import threading
from contextlib import suppress

import dagster as dg
from dagster._core.instance.ref import InstanceRef
from dagster._grpc.impl import core_execute_run
from dagster._utils.hosted_user_process import recon_job_from_origin
from dagster._utils.interrupts import capture_interrupts

from pipelines.garbage import free_last_run
from pipelines.termination import stopped_on_request


def main() -> None:
    # Whatever a run prints must not pass for an answer.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    lines: queue.Queue[str] = queue.Queue()
    threading.Thread(target=_read_until_closed, args=(lines,), daemon=True).start()
    with dg.DagsterInstance.from_ref(dg.deserialize_value(json.loads(lines.get()), InstanceRef)) as instance:
        while True:
            _execute(instance, lines.get())
            print("done", file=answers, flush=True)
            free_last_run()


def _read_until_closed(lines: "queue.Queue[str]") -> None:
    """Input closes when the launcher is done with this worker, or is dead. What a run leaves half done is mended."""
    for line in sys.stdin:
        lines.put(line.strip())
    os._exit(0)


def _execute(instance: dg.DagsterInstance, run_id: str) -> None:
    run = instance.get_run_by_id(run_id)
    if run is None or run.job_code_origin is None:
        return
    if run.status == dg.DagsterRunStatus.CANCELING:
        instance.report_run_canceled(run)
        return
    instance.report_engine_event(f"Taken up by the worker with process id {os.getpid()}.", run)
    # Dagster records a failure in the run before it raises it.
    with capture_interrupts(), stopped_on_request(instance, run_id), suppress(Exception):
        for _ in core_execute_run(recon_job_from_origin(run.job_code_origin), run, instance, inject_env_vars=True):
            pass


if __name__ == "__main__":
    with suppress(KeyboardInterrupt):
        main()
