"""Stores with a floor and baskets: what the pipeline asks of the model."""

from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import polars as pl
import pytest

from aislewise.baskets import Baskets
from aislewise.demand import Demand, written_ratings
from aislewise.drawing.parts import Chart, Table, Text
from aislewise.drawing.svg import to_svg
from aislewise.errors import InputError, Refusal
from aislewise.models.problem_file import load_problem, save_problem
from aislewise.models.result import Layout
from aislewise.models.store_data import StoreData
from aislewise.models.visibility import MODEL
from aislewise.models.visibility.groups import group_locations
from aislewise.search.budget import Budget
from aislewise.settings.rules import RuleSettings
from aislewise.shoppers.walks import walks_of
from aislewise.store.describe import Sources, describe
from aislewise.store.floor import Floor
from aislewise.store.holds import typed_in
from tests.builders import basket_frame, demand_of, goods_row, random_baskets
from tests.visibility import small_stores as small
from tests.visibility.small_stores import as_dict

HIERARCHY = {"Dairy": ["Milk", "Eggs"], "Bakery": ["Bread", "Cake"], "Home": ["Soap"]}
NAMES = [name for members in HIERARCHY.values() for name in members]
HOLDS = {"A1": ["milk ", "Milk", "Eggs"], "A2": ["Bread", "Cake"], "A3": ["", "Soap"]}
PLAN = {"aisles": 3, "aisle_length": 6, "slot_length": 2, "perimeter": False, "endcaps": False, "tills": 1}


def shopping(seed=0, count=150):
    return random_baskets(NAMES, count, seed, 0.35, [("Milk", "Cake")])


def store(holds=HOLDS, seed=0, **plan):
    return StoreData.of(demand_of(shopping(seed), HIERARCHY), Floor.model_validate(PLAN | {"holds": holds} | plan))


def derived(data, rows=(), adopted=None, **section):
    """As in the pipeline, the store's description reads the table too, unless that lists locations of its own."""
    tables = {} if "locations" in section else {"visibility": section}
    ratings = written_ratings(HIERARCHY, "subcategory", data.demand.rules)
    described = describe(Sources(HIERARCHY, data.store.floor, rows, tables, ratings, adopted))
    return small.problem(MODEL.derive(section, replace(data, store=described)))


def solved(problem, effort=1.0):
    return MODEL.solve(problem, Budget(effort), 0)


def brute_force_keys(problem):
    floor = problem.floor
    return {
        "locations": [{"fixture": "aisle", "slots": [floor.slots[i].name for i in run.slots]} for run in floor.runs],
        "categories": [category.model_dump(exclude_none=True) for category in problem.categories],
        "transitions": problem.transitions,
        "exposure": walks_of(floor).exposure,
        "distance": walks_of(floor).distance,
    }


def test_sizes_fixtures_and_the_current_layout_come_from_the_floor():
    problem = derived(store(types={"A1": "chiller"}))
    assert [c.sizes for c in problem.categories] == [[2, 1], [1, 1], [1]]
    assert {slot[:2] for name in ("Milk", "Eggs") for slot in as_dict(solved(problem).layouts[0])[name]} == {"A1"}
    assert as_dict(MODEL.current(problem))["Milk"] == ["A1-1", "A1-2"]
    assert problem.notes == []


def test_what_the_planner_wrote_wins():
    written = {
        "name": "bakery",
        "subcategories": ["cake", "Bread"],
        "sizes": [2, 1],
        "current": ["A4-1", "A4-2", "A4-3"],
    }
    now = as_dict(MODEL.current(derived(store(), categories=[written])))
    assert (now["Cake"], now["Bread"], now["Soap"]) == (["A4-1", "A4-2"], ["A4-3"], ["A3-2"])


