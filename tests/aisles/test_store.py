"""From a store's baskets to a proposal, and on after it is adopted."""

from importlib.resources import files
from pathlib import Path

import pytest

from aislewise.documents import validate
from aislewise.errors import InputError
from aislewise.models.aisles import MODEL
from aislewise.models.aisles.problem import AislesProblem
from aislewise.models.store_data import StoreData
from aislewise.runs.store_file import read_store_file
from aislewise.search.budget import Budget
from tests.aisles.builders import small_document
from tests.builders import demand_of, random_baskets

QUICK = Budget(0.05)
NAMES = [f"D{i}" for i in range(6)]
AREAS = (320, 250, 200, 150, 120, 100)
TODAY = {"sub_areas": {"1": ["D0"], "2": ["D1", "D5"], "3": ["D2"], "4": ["D4"], "5": ["D3"]}}
DATA = StoreData.of(demand_of(random_baskets(NAMES, 600, together=[("D2", "D4")]), {name: [name] for name in NAMES}))


def section_of(**keys):
    departments = [{"name": name, "area": area} for name, area in zip(NAMES, AREAS, strict=True)]
    return small_document(**{"departments": departments, "rel": None, "current": TODAY} | keys)


def derived(section):
    return validate(AislesProblem, MODEL.derive(section, DATA))


def test_the_current_layout_earns_what_the_baskets_say():
    problem = derived(section_of())
    current = MODEL.score(problem, MODEL.current(problem))
    assert current.metrics["revenue"] == pytest.approx(DATA.demand.sales_per_day(NAMES).sum())
    assert [placement["area"] for placement in current.placements[:3]] == pytest.approx(
        [344, 250 * 360 / 350, 220], 1e-5
    )
    assert any({rating.a, rating.b} == {"D2", "D4"} for rating in problem.rel)


def test_what_the_planner_writes_wins_and_a_trial_agrees_with_score():
    section = section_of(rel=[{"a": "d2", "b": "D4", "rating": "X"}])
    section["departments"][0]["unit_revenue"] = 7
    problem = derived(section)
    assert problem.departments[0].unit_revenue == 7
    assert [rating.rating for rating in problem.rel if {rating.a, rating.b} == {"D2", "D4"}] == ["X"]
    for layout in (MODEL.score(problem, MODEL.current(problem)), MODEL.solve(problem, QUICK, 0).layouts[0]):
        measured = MODEL.trial(problem, layout, section, DATA)(DATA.demand)
        for key in ("revenue", "adjacency"):
            assert measured[key] == pytest.approx(layout.metrics[key])


def test_an_adopted_layout_sets_the_unit_revenues():
    adopted = MODEL.solve(derived(section_of()), QUICK, 0).layouts[0]
    problem = derived(section_of(current_layout=adopted.model_dump()))
    assert MODEL.current(problem) == adopted
    assert MODEL.score(problem, adopted).metrics["revenue"] == pytest.approx(DATA.demand.sales_per_day(NAMES).sum())


def test_nothing_moves_for_no_gain():
    problem = derived(section_of())
    proposed = MODEL.solve(problem, Budget(), 0).layouts[0]
    assert proposed.objective > MODEL.score(problem, MODEL.current(problem)).objective
    assert MODEL.moves(problem, MODEL.current(problem), proposed)
    settled = problem.model_copy(update={"current_layout": proposed})
    assert MODEL.moves(settled, proposed, MODEL.solve(settled, Budget(0.3), 1).layouts[0]) == []


def test_a_department_waits_until_its_new_floor_is_free():
    after = {"sub_areas": TODAY["sub_areas"] | {"3": ["D4"], "4": [], "5": ["D3", "D2"]}}
    problem = derived(section_of())
    names = [
        move.name
        for move in MODEL.moves(problem, MODEL.current(problem), MODEL.current(derived(section_of(current=after))))
    ]
    assert names == ["D2", "D4"]


def test_a_department_added_after_adoption_is_placed_and_explained():
    before = derived(section_of(departments=section_of()["departments"][:5], current=None))
    section = section_of(current_layout=MODEL.solve(before, QUICK, 0).layouts[0].model_dump())
    problem = derived(section)
    result, current = MODEL.solve(problem, QUICK, 0), MODEL.current(problem)
    assert [move.source for move in MODEL.moves(problem, current, result.layouts[0]) if move.name == "D5"] == [
        "not on the floor"
    ]
    old, new = (MODEL.trial(problem, layout, section, DATA)(DATA.demand) for layout in (current, result.layouts[0]))
    assert old["revenue"] == pytest.approx(DATA.demand.sales_per_day(NAMES[:5]).sum())
    assert new["revenue"] > old["revenue"]
    assert MODEL.explain(problem, result, DATA)


def test_a_department_that_is_no_category_is_named():
    with pytest.raises(InputError, match="'Hats' is no category"):
        derived(section_of(departments=[{"name": "Hats", "area": 100}], current=None))


def test_the_demo_stores_current_layout_is_valid_and_fills_its_floor():
    section = read_store_file(Path(str(files("aislewise.demo") / "plans" / "aisles.toml"))).section("aisles")
    section["departments"] = [row | {"unit_revenue": 1} for row in section["departments"]]
    problem = validate(AislesProblem, section)
    assert MODEL.score(problem, MODEL.current(problem)).metrics["unused_area"] == 0
