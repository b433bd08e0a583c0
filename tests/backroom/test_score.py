"""The rules and the objective, on cases worked by hand."""

import pytest
from shapely import Polygon

from aislewise.errors import InvalidLayout
from aislewise.models.backroom import MODEL
from aislewise.models.backroom.geometry.formats import formats_of
from aislewise.models.geometry import as_geojson
from aislewise.models.problem_file import load_problem
from aislewise.models.result import read_layouts
from tests.backroom.rooms import CASES, department, layout, problem_of, technical

DAIRY = ((2, 0, 4, 3), 0, "front")


def test_the_objective_adds_both_legs_and_each_frozen_pair_twice():
    departments = [
        department("Ice", 6, trips=2, sales_floor=(1, -4), kind="frozen"),
        department("Peas", 6, trips=3, sales_floor=(6, -1), kind="frozen"),
        technical("Office", 6, trips=9),
    ]
    problem = problem_of(departments=departments, frozen_weight=0.5)
    scored = MODEL.score(problem, layout(problem, DAIRY, ((7, 0, 10, 2), 0, "front"), ((0, 6, 3, 8), 2, None)))
    walk = 2 * (3 + 1.5 + 5 + 4) + 3 * (2.5 + 1 + 1)
    assert scored.metrics == {"walk_m": walk, "frozen_spread_m": 12, "free_area": 78, "door_trips": {"front": 5}}
    assert scored.objective == walk + 6


def test_the_example_for_store_g_scores_its_known_value():
    example = read_layouts(CASES / "store-g.example.json")[0]
    assert MODEL.score(load_problem(CASES / "store-g.toml"), example).objective == 3090.5


def test_formats_of_the_papers_figure_2():
    problem = problem_of(departments=[department("Dairy", 8)])
    assert formats_of(problem, problem.departments[0]) == [(4, 2), (5, 2), (3, 3), (2, 4), (2, 5)]


def test_formats_on_a_decimal_grid_survive_rounding():
    problem = problem_of(departments=[department("Dairy", 0.36)], grid=0.1, area_slack=0, max_aspect=2.25)
    assert formats_of(problem, problem.departments[0]) == [(0.9, 0.4), (0.6, 0.6), (0.4, 0.9)]


@pytest.mark.parametrize(
    ("keys", "second", "message"),
    [
        ({}, ((8, 0, 10, 2), 0), "'Office' is 2 by 2. Give it an area from 6"),
        ({}, ((8, 0, 10.5, 2.5), 0), "off the grid"),
        ({}, ((11, 0, 12, 6), 1), "too thin"),
        ({}, ((3, 0, 5, 3), 0), "'Dairy' overlaps 'Office'"),
        ({}, ((11, 0, 13, 3), 0), "off the floor"),
        ({"obstacles": [{"bounds": [9, 1, 10, 2]}]}, ((8, 0, 10, 3), 0), "off the floor"),
        ({}, ((8, 1, 10, 4), 0), "does not stand on wall 0"),
        ({}, ((8, 0, 10, 3), 2), "does not stand on wall 2"),
        ({}, ((8, 0, 10, 3), 4), "Choose a wall from 0 to 3"),
        ({"max_wall_step": 0.5}, ((8, 0, 11, 2), 0), "wall 0 is uneven"),
        ({"min_free_area": 85}, ((8, 0, 10, 3), 0), "the free floor is 84"),
        ({}, ((6.5, 0, 8.5, 3), 0), "does not reach door 'front'"),
        ({"obstacles": [{"bounds": [0, 4, 2, 5]}]}, ((0, 0, 2, 3), 0), "does not reach 'Office'"),
        ({"doors": [{"name": "front", "at": [6, 0], "max_trips": 0.5}]}, ((8, 0, 10, 3), 0), "carries 1 trips"),
    ],
)
def test_each_broken_rule_is_named(keys, second, message):
    problem = problem_of(departments=[department("Dairy", 6), technical("Office", 6)], **keys)
    with pytest.raises(InvalidLayout, match=message):
        MODEL.score(problem, layout(problem, DAIRY, (*second, None)))


def test_a_passage_of_exactly_the_aisles_width_connects_and_a_narrower_one_does_not():
    def score(depth):
        room = [[0, 0], [12, 0], [12, depth], [0, depth]]
        doors = [{"name": "front", "at": [6, 0]}, {"name": "side", "at": [0, 2]}]
        problem = problem_of(room=room, doors=doors)
        return MODEL.score(problem, layout(problem, DAIRY))

    assert score(5).objective == 9.5
    with pytest.raises(InvalidLayout, match="door 'side'"):
        score(4.9)


def test_one_corner_must_touch_a_sloped_wall():
    problem = problem_of(room=[[0, 0], [12, 0], [12, 11], [0, 8]])
    assert MODEL.score(problem, layout(problem, ((4, 6, 6, 9), 2, "front"))).objective == 1 + 7.5 + 5
    with pytest.raises(InvalidLayout, match="does not stand on wall 2"):
        MODEL.score(problem, layout(problem, ((5, 6, 7, 9), 2, "front")))


def test_a_placement_must_be_a_rectangle_with_a_known_door():
    problem = problem_of()
    with pytest.raises(InvalidLayout, match="Did you mean 'front'"):
        MODEL.score(problem, layout(problem, ((2, 0, 4, 3), 0, "frnt")))
    edited = layout(problem, DAIRY)
    edited.placements[0]["geometry"] = as_geojson(Polygon([(0, 0), (4, 0), (0, 3)]))
    with pytest.raises(InvalidLayout, match="not a rectangle"):
        MODEL.score(problem, edited)