def test_the_walk_cap_holds_by_default_and_the_layout_is_the_best_under_it():
    problem = derived(store({"A2": ["Milk", "Milk", "Eggs"], "A3": ["Bread", "Cake", "Soap"]}), move_cost=0)
    keys = brute_force_keys(problem)
    most = 1.06 * small.total(keys, as_dict(MODEL.current(problem)), "distance")
    values = [(small.total(keys, one), small.total(keys, one, "distance") <= most) for one in small.every_layout(keys)]
    assert solved(problem).layouts[0].objective == pytest.approx(max(value for value, valid in values if valid))
    assert not max(values)[1]


def test_impulse_value_against_brute_force():
    problem = derived(store(), move_cost=0, walk_cap=False, impulse={"Bakery": 3, "Cake": 9, "Milk": 0.2})
    keys, walks = brute_force_keys(problem), walks_of(problem.floor)
    worth, passing = {"Bread": 3, "Cake": 9, "Milk": 0.2}, walks.passing().astype(float)

    def value(layout):
        on_slot = {slot: worth.get(name, 1) for name, slots in layout.items() for slot in slots}
        weighted = replace(walks.exposure, values=passing @ [on_slot.get(slot, 0) for slot in walks.slots])
        return small.total(keys | {"exposure": weighted}, layout)

    assert solved(problem).layouts[0].objective == pytest.approx(max(map(value, small.every_layout(keys))))


def mean_shortest_walk(data, layout, baskets):
    walks, walked = walks_of(data.floor), 0.0
    for basket in baskets:
        routes = [
            list(pairwise([-2, *(walks.slots.index(layout[n][0]) for n in order), -1]))
            for order in permutations(basket)
        ]
        walked += min(sum(walks.distance.values[step] for step in route) for route in routes)
    return walked / len(baskets)


SINGLE_SLOTS = HOLDS | {"A1": ["", "Milk", "Eggs"]}


def test_a_trial_matches_both_shoppers_worked_out_plainly():
    data = store(SINGLE_SLOTS)
    problem, weights = derived(data), np.random.default_rng(0).integers(0, 3, 30)
    now, resample = MODEL.current(problem), data.demand.resampled(weights)
    found = MODEL.trial(problem, now, {}, data)(resample)
    keys = brute_force_keys(problem) | {"transitions": resample.transitions("subcategory")}
    for key, matrix in (("exposure", "exposure"), ("walk", "distance")):
        assert found[key] == pytest.approx(small.total(keys, as_dict(now), matrix) / resample.basket_count)
    drawn = [basket for i, basket in enumerate(shopping()) for _ in range(weights[i % 30])]
    assert found["short_route_walk"] == pytest.approx(mean_shortest_walk(data, as_dict(now), drawn))
    assert found["short_route_walk"] < found["walk"]


def test_a_true_pick_order_is_followed_even_where_goods_are_left_out():
    frame = basket_frame([["Eggs", "Soap", "Bread", "Milk"]] * 30).with_columns(
        picks=pl.Series([[0], [1], [2], [3]] * 30)
    )
    data = replace(store(SINGLE_SLOTS | {"A3": [""]}), demand=Demand.of(Baskets.of(frame, HIERARCHY)))
    problem, distance = derived(data), walks_of(data.floor).distance
    route = distance.over(["entrance", "A1-3", "A2-1", "A1-2", "exit"]).diagonal(1).sum()
    assert MODEL.trial(problem, MODEL.current(problem), {}, data)(data.demand)["walk"] == pytest.approx(route)
    assert MODEL.current(problem).metrics["walk_per_basket"] == pytest.approx(route)


