"""The real webserver and daemon."""

import socket
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from aislewise.runs.records import History
from tests.builders import cli
from tests.chain import FIRST_DAY, append, latest, make_chain, outcome, placements, refresh
from tests.services import dagster_ui, wait_for


def test_the_schedule_fires_and_a_backfill_equals_the_command_line(tmp_path):
    # The daemon makes up for a tick that it missed only once it has seen the schedule, so it must be up by then.
    soon = datetime.now(ZoneInfo("Asia/Kolkata")) + timedelta(seconds=110)
    settings = f'[schedule]\ntime = "{soon:%H:%M}"\ntime_zone = "Asia/Kolkata"\n'
    chain, local = (make_chain(tmp_path / name, ["1", "Köln 01"], settings) for name in ("chain", "local"))
    then, stores = FIRST_DAY + timedelta(30), {"1", "Köln 01"}
    with dagster_ui(chain) as dagster:
        refresh(local)
        refresh(local, then)
        wait_for(lambda: dagster.succeeded("intake", dagster__schedule_name="nightly"), "the schedule")
        wait_for(lambda: dagster.succeeded("refresh_store") == stores, "the stores")
        wait_for(lambda: (chain.reports / "index.html").read_text().count("tag change") == 3, "the chain report")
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


def test_the_lineage_graph_and_a_layouts_drawing_show_in_a_browser(tmp_path, page):
    chain = make_chain(tmp_path / "chain", ["1"])
    append(chain.store_file("1"), 'name = "<img src=x onerror=alert(1)>"\n')
    assert cli("run", chain.root).returncode == 0
    page.set_default_timeout(180_000)
    with dagster_ui(chain) as dagster:
        page.goto(f"{dagster.url}/assets/visibility_layout?view=lineage&lineageScope=upstream&lineageDepth=5")
        for name in ("baskets", "transition_counts", "exposure_matrix"):
            page.locator(f'foreignObject:has-text("{name}")').first.wait_for(state="attached")
        page.screenshot(path=tmp_path / "lineage.png")
        page.goto(f"{dagster.url}/assets/visibility_layout?view=events")
        page.get_by_text("[Show Markdown]").first.click()
        drawing = page.locator('img[src^="data:image/svg+xml;base64"][alt="drawing"]')
        assert wait_for(lambda: drawing.evaluate("image => image.naturalWidth"), "the drawing") > 250
        page.screenshot(path=tmp_path / "drawing.png")
