"""A workspace keeps the reading that it began with."""

import shutil
from pathlib import Path

import pytest

from aislewise.warehouse import holdings, open_doubts, take_in
from aislewise.workspace import Workspace
from tests.commands import inspect

OUTLETS = "receipt,date,sales_outlet_id,product\n" + "".join(
    f"{number},2025-03-14,{outlet},{name}\n"
    for outlet in "47"
    for number in (1, 2, 3)
    for name in ("tea", "jam", "bun", "fig", "egg", "None")
)


@pytest.fixture
def released(tmp_path):
    shutil.unpack_archive(Path(__file__).parent.parent / "formats" / "format-1.zip", tmp_path)
    return Workspace.open(tmp_path)


def configured(ws, text):
    ws.settings_file.write_text(f"[intake]\nquiet_seconds = 0\n{text}\n")
    return Workspace.open(ws.root)


def new_baskets(ws):
    take_in(ws)
    return {store: held.baskets for store, held in holdings(ws).stores.items() if store != "Köln 01"}


def test_a_released_workspace_reads_nothing_again_and_is_told_nothing_needless(released):
    assert open_doubts(released) == []
    assert (take_in(released).files_read, open_doubts(released)) == ([], [])


def test_it_reads_new_exports_as_it_did_and_is_told_how_to_do_better(released):
    (released.inbox / "outlets.csv").write_text(OUTLETS)
    ws = configured(released, "")
    assert new_baskets(ws) == {"main": 3}
    (advice,) = open_doubts(ws)
    assert "baskets 6, not 3; products 5, not 6; stores 2, not 1" in advice
    assert "set `reading = 2` under [formats]" in advice
    assert inspect(ws.inbox / "outlets.csv")["doubts"] == [advice.removeprefix("'outlets.csv': ")]
    shutil.rmtree(ws.warehouse)
    assert new_baskets(ws) == {"main": 3}
    ws = configured(ws, "[formats]\nreading = 1")
    assert (take_in(ws).files_read, open_doubts(ws)) == ([], [])
    ws = configured(ws, "[formats]\nreading = 2")
    assert (new_baskets(ws), open_doubts(ws)) == ({"4": 3, "7": 3}, [])


def test_the_advice_names_the_detected_columns_that_stand_in_the_way(released):
    rows = (f"{i // 2},{'ab'[i % 2]},{1 + i % 3},{(1 + i % 3) * (2.5 + i % 2)}\n" for i in range(24))
    (released.inbox / "export-0.csv").write_text("order_id,item_name,quantity,item_price\n" + "".join(rows))
    ws = configured(released, '[columns]\nreceipt = "order_id"\nprice = "item_price"')
    take_in(ws)
    assert "remove `price` from [columns]" in open_doubts(ws)[0]
    ws = configured(ws, '[columns]\nreceipt = "order_id"\n[formats]\nreading = 2')
    take_in(ws)
    assert holdings(ws).stores["main"].sales == 144


def test_a_new_workspace_keeps_the_newer_reading_through_a_rebuild(shop):
    shop.deliver("outlets.csv", content=OUTLETS.encode())
    assert new_baskets(shop.ws) == {"4": 3, "7": 3}
    shutil.rmtree(shop.ws.warehouse)
    assert new_baskets(shop.ws) == {"4": 3, "7": 3}


def test_a_few_bad_cells_do_not_quarantine_a_night(shop):
    shop.deliver("night.csv", *(f"A,2025-01-01,{i},tea,{'#VALUE!' if i == 7 else 1}" for i in range(30)))
    report = shop.take_in()
    assert (report.quarantined, report.set_aside, shop.sales()) == ([], {"unreadable number": 1}, {"A": 29})
