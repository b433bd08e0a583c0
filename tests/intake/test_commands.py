"""`init`, `inspect` and `rules`."""

import json

import pytest

from aislewise.errors import InputError
from aislewise.warehouse import read_catalogue, store_baskets, take_in
from aislewise.workspace import Workspace
from tests.builders import cli
from tests.commands import run

LOG = """Datum;Bon;Artikel;Bezeichnung;Menge;Betrag
13.01.2025;1;01;Tee;1;2,50
13.01.2025;1;02;Milch;2;2,00
13.01.2025;2;01;Tee;-1;2,50-
14.01.2025;1;01;Tee;1;2,50
14.01.2025;1;02;Milch;1;1,00
14.01.2025;2;03;Brot;1;3,00
"""


@pytest.fixture
def log(tmp_path):
    (tmp_path / "log.csv").write_text(LOG)
    (tmp_path / "groups.csv").write_text(
        "product,subcategory,category\nTee,Tea,Drinks\nMilch,Milk,Dairy\nBrot,Bread,Bakery\n"
    )
    return tmp_path / "log.csv"


def test_inspect_counts_and_writes_nothing(log):
    before = set(log.parent.iterdir())
    assert json.loads(cli("inspect", log, "--json").stdout) == {
        **{"lines_read": 6, "lines_kept": 5, "set_aside": {"return": 1}, "baskets": 3, "products": 3},
        **{"stores": ["main"], "first_day": "2025-01-13", "last_day": "2025-01-14", "sales": 11.0, "doubts": []},
    }
    assert set(log.parent.iterdir()) == before


def test_set_aside_lines_can_be_saved(log):
    shown = run("inspect", log, "--exclude", "brot", "--set-aside", log.parent / "aside.csv").stdout
    assert "set aside: excluded" in shown
    saved = (log.parent / "aside.csv").read_text(encoding="utf-8").splitlines()
    assert [line.split(",")[:2] for line in saved[1:]] == [["4", "return"], ["7", "excluded"]]


def test_rules_by_product_and_by_group(log):
    found = json.loads(run("rules", log, "--json").stdout)
    assert found["baskets"] == 3
    assert found["rules"][0] == {
        "antecedent": ["01"],
        "consequent": ["02"],
        "support": 2 / 3,
        "confidence": 1,
        "lift": 1.5,
    }
    found = json.loads(
        run("rules", log, "--json", "--products", log.parent / "groups.csv", "--level", "category").stdout
    )
    assert [(r["a"], r["b"], r["rating"]) for r in found["chart"]] == [("Dairy", "Drinks", "A")]


def test_no_rule_comes_with_the_reason(log):
    assert "highest lift is 1.500" in run("rules", log, "--min-lift", "2").stdout
    with pytest.raises(InputError, match=r"not a percentage.*write 0\.1"):
        run("rules", log, "--min-support", "10")


def test_init_writes_down_what_later_files_need(log, tmp_path):
    (tmp_path / "ambiguous.csv").write_text(LOG.replace("13.01", "03.02").replace("14.01", "04.02"))
    run("init", tmp_path / "ws", tmp_path / "ambiguous.csv", log, "--products", tmp_path / "groups.csv")
    ws = Workspace.open(tmp_path / "ws")
    assert (ws.settings.columns.product, ws.settings.formats.date_order) == ("Bezeichnung", "dmy")
    assert list(ws.stores.rglob("*.toml"))
    (ws.inbox / "later.csv").write_text("date,receipt,product,amount\n05/02/2025,1,tee,1.5\n")
    report = take_in(ws)
    assert (report.lines_kept, report.quarantined) == (11, [])
    assert str(store_baskets(ws, "main").frame["day"].max()) == "2025-02-05"
    assert list(read_catalogue(ws).hierarchy) == ["Bakery", "Dairy", "Drinks"]
    with pytest.raises(InputError, match="already"):
        run("init", tmp_path / "ws", log)


def test_init_leaves_nothing_after_a_mistake(log, tmp_path):
    log.write_text(LOG.replace("13.01", "03.02").replace("14.01", "04.02"))
    with pytest.raises(InputError, match="--date-order"):
        run("init", tmp_path / "ws", log)
    assert not (tmp_path / "ws").exists()
