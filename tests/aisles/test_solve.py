"""`solve` and `score` as a planner meets them."""

import json
from itertools import combinations

import pytest
import shapely
from shapely.geometry import mapping, shape

from aislewise.documents import validate
from aislewise.errors import InputError, InvalidLayout
from aislewise.models.aisles import MODEL
from aislewise.models.aisles.problem import AislesProblem
from aislewise.models.problem_file import load_problem, save_problem, write_toml
from aislewise.models.result import Layout, read_layouts
from aislewise.search.budget import Budget
from tests.aisles.builders import CASES, awkward_document, case, small, small_document
from tests.builders import cli
from tests.commands import json_of

QUICK = Budget(0.05)
TILLS = [{"name": "Tills", "bounds": [14, 0, 26, 10]}]
FLAT = {"distance": 12, "retained": 1}


def drawn(*boxes, **keys):
    placements = [{"name": f"D{i}", "geometry": mapping(shapely.box(*box))} for i, box in enumerate(boxes)]
    return Layout(placements=placements, **keys)


@pytest.mark.parametrize("seed", [0, 11, 18, 20, 31])
def test_awkward_floors_get_valid_layouts(seed):
    problem = validate(AislesProblem, awkward_document(seed))
    layout = MODEL.solve(problem, QUICK, 0).layouts[0]
    aisles = shapely.union_all([shape(aisle["geometry"]) for aisle in layout.aisles])
    rooms = [shape(placement["geometry"]) for placement in layout.placements]
    taken = shapely.union_all([aisles, *(shapely.box(*area.bounds) for area in problem.fixed_areas)])
    assert aisles.geom_type == "Polygon"
    assert all(a.intersection(b).area < 1e-4 for a, b in combinations([taken, *rooms], 2))
    for room, department in zip(rooms, problem.departments, strict=True):
        assert room.geom_type == "Polygon"
        assert abs(room.area / department.area - 1) <= problem.area_flex + 1e-6
        assert room.boundary.intersection(aisles.buffer(1e-6)).length > 1e-4


def test_score_worked_by_hand():
    """Exposure is flat. D0 adjoins D1 (A) and faces D2 (X); D1 is near nobody else."""
    departments = [{"name": f"D{i}", "area": 100, "unit_revenue": revenue} for i, revenue in enumerate((1, 2, 4))]
    rel = [{"a": "D0", "b": "D1", "rating": "A"}, {"a": "D0", "b": "D2", "rating": "X"}]
    layout = drawn((0, 18, 10, 28), (0, 7, 10, 18), (14, 18, 24, 28))
    scored = MODEL.score(small(departments=departments, rel=rel, decay=FLAT), layout)
    assert scored.metrics["revenue"] == pytest.approx(100 + 220 + 400)
    assert scored.objective == pytest.approx(720 + 0.25 * (150 - 0.5 * 250))
    assert scored.metrics["unused_area"] == 1920 - 310


def test_the_example_layout_is_scored_with_the_cross_aisles_that_it_draws():
    example = read_layouts(CASES / "kohls.example.json")[0]
    scored = MODEL.score(case("kohls"), example)
    assert shape(scored.aisles[-1]["geometry"]).bounds == pytest.approx(shape(example.aisles[-1]["geometry"]).bounds)
    assert MODEL.score(case("kohls"), scored).objective == pytest.approx(scored.objective)
    assert scored.metrics["racetrack_corner"] == [32, 26]
    assert {placement["sub_area"] for placement in scored.placements} <= set(range(1, 9))


