"""The command line's other processes: the workers that run stores, and that compile kernels ahead of them."""

import atexit
import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from datetime import date
from multiprocessing.context import SpawnContext, SpawnProcess
from pathlib import Path
from typing import Any

from aislewise.machine import cores
from pipelines.garbage import free_last_run, import_for_good
from pipelines.progress import show_compiling

ONE_THREAD = dict.fromkeys(("POLARS_MAX_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
"""Stores are what runs in parallel; threads inside each worker would only get in one another's way."""
AHEAD = (
    "aislewise.shoppers.warm_up",
    *(
        f"aislewise.models.{model}.search.warm_up"
        for model in ("visibility", "block", "backroom", "racetrack", "aisles")
    ),
    "aislewise.models.visibility.trial",
    *(f"aislewise.models.{model}.model" for model in ("block", "backroom", "racetrack", "aisles")),
    "aislewise.affinity.rules",
    "xlsxwriter",
    "ezdxf",
    "aislewise.search.highs",
    "pyomo.environ",
    "pipelines.runner",
)
"""What the demo needs, in the order that it does. Its intake meanwhile compiles the profit model, for the store group.

Importing a module compiles its bytecode, and its ``warm_up``, if it has one, loads the rest and compiles its kernels.
"""


class _Worker(SpawnProcess):
    """Starts with `ONE_THREAD` set: it imports the user's script, and so perhaps polars, before any code of ours."""

    def start(self) -> None:
        added = {name: value for name, value in ONE_THREAD.items() if name not in os.environ}
        os.environ.update(added)
        try:
            super().start()
        finally:
            for name in added:
                del os.environ[name]


class _Workers(SpawnContext):
    Process = _Worker


def worker_pool(count: int) -> ProcessPoolExecutor:
    """Each worker starts when there is work for it."""
    return ProcessPoolExecutor(count, _Workers(), _start_worker)


def _start_worker() -> None:
    """A worker ends with its parent, even a killed one, and at once on Ctrl-C: whatever it leaves is mended."""

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    atexit.register(gc.freeze)  # as in the command itself
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=follow_parent, daemon=True).start()
    show_compiling()


def refresh_in_worker(folder: Path, as_of: date | None, store: str) -> Any:
    """`Runner.refresh_one`. A method could not be sent to a worker without its importing Dagster the slow way."""
    free_last_run()
    return import_for_good("pipelines.runner").Runner(folder, as_of).refresh_one(store)


@contextmanager
def compiling_ahead(modules: Sequence[str] = AHEAD) -> Iterator[ProcessPoolExecutor]:
    """A worker for each core. Those that the intake leaves idle compile kernels, and can then go on to run stores.

    A run compiles whatever they have not reached.
    """
    count, others = min(cores() - 1, len(modules)), set(multiprocessing.active_children())
    with worker_pool(cores()) as pool:
        for i in range(count):
            pool.submit(_warm_up, modules[i::count])
        try:
            yield pool
        finally:
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()


def _warm_up(modules: Sequence[str]) -> None:
    for module in modules:
        if warm_up := getattr(import_for_good(module), "warm_up", None):
            warm_up()
