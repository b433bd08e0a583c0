"""Solving: awkward rooms, the current layout, the scenarios and the messages."""

import json

import pytest

from aislewise.errors import InputError
from aislewise.models.backroom import MODEL
from aislewise.models.backroom.geometry.spots import spots_of
from aislewise.models.problem_file import load_problem, save_problem
from aislewise.search.budget import Budget
from tests.backroom.rooms import QUICK, department, packed_room, problem_of, random_room, searched, technical
from tests.builders import cli
from tests.commands import run

LONG = [[0, 0], [24, 0], [24, 10], [0, 10]]
TWO_DOORS = [{"name": "left", "at": [4, 0], "max_trips": 30}, {"name": "right", "at": [20, 0]}]


def as_built():
    """Built with no thought for trips: the quiet rooms have the places by the door."""
    departments = [
        department("Quiet", 6, 1, (4, -5), current=[1, 0, 3, 3]),
        department("Calm", 6, 1, (4, -5), current=[5, 0, 7, 3]),
        department("Busy", 6, 28, (4, -5), current=[7, 0, 9, 3]),
        technical("Office", 12, current=[13.3, 7, 17.3, 10]),
    ]
    return problem_of(room=LONG, doors=TWO_DOORS, departments=departments)


def test_the_same_seed_gives_the_same_layout_on_any_number_of_runs():
    problem = random_room(1, 10)
    first, second = (MODEL.solve(problem, Budget(0.2, threads=2), 5) for _ in range(2))
    assert (first.layouts, first.bound) == (second.layouts, second.bound)


@pytest.mark.parametrize("turn", [lambda x, y: (x, y), lambda x, y: (100 - y, x - 50.25), lambda x, y: (-x, y)])
def test_turning_or_mirroring_the_room_leaves_the_optimum(turn):
    """Worked by hand: 2 by 3 rooms flank the door at 3.5 each, and the quietest comes next at 5.5."""
    departments = [department(f"D{trips}", 6, trips, turn(12, -5)) for trips in (1, 2, 3)]
    problem = problem_of(
        room=[turn(*corner) for corner in LONG], doors=[{"name": "a", "at": turn(12, 0)}], departments=departments
    )
    assert searched(problem).cost == pytest.approx(6 * 5 + 5 * 3.5 + 5.5)


@pytest.mark.parametrize(
    "keys",
    [
        {"room": [[0, 0], [20, 0], [8, 16]]},
        {"room": [[8, 0], [16, 8], [8, 16], [0, 8]], "doors": [{"name": "a", "at": [4, 4]}]},
        {"room": [[0, 0], [8, 0], [16, 0], [16, 9], [12, 12], [0, 12], [0, 0]]},
        {"room": LONG, "obstacles": [{"bounds": [12, 4, 30, 30]}, {"bounds": [3, 0, 4, 1]}]},
        {"room": LONG, "doors": [{"name": "a", "at": [0.4, 0], "width": 0.8}], "aisle_width": 1.35, "grid": 0.3},
    ],
    ids=["triangle", "diamond", "walls in line", "L shape", "narrow door in a corner"],
)
def test_awkward_rooms_get_a_layout_and_a_bound(keys):
    departments = [department(f"D{k}", 6 + 3 * (k % 2), k) for k in range(7)]
    result = MODEL.solve(problem_of(departments=departments, **keys), QUICK, 0)
    assert 0 < result.bound <= result.layouts[0].objective < 2 * result.bound


def test_a_room_with_no_wall_to_spare_is_filled():
    problem = packed_room(0)
    assert MODEL.solve(problem, QUICK, 0).layouts[0].metrics["free_area"] < 0.3 * problem.plan.floor.area


def test_only_what_gains_is_moved():
    problem = as_built()
    proposed = MODEL.solve(problem, Budget(), 0).layouts[0]
    moves = MODEL.moves(problem, MODEL.current(problem), proposed)
    assert proposed.objective == 30 * 5 + 29 * 3.5 + 5.5
    assert {move.name for move in moves} in ({"Busy", "Calm"}, {"Busy", "Quiet"})
    adopted = problem.model_copy(update={"current_layout": proposed})
    assert MODEL.moves(adopted, MODEL.current(adopted), MODEL.solve(adopted, Budget(), 1).layouts[0]) == []


def test_a_current_layout_that_breaks_rules_is_drawn_and_replaced():
    departments = [department("Dairy", 6, current=[4.5, 1, 7, 2]), technical("Office", 6, current=[0, 6, 3, 8])]
    problem = problem_of(departments=departments)
    assert {"Dairy", "Office"} <= {shape.label for shape in MODEL.draw(problem, MODEL.current(problem)).shapes}
    dairy, office = spots_of(problem, MODEL.solve(problem, QUICK, 0).layouts[0])
    assert (dairy.bounds[1], office.bounds) == (0, (0, 6, 3, 8))