def test_the_mix_of_shoppers_is_optimised_and_saved(tmp_path):
    data = store(SINGLE_SLOTS)
    problem = derived(data, short_route_share=0.8, move_cost=0, walk_cap=False, curve_steps=0, level="integrated")
    save_problem(problem, tmp_path / "problem.toml")
    saved, best = load_problem(tmp_path / "problem.toml"), solved(problem).layouts[0]
    assert MODEL.score(saved, best).objective == pytest.approx(best.objective)
    measures = MODEL.trial(problem, best, {}, data)(data.demand)
    assert best.objective == pytest.approx(150 * (0.2 * measures["exposure"] + 0.8 * measures["short_route_exposure"]))
    for layout in list(small.every_layout(brute_force_keys(problem)))[::5]:
        rival = Layout(placements=[{"name": name, "slots": slots} for name, slots in layout.items()])
        assert MODEL.score(problem, rival).objective <= best.objective + 1e-6


def test_goods_that_stand_nowhere_are_left_out_of_the_walks():
    problem = derived(store(HOLDS | {"A2": ["Bread"]}))
    without = [rest for basket in shopping() if (rest := [name for name in basket if name != "Cake"])]
    expected = demand_of(without, HIERARCHY).transitions("subcategory").over(problem.transitions.names)
    assert problem.transitions.values == pytest.approx(expected)
    assert "'Cake'" in problem.notes[0]


def test_slots_named_by_category_are_shared_out_or_else_kept_whole():
    problem = derived(store(HOLDS | {"A1": "Dairy", "A2": ["Bakery"]}))
    now = as_dict(MODEL.current(problem))
    assert (now["Milk"], now["Eggs"]) == (["A1-1", "A1-2"], ["A1-3"])
    assert now["Bread"] == now["Cake"] == ["A2-1"]
    best = as_dict(solved(problem).layouts[0])
    assert best["Bread"] == best["Cake"]


def test_a_category_in_two_places_keeps_both_and_their_fixtures():
    data = store(HOLDS | {"A4": ["Milk", "Milk"]}, types={"A1": "chiller"})
    problem = derived(data, walk_cap=False)
    MODEL.score(problem, MODEL.current(problem))
    best = as_dict(solved(problem).layouts[0])
    assert sorted(slot.startswith("A1") for slot in best["Milk"]) == [False, False, True, True]
    with pytest.raises(InputError, match="'Dairy' needs 5 slots side by side"):
        solved(derived(data, categories=[{"name": "Dairy", "split": False}]))


def test_categories_that_share_slots_move_as_one():
    data = store({"A1": ["Milk + Soap", "Soap", "Soap + Eggs"], "A2": ["Bread", "Cake"]})
    best = as_dict(solved(derived(data, walk_cap=False)).layouts[0])
    assert sorted(best["Milk"] + best["Eggs"]) == best["Soap"][::2]


def test_a_bare_floor_gets_a_first_layout():
    problem = derived(store({}))
    assert MODEL.current(problem) is None
    assert set(as_dict(solved(problem).layouts[0])) == set(NAMES)


@pytest.mark.parametrize(
    ("holds", "section", "message"),
    [
        ({"A3": ["Sopa"]}, {}, "slot 'A3-1'.*Did you mean 'Soap'"),
        ({}, {"categories": [{"name": "Diary"}]}, "Did you mean 'Dairy'"),
        ({}, {"categories": [{"name": "Dairy", "sizes": [1]}]}, "1 sizes for the 2 subcategories"),
        ({}, {"max_move": 3}, "Did you mean 'max_moves'"),
    ],
)
def test_a_mistake_in_a_store_file_is_named(holds, section, message):
    with pytest.raises(InputError, match=message):
        derived(store(HOLDS | holds), **section)


def test_the_chains_ratings_bind_and_a_broken_rule_is_reported():
    data, rules = (
        store(HOLDS | {"A2": ["Bread", "Cake", "Soap"], "A3": [""]}),
        {"a": "Cake", "b": "Soap", "rating": "X"},
    )
    problem = derived(replace(data, demand=replace(data.demand, rules=RuleSettings(ratings=[rules]))))
    result = solved(problem)
    slots = [[slot.name for slot in data.floor.slots].index(as_dict(result.layouts[0])[n][0]) for n in ("Cake", "Soap")]
    assert not data.floor.adjacent()[slots[0], slots[1]]
    warnings = [part.text for part in MODEL.explain(problem, result, data) if isinstance(part, Text) and part.warning]
    assert "'Cake' and 'Soap' must stay apart" in warnings[0]


