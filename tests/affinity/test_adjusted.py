"""The adjusted chart finds planted pairs, and not those that popularity and basket size make."""

import numpy as np
import pytest

from aislewise.affinity.adjusted import _under_shuffling, adjusted_chart_of
from aislewise.affinity.chart import rate
from aislewise.affinity.rules import mine_rules, pair_rules
from aislewise.baskets import Baskets
from aislewise.demand import Demand
from aislewise.settings.rules import RuleSettings
from benchmarks.affinity import shuffled
from tests.builders import basket_frame

NAMES = [f"g{i:02}" for i in range(20)]


def shopping(count, seed, together=()):
    """Small and large baskets of popular and rare goods."""
    rng = np.random.default_rng(seed)
    odds = np.outer(rng.lognormal(0, 1.2, count), np.geomspace(0.8, 0.03, len(NAMES)))
    holds = rng.random(odds.shape) < odds / (1 + odds)
    for a, b, chance in together:
        holds[:, b] |= holds[:, a] & (rng.random(count) < chance)
    return [[NAMES[i] for i in np.flatnonzero(row)] for row in holds if row.any()]


@pytest.mark.parametrize("seed", range(3))
def test_basket_size_alone_fills_the_papers_chart_and_leaves_this_one_empty(seed):
    frame, settings = basket_frame(shopping(3000, seed)), RuleSettings()
    assert len(rate(pair_rules(mine_rules(frame, "subcategory", settings)), settings)) > 50
    assert adjusted_chart_of(frame, "subcategory") == []


def test_planted_pairs_are_rated_by_their_strength_and_vanish_when_shuffled():
    baskets = shopping(4000, 0, [(15, 18, 0.6), (4, 9, 0.2)])
    chart = adjusted_chart_of(basket_frame(baskets), "subcategory")
    assert [(r.a, r.b) for r in chart] == [("g15", "g18"), ("g04", "g09")] and chart[0].rating == "A" != chart[1].rating
    assert f"Together in {sum({'g15', 'g18'} <= set(own) for own in baskets):,} baskets" in chart[0].reason
    assert adjusted_chart_of(basket_frame(shuffled(baskets, 0)), "subcategory") == []


def test_a_faint_pair_is_not_rated_however_many_baskets_show_it():
    baskets = shopping(100_000, 1, [(4, 9, 0.02)])
    holds = np.array([["g04" in own, "g09" in own] for own in baskets])
    singles = np.array([sum(name in own for own in baskets) for name in NAMES])
    mean, variance = _under_shuffling(np.bincount(list(map(len, baskets))), singles, np.array([4]), np.array([9]))
    assert holds.all(axis=1).sum() > mean[0] + 3 * variance[0] ** 0.5
    assert adjusted_chart_of(basket_frame(baskets), "subcategory") == []


def test_the_expected_counts_are_those_of_real_shuffles():
    baskets = shopping(1500, 2)
    holds = [
        np.array([[name in own for name in NAMES] for own in shuffled(baskets, seed)], dtype=int) for seed in range(8)
    ]
    a, b = np.triu_indices(len(NAMES), 1)
    expected, variance = _under_shuffling(np.bincount(holds[0].sum(axis=1)), holds[0].sum(axis=0), a, b)
    errors = (np.mean([(own.T @ own)[a, b] for own in holds], axis=0) - expected) / np.sqrt(variance)
    assert abs(errors.mean()) < 0.1 and np.abs(errors).max() < 1.2


def test_the_models_see_the_chart_that_is_stored():
    frame = basket_frame(shopping(2000, 3, [(15, 18, 0.6), (4, 9, 0.3)]))
    demand = Demand.of(Baskets.of(frame, {name: [name] for name in NAMES}), RuleSettings(method="adjusted"))
    assert demand.ratings(NAMES) == adjusted_chart_of(frame, "subcategory") != []
