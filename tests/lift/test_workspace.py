"""From till logs with a planted lift, through an adoption and `aislewise run`, to the pages."""

import os
from datetime import timedelta
from unittest.mock import patch

import numpy as np
import polars as pl
import pytest

from aislewise.runs.adopt import adopt, undo
from aislewise.runs.inputs import Night
from aislewise.runs.lift import adopted_changes, chain_sales, keep_lift
from aislewise.runs.lift_record import KeptLift, KeptPilot
from aislewise.warehouse import take_in
from tests.builders import cli
from tests.chain import FIRST_DAY, latest, make_profit_chain, refresh, write_export
from tests.commands import json_of

STORES, CHANGED, BEFORE = [str(n) for n in range(1, 11)], ("1", "2"), 26 * 7
RESET = FIRST_DAY + timedelta(BEFORE)


def deliver(chain, days, lift=0.0):
    """Each store's day takes its own level, times the chain's season and 2% of noise, and the planted lift."""
    for store in STORES:
        name, rng = f"{store}-{days[0]}.csv", np.random.default_rng([int(store), days[0]])
        write_export(chain, name, store, days=days, per_day=6, seed=1000 * int(store) + days[0])
        lines = pl.read_csv(chain.inbox / name, try_parse_dates=True)
        totals = 100 * int(store) ** 0.5 * (1 + 0.1 * np.sin(np.array(days) / 20)) * rng.lognormal(0, 0.02, len(days))
        totals *= 1 + lift * (store in CHANGED)
        total = pl.col("date").replace_strict([FIRST_DAY + timedelta(day) for day in days], totals.tolist())
        lines.with_columns(amount=(total / pl.len().over("date")).round(2)).write_csv(chain.inbox / name)


@pytest.fixture
def chain(tmp_path):
    workspace = make_profit_chain(tmp_path, ["1", "2", "3"])
    for export in workspace.inbox.iterdir():
        export.unlink()
    deliver(workspace, range(BEFORE))
    return workspace


def page_of(chain, name):
    return (chain.reports / name).read_text(encoding="utf-8")


def test_a_planted_lift_is_found_once_its_weeks_are_up(chain):
    def night(store):
        with patch.dict(os.environ):
            told = json_of("run", chain.root, "--store", store)
        assert (told["ran"], told["failed"]) == ([store], {})

    done = cli("run", chain.root, *(word for store in CHANGED for word in ("--store", store)))
    assert done.returncode == 0, done.stderr
    assert len(KeptPilot.read(chain).pilot.stores) == 5 and "A pilot" in page_of(chain, "index.html")
    assert "What the resets did" not in page_of(chain, "index.html")
    for store in CHANGED:
        adopt(chain, store, on=RESET)

    deliver(chain, range(BEFORE, BEFORE + 55), lift=0.06)
    night("1")
    assert (KeptLift.read(chain).lift.verdict, KeptLift.read(chain).lift.lift) == ("too_early", None)
    assert all("Too early: 7 of 8 weeks" in page_of(chain, name) for name in ("index.html", "1/index.html"))

    deliver(chain, range(BEFORE + 55, BEFORE + 60), lift=0.06)
    night("1")
    found = KeptLift.read(chain).lift
    assert found.verdict == "lift" and found.low < 0.06 < found.high and found.lift == pytest.approx(0.06, abs=0.01)
    assert found.high - found.low < 0.05
    assert found.moved and 0 < found.predicted < adopted_changes(Night(chain), 52)[0].predicted * 1.5
    assert f"{found.lift:+.1%}" in page_of(chain, "index.html") and "Weeks from the change" in page_of(
        chain, "1/index.html"
    )
    assert json_of("lift", chain.root)["lift"] == found.lift
    assert not set(CHANGED) & set(json_of("pilot", chain.root, "--stores", 2)["stores"])


def test_a_lift_clearly_below_the_prediction_is_flagged_on_later_recommendations(chain):
    refresh(chain)
    for store in (*CHANGED, "3"):
        adopt(chain, store, on=RESET)
    undo(chain, "3", RESET)
    deliver(chain, range(BEFORE, BEFORE + 60), lift=-0.03)
    take_in(chain)
    short = keep_lift(Night(chain), chain_sales(chain)).shortfall
    refresh(chain)
    assert short.stores == 2 and latest(chain, "3").headline.verdict == "change"
    assert f"brought {short.shortfall.factor:.2f} times the lift" in page_of(chain, "3/index.html")
    assert "this change does not pay in time" in page_of(chain, "3/index.html")