def test_the_scenarios_find_what_the_builder_neglected():
    problem = as_built()
    result = MODEL.solve(problem, Budget(), 0)
    rows = {row["ignores"]: row for row in result.details["scenarios"]}
    assert list(rows) == ["nothing", "sales_floor", "frozen_grouping", "trip_counts", "door_limits"]
    assert [rows["trip_counts"][key] for key in ("objective", "deviation", "displacement_m")] == [27.5, 0, 0]
    assert rows["sales_floor"]["objective"] == 30 * 3.5
    assert rows["nothing"]["deviation"] == pytest.approx(1 - 257 / (150 + 2 * 3.5 + 28 * 5.5))
    assert "ignores how often each room is visited. That is" in MODEL.explain(problem, result, None)[-1].text


def test_ignoring_door_limits_or_freezers_changes_the_design():
    departments = [
        department("Ice", 6, 20, (4, -5), kind="frozen"),
        department("Milk", 6, 20, (4, -5)),
        department("Peas", 6, 1, (20, -5), kind="frozen"),
    ]
    problem = problem_of(room=LONG, doors=TWO_DOORS, departments=departments, frozen_weight=20, scenarios=True)
    rows = {row["ignores"]: row for row in MODEL.solve(problem, Budget(), 0).details["scenarios"]}
    assert rows["nothing"]["door_trips"]["left"] <= 30 < rows["door_limits"]["door_trips"]["left"]
    assert rows["frozen_grouping"]["walk_m"] < rows["nothing"]["walk_m"]


def limited(*limits):
    return [{"name": f"d{i}", "at": [3 + 5 * i, 0], "max_trips": limit} for i, limit in enumerate(limits)]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"departments": [department("Dairy", 7)], "area_slack": 0}, r"\['Dairy'\]: this department has no format"),
        ({"departments": [department("Hall", 200)]}, r"\['Hall'\]: the room is too small for this department"),
        ({"min_free_area": 91}, "the room is too small: its floor is 96, .* cover 6, and min_free_area is 91"),
        ({"departments": [technical(f"T{k}", 1) for k in range(41)]}, "its walls are 40 long, .* need 41"),
        ({"departments": [technical("Hall", 49)], "max_aspect": 1}, "too small: .* with the doors clear"),
        ({"departments": [technical(f"T{k}", 12) for k in range(7)]}, "no layout of the 7 .* probably too small"),
        ({"doors": limited(0.4, 0.4)}, "doors cannot carry the trips: .* make 1 a day, .* allows 0.8"),
        ({"doors": limited(0.6, 0.6)}, "doors cannot carry the trips: 'Dairy' makes 1 a day"),
        ({"doors": limited(1.5, 1.5), "departments": [department(n, 6) for n in "ABC"]}, "no way of sharing"),
        ({"obstacles": [{"bounds": [5, 1, 6, 2]}]}, r"doors\['front'\]: even in the empty room"),
        ({"doors": [{"name": "a", "at": [6, 1]}]}, r"doors\['a'\].at: the door is 1 away"),
        ({"room": [[0, 0], [12, 0], [12, 8], [6, 4], [0, 8]]}, "not convex.*`obstacles`"),
        ({"room": [[0, 0], [12, 0], [0, 8], [12, 8]]}, "do not enclose a room"),
        ({"departments": [{"name": "Dairy", "area": 6}]}, r"\['Dairy'\].trips: this key is missing"),
        ({"departments": [department("A", 6, current=[0, 0, 2, 3]), department("B", 6)]}, "no current place for 'B'"),
        ({"grid": 0.001}, "too fine"),
    ],
)
def test_a_problem_with_no_layout_says_why(keys, message):
    with pytest.raises(InputError, match=message):
        MODEL.solve(problem_of(**keys), Budget(0.1), 0)


def test_a_saved_problem_solves_and_scores_from_the_command_line(tmp_path):
    problem = as_built()
    problem = problem.model_copy(update={"current_layout": MODEL.current(problem)})
    save_problem(problem, tmp_path / "room.toml")
    assert load_problem(tmp_path / "room.toml") == problem
    solved = cli("solve", tmp_path / "room.toml", "--json", "--out", tmp_path)
    scored = run("score", tmp_path / "room.toml", tmp_path / "result.json", "--json")
    assert json.loads(solved.stdout)["layouts"] == json.loads(scored.stdout)["layouts"]
    assert "257 m of walking a day in the proposed room, against 311 m" in (tmp_path / "index.html").read_text()
