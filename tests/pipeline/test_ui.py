"""The real webserver and daemon."""

import os
import re
import signal
import socket
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from aislewise.files import is_locked, locked
from aislewise.runs.records import History
from tests.builders import cli
from tests.chain import FIRST_DAY, append, latest, make_chain, outcome, placements, refresh, write_export
from tests.pipeline.deployments import history_of, note_schedule_as_seen
from tests.services import dagster_ui, wait_for


def test_the_schedule_fires_and_a_backfill_equals_the_command_line(tmp_path):
    due = datetime.now(ZoneInfo("Asia/Kolkata")) - timedelta(minutes=1)
    settings = f'[schedule]\ntime = "{due:%H:%M}"\ntime_zone = "Asia/Kolkata"\n'
    chain, local = (make_chain(tmp_path / name, ["1", "Köln 01"], settings) for name in ("chain", "local"))
    then, stores = FIRST_DAY + timedelta(30), {"1", "Köln 01"}
    note_schedule_as_seen(chain, due - timedelta(minutes=2))
    with dagster_ui(chain) as dagster:
        refresh(local)
        refresh(local, then)
        wait_for(lambda: dagster.succeeded("intake", dagster__schedule_name="nightly"), "the schedule")
        wait_for(lambda: dagster.succeeded("refresh_store") == stores, "the stores")
        wait_for(lambda: (chain.reports / "index.html").read_text().count('/index.html"') == 2, "the chain report")
        assert outcome(chain) == outcome(local)
        backfill = dagster.backfill(sorted(stores), then)
        wait_for(lambda: dagster.succeeded("refresh_store", dagster__backfill=backfill) == stores, "the backfill")
        assert "already running" in cli("ui", chain.root).stderr
    assert dagster.process.returncode == 0
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", int(dagster.url.rpartition(":")[2])))
    for store in stores:
        past, today = History(local, store).ids()
        assert History(chain, store).ids() == [past, today]
        assert placements(chain, store, past) == placements(local, store, past)
        assert latest(chain, store).id == today


def assert_lineage_and_drawing_show(page, url, folder):
    page.goto(f"{url}/assets/visibility_layout?view=lineage&lineageScope=upstream&lineageDepth=5")
    for name in ("baskets", "transition_counts", "exposure_matrix"):
        page.locator(f'foreignObject:has-text("{name}")').first.wait_for(state="attached")
    page.screenshot(path=folder / "lineage.png")
    page.goto(f"{url}/assets/visibility_layout?view=partitions&partition=2")
    page.get_by_text("[Show Markdown]").first.click()
    drawing = page.locator('img[src^="data:image/svg+xml;base64"][alt="drawing"]')
    assert wait_for(lambda: drawing.evaluate("image => image.naturalWidth"), "the drawing") > 250
    page.screenshot(path=folder / "drawing.png")


def test_in_a_browser_runs_that_share_a_worker_are_terminated_executed_again_and_traced(tmp_path, page):
    """One test, since starting Dagster's servers costs more than any of its parts. Only store 2 gets a layout."""
    chain = make_chain(tmp_path / "chain", ["1", "2", "3"], "[schedule]\nparallel_stores = 1\n", per_day=1)
    write_export(chain, "export-1.csv", "2")
    append(chain.store_file("2"), 'name = "<img src=x onerror=alert(1)>"\n')
    page.set_default_timeout(180_000)
    with dagster_ui(chain) as dagster, history_of(chain) as instance:

        def worker_of(run):
            said = " ".join(entry.message for entry in instance.all_logs(run["id"]))
            return int(re.search(r"worker with process id (\d+)", said)[1])

        def held_up(store):
            """The store's run that has started, and waits for the lock that the test holds."""
            runs = dagster.runs("refresh_store", dagster__partition=store)
            return next((run for run in runs if is_locked(chain.lock(f"runs/{run['id']}"))), None)

        with locked(History(chain, "1").lock), locked(History(chain, "3").lock):
            dagster.launch("intake")
            first = wait_for(lambda: held_up("1"), "the first store's run")
            assert first["tags"]["dagster/sensor_name"] == "due_stores"
            page.goto(f"{dagster.url}/runs/{first['id']}")
            page.get_by_role("button", name="Terminate").click()
            page.get_by_role("button", name="Terminate 1 run").click()
            wait_for(lambda: dagster.status(first) == "CANCELED", "the run to stop")
            third = wait_for(lambda: held_up("3"), "the third store's run")
            assert worker_of(third) in {worker_of(run) for run in dagster.runs("refresh_store")[:2]}
            os.kill(worker_of(third), signal.SIGKILL)
            wait_for(lambda: dagster.status(third) == "FAILURE", "the killed run to fail")
        wait_for(lambda: dagster.succeeded("refresh_store") == {"2", "3"}, "the killed run's retry")
        assert latest(chain, "1") is None

        page.reload()
        page.get_by_role("button", name="Re-execute all").click()
        wait_for(lambda: dagster.succeeded("refresh_store", dagster__parent_run_id=first["id"]), "the second go")
        assert latest(chain, "1").state == "too_few_baskets"
        page.goto(f"{dagster.url}/locations/aislewise/jobs/refresh_store/partitions")
        for text in (r"^3\s*Total partitions$", r"^0\s*Missing partitions$"):
            page.locator("div").filter(has_text=re.compile(text)).first.wait_for()
        page.screenshot(path=tmp_path / "partitions.png")
        assert_lineage_and_drawing_show(page, dagster.url, tmp_path)
