"""A store's path through the model: fitting to its sales, trials, moves and the report."""

from pathlib import Path

import numpy as np
import pytest

import aislewise
from aislewise.documents import validate
from aislewise.drawing.parts import Chart, Table
from aislewise.errors import InputError
from aislewise.models.problem_file import load_problem, save_problem
from aislewise.models.racetrack import MODEL
from aislewise.models.racetrack.geometry import Geometry
from aislewise.models.racetrack.score import revenues
from aislewise.models.store_data import StoreData
from aislewise.runs.store_file import read_store_file
from tests.builders import demand_of, random_baskets
from tests.racetrack.stores import QUICK, by_hand, changed

NAMES = list("abcdefg")
BASKETS = random_baskets(NAMES, 900, together=[("a", "c")])
DATA = StoreData.of(demand_of(BASKETS, {name: [name] for name in NAMES}))
SALES = np.array([2.0 * sum(name in basket for basket in BASKETS) / 30 for name in NAMES])


def section_of(**rows):
    problem = by_hand()
    departments = [
        {"name": d.name, "current_area": d.area, "impulse_rank": 1} | rows.get(d.name, {}) for d in problem.departments
    ]
    keys = problem.model_dump(include={"model", "width", "depth", "max_shape", "current"})
    return keys | {"aisle": {"min_width": 0.8, "max_width": 1}, "departments": departments}


def problem_of(section, data=DATA):
    return validate(MODEL.problem_type, MODEL.derive(section, data))


def earned_now(problem):
    return revenues(Geometry.of(problem, MODEL.current(problem)))[:-1]


def ratings(problem):
    return {"".join(sorted((r.a, r.b))): r.rating for r in problem.rel}


def test_the_current_layout_earns_the_stores_sales_and_so_does_an_adopted_one():
    problem = problem_of(section_of())
    assert earned_now(problem) == pytest.approx(SALES)
    proposed = MODEL.solve(problem, QUICK, 0).layouts[0]
    assert proposed.metrics["revenue"] > SALES.sum() * 1.01
    adopted = problem_of(section_of() | {"current_layout": proposed})
    assert MODEL.current(adopted).placements == proposed.placements
    assert earned_now(adopted) == pytest.approx(SALES)
    assert adopted.area_limits()[1] == pytest.approx(problem.area_limits()[1])


def test_with_no_current_layout_sales_are_put_down_to_area_alone():
    section = {key: value for key, value in section_of().items() if key != "current"}
    assert problem_of(section).departments[1].unit_revenue == pytest.approx(SALES[1] / 18**0.17)


def test_the_chart_is_mined_and_what_the_planner_writes_wins():
    assert ratings(problem_of(section_of()))["ac"] == "A"
    section = section_of(b={"unit_revenue": 7}) | {"rel": [{"a": "C", "b": "a", "rating": "X"}], "min_contact": 0.7}
    problem = problem_of(section)
    assert (ratings(problem)["ac"], problem.departments[1].unit_revenue, problem.min_contact) == ("X", 7, 0.7)


def test_a_department_may_sell_nothing_if_the_planner_says_so():
    section = section_of(e={"name": "tills"}) | {"current": None}
    with pytest.raises(InputError, match=r"racetrack.departments\['tills'\].* give it a unit_revenue"):
        problem_of(section)
    section["departments"][4]["unit_revenue"] = 0
    assert ratings(problem_of(section))["ac"] == "A"


def test_a_trial_is_the_score_of_the_problem_that_its_resample_would_give():
    section = section_of(b={"unit_revenue": 7}) | {"rel": [{"a": "e", "b": "f", "rating": "X"}]}
    problem = problem_of(section)
    layout = MODEL.solve(problem, QUICK, 0).layouts[0]
    resample = DATA.demand.resampled(np.random.default_rng(0).integers(0, 3, 30))
    measures = MODEL.trial(problem, layout, section, DATA)(resample)
    expected = MODEL.score(problem_of(section, StoreData.of(resample)), layout).metrics
    assert (measures["revenue"], measures["adjacency"]) == pytest.approx((expected["revenue"], expected["adjacency"]))
    assert measures["revenue"] != pytest.approx(layout.metrics["revenue"])


def test_a_change_of_zone_alone_shows_no_gain_by_area():
    section, problem = section_of(), problem_of(section_of())
    swapped = changed(problem, current=section["current"] | {"outer": list("bacd")})
    before, after = (MODEL.trial(problem, MODEL.current(p), section, DATA)(DATA.demand) for p in (problem, swapped))
    assert after["revenue"] - before["revenue"] == pytest.approx(SALES[1] - SALES[0] / 2)
    assert after["by_area"] == pytest.approx(before["by_area"])
    moves = MODEL.moves(problem, MODEL.current(problem), MODEL.current(swapped))
    assert [(move.name, move.target, move.note) for move in moves] == [
        ("b", "along the walls, x 6.0 to 12.0, y 0.0 to 5.0", "First clear a."),
        ("a", "along the walls, x 6.0 to 12.0, y 5.0 to 10.0", ""),
    ]


def test_a_saved_problem_is_the_same_problem(tmp_path):
    problem = problem_of(section_of(a={"side": "front"}) | {"second_entrance": "left"})
    problem = changed(problem, current_layout=MODEL.current(problem))
    save_problem(problem, tmp_path / "problem.toml")
    assert load_problem(tmp_path / "problem.toml") == problem


def test_the_report_shows_zones_entrances_and_the_adjacencies_met():
    problem = problem_of(section_of() | {"second_entrance": "left", "rel": [{"a": "a", "b": "g", "rating": "E"}]})
    shapes = MODEL.draw(problem, MODEL.current(problem)).shapes
    assert [s.properties["zone"] for s in shapes if s.layer == "racetrack"] == [1, 2, 2, 1]
    assert [s.geometry.coords[0] for s in shapes if s.layer == "entrances"] == [(6, 0), (0, 5)]
    assert [s.detail for s in shapes if s.layer == "adjacencies"] == ["a and g: E"]
    result = MODEL.solve(problem, QUICK, 0)
    parts = MODEL.explain(problem, result, DATA)
    assert ["a and c", "A", "not met", "met"] in [part for part in parts if isinstance(part, Table)][-1].rows
    assert [len(part.points) for part in parts if isinstance(part, Chart)] in ([], [len(result.layouts)])


def test_the_demo_stores_current_layout_meets_its_own_rules():
    section = read_store_file(Path(aislewise.__file__).parent / "demo/plans/racetrack.toml").section("racetrack")
    names = [row["name"] for row in section["departments"]]
    problem = problem_of(section, StoreData.of(demand_of(random_baskets(names, 100), {name: [name] for name in names})))
    assert len(MODEL.score(problem, MODEL.current(problem)).placements) == len(names)
