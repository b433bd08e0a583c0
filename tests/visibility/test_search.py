"""Every level and rule against brute force."""

from functools import cache
from itertools import permutations

import numpy as np
import pytest

from aislewise.errors import InputError
from aislewise.models.result import Layout
from aislewise.models.visibility import MODEL
from aislewise.models.visibility.exact.options import Options
from aislewise.models.visibility.exact.proof import prove
from aislewise.models.visibility.solve import Solver
from aislewise.search.budget import Budget
from tests.visibility import small_stores as small
from tests.visibility.small_stores import as_dict, changed, current, moved, slots_of, total, touch


@cache
def scored(seed):
    keys = small.document(seed)
    return [(total(keys, layout), total(keys, layout, "distance"), layout) for layout in small.every_layout(keys)]


def solve(keys, **budget):
    return MODEL.solve(small.problem(keys), Budget(**budget), 0)


def apart(a, b):
    return {"rel": [{"a": a, "b": b, "rating": "X"}]}


def stays(keys, layout, name):
    return slots_of(keys, layout, name) == slots_of(keys, current(keys), name)


RULES = {
    "none": ({}, lambda keys, layout, walk: True),
    "walk cap": ({"walk_cap": 0.01}, lambda keys, layout, walk: walk <= 1.01),
    "shorter walk": ({"walk_cap": -0.03}, lambda keys, layout, walk: walk <= 0.97),
    "move budget": ({"max_moves": 4}, lambda keys, layout, walk: moved(current(keys), layout) <= 4),
    "pin": ({"categories": changed("Bakery", pinned=True)}, lambda keys, layout, walk: stays(keys, layout, "Bakery")),
    "fixtures": ({"categories": changed("Gum", fixtures=["aisle"])}, lambda k, layout, w: layout["Gum"][0][0] in "AB"),
    "within": (
        {"categories": changed("Soap", within=["W2", "W3", "W4"])},
        lambda k, layout, w: layout["Soap"][0] > "W1",
    ),
    "apart": (apart("Gum", "Bakery"), lambda keys, layout, walk: not touch(keys, layout, "Gum", "Bakery")),
    "apart inside": (apart("Bread", "Cake"), lambda keys, layout, walk: not touch(keys, layout, "Bread", "Cake")),
    "together": ({"together": [["Soap", "Gum"]]}, lambda keys, layout, walk: touch(keys, layout, "Soap", "Gum")),
    "several": (
        {"together": [["Eggs", "Gum"]], "max_moves": 7, "walk_cap": 0.08},
        lambda k, layout, walk: touch(k, layout, "Eggs", "Gum") and moved(current(k), layout) <= 7 and walk <= 1.08,
    ),
}


def allowed(seed, keys, keeps):
    walk_now = total(keys, current(keys), "distance")
    return [(value, layout) for value, walk, layout in scored(seed) if keeps(keys, layout, walk / walk_now)]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("rule", RULES)
def test_integrated_finds_the_best_layout_that_keeps_the_rule(rule, seed):
    extra, keeps = RULES[rule]
    keys = small.document(seed, **extra)
    if not (valid := allowed(seed, keys, keeps)):
        with pytest.raises(InputError, match="no layout was found"):
            solve(keys)
        return
    value, layout = max(valid, key=lambda pair: pair[0])
    best = solve(keys).layouts[0]
    assert as_dict(best) == layout
    assert best.objective == pytest.approx(value)


@pytest.mark.parametrize("rule", RULES)
def test_score_accepts_exactly_the_layouts_that_keep_the_rule(rule):
    extra, keeps = RULES[rule]
    keys = small.document(0, **extra)
    problem, valid = small.problem(keys), [layout for _, layout in allowed(0, keys, keeps)]
    for value, _, layout in scored(0)[::13]:
        what_if = Layout(placements=[{"name": name, "slots": slots} for name, slots in layout.items()])
        if layout in valid:
            assert MODEL.score(problem, what_if).objective == pytest.approx(value)
        else:
            with pytest.raises(InputError, match="breaks the rule"):
                MODEL.score(problem, what_if)


