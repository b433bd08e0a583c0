"""`lift` and `pilot`, and a workspace's daily sales."""

from datetime import date

import polars as pl
import pytest

from aislewise.errors import InputError
from aislewise.lift.daily_sales import daily_sales, workspace_panel
from aislewise.runs.lift import advised_gains, typical_gain
from aislewise.runs.records import History, Proposal
from aislewise.warehouse import DamagedWarehouse
from tests.commands import json_of, run
from tests.lift.chains import chain_sales, changes_of, day, planted
from tests.warehouse.conftest import Shop


@pytest.fixture
def shop(tmp_path):
    shop = Shop(tmp_path / "it's [a] *shop*")
    (shop.root / "products.csv").write_text(
        "product,subcategory,category\ntea,Tea,Drinks\nale,Ale,Drinks\nbun,Bun,O'Hara\n"
    )
    return shop


def propose(shop, store, verdict, key, change):
    gain = {"key": key, "label": key, "higher_is_better": True, "decides": True, "current": 1, "proposed": 1 + change}
    evidence = {"verdict": verdict, "reason": "", "gains": [gain | {"change": change, "low": 0, "high": 1}]}
    record = {"terms": "", "since": None, "origin": "", "objective": 0, "evidence": evidence}
    blank = dict.fromkeys(("as_of", "first_day", "last_day", "standing")) | {"inputs": {}, "settings": {}, "baskets": 1}
    keys = {
        "id": "p",
        "store": store,
        "state": "ready",
        "made": "2025-01-01",
        "fingerprint": "",
        "models": {"m": record},
    }
    History(shop.ws, store).make_latest(Proposal(**keys, **blank))


def test_lift_on_a_table(tmp_path):
    sales = planted(chain_sales(), changes_of([1, 2, 3], day(30)), 0.1)
    sales.rename({"day": "date"}).write_csv(tmp_path / "sales.csv")
    (tmp_path / "changes.csv").write_text("store,date\n" + "".join(f"{store},{day(30)}\n" for store in (1, 2, 3)))
    command = "lift", tmp_path / "sales.csv", "--changes", tmp_path / "changes.csv"
    found = json_of(*command, "--plot", tmp_path / "lift.svg")
    assert 0.06 < found["low"] < 0.1 < found["high"] < 0.14 and 0 < found["detectable"] < 0.05
    assert (found["stores"], found["controls"], found["weeks"]) == (3, 27, 8)
    assert "3 changed stores" in (tmp_path / "lift.svg").read_text()
    assert f"A rise in sales of {found['lift']:+.1%}" in run(*command).stdout
    assert "Too early: 10 of 12 weeks" in run(*command, "--weeks", 12).stdout
    with pytest.raises(InputError, match="Pass --changes"):
        run(*command[:2])


def test_daily_sales_are_the_kept_lines_of_every_month(shop):
    rows = ["B,2025-01-31,1,tea,1.1", "B,2025-01-31,2,ale,2.2", "B,2025-01-31,2,bun,4", "B,2025-01-31,3,tea,-9"]
    shop.deliver("one.csv", *rows, "A/1,2025-01-31,1,tea,8", "A/1,2025-02-01,1,stranger,16", "B,2025-02-01,1,tea,99")
    shop.deliver("corrected.csv", "B,2025-02-01,1,tea,32")
    shop.deliver("undated.csv", content=b"store,receipt,product,amount\nB,1,tea,64\n")
    shop.take_in()
    january, february = date(2025, 1, 31), date(2025, 2, 1)
    assert daily_sales(shop.ws).rows() == [
        ("A/1", january, "Drinks", 8),
        ("A/1", february, None, 16),
        ("B", january, "Drinks", 3.3),
        ("B", january, "O'Hara", 4),
        ("B", february, "Drinks", 32),
    ]
    panel = workspace_panel(shop.ws)
    assert panel.stores == ["B", "A/1"] and panel.sales.tolist() == [[7.3, 32], [8, 16]]
    assert panel.baskets.tolist() == [[2, 1], [1, 1]]
    next((shop.ws.warehouse / "lines" / "B").glob("2025-01*")).write_bytes(b"damaged")
    with pytest.raises(DamagedWarehouse):
        daily_sales(shop.ws)


def test_an_empty_workspace_says_what_to_do(shop):
    with pytest.raises(InputError, match=r"no dated sales.*aislewise run"):
        run("pilot", shop.root)


def test_a_pilot_from_till_logs_is_that_from_their_sums(shop, tmp_path):
    sales = chain_sales(12, 20).select("store", date="day", sales=pl.col("sales").round(2))
    sales.write_csv(tmp_path / "sales.csv")
    shop.deliver("log.csv", *(f"{store},{when},1,tea,{amount}" for store, when, amount in sales.rows()))
    shop.take_in()
    assert "Pass --gain" in run("pilot", shop.root, "--stores", 3).stdout
    propose(shop, "1", "change", "revenue", 0.04)
    ours = json_of("pilot", shop.root, "--stores", 3)
    theirs = json_of("pilot", tmp_path / "sales.csv", "--stores", 3, "--gain", "4%")
    assert len(ours["stores"]) == 3 and ours["needs"] and ours | {"notes": []} == theirs | {"notes": []}
    for store in "23":
        propose(shop, store, "change", "revenue", 0.04)
    assert json_of("pilot", shop.root, "--stores", 3)["stores"] == ["1", "2", "3"]
    assert "To tell 4.00%" in run("pilot", shop.root, "--stores", 3).stdout


def test_only_advised_gains_in_revenue_are_modelled_sales(shop):
    shop.deliver("log.csv", *(f"{store},2025-01-01,1,tea,1" for store in "12345"))
    shop.take_in()
    propose(shop, "1", "change", "exposure", 0.5)
    propose(shop, "2", "keep", "revenue", 0.5)
    assert typical_gain(advised_gains(shop.ws)) is None
    for store, change in (("3", 0.01), ("4", 0.02), ("5", 0.09)):
        propose(shop, store, "change", "revenue", change)
    assert typical_gain(advised_gains(shop.ws)) == 0.02
