"""From a store's plan and baskets to its problem, and the measures on held-out days."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import aislewise.demo
from aislewise.demand import NoAmounts
from aislewise.documents import read_toml, validate
from aislewise.drawing.parts import Table
from aislewise.errors import InputError, Refusal
from aislewise.models.block import MODEL
from aislewise.models.block.floor_bays import bays_of, with_contacts
from aislewise.models.block.problem import Place, as_layout
from aislewise.models.block.score import adjacent
from aislewise.models.problem_file import load_problem, save_problem
from aislewise.models.store_data import StoreData
from aislewise.search.budget import Budget
from aislewise.store.floor import Floor
from aislewise.store.holds import label
from tests.block.shop import HOLDS, NAMES, by_name, derived, frame_of, shop
from tests.block.stores import rated
from tests.builders import goods_row

FITTING, HELD_OUT = shop()


def test_an_empty_section_takes_all_from_the_plan_and_the_baskets():
    problem = derived(FITTING)
    assert problem.current == {
        "Cold": [("Dairy", 4), ("Meat", 2)],
        "West": [("Bakery", 3), ("Snacks", 3)],
        "East": [("Drinks", 4), ("Cleaning", 2)],
    }
    dairy = by_name(problem)["Dairy"]
    assert (dairy.min_length, dairy.max_length, dairy.elasticity, dairy.impulse_rate) == (3, 5, 0.17, 3)
    assert dairy.unit_revenue == pytest.approx(FITTING.demand.sales_per_day(["Dairy"])[0] / 4)
    assert [(r.a, r.b, r.rating) for r in problem.rel] == [("Cleaning", "Snacks", "A")]
    assert "the mean `elasticity`" in " ".join(problem.notes)


def test_contacts_are_the_floors_own_on_the_demo_plan():
    floor = validate(Floor, read_toml(Path(aislewise.demo.__file__).parent / "plans" / "supermarket.toml")["floor"])
    bays = {bay.name: bay for bay in with_contacts(floor, bays_of(floor))}
    found = {frozenset(bay.slots[i : i + 2]) for bay in bays.values() for i in range(bay.length - 1)}
    found |= {
        frozenset((bay.slots[i], bays[c.bay].slots[j]))
        for bay in bays.values()
        for c in bay.contacts
        for i, j in c.modules()
    }
    assert found == {frozenset(floor.slots[i].name for i in pair) for pair in np.argwhere(floor.adjacent())}


def test_what_the_planner_writes_wins():
    entry = {"name": "dairy ", "unit_revenue": 7, "max_length": 4, "bays": [], "elasticity": 0.5}
    problem = derived(FITTING, departments=[entry], elasticity=0.3, rel=rated(("Snacks", "Cleaning", "XX")))
    dairy = by_name(problem)["Dairy"]
    assert (dairy.unit_revenue, dairy.max_length, dairy.bays, dairy.elasticity) == (7, 4, [], 0.5)
    assert by_name(problem)["Meat"].elasticity == 0.3
    assert [r.rating for r in problem.rel] == ["XX"]


def test_a_category_in_two_places_becomes_parts_that_share_its_sales_and_ratings():
    fitting, _ = shop(HOLDS | {"West": ["Bread", "Cakes", "Cola", "Chips", "Chips", "Chips"]})
    problem = derived(fitting, rel=rated(("Drinks", "Meat", "X"), ("Drinks", "Bakery", "E")))
    cola, tea = fitting.demand.sales_per_day(["Cola", "Tea"])
    assert by_name(problem)["Drinks (1)"].unit_revenue * 4 == pytest.approx(tea + cola * 2 / 3)
    assert by_name(problem)["Drinks (2)"].unit_revenue == pytest.approx(cola / 3)
    assert {(*sorted((r.a, r.b)), r.rating) for r in problem.rel if "Drinks" in r.a + r.b} == {
        ("Drinks (1)", "Meat", "X"),
        ("Drinks (2)", "Meat", "X"),
        ("Bakery", "Drinks (1)", "E"),
        ("Drinks (1)", "Drinks (2)", "A"),
    }
    assert {"Drinks", "Cola"} <= set(MODEL.positions(problem, MODEL.current(problem)))
    with pytest.raises(InputError, match=r"Give these for 'Drinks \(1\)'"):
        derived(fitting, departments=[{"name": "Drinks", "min_length": 5}])


def test_departments_can_be_subcategories_or_groups():
    problem = derived(FITTING, departments=[{"name": "Tea"}, {"name": "Treats", "sells": ["Cakes", "Snacks"]}])
    assert problem.current["West"] == [("Bakery", 2), ("Treats", 4)]
    assert problem.current["East"] == [("Drinks", 2), ("Tea", 2), ("Cleaning", 2)]
    assert by_name(problem)["Treats"].unit_revenue * 4 == pytest.approx(
        FITTING.demand.sales_per_day(["Cakes", "Chips"]).sum()
    )


def test_empty_and_unknown_slots_stay_out_of_the_bays():
    holds = {
        "West": ["Bread", "", "Cakes", "Chips", "Chips", ""],
        "East": ["Cola", "Tea", "Offers", "", "Soap", "Soap"],
    }
    problem = derived(shop(HOLDS | holds)[0])
    assert [[slot[-1] for slot in bay.slots] for bay in problem.bays[1:]] == [list("1345"), list("12"), list("56")]
    assert problem.holds(problem.now)["East-3"] == ("Offers",)
    assert MODEL.score(problem, MODEL.current(problem)).metrics["modules_moved"] == 0


def test_a_plan_with_nothing_on_it_is_stocked_afresh():
    problem = derived(shop({})[0])
    assert MODEL.current(problem) is None
    layout = MODEL.solve(problem, Budget(0.1), 0).layouts[0]
    holds = MODEL.holds(problem, layout, problem.contents.store)
    assert len(holds) == 18 and {name for lot in holds.values() for name in lot} == set(NAMES)


def test_written_bays_need_no_floor():
    section = {"bays": [{"name": "x", "length": 5}], "current": {"x": [["Dairy", 3], ["Meat", 2]]}}
    problem = derived(StoreData.of(FITTING.demand), **section)
    result = MODEL.solve(problem, Budget(0.1), 0)
    assert problem.names == ["Dairy", "Meat"]
    assert "No shoppers were simulated" in MODEL.explain(problem, result, HELD_OUT)[-1].text


def test_adopted_lengths_set_the_unit_revenues_but_not_the_ranges():
    before = derived(FITTING)
    resized = {"Dairy": Place(bay="Cold", start=0, length=3), "Meat": Place(bay="Cold", start=3, length=3)}
    holds = before.holds(before.now | resized)
    after = derived(FITTING, adopted={slot: label(lot) for slot, lot in holds.items()})
    old, new = by_name(before)["Dairy"], by_name(after)["Dairy"]
    assert new.unit_revenue * 3 == pytest.approx(old.unit_revenue * 4)
    assert (new.min_length, new.max_length, after.now["Dairy"].length) == (3, 5, 3)


@pytest.mark.parametrize(
    ("section", "message"),
    [
        ({"departments": [{"name": "Diary", "impulse_rate": 2}]}, "Did you mean 'Dairy'"),
        ({"departments": [{"name": "Treats", "sells": ["Chipz"]}]}, "Did you mean 'Chips'"),
        ({"departments": [{"name": "Dairy", "bays": ["chiler"]}]}, "block.departments.*Did you mean 'chiller'"),
        ({"current": {"Wset": [["Dairy", 6]]}}, "Did you mean 'West'"),
        ({"current": {"West": [["Diary", 6]]}}, "Did you mean 'Dairy'"),
        ({"elastcity": 0.2}, "Did you mean 'elasticity'"),
        ({"min_adjacency": 93}, "block.min_adjacency"),
    ],
)
def test_mistakes_in_a_section(section, message):
    with pytest.raises(InputError, match=message):
        derived(FITTING, **section)


def test_a_log_with_no_amounts_needs_written_revenues():
    fitting, held_out = shop(frame=frame_of().with_columns(sales=pl.lit(None, pl.Float64)))
    with pytest.raises(NoAmounts):
        derived(fitting)
    section = {"departments": [{"name": name, "unit_revenue": 2} for name in fitting.demand.baskets.categories]}
    problem = derived(fitting, **section)
    trial = MODEL.trial(problem, MODEL.current(problem), {"model": "block", **section}, held_out)
    assert trial(held_out.demand)["revenue"] == 2 * 18


def test_a_saved_problem_repeats_the_run(tmp_path):
    problem = derived(FITTING, departments=[{"name": "Meat", "pinned": True}])
    save_problem(problem, tmp_path / "problem.toml")
    again = load_problem(tmp_path / "problem.toml")
    assert again.model_dump() == problem.model_dump()
    assert MODEL.solve(again, Budget(0.1), 3).layouts == MODEL.solve(problem, Budget(0.1), 3).layouts


def test_a_trial_scores_as_a_problem_derived_from_the_resample_would():
    section = {"departments": [{"name": "Meat", "unit_revenue": 50}], "rel": rated(("Dairy", "Meat", "E"))}
    problem = derived(FITTING, **section)
    layout = MODEL.solve(problem, Budget(0.1), 0).layouts[0]
    resample = HELD_OUT.demand.resampled(np.arange(HELD_OUT.demand.baskets.periods) % 3)
    measures = MODEL.trial(problem, layout, {"model": "block", **section}, HELD_OUT)(resample)
    expected = MODEL.score(derived(replace(HELD_OUT, demand=resample), **section), layout)
    assert (measures["revenue"], measures["adjacency"]) == pytest.approx(
        (expected.objective, expected.metrics["adjacency"])
    )
    assert measures["revenue"] != pytest.approx(layout.objective)


def row_of(holds, bay):
    return [label(holds[f"{bay}-{slot}"]) for slot in range(1, 7)]


def test_a_department_takes_its_goods_along_and_the_others_keep_their_shelves():
    problem = derived(FITTING)
    swapped = {"Bakery": Place(bay="West", start=2, length=4), "Snacks": Place(bay="West", start=0, length=2)}
    holds = MODEL.holds(problem, as_layout(problem, problem.now | swapped), FITTING.store)
    assert row_of(holds, "West") == ["Chips", "Chips", "Bread", "Bread", "Bread", "Cakes"]
    assert (row_of(holds, "Cold"), row_of(holds, "East")) == (HOLDS["Cold"], HOLDS["East"])


def test_a_layout_adopted_as_bays_and_lengths_is_read_even_if_goods_must_share():
    problem = derived(FITTING)
    squeezed = {"Dairy": Place(bay="Cold", start=5, length=1), "Meat": Place(bay="Cold", start=0, length=5)}
    holds = MODEL.adopted_holds(as_layout(problem, problem.now | squeezed), {"model": "block"}, FITTING.store)
    assert (row_of(holds, "Cold"), row_of(holds, "West")) == (["Beef"] * 5 + ["Milk + Cheese"], HOLDS["West"])
    with pytest.raises(InputError, match="the floor has changed"):
        MODEL.adopted_holds(as_layout(problem, problem.now), {"model": "block"}, shop({"West": HOLDS["West"]})[0].store)


def test_elasticity_and_impulse_rate_follow_from_the_goods_unless_written():
    rows = [goods_row("Dairy", unplanned=0.0), goods_row("Milk", elasticity=0.07), goods_row("Chips", unplanned=0.9)]
    found = by_name(derived(FITTING, rows))
    assert (found["Dairy"].elasticity, found["Dairy"].impulse_rate, found["Snacks"].impulse_rate) == (0.12, 1, 5)
    written = by_name(derived(FITTING, rows, elasticity=0.3, impulse_rate=2))["Dairy"]
    assert (written.elasticity, written.impulse_rate) == (0.3, 2)


def test_a_limit_on_space_is_met_in_metres_or_refused_for_lack_of_room():
    problem = derived(FITTING, [goods_row("Soap", min_space=2.0)])
    result = MODEL.solve(problem, Budget(0.1), 0)
    parts = MODEL.explain(problem, result, None)
    table = next(part for part in parts if isinstance(part, Table) and part.columns[0] == "Goods")
    assert ["Soap", "2.0", "4.0", "+2.0", "+100%"] in table.rows
    with pytest.raises(Refusal, match=r"there is no room.*'Beef'"):
        MODEL.solve(derived(FITTING, [goods_row("Beef", min_space=3.0)]), Budget(0.1), 0)


def test_the_goods_sheet_binds_written_bays_too():
    section = {"bays": [{"name": "x", "length": 8}], "current": {"x": [["Dairy", 4], ["Meat", 4]]}}
    rows = [goods_row("Milk", pinned=True), goods_row("Beef", min_space=1.0)]
    problem = derived(StoreData.of(FITTING.demand), rows, **section)
    assert (list(problem.pins), by_name(problem)["Meat"].min_length) == (["Dairy"], 4)


def test_back_to_back_bays_are_not_adjacent():
    problem = derived(FITTING)
    pairs = {frozenset(problem.names[i] for i in pair) for pair in np.argwhere(adjacent(problem, problem.now))}
    assert frozenset(("Bakery", "Drinks")) in pairs
    assert frozenset(("Bakery", "Dairy")) not in pairs