@pytest.mark.parametrize("rule", ["none", "walk cap", "move budget", "apart inside"])
def test_tactical_is_proved(rule):
    extra, keeps = RULES[rule]
    keys = small.document(1, level="tactical", **extra)
    names = [category["name"] for category in keys["categories"]]
    best = max(value for value, layout in allowed(1, keys, keeps) if all(stays(keys, layout, name) for name in names))
    result = solve(keys)
    assert (result.status, result.bound, result.layouts[0].objective) == ("optimal", *[pytest.approx(best)] * 2)


def strategic_values(keys, keeps=lambda *_: True):
    walk_now, values = total(keys, current(keys), "distance"), []
    for layout in small.every_layout(keys, reorder=False):
        if keeps(keys, layout, total(keys, layout, "distance") / walk_now):
            whole = {c["name"]: sorted(slots_of(keys, layout, c["name"])) for c in keys["categories"]}
            values.append((total(keys, whole, flow="category_transitions"), whole))
    return sorted(values, key=lambda pair: -pair[0])


def with_category_flow(seed, **extra):
    flow = small.random_matrix([category["name"] for category in small.CATEGORIES], np.random.default_rng(seed))
    return small.document(seed, category_transitions=flow, **extra)


@pytest.mark.parametrize("rule", ["none", "walk cap", "move budget", "apart", "together"])
def test_strategic_is_proved_with_unequal_sizes(rule):
    extra, keeps = RULES[rule]
    keys = with_category_flow(2, level="strategic", **extra)
    result = solve(keys)
    assert result.status == "optimal"
    assert result.layouts[0].metrics["category_exposure"] == pytest.approx(strategic_values(keys, keeps)[0][0])
    assert result.layouts[0].objective == pytest.approx(total(keys, as_dict(result.layouts[0])))


def test_pooled_orders_each_of_the_best_strategic_layouts():
    keys = with_category_flow(0, level="pooled", pool={"size": 4, "gap": 0.5})
    expected = [
        max(
            value
            for value, _, layout in scored(0)
            if all(slots_of(keys, layout, c) == set(s) for c, s in whole.items())
        )
        for _, whole in strategic_values(keys)[:4]
    ]
    assert [layout.objective for layout in solve(keys).layouts] == pytest.approx(sorted(expected, reverse=True))


def test_branching_closes_a_gap_and_mends_a_poor_search():
    slots = [f"E{i}" for i in range(6)]
    locations = [{"name": slot, "fixture": "endcap", "slots": [slot]} for slot in slots]
    keys = small.document(5, locations, [{"name": name} for name in "abcdef"])
    best = max(total(keys, {n: [s] for n, s in zip("abcdef", order, strict=True)}) for order in permutations(slots))
    solver = Solver(small.problem(keys), 0)
    assert solver.value(solver.first) < 0.99 * best
    proof = prove(Options.of(solver.goal), solver.first, Budget())
    assert proof.optimal
    assert solver.value(proof.start) == pytest.approx(best)


def test_each_step_of_the_curve_is_the_best_for_its_moves():
    keys = small.document(1, curve_steps=5)
    result, now = solve(keys, effort=3), current(keys)
    curve = [Layout.model_validate(step) for step in result.details["curve"]]
    assert len(curve) > 3
    assert (as_dict(curve[0]), curve[-1]) == (now, result.layouts[0])
    for step in curve:
        most = moved(now, as_dict(step))
        assert step.metrics["slots_moved"] == most
        assert step.objective == pytest.approx(max(v for v, _, layout in scored(1) if moved(now, layout) <= most))


def test_a_move_must_earn_its_cost():
    keys = small.document(1, move_cost=0.025)
    now = current(keys)
    _, _, best = max(scored(1), key=lambda row: row[0] - 0.025 * total(keys, now) * moved(now, row[2]))
    assert as_dict(solve(keys).layouts[0]) == best != max(scored(1), key=lambda row: row[0])[2]


def test_nothing_moves_where_all_layouts_are_equal():
    keys = small.document(0)
    keys["exposure"].values[:] = 3
    assert as_dict(solve(keys).layouts[0]) == current(keys)


def test_a_seed_repeats_its_layout_on_threads():
    keys = small.document(0, walk_cap=0.05)
    first, second = (solve(keys, effort=0.002, threads=2) for _ in range(2))
    assert first.layouts == second.layouts