def test_adopting_does_not_compound_the_walk_cap():
    data = store()
    first = MODEL.current(derived(data)).metrics["walk_per_basket"]
    layout = solved(derived(data)).layouts[0]
    again = derived(data, adopted=typed_in(layout.placements))
    assert as_dict(MODEL.current(again)) == as_dict(layout)
    assert layout.metrics["walk_per_basket"] * (1 + again.walk_cap) == pytest.approx(1.06 * first)
    assert solved(again).layouts[0].metrics["slots_moved"] == 0


def test_a_group_shares_the_best_locations_for_its_summed_transitions():
    stores = [store(seed=seed) for seed in (1, 2)]
    section = {"walk_cap": False, "move_cost": 0}
    problems = [derived(data, **section) for data in stores]
    locations = group_locations(problems, Budget(), 0)
    flows = [data.demand.transitions("category") for data in stores]
    keys = brute_force_keys(problems[0]) | {"transitions": replace(flows[0], values=flows[0].values + flows[1].values)}
    wholes = ({c: sorted(small.slots_of(keys, one, c)) for c in HIERARCHY} for one in small.every_layout(keys, False))
    assert small.total(keys, locations) == pytest.approx(max(small.total(keys, whole) for whole in wholes))
    own = derived(replace(stores[1], group_locations=locations), **section)
    assert as_dict(MODEL.current(own)) == as_dict(MODEL.current(problems[1]))
    best = as_dict(solved(own).layouts[0])
    assert {name: sorted(small.slots_of(keys, best, name)) for name in HIERARCHY} == locations
    standing = {"Dairy": ["A1-1", "A1-2", "A1-3"], "Bakery": ["A2-1", "A2-2"], "Home": ["A3-2"]}
    assert group_locations(problems, Budget(), 0, standing, 10.0) == standing
    assert group_locations(problems, Budget(), 0, standing, 0.0) == locations
    with pytest.raises(InputError, match="do not share one floor"):
        group_locations([problems[0], derived(store(aisles=4))], Budget(), 0)


def test_the_curve_shows_held_out_gains_and_a_layout_at_each_step():
    data, held_out = store(), store(seed=9)
    problem = derived(data, walk_cap=False)
    result = solved(problem)
    chart = next(part for part in MODEL.explain(problem, result, held_out) if isinstance(part, Chart))
    before, after = (
        MODEL.trial(problem, layout, {}, held_out)(held_out.demand)["exposure"]
        for layout in (MODEL.current(problem), result.layouts[0])
    )
    assert (chart.points[0].y, chart.points[chart.selected].y) == (0, pytest.approx(100 * (after / before - 1)))
    assert len({to_svg(point.drawing) for point in chart.points}) == len(chart.points) > 2


def tables(problem, result, held_out):
    return {part.columns[0]: part for part in MODEL.explain(problem, result, held_out) if isinstance(part, Table)}


def test_step_n_is_the_layout_that_the_report_numbers_n():
    data = store()
    problem = derived(data, walk_cap=False)
    result = solved(problem)
    table, layouts = tables(problem, result, data)["Step"], MODEL.layouts_by_step(problem, result, data.store)
    assert "adopt DIR --store ID --step N" in table.caption and len(layouts) > 1
    for number, (row, holds) in enumerate(zip(table.rows[1:], layouts, strict=True), 1):
        metrics = MODEL.score(problem, Layout(placements=data.store.placements(holds))).metrics
        assert row[:3] == [str(number), str(metrics["slots_moved"]), f"{metrics['gain']:+.1%}"]
    assert layouts[-1] == MODEL.holds(problem, result.layouts[0], data.store)


