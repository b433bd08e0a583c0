"""The starter plan fits any hierarchy, with each category in one piece."""

from collections import Counter
from itertools import groupby

import pytest

from aislewise.errors import InputError
from aislewise.runs.store_file import read_store_file
from aislewise.shoppers.walks import walks_of
from aislewise.store.starter import write_starter_plans
from aislewise.workspace import Workspace
from tests.floor.floors import floor_of


def hierarchy_of(*counts):
    return {f"c{i}": [f"s{i}.{k}" for k in range(count)] for i, count in enumerate(counts)}


def started(tmp_path, hierarchy, weights):
    ws = Workspace(tmp_path)
    write_starter_plans(ws, hierarchy, weights, ["7", "a/b"])
    store = read_store_file(ws.store_file("a/b"))
    assert store.illustrative
    return floor_of(store.floor)


@pytest.mark.parametrize(
    "hierarchy",
    [
        hierarchy_of(1),
        hierarchy_of(40),
        hierarchy_of(*range(1, 11)),
        hierarchy_of(*[1] * 94),
        hierarchy_of(120, 3, 0, 2),
        hierarchy_of(*[10] * 60),
        {'"Odd"': ['say "hi"', "back\\slash", "{x}", "tab\there\x7f\x1b", "🍎", "prices.csv"], "b": ["b.txt"]},
    ],
)
def test_every_category_stands_in_one_piece(tmp_path, hierarchy):
    category = {name: group for group, names in hierarchy.items() for name in names}
    floor = started(tmp_path, hierarchy, {name: i % 9 for i, name in enumerate(category)})
    assert {slot.holds for slot in floor.slots} == {*category, None}
    pieces = [held for run in floor.runs for held, _ in groupby(category.get(floor.slots[i].holds) for i in run.slots)]
    assert sorted(filter(None, pieces)) == sorted(set(category.values()))
    assert walks_of(floor).exposure.values.any()


@pytest.mark.parametrize("copies", [1, 8, 90])
def test_cold_goods_stand_in_chillers_and_freezers_that_are_marked_as_guesses(tmp_path, copies):
    kinds = {"Milk": "chiller", "Cheese": "chiller", "Ice cream": "freezer", "Bread": "aisle", "Soap": "aisle"}
    hierarchy = {"Food": list(kinds)[:4], "Home": ["Soap"]}
    floor = started(
        tmp_path, {c: [f"{n} {i}" for n in names for i in range(copies)] for c, names in hierarchy.items()}, {}
    )
    assert {(s.holds.rpartition(" ")[0], s.type) for s in floor.slots if s.holds} == set(kinds.items())
    assert sum(bool(slot.holds) for slot in floor.slots) == 5 * copies
    text = (tmp_path / "plans/starter.toml").read_text()
    assert all(f'{f.name} = "{f.type}"  # a guess' in text for f in floor.fixtures if f.type != "aisle")


def test_what_sells_more_gets_more_slots(tmp_path):
    weights = {f"s0.{k}": 1 for k in range(1, 20)} | {"s0.0": 100}
    sizes = Counter(slot.holds for slot in started(tmp_path, hierarchy_of(21), weights).slots)
    assert sizes["s0.0"] > sizes["s0.1"] >= sizes["s0.20"] == 1


def test_nothing_is_overwritten(tmp_path):
    started(tmp_path, hierarchy_of(3), {})
    for path in tmp_path.glob("*/*.toml"):
        path.write_text("# mine")
    write_starter_plans(Workspace(tmp_path), hierarchy_of(5), {}, ["7", "8"])
    assert [path.name for path in tmp_path.glob("*/*.toml") if path.read_text() != "# mine"] == ["8.toml"]


def test_too_fine_a_hierarchy_is_refused(tmp_path):
    with pytest.raises(InputError, match="coarser hierarchy"):
        started(tmp_path, hierarchy_of(601), {})
    assert not list(tmp_path.iterdir())
