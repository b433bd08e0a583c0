"""Running the Dagster jobs without the daemon, for the command line."""

import atexit
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cache, partial
from pathlib import Path

import dagster as dg
from sqlalchemy.exc import DBAPIError

from aislewise.errors import InputError
from aislewise.machine import cores
from aislewise.names import store_key
from aislewise.runs.inputs import Night
from aislewise.runs.records import Failure, History
from aislewise.workspace import Workspace
from assets.resources import STORES
from assets.tags import AS_OF_TAG, BY_COMMAND_TAG
from pipelines import jobs
from pipelines.graph import definitions_for
from pipelines.instance import open_instance
from pipelines.old_runs import remove_old_runs
from pipelines.own_runs import fail_killed_runs, first_failure
from pipelines.sensors import unregistered
from pipelines.workers import refresh_in_worker, worker_pool

_QUIET = jobs.console_from("CRITICAL")
PRUNING_SECONDS = 600
_KILLED = Failure(reason="Its process was killed, perhaps for want of memory.")


@dataclass(frozen=True)
class Outcome:
    store: str | None
    seconds: float
    failure: Failure | None = None
    warnings: tuple[str, ...] = ()
    """Sentences on the damaged warehouse files that the run rebuilt, and on alerts that it could not send."""


@dataclass(frozen=True)
class Runner:
    folder: Path
    as_of: date | None = None

    def take_in(self) -> Outcome:
        instance = _session(self.folder)[0]
        fail_killed_runs(instance, Workspace(self.folder))
        outcome = self._execute(jobs.INTAKE)
        if not outcome.failure:
            instance.add_dynamic_partitions(str(STORES.name), unregistered(Night(Workspace(self.folder)), instance))
        return outcome

    def refresh(self, stores: Sequence[str], started: ProcessPoolExecutor | None = None) -> Iterator[Outcome]:
        """One Dagster run a store. Workers live through many runs, so imports and kernels are paid for once.

        ``started`` has a worker for each core. It is used, and then shut down, unless the settings name a number.
        """
        workspace = Workspace(self.folder)
        limit = workspace.settings.schedule.parallel_stores
        workers = most = min(len(stores), limit or cores())
        if len(stores) == 1:
            yield self.refresh_one(stores[0])
            return
        # The longest go first, so that no core is left with a long one at the end.
        waiting = sorted(stores, key=partial(_work, Night(workspace, self.as_of)), reverse=True)
        unused = [started] if started and not limit else []
        while waiting:
            before = len(waiting)
            for outcome in self._in_workers(waiting.copy(), unused.pop() if unused else worker_pool(workers)):
                waiting.remove(str(outcome.store))
                yield outcome
            if waiting and workers == 1:
                # Alone and in order, so it was the first one left that took its worker down.
                store = waiting.pop(0)
                if not Night(workspace, self.as_of).is_past(store):
                    History(workspace, store).mark_unfinished(_KILLED)
                yield Outcome(store, 0, _KILLED)
                workers = most
            elif len(waiting) == before:
                workers = 1
        fail_killed_runs(_session(self.folder)[0], workspace)

    def refresh_one(self, store: str) -> Outcome:
        assets = jobs.assets_to_ask_for(Night(Workspace(self.folder), self.as_of), store)
        return self._execute(jobs.REFRESH_STORE, store, assets)

    def report_chain(self) -> Outcome:
        outcome = self._execute(jobs.REPORT_CHAIN)
        if not outcome.failure:
            remove_old_runs(_session(self.folder)[0], Workspace(self.folder), PRUNING_SECONDS)
        return outcome

    def _in_workers(self, stores: list[str], pool: ProcessPoolExecutor) -> Iterator[Outcome]:
        """The outcomes of those that end before a worker dies."""
        try:
            with suppress(BrokenProcessPool):  # it died before it was given a store
                futures = [pool.submit(refresh_in_worker, self.folder, self.as_of, store) for store in stores]
                for future in as_completed(futures):
                    if not isinstance(future.exception(), BrokenProcessPool):
                        yield future.result()
        finally:
            pool.shutdown(cancel_futures=True)

    def _execute(self, job: str, store: str | None = None, assets: list[dg.AssetKey] | None = None) -> Outcome:
        instance, definitions = _session(self.folder)
        tags = {BY_COMMAND_TAG: "run", "dagster/max_retries": "0"} | (
            {AS_OF_TAG: str(self.as_of)} if self.as_of else {}
        )
        started, key = time.perf_counter(), None if store is None else store_key(store)
        try:
            result = definitions.resolve_job_def(job).execute_in_process(
                _QUIET, instance, key, raise_on_error=False, asset_selection=assets, tags=tags
            )
        except (OSError, DBAPIError) as error:
            reason = (
                f"Dagster could not record the run ({getattr(error, 'orig', error)}). Check the disk, and run again."
            )
            return Outcome(store, time.perf_counter() - started, Failure(reason=reason))
        made = (event.materialization.metadata for event in result.get_asset_materialization_events())
        warnings = tuple(str(entry[key].value) for entry in made for key in ("repaired", "unsent") if key in entry)
        failure = None if result.success else first_failure(result.all_events)
        return Outcome(store, time.perf_counter() - started, failure, warnings)


def _work(night: Night, store: str) -> int:
    try:
        return night.held.stores[store].baskets * len(night.store_file(store).models)
    except InputError:
        return 0


@cache
def _session(folder: Path) -> tuple[dg.DagsterInstance, dg.Definitions]:
    instance = open_instance(Workspace.open(folder))
    atexit.register(instance.dispose)
    return instance, definitions_for(folder)