def test_a_walk_over_its_cap_on_the_held_out_days_does_not_read_kept():
    data = store()
    problem = derived(data)
    result, now = solved(problem), MODEL.current(problem)
    verdicts = set()
    for name in NAMES:
        held_out = replace(data, demand=demand_of([[name]] * 30, HIERARCHY))
        old, new = (MODEL.trial(problem, one, {}, held_out)(held_out.demand)["walk"] for one in (now, *result.layouts))
        row = next(row for row in tables(problem, result, held_out)["Rule"].rows if "walk_cap" in row[0])
        assert (row[-1] == "kept") == (new / old - 1 <= MODEL.walk_cap(problem))
        verdicts.add(row[-1] == "kept")
    assert verdicts == {True, False}


def test_goods_keep_their_own_temperature_wherever_the_rest_of_their_category_stands():
    plan = {"perimeter": True, "types": {"Left": "chiller", "Back": "freezer"}}
    left = sum(slot.fixture == "Left" for slot in store({}, **plan).floor.slots)
    data = store({"Left": [""] * (left - 2) + ["Milk", "Milk"], "Back": ["Eggs"], "A2": ["Bread", "Cake"]}, **plan)
    best = as_dict(solved(derived(data, walk_cap=False)).layouts[0])
    assert {slot.split("-")[0] for slot in best["Milk"]} == {"Left"} and best["Eggs"][0].startswith("Back")


def test_a_limit_on_space_resizes_goods_and_the_report_gives_metres():
    data = store()
    problem = derived(data, [goods_row("Soap", min_space=2.0)])
    result = solved(problem)
    assert len(as_dict(result.layouts[0])["Soap"]) == 2
    assert tables(problem, result, data)["Goods"].rows == [["Soap", "2.0", "4.0", "+2.0", "+100%"]]
    with pytest.raises(Refusal, match="no room on aisle fixtures"):
        solved(derived(data, [goods_row("Soap", min_space=20.0)]))


def test_a_saved_problem_carries_the_stores_rules(tmp_path):
    problem = derived(store(HOLDS | {"A4": ["Promo"]}), [goods_row("Eggs", pinned=True)], walk_cap=False)
    save_problem(problem, tmp_path / "problem.toml")
    saved = load_problem(tmp_path / "problem.toml")
    best = solved(saved).layouts[0]
    assert best == solved(problem).layouts[0] and best.metrics["slots_moved"]
    assert (as_dict(best)["Eggs"], as_dict(best)["Promo"]) == (["A1-3"], ["A4-1"])


def test_a_categorys_current_does_not_override_an_adopted_layout():
    categories, adopted = [{"name": "Home", "current": ["A4-1"]}], {"A1-1": "Milk", "A4-3": "Soap"}
    assert as_dict(MODEL.current(derived(store(), adopted=adopted, categories=categories)))["Soap"] == ["A4-3"]


def test_positions_are_the_middles_of_the_goods():
    data = store()
    problem = derived(data)
    middles = {slot.name: slot.geometry.centroid.coords[0] for slot in data.floor.slots}
    positions = MODEL.positions(problem, MODEL.current(problem))
    assert (positions["Eggs"], positions["Dairy"]) == (pytest.approx(middles["A1-3"]), pytest.approx(middles["A1-2"]))


def test_a_store_with_only_locations_has_exposure_alone():
    exposure = small.document()["exposure"]
    categories = [{"name": "Dairy", "current": ["W1", "W2"]}, {"name": "Home", "current": ["E1"]}]
    data = StoreData.of(demand_of(shopping(), HIERARCHY))
    problem = derived(data, locations=small.LOCATIONS, exposure=exposure, categories=categories)
    best = solved(problem).layouts[0]
    assert list(MODEL.trial(problem, best, {}, data)(data.demand)) == ["exposure"]
    assert [shape.label for shape in MODEL.draw(problem, best).shapes if shape.layer == "goods"] == [
        "Milk",
        "Eggs",
        "Soap",
    ]
