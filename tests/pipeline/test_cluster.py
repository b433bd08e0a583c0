"""Real Redis, PostgreSQL and Celery workers on loopback."""

import os
import re
import shutil
import signal
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from aislewise.files import is_locked, locked
from aislewise.runs.records import History
from aislewise.warehouse import take_in
from tests.builders import cli
from tests.chain import make_chain, outcome, refresh, write_export
from tests.services import AISLEWISE, dagster_ui, free_port, require, running, wait_for

STORES = ["1", "2", "3", "4"]


@contextmanager
def postgres(log):
    initdb = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    require(initdb, "PostgreSQL is not installed")
    programs, port = Path(initdb).parent, free_port()
    with tempfile.TemporaryDirectory() as folder:
        # PostgreSQL refuses to run as root.
        options = {"cwd": folder} | ({"user": "postgres"} if os.geteuid() == 0 else {})
        if "user" in options:
            shutil.chown(folder, "postgres")
        subprocess.run(
            [initdb, "-A", "trust", "-U", "aislewise", "-E", "UTF8", "--no-sync", "data"],
            check=True,
            capture_output=True,
            **options,
        )
        server = [programs / "postgres", "-D", "data", "-h", "127.0.0.1", "-p", port, "-k", "", "-F"]
        with running(server, log, **options):
            wait_for(lambda: "ready to accept" in log.read_text(), "PostgreSQL")
            yield f"postgresql://aislewise@127.0.0.1:{port}/postgres"


@contextmanager
def redis(log):
    require(shutil.which("redis-server"), "Redis is not installed")
    port = free_port()
    with running(["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""], log, cwd=log.parent):
        wait_for(lambda: "Ready to accept" in log.read_text(), "Redis")
        yield f"redis://127.0.0.1:{port}/0"


@pytest.mark.cluster
def test_two_workers_share_a_backfill_and_one_finishes_the_store_of_the_other_when_it_is_killed(tmp_path):
    chain, local = (make_chain(tmp_path / name, STORES) for name in ("chain", "local"))
    assert cli("cluster", chain.root).returncode == 0
    take_in(chain)
    logs = {name: tmp_path / f"{name}.log" for name in ("east", "west")}

    def tasks(name, ending):
        return re.findall(rf"execute_job\[([\w-]+)\] {ending}", logs[name].read_text())

    with ExitStack() as stack:
        environment = os.environ | {
            "AISLEWISE_POSTGRES_URL": stack.enter_context(postgres(tmp_path / "postgres.log")),
            "AISLEWISE_REDIS_URL": stack.enter_context(redis(tmp_path / "redis.log")),
        }
        workers = {
            name: stack.enter_context(
                running([*AISLEWISE, "worker", chain.root, "--slots", 1, "--name", name], log, env=environment)
            )
            for name, log in logs.items()
        }
        dagster = stack.enter_context(dagster_ui(chain, env=environment))
        wait_for(lambda: all("ready." in log.read_text() for log in logs.values()), "the workers")
        wait_for(lambda: sorted(dagster.stores()) == STORES, "the sensor to register the stores")
        backfill = dagster.backfill(STORES)
        wait_for(lambda: dagster.succeeded("refresh_store", dagster__backfill=backfill) == set(STORES), "the backfill")
        wait_for(lambda: dagster.succeeded("report_chain"), "the chain report")
        store_tasks = {run["tags"]["dagster-celery/task_id"] for run in dagster.runs("refresh_store")}
        assert all(store_tasks & set(tasks(name, "succeeded")) for name in logs)
        refresh(local)
        assert outcome(chain) == outcome(local)

        for workspace in (chain, local):
            write_export(workspace, "late.csv", "1", days=[7], seed=9)
            take_in(workspace)
        # Holding the store's lock keeps its run from ending before its worker is killed.
        with locked(History(chain, "1").lock):
            backfill = dagster.backfill(["1"])
            (run,) = wait_for(lambda: dagster.runs("refresh_store", dagster__backfill=backfill), "the run")
            wait_for(lambda: is_locked(chain.lock(f"runs/{run['id']}")), "the run to start")
            task = dagster.runs("refresh_store")[-1]["tags"]["dagster-celery/task_id"]
            (busy,) = (name for name in logs if task in tasks(name, "received"))
            os.killpg(workers[busy].pid, signal.SIGKILL)
        wait_for(lambda: dagster.succeeded("refresh_store", dagster__parent_run_id=run["id"]), "the retry")
        refresh(local)
        assert outcome(chain) == outcome(local)
