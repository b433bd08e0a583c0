from itertools import pairwise, permutations

import numpy as np
import polars as pl
import pytest
from scipy.stats import f_oneway

from aislewise.baskets import with_periods
from aislewise.drawing.parts import Text
from aislewise.models.block import MODEL
from aislewise.models.block.problem import Place, as_layout
from aislewise.models.block.simulation.routes import walk_lists
from aislewise.models.block.simulation.shoppers import simulation_of
from aislewise.models.block.simulation.validation import anova, batch_error, validated
from aislewise.search.budget import Budget
from aislewise.shoppers.routes import Router
from tests.block.shop import derived, frame_of, shop

FITTING, HELD_OUT = shop()
PROBLEM = derived(FITTING)
STORE = simulation_of(PROBLEM, FITTING.walks)
SWAPPED = PROBLEM.now | {
    "Cleaning": Place(bay="East", start=0, length=3),
    "Drinks": Place(bay="East", start=3, length=3),
}


def walked(lists, points):
    distance = np.linalg.norm(points[:, None] - points, axis=-1)
    passed, lengths = np.zeros(lists.shape), np.zeros(len(lists))
    walk_lists(lists, distance, np.zeros((len(points), len(points), lists.shape[1])), Router.new(), passed, lengths)
    return distance, lengths


def test_short_lists_get_the_shortest_route():
    rng = np.random.default_rng(0)
    lists = rng.random((40, 7)) < rng.random((40, 1))
    distance, lengths = walked(lists, rng.random((9, 2)))
    for row, length in zip(lists, lengths, strict=True):
        routes = ((7, *order, 8) for order in permutations(np.flatnonzero(row)))
        assert length == pytest.approx(min(sum(distance[leg] for leg in pairwise(route)) for route in routes))


def test_long_lists_do_not_double_back():
    """The stops lie on an arc, in no order."""
    angles = np.r_[np.random.default_rng(0).permutation(20) + 1, 0, 21] * 0.25
    _, lengths = walked(np.ones((1, 20), bool), np.c_[np.cos(angles), np.sin(angles)])
    assert lengths[0] == pytest.approx(21 * 2 * np.sin(0.125))


def test_a_shopper_passes_what_is_on_the_way_and_nothing_else():
    names = [department.name for department in STORE.departments]
    spend = np.array([[name == wanted for name in names] for wanted in ("Snacks", "Bakery")], dtype=float)
    passed, _ = STORE.walk(PROBLEM.now, spend)
    assert {name for name, chance in zip(names, passed[0], strict=True) if chance} == {"Snacks", "Bakery", "Drinks"}
    assert {name for name, chance in zip(names, passed[1], strict=True) if chance} == {"Bakery"}


def test_the_current_layout_reproduces_the_fitting_sales_impulse_included():
    problem = derived(FITTING, impulse_rate=5)
    store = simulation_of(problem, FITTING.walks)
    revenue = store.simulate([problem.now], store.drawn_lists, 100_000)[0].revenue
    actual = FITTING.demand.sales_per_day(problem.names) * FITTING.demand.days / len(FITTING.demand.baskets)
    assert revenue.mean(axis=0) == pytest.approx(actual, rel=0.03)
    assert store.planned_share(store.drawn_lists(np.random.default_rng(0), 1000)).max() < 0.95


def test_layouts_meet_the_same_shoppers():
    lists = STORE.real_lists(HELD_OUT.demand.baskets)
    first, again, other = (
        t.revenue.sum(axis=1) for t in STORE.simulate([PROBLEM.now, PROBLEM.now, SWAPPED], lists, 20_000)
    )
    assert (first == again).all()
    assert 0 < batch_error(other - first) < batch_error(first) / 5


def test_the_trial_gives_what_the_simulation_comes_to():
    trial = MODEL.trial(PROBLEM, as_layout(PROBLEM, SWAPPED), {"model": "block"}, HELD_OUT)(HELD_OUT.demand)
    (takings,) = STORE.simulate([SWAPPED], STORE.real_lists(HELD_OUT.demand.baskets), 100_000)
    simulated = takings.revenue.mean(axis=0) @ STORE.response(SWAPPED), takings.walk_m.mean()
    assert (trial["simulated"], trial["walk_m"]) == pytest.approx(simulated, rel=0.01)


def test_steady_sales_match():
    assert not validated(STORE, HELD_OUT.demand.baskets).misses.any()


def test_the_report_says_where_sales_do_not_match():
    dearer = pl.col("held_out") & (pl.col("subcategory") == "Beef")
    fitting, held_out = shop(frame=with_periods(frame_of()).with_columns(sales=pl.col("sales") * (1 + 4 * dearer)))
    problem = derived(fitting)
    parts = MODEL.explain(problem, MODEL.solve(problem, Budget(0.1), 0), held_out)
    (warning,) = (part.text for part in parts if isinstance(part, Text) and part.warning)
    assert "does not match the held-out sales within sampling error in total or in 'Meat'." in warning


def test_anova_agrees_with_scipy():
    first, second = np.random.default_rng(0).normal([[0], [0.5]], 1, (2, 12))
    assert anova(first, second) == pytest.approx(tuple(f_oneway(first, second)))
