from itertools import pairwise, permutations, product

import numpy as np
import polars as pl
import pytest

from aislewise.baskets import Baskets
from aislewise.traffic.transitions import transitions
from tests.builders import basket_frame, random_baskets

HIERARCHY = {"b": ["b2", "b1", "b3"], "a": ["a1", "a2"], "c": ["c1"], "unsold": ["u1"]}
SOLD = ["a1", "a2", "b1", "b2", "b3", "c1"]


def every_walk(basket, level):
    groups = {c: [s for s in names if s in basket] for c, names in HIERARCHY.items() if set(names) & set(basket)}
    for order in permutations(groups):
        for parts in product(*(permutations(groups[c] if level == "subcategory" else [c]) for c in order)):
            yield ["entrance", *(stop for part in parts for stop in part), "exit"]


@pytest.mark.parametrize("level", ["category", "subcategory"])
@pytest.mark.parametrize("seed", range(3))
def test_expectation_equals_the_mean_over_all_pick_orders(level, seed):
    baskets = random_baskets(SOLD, 25, seed, chance=0.5)
    weights = np.random.default_rng(seed).integers(0, 3, 25).astype(float)
    found = transitions(Baskets.of(basket_frame(baskets), HIERARCHY), level, weights)
    expected = np.zeros_like(found.values)
    for basket, weight in zip(baskets, weights, strict=True):
        walks = list(every_walk(basket, level))
        for walk in walks:
            for a, b in pairwise(walk):
                expected[found.names.index(a), found.names.index(b)] += weight / len(walks)
    np.testing.assert_allclose(found.values, expected, atol=1e-12)


def test_a_pick_order_gives_observed_steps_with_returns_to_a_shelf():
    frame = basket_frame([["a1", "b1"], ["a2"]]).with_columns(picks=pl.Series([[1, 2, 4], [3], [1]]))
    found = transitions(Baskets.of(frame, HIERARCHY), "subcategory")
    steps = {(found.names[a], found.names[b]): found.values[a, b] for a, b in np.argwhere(found.values)}
    walked = [*pairwise(["entrance", "a1", "b1", "a1", "exit"]), *pairwise(["entrance", "a2", "exit"])]
    assert steps == dict.fromkeys(walked, 1)
