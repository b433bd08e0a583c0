"""Rules against mlxtend's own FP-growth, and the chart against cases worked by hand."""

from collections import Counter
from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pytest
from mlxtend.frequent_patterns import association_rules, fpgrowth

from aislewise.affinity import counts as counting
from aislewise.affinity.chart import PairRule, overlay, planner_ratings, rate
from aislewise.affinity.rules import RULE_SCHEMA, mine_rules, pair_rules, why_no_rules
from aislewise.affinity.thresholds import passing
from aislewise.baskets import Baskets
from aislewise.demand import Demand
from aislewise.errors import InputError
from aislewise.settings.rules import RuleSettings
from tests.builders import basket_frame, random_baskets

NAMES = list("abcdefgh")
TOGETHER = [("a", "b"), ("b", "c"), ("e", "h")]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("longest", [2, 4])
def test_rules_equal_those_of_fpgrowth(seed, longest):
    baskets = random_baskets(NAMES, 397, seed, together=TOGETHER)
    settings = RuleSettings(min_support=0.04, min_confidence=0.3501, min_lift=1.05, max_length=longest)
    frame = basket_frame([basket + basket[:1] for basket in baskets]).sample(fraction=1, shuffle=True, seed=seed)
    holds = pd.DataFrame([{name: name in basket for name in NAMES} for basket in baskets])
    peer = association_rules(fpgrowth(holds, 0.04, use_colnames=True, max_len=longest), min_threshold=0.3501)
    expected = {
        (r.antecedents, r.consequents): (r.support, r.confidence, r.lift) for r in peer.itertuples() if r.lift >= 1.05
    }
    found = {
        (frozenset(a), frozenset(b)): rest[:3] for a, b, *rest in mine_rules(frame, "subcategory", settings).rows()
    }
    assert len(found) > 5
    assert found.keys() == expected.keys()
    assert all(np.allclose(found[rule], expected[rule]) for rule in found)


@pytest.mark.parametrize("longest", [2, 3])
def test_thresholds_are_inclusive_and_exact(longest):
    """0.28 * 25 is just above 7 in floating point."""
    frame = basket_frame([["a", "b"]] * 7 + [["a"]] * 3 + [["b"]] * 7 + [["c"]] * 8)
    limits = {"min_support": 0.28, "min_confidence": 0.7, "min_lift": 1.25}
    rules = mine_rules(frame, "subcategory", RuleSettings(**limits, max_length=longest))
    assert pair_rules(rules) == [PairRule("a", "b", 25, 10, 14, 7)]
    counts = np.array([[10], [14], [7]])
    for key, value in limits.items():
        stricter = RuleSettings(**limits | {key: value + 1e-12}, max_length=longest)
        assert not passing(25, *counts, stricter)[0]
        assert mine_rules(frame, "subcategory", stricter).schema == RULE_SCHEMA
        assert key in why_no_rules(frame, "subcategory", stricter)


def test_rare_items_are_counted_basket_by_basket():
    rng = np.random.default_rng(0)
    baskets = [[f"p{i}" for i in rng.integers(2000, size=3)] for _ in range(1500)] + [["p1", "p2"]] * 3
    counts = Counter(pair for basket in baskets for pair in permutations(set(basket), 2))
    settings = RuleSettings(min_support=0.001, min_confidence=0, min_lift=0)
    rules = pair_rules(mine_rules(basket_frame(baskets), "subcategory", settings))
    assert {rule[:2]: rule.both_baskets for rule in rules} == {pair: n for pair, n in counts.items() if n >= 2}


@pytest.mark.parametrize("most_for_a_matrix", [0, 3_000])
@pytest.mark.parametrize("is_shuffled", [False, True])
def test_both_ways_of_counting_pairs_are_exact(monkeypatch, most_for_a_matrix, is_shuffled):
    monkeypatch.setattr(counting, "GROUPS", most_for_a_matrix)
    baskets = [[*basket, *basket[:1]] for basket in random_baskets(NAMES, 397, together=TOGETHER)]
    frame = basket_frame(baskets).sample(fraction=1, shuffle=is_shuffled, seed=0)
    counts = counting.Counts.of(frame, "subcategory", 0.05)
    singles = Counter(name for basket in baskets for name in set(basket))
    assert dict(zip(counts.names, counts.singles, strict=True)) == singles
    found = {(counts.names[a], counts.names[b]): both for a, b, both in zip(*counts.pairs(), strict=True)}
    pairs = Counter(pair for basket in baskets for pair in combinations(sorted(set(basket)), 2))
    assert found and found == {pair: both for pair, both in pairs.items() if both >= counts.fewest}


def test_no_baskets_and_no_pairs():
    for baskets, reason in (([], "no baskets"), ([["a"], ["b"]], "more than one")):
        assert mine_rules(basket_frame(baskets), "subcategory", RuleSettings()).is_empty()
        assert reason in why_no_rules(basket_frame(baskets), "subcategory", RuleSettings())


def test_a_wholesale_receipt_is_pruned_or_refused():
    wholesale = [[f"p{i}" for i in range(5000)]]
    frame = basket_frame([["a", "b"], ["c"]] * 100 + wholesale)
    assert mine_rules(frame, "subcategory", RuleSettings()).height == 2
    with pytest.raises(InputError, match="Raise `min_support`"):
        mine_rules(basket_frame(wholesale), "subcategory", RuleSettings())
    with pytest.raises(InputError, match="sets of 4 items"):
        mine_rules(basket_frame([wholesale[0][:200]]), "subcategory", RuleSettings(max_length=4))


@pytest.mark.parametrize(("both", "letter"), [(61, "A"), (60, "E"), (55, "E"), (54, "I")])
def test_a_pair_is_rated_by_its_better_direction(both, letter):
    rules = [PairRule("b", "a", 1000, 130, 100, both), PairRule("a", "b", 1000, 100, 130, both)]
    assert [(r.a, r.b, r.rating) for r in rate(rules, RuleSettings())] == [("a", "b", letter)]


def test_the_planner_overrides_and_may_name_groups():
    settings = RuleSettings(groups={"food": ["a", "c"]}, ratings=[{"a": "Food", "b": "b", "rating": "xx"}])
    mined = rate([PairRule("a", "b", 10, 5, 5, 5), PairRule("a", "c", 10, 5, 5, 5)], settings)
    chart = overlay(mined, planner_ratings(settings, {name: [name] for name in "abc"}))
    assert sorted((r.a, r.b, r.rating) for r in chart) == [("a", "b", "XX"), ("a", "c", "A"), ("b", "c", "XX")]


@pytest.mark.parametrize("level", ["category", "subcategory"])
def test_the_models_see_the_mined_chart(level):
    hierarchy = {"A": ["a", "d"], "B": ["b"], "C": ["c", "f"], "E": ["e", "g"], "H": ["h"]}
    frame = basket_frame(random_baskets(NAMES, 500, together=TOGETHER))
    parents = {name: category for category, names in hierarchy.items() for name in names}
    frame = frame.with_columns(category=frame["subcategory"].replace(parents))
    baskets = Baskets.of(frame, hierarchy)
    mined = rate(pair_rules(mine_rules(frame, level, RuleSettings())), RuleSettings())
    assert len(mined) > 2
    assert Demand.of(baskets).ratings(baskets.names(level)) == mined
