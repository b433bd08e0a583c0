"""The rules and the objective, on a store that was worked out by hand."""

import numpy as np
import pytest
import shapely
from shapely.geometry import shape

from aislewise.errors import InputError, InvalidLayout
from aislewise.models.geometry import as_geojson
from aislewise.models.racetrack import MODEL
from aislewise.models.racetrack.geometry import Geometry
from aislewise.models.result import Layout
from tests.racetrack.stores import by_hand, by_name, changed, with_department

NOW = MODEL.current(by_hand())


def pairs(problem):
    adjacent = Geometry.of(problem, NOW).adjacent
    return {problem.names[i] + problem.names[j] for i, j in np.argwhere(np.triu(adjacent))}


def edited(name, **keys):
    return Layout(placements=[p | (keys if p["name"] == name else {}) for p in NOW.placements])


def test_typed_lists_become_the_expected_polygons():
    polygons = {name: shape(placement["geometry"]) for name, placement in by_name(NOW).items()}
    corner = shapely.Polygon([(6, 0), (12, 0), (12, 5), (10, 5), (10, 2), (6, 2)])
    for name, expected in {"a": corner, "e": shapely.box(3, 5, 5, 7), "g": shapely.box(3, 3, 9, 5)}.items():
        assert polygons[name].symmetric_difference(expected).area < 1e-9


def test_revenue_falls_in_quieter_zones():
    # a, d and g front zone 1. The others reach zone 2 at best, and lose half. The aisle has 24 at 0.5.
    assert MODEL.score(by_hand(), NOW).metrics["revenue"] == pytest.approx(18 + 18 + 12 + (18 + 18 + 4 + 8) / 2 + 12)


@pytest.mark.parametrize(("side", "revenue"), [("back", 108), ("right", 84 + (18 + 8) / 2)])
def test_a_second_entrance_changes_the_zones(side, revenue):
    assert MODEL.score(by_hand(second_entrance=side), NOW).metrics["revenue"] == pytest.approx(revenue)


def test_adjacency_is_by_shared_edge_or_across_the_aisle():
    assert pairs(by_hand()) == {"ab", "bc", "cd", "ad", "ef", "eg", "fg", "ag", "dg", "bf", "ce", "cf"}


def test_a_short_contact_does_not_count():
    # c faces f for a length of 1. Most edges are 2 long, and so are e's frontages.
    assert pairs(by_hand()) - pairs(by_hand(min_contact=1.5)) == {"cf"}
    assert pairs(by_hand(min_contact=2.5)) == {"fg", "ag", "dg", "bf"}


@pytest.mark.parametrize(("objective", "value"), [(None, 84 * 5 / 6), ("revenue", 84), ("adjacency", 5 / 6)])
def test_objectives(objective, value):
    rel = [{"a": "a", "b": "g", "rating": "A"}, {"a": "e", "b": "f", "rating": "X"}]
    assert MODEL.score(by_hand(rel=rel, objective=objective), NOW).objective == pytest.approx(value)


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (by_hand(max_shape=1.2), "shape of 'a', 'b', 'c', 'd' is up to 1.2964"),
        (by_hand(aisle={"min_width": 1.2, "max_width": 2}), "narrows to 1"),
        (by_hand(aisle={"min_width": 0.5, "max_width": 0.8}), "front or back leg is 1 wide"),
        (by_hand(aisle={"min_width": 1, "max_width": 1, "min_area": 25}), "aisle has an area of 24"),
        (by_hand(min_contact=2.5), "'e' does not front"),
        (changed(by_hand(), aisle=None, current=None), "has no aisle"),
        (with_department(by_hand(), "e", area=None, min_area=5, current_area=4), "must have at least 5"),
        (with_department(by_hand(), "a", side="Back"), "does not front the back side"),
        (with_department(by_hand(), "a", bay="island"), "held to 'island'"),
    ],
)
def test_each_rule_is_enforced(problem, words):
    with pytest.raises(InvalidLayout, match=words):
        MODEL.score(problem, NOW)


@pytest.mark.parametrize(
    ("layout", "words"),
    [
        (edited("e", geometry=as_geojson(shapely.box(3, 5, 6, 7))), "overlaps"),
        (edited("e", geometry=as_geojson(shapely.box(3, 5, 4, 7))), "floor is left empty"),
        (edited("e", bay="lower"), "does not lie in the lower bay"),
        (Layout(placements=[p | {"bay": "upper"} for p in NOW.placements]), "no ring"),
        (Layout(placements=NOW.placements, racetrack=[2, 2, 10, 8]), "layout of the MIP"),
    ],
)
def test_an_edited_layout_is_checked(layout, words):
    with pytest.raises(InvalidLayout, match=words):
        MODEL.score(by_hand(), layout)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"current": {"outer": list("abcx"), "upper": ["e", "f"], "lower": ["g"]}}, "'x' is no department"),
        ({"current": {"outer": list("abc"), "upper": ["e", "f"], "lower": ["g"]}}, "no bay holds 'd'"),
        ({"current": {"outer": list("abcd"), "upper": ["e", "f"], "lower": ["g"], "centre": [2, 5]}}, "meets a wall"),
        ({"aisle": None}, "current areas add up to 96"),
        ({"min_adjacency": 0.5}, 'objective = "front"'),
        ({"method": "mip", "objective": "product"}, "revenue alone"),
        ({"rel": [{"a": "a", "b": "z", "rating": "A"}]}, "'z' is rated"),
    ],
)
def test_mistakes_in_a_problem_are_named(keys, words):
    with pytest.raises(InputError, match=words):
        MODEL.current(by_hand(**keys))
