"""Stopping a run that someone has terminated in the UI, from inside the process that runs it."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import dagster as dg

from pipelines.own_runs import end_dead_run

SECONDS_BETWEEN_LOOKS, SECONDS_TO_YIELD = 0.5, 10


@contextmanager
def stopped_on_request(instance: dg.DagsterInstance, run_id: str) -> Iterator[None]:
    """Interrupts the main thread. A compiled search does not heed that, so after a while the process is ended."""
    ended = threading.Event()

    def is_terminated() -> bool:
        with suppress(Exception):  # a history that is busy now is asked again
            run = instance.get_run_by_id(run_id)
            return run is None or run.status in (dg.DagsterRunStatus.CANCELING, dg.DagsterRunStatus.CANCELED)
        return False

    def watch() -> None:
        while not ended.wait(SECONDS_BETWEEN_LOOKS):
            if is_terminated():
                signal.raise_signal(signal.SIGINT)
                if not ended.wait(SECONDS_TO_YIELD):
                    end_dead_run(instance, run_id)
                    os._exit(1)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        ended.set()
        watcher.join()
