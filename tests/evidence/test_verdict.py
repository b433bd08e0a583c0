import tomllib
from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest
from scipy import stats

from aislewise.baskets import Baskets, with_periods
from aislewise.demand import Demand
from aislewise.documents import validate
from aislewise.evidence.gains import gains
from aislewise.evidence.record import Gain
from aislewise.evidence.verdict import Judge, decide
from aislewise.models import get_model
from aislewise.models.model import Measure
from aislewise.models.store_data import StoreData
from aislewise.search.budget import Budget
from aislewise.settings import EvidenceSettings
from aislewise.store.floor import Floor
from tests.builders import basket_frame, demand_of, random_baskets
from tests.chain import HIERARCHY, TOGETHER, plan_text

NAMES = [name for names in HIERARCHY.values() for name in names]
PLAN = tomllib.loads(plan_text())
SECTION = {"walk_cap": False, "curve_steps": 0}


def evidence_for(baskets, days=60, settings=None):
    """Optimises on the fitting days and weighs the result on the others, as a night does."""
    model, floor = get_model("visibility"), validate(Floor, PLAN["floor"])
    held = Baskets.of(basket_frame(baskets, days), HIERARCHY)
    fit, out = (StoreData.of(Demand.of(held.select(held.held_out == side)), floor) for side in (0, 1))
    problem = validate(model.problem_type, model.derive(SECTION, fit))
    proposed = model.solve(problem, Budget(0.05), 0).layouts[0]
    return Judge(model, problem, SECTION, out, settings or EvidenceSettings()).weigh(proposed)


def test_structureless_baskets_rarely_get_a_change_though_the_search_always_finds_a_gain():
    """With no least gain, so that the interval alone has to hold the line."""
    settings = EvidenceSettings(min_gain=0)
    trials = [evidence_for(random_baskets(NAMES, 900, seed), settings=settings) for seed in range(40)]
    assert all(trial.fitted_change > 0 for trial in trials)
    assert sum(trial.verdict == "change" for trial in trials) <= 4


def test_a_planted_pattern_nearly_always_gets_a_change():
    trials = [evidence_for(random_baskets(NAMES, 1500, seed, 0.15, TOGETHER)) for seed in range(20)]
    assert sum(trial.verdict == "change" for trial in trials) >= 18


def test_few_baskets_give_no_verdict_and_no_figure():
    evidence = evidence_for(random_baskets(NAMES, 90, 0, 0.15, TOGETHER))
    assert (evidence.verdict, evidence.gains) == ("not_enough_data", [])
    assert "30 baskets" in evidence.reason


def test_the_interval_of_a_mean_is_students_for_eight_looks():
    daily = np.random.default_rng(1).normal(103, 8, 20)
    demand, settings = demand_of([["a1"]] * 20, HIERARCHY, days=20), EvidenceSettings(resamples=4000)
    (gain,) = gains(
        [Measure("m", "M")], lambda _: {"m": 100}, lambda d: {"m": d.weights @ daily / 20}, demand, settings
    )
    expected = stats.ttest_1samp(daily / 100 - 1, 0).confidence_interval(1 - 0.05 / 8)
    assert (gain.low, gain.high) == pytest.approx(tuple(expected), abs=0.001)


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ([(0.02, 0.04, True)], "change"),
        ([(-0.04, -0.02, False)], "change"),
        ([(0.02, 0.04, False)], "keep"),
        ([(0.001, 0.003, True)], "keep"),
        ([(-0.01, 0.02, True)], "keep"),
        ([(-0.02, 0.09, True)], "not_enough_data"),
        ([(0.02, 0.04, True), (-0.05, -0.01, True)], "keep"),
        ([(0.02, 0.04, True), (-0.05, 0.01, True)], "change"),
    ],
)
def test_verdicts(changes, verdict):
    common = {"key": "m", "label": "M", "decides": True, "current": 1, "proposed": 1}
    found = [
        Gain(**common, low=low, high=high, change=(low + high) / 2, higher_is_better=up) for low, high, up in changes
    ]
    assert decide(found, 0.005)[0] == verdict


def test_a_day_stays_on_its_side_as_the_window_rolls_and_all_weekdays_are_held_out():
    def held_out(start):
        days = [date(2025, 1, 1) + timedelta(start + i) for i in range(42)]
        return dict(with_periods(pl.DataFrame({"day": days, "receipt": range(42)})).select("day", "held_out").rows())

    early, late = held_out(0), held_out(10)
    assert all(early[day] == late[day] for day in early.keys() & late.keys())
    assert np.bincount([day.weekday() for day, out in early.items() if out]).tolist() == [2] * 7


def test_with_no_dates_a_third_of_the_baskets_is_held_out():
    frame = basket_frame([["a1", "b1"]] * 3000).with_columns(day=pl.lit(None, pl.Date))
    baskets = Baskets.of(frame, HIERARCHY)
    assert baskets.held_out.mean() == pytest.approx(1 / 3, abs=0.02)
    assert Demand.of(baskets).days == pytest.approx(1)