@pytest.mark.parametrize(
    ("layout", "message"),
    [
        (drawn((0, 10, 10, 20), (0, 19, 10, 29)), "'D0' overlaps 'D1'"),
        (drawn((0, 10, 10, 20), (12, 14, 22, 24)), "'D1' covers part of the aisle 'racetrack, left'"),
        (drawn((0, 10, 10, 20), (0, 20, 10, 32)), "'D1' has an area of 120.0"),
        (drawn((0, 10, 10, 20), (20, 15, 30, 25)), "'D1' does not front an aisle"),
        (drawn((0, 10, 10, 20), (-1, 20, 9, 30)), "'D1' lies partly off"),
        (drawn((0, 10, 10, 20)), "no place for 'D1'"),
        (drawn((0, 10, 10, 20), (0, 20, 10, 30), metrics={"racetrack_corner": [11, 8]}), "not where the problem fixes"),
        (drawn((0, 10, 10, 20), (0, 20, 10, 30), aisles=drawn((10, 8, 50, 12)).placements), "not the aisles"),
    ],
)
def test_score_names_the_broken_rule(layout, message):
    with pytest.raises(InvalidLayout, match=message):
        MODEL.score(small([100, 100]), layout)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"areas": [100, 900]}, "largest sub-area has 512 sq ft, and 'D1' needs at least 810"),
        ({"areas": [390] * 6}, "need at least 2,106 sq ft and the selling floor has 1,920.*'D5'"),
        ({"areas": [300] * 6}, r"sub-area 5 \(512 sq ft\) is 28.0 short for 'D\d', 'D\d'"),
        ({"areas": [100, 2000], "racetrack_corner": None, "cell_size": 2}, "no position.*'D1' needs at least 1,800"),
        ({"fixed_areas": TILLS}, "the aisle 'racetrack, front' crosses the fixed area 'Tills'"),
        (
            {"fixed_areas": [{"name": "Desk", "bounds": [29, 0, 35, 1]}], "racetrack_corner": None},
            "no position.*the aisle 'entrance main' crosses the fixed area 'Desk'",
        ),
        ({"racetrack_corner": [10, 18]}, "leaves no island"),
        ({"racetrack_width": 19, "racetrack_corner": None}, "do not fit on a floor of 60 by 40"),
        ({"entrances": [{"name": "main", "at": [30, 5], "width": 4}]}, "'main'.*not wholly in a wall"),
        ({"fixed_areas": [{"name": "Desk", "bounds": [50, 0, 65, 4]}]}, "'Desk'.*partly off"),
        ({"current": {"sub_areas": {"1": ["D0"]}}}, "missing or repeated: 'D1'"),
        ({"areas": [100], "current": {"sub_areas": {"9": ["D0"]}}}, r"no sub-area '9'.*5 \(512\)"),
    ],
)
def test_an_impossible_problem_says_what_is_in_the_way(keys, message):
    with pytest.raises(InputError, match=message):
        MODEL.solve(small(**keys), QUICK, 0)


def test_a_small_store_is_proved_in_step_2_only_and_repeats():
    first, again = (MODEL.solve(small(), Budget(), 3) for _ in range(2))
    metrics = first.layouts[0].metrics
    assert (first.layouts, first.details) == (again.layouts, again.details)
    assert (first.status, first.bound, metrics["allocation_gap"]) == ("feasible", None, 0)
    assert metrics["allocation_bound"] == metrics["allocation_best"] >= metrics["allocation_objective"]
    assert MODEL.score(small(), first.layouts[0]).objective == pytest.approx(first.layouts[0].objective)


def test_feedback_keeps_the_best_of_positions_that_are_nearly_as_exposed():
    result = MODEL.solve(small(racetrack_corner=None), Budget(0.7), 0)
    tried = result.details["feedback"]
    assert len({tuple(row["corner"]) for row in tried}) == 4
    assert all(row["total_exposure"] >= 0.99 * tried[0]["total_exposure"] for row in tried)
    assert result.layouts[0].objective == pytest.approx(max(row["objective"] for row in tried))


def test_sensitivity_of_one_department_worked_by_hand():
    """With flat exposure and room to grow, the score is revenue times area."""
    study = MODEL.solve(small([100], decay=FLAT), QUICK, 0).details["sensitivity"]
    changes = {row["input"]: {round(case["change"], 6) for case in row["cases"]} for row in study}
    assert changes["Unit revenue"] | changes["Area"] == {-0.2, 0.2}
    assert changes["Impulse share"] == changes["Adjacency"] == {0}
    assert changes["All four"] <= {-0.36, -0.04, 0.44}


def test_a_crowded_floor_is_laid_out_and_says_that_its_order_is_not_proved():
    problem = small([24] * 20, racetrack_corner=[0.1, 0.1], depth=20, rel=[])
    result = MODEL.solve(problem, QUICK, 0)
    assert {placement["sub_area"] for placement in result.layouts[0].placements} == {5}
    assert "not proved" in result.notes[0]


def test_departments_that_sold_nothing_are_still_placed():
    departments = [{"name": f"D{i}", "area": 300, "unit_revenue": 0} for i in range(5)]
    layout = MODEL.solve(small(departments=departments, rel=[]), Budget(0.3), 0).layouts[0]
    assert (layout.objective, len({placement["sub_area"] for placement in layout.placements})) == (0, 5)


def test_a_saved_problem_loads_as_it_was(tmp_path):
    problem = small([100, 90], current={"sub_areas": {"1": ["D0"], "5": ["D1"]}}, cross_aisles={"left_to_right": [2]})
    save_problem(problem, tmp_path / "problem.toml")
    assert load_problem(tmp_path / "problem.toml") == problem


def test_the_command_line_solves_scores_and_reports(tmp_path):
    path = tmp_path / "store.toml"
    write_toml(path, small_document(model="aisles", racetrack_corner=None, cell_size=2))
    solved = json.loads(cli("solve", path, "--effort", 0.05, "--threads", 2, "--json", "--out", tmp_path).stdout)
    scored = json_of("score", path, tmp_path / "result.json")
    assert scored["layouts"][0]["objective"] == pytest.approx(solved["layouts"][0]["objective"])
    page = (tmp_path / "index.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("Exposure: how well", "Robustness over the six", "inputs are 20% off"))
