"""The link to the sales floor and to the baskets."""

import tomllib
from dataclasses import replace
from importlib.resources import files

import numpy as np
import pytest
from shapely import box

from aislewise.documents import validate
from aislewise.drawing import Drawing, Shape
from aislewise.drawing.parts import Figure
from aislewise.errors import InputError, InvalidLayout
from aislewise.models.backroom import MODEL
from aislewise.models.backroom.problem import BackroomProblem
from aislewise.models.store_data import SalesFloor, StoreData
from aislewise.search.budget import Budget
from tests.backroom.rooms import layout, technical
from tests.builders import demand_of

HIERARCHY = {"Dairy": ["Milk", "Cheese"], "Bakery": ["Bread"], "Pets": ["Cat"]}
DEMAND = demand_of([["Milk", "Bread"]] * 90 + [["Cheese"]] * 30, HIERARCHY)
"""A day: 3 milk, 1 cheese and 3 bread."""
FLOOR = {"Dairy": (2, 10), "Bakery": (22, 10)}
SECTION = {
    "origin": [0, 20],
    "room": [[0, 0], [24, 0], [24, 10], [0, 10]],
    "units_per_trip": 0.5,
    "doors": [{"name": "left", "at": [4, 0]}, {"name": "right", "at": [20, 0]}],
    "departments": [{"name": "Dairy", "area": 6}, {"name": "Bakery", "area": 6}, technical("Office", 6)],
}


def data_of(positions=FLOOR, demand=DEMAND):
    return replace(
        StoreData.of(demand), sales_floor=SalesFloor(positions, Drawing([Shape(box(0, 0, 24, 20), "outline")]))
    )


def derived(data=None, **keys):
    return validate(BackroomProblem, MODEL.derive(SECTION | keys, data or data_of()))


def doors_of(problem):
    return [placement.get("door") for placement in MODEL.solve(problem, Budget(), 0).layouts[0].placements]


def test_a_category_that_crosses_the_sales_floor_takes_its_store_room_to_the_other_door():
    assert doors_of(derived()) == ["left", "right", None]
    assert doors_of(derived(data_of(FLOOR | {"Dairy": (23, 10)}))) == ["right", "right", None]


def test_a_category_that_sells_more_wins_the_door_that_both_want():
    doors = [{"name": "left", "at": [4, 0], "max_trips": 12}, {"name": "right", "at": [20, 0]}]
    floor = {"Dairy": (2, 10), "Bakery": (2, 10)}
    more_bread = demand_of([["Milk", "Bread"]] * 90 + [["Bread"]] * 60, HIERARCHY)
    assert doors_of(derived(data_of(floor), doors=doors)) == ["left", "right", None]
    assert doors_of(derived(data_of(floor, more_bread), doors=doors)) == ["right", "left", None]


def test_trips_and_positions_follow_the_units():
    departments = [
        {"name": "Cold", "area": 6, "serves": ["dairy", "Milk", "Pets"]},
        {"name": "Mixed", "area": 6, "serves": ["Cheese", "Bakery"], "units_per_trip": 4},
    ]
    cold, mixed = derived(data_of(FLOOR | {"Milk": (0, 4), "Cheese": (8, 8)}), departments=departments).departments
    assert (cold.trips, cold.sales_floor) == (8, (2, 5 - 20))
    assert (mixed.trips, mixed.sales_floor) == (1, (18.5, 9.5 - 20))


def test_what_the_planner_writes_wins_in_the_problem_and_in_the_trial():
    departments = [
        {"name": "Dairy", "area": 6, "sales_floor": [4, -1]},
        {"name": "Returns", "area": 6, "trips": 5, "sales_floor": [20, -2]},
    ]
    data = StoreData.of(DEMAND)
    problem = derived(data, departments=departments)
    spots = layout(problem, ((1, 0, 3, 3), 0, "left"), ((21, 0, 23, 3), 0, "right"))
    trial = MODEL.trial(problem, spots, SECTION | {"departments": departments}, data)
    assert trial(DEMAND) == {"walk": 8 * 4.5 + 5 * 5.5, "busiest_door": 8}
    assert trial(demand_of([["Milk"]] * 30, HIERARCHY)) == {"walk": 2 * 4.5 + 5 * 5.5, "busiest_door": 5}
    assert trial(DEMAND.resampled(np.arange(30)))["walk"] == pytest.approx(MODEL.score(problem, spots).objective)


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("Diary", data_of(), "no category or subcategory of the products. Did you mean 'Dairy'"),
        ("Pets", data_of(), "the sales floor has no place for 'Pets'"),
        ("Dairy", StoreData.of(DEMAND), "the store has no sales-floor layout"),
    ],
)
def test_a_department_that_cannot_be_linked_is_named(name, data, message):
    with pytest.raises(InputError, match=message):
        derived(data, departments=[{"name": name, "area": 6}])


def test_a_standing_layout_may_pass_a_door_limit_only_slightly():
    def score(limit):
        problem = derived(
            doors=[{"name": "left", "at": [4, 0], "max_trips": limit}], departments=SECTION["departments"][:1]
        )
        return MODEL.score(MODEL.lenient(problem), layout(problem, ((1, 0, 3, 3), 0, "left")))

    assert score(7.7).metrics["door_trips"] == {"left": 8}
    with pytest.raises(InvalidLayout):
        score(7.5)


def test_the_report_draws_the_sales_floor_in_front_of_the_room_with_a_route_to_each_category():
    problem = derived()
    parts = MODEL.explain(problem, MODEL.solve(problem, Budget(), 0), data_of())
    drawing = next(part.drawing for part in parts if isinstance(part, Figure))
    routes = [
        s.geometry.coords[1:] for s in drawing.shapes if s.geometry.geom_type == "LineString" and s.layer == "routes"
    ]
    assert drawing.bounds == (0, -20, 24, 10)
    assert routes == [[(4, 0), (2, -10)], [(20, 0), (22, -10)]]


def test_the_demos_current_room_meets_every_rule():
    section = tomllib.loads(files("aislewise.demo").joinpath("plans/backroom.toml").read_text("utf-8"))["backroom"]
    departments = [d | {"trips": 1, "sales_floor": [12, -10]} for d in section["departments"]]
    problem = validate(BackroomProblem, section | {"departments": departments})
    assert MODEL.score(problem, MODEL.current(problem)).metrics["door_trips"] == {"main": 10, "side": 0}
