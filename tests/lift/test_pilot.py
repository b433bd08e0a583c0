"""A plan's stores and promises, against what then happens."""

import numpy as np
import polars as pl
import pytest

from aislewise.errors import InputError
from aislewise.lift import Panel, measure_lift, plan_pilot
from tests.lift.chains import chain_sales, changes_of, day, planted, rows_of, scaled

SALES = chain_sales(stores=40, weeks=32)
PANEL = Panel.of(SALES)


def test_the_detectable_lift_is_found_about_four_times_in_five():
    found = 0
    for seed in range(80):
        sales = chain_sales(24, 34, seed)
        plan = plan_pilot(Panel.of(sales.filter(pl.col("day") < day(30))), 4, 4, seed=seed)
        changes = changes_of(plan.stores, day(30))
        found += measure_lift(Panel.of(planted(sales, changes, plan.detectable)), changes, 4).verdict == "lift"
    assert 54 <= found <= 73


def test_the_draw_spans_the_sizes_and_passes_over_unfit_stores():
    erratic = 1 + 0.3 * (-1) ** pl.col("day").dt.week().cast(pl.Int64)
    sales = scaled(SALES, rows_of([1]), erratic).filter(~rows_of([2], day(29)) & ~rows_of([3], end=day(20)))
    sizes = sales.filter(~rows_of([2, 3, 4])).group_by("store").agg(pl.mean("sales")).sort("sales")["store"].to_list()
    panel = Panel.of(sales)
    plans = [plan_pilot(panel, 4, changed=["4"], seed=seed) for seed in range(15)]
    for plan in plans:
        assert not {"1", "2", "3", "4"} & set(plan.stores) and plan.controls == 33 and "'2', '3'" in plan.notes[0]
        assert sorted(np.digitize([sizes.index(store) for store in plan.stores], [10, 19, 28])) == [0, 1, 2, 3]
    assert len({tuple(plan.stores) for plan in plans}) > 10 and plans[3] == plan_pilot(panel, 4, changed=["4"], seed=3)


def test_the_stores_that_a_gain_needs_do_detect_it():
    plan = plan_pilot(PANEL, 2, gain=0.02)
    assert "too small a pilot" in plan.reason and [need.weeks for need in plan.needs] == [4, 8, 13]
    need = plan.needs[1]
    assert plan_pilot(PANEL, need.stores).detectable <= 0.02 < plan_pilot(PANEL, need.stores - 1).detectable
    assert {need.stores for need in plan_pilot(PANEL, 2, gain=0.001).needs} == {None}


def test_the_moved_goods_share_is_quieter_than_sales():
    plan = plan_pilot(Panel.of(chain_sales(categories=3)), 4, categories=["c1"])
    assert 0 < plan.moved_detectable < plan.detectable / 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"stores": 36}, "too few controls.*from 1 to 35"),
        ({"stores": 3, "weeks": 26}, "too short a history.*choose 24 weeks"),
        ({"stores": 3, "gain": -0.1}, "above 0"),
        ({"stores": 3, "categories": ["Tea"]}, "no category 'Tea'"),
    ],
)
def test_an_impossible_pilot_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        plan_pilot(PANEL, **options)


def test_the_remedies_work():
    assert len(plan_pilot(PANEL, 35).stores) == 35 and plan_pilot(PANEL, 3, 24).detectable > 0
