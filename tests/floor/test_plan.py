"""Describing a floor by parameters, inline or in a table, and what is said about a floor that cannot be."""

import numpy as np
import pytest
import xlsxwriter

from aislewise.errors import InputError
from tests.floor.floors import fixture, floor_of, l_shaped, pillar, ring, transformed

SMALL = {"aisles": 2, "aisle_length": 5, "slot_length": 2.5}
TABLE = """\
name,type,x,y,length,depth,facing,slots,holds,share
West,wall,0.5,4,4,1,right,2,Crème fraîche|,
G1,aisle,3.5,4,4,1,left,,Tea|Tea|Coffee,
G2,Chiller,4.5,4,4,1,0,2,Milk,
Post,pillar,6,7,0.4,0.4,,,,
Street,entrance,2,0,,,,,,3
Lane,entrance,4,0,,,,,,1
,till,6,0,,,,,,
"""


def from_table(tmp_path, text, **keys):
    (tmp_path / "f.csv").write_text(text, encoding="utf-8")
    return floor_of({"fixtures": tmp_path / "f.csv", "width": 7, "depth": 8, **keys})


def test_parameters_give_the_floor_that_they_say():
    floor = floor_of(SMALL | {"types": {"back": "Chiller"}, "holds": {"A1": "Tea", "Left": ["", "Jam"]}})
    assert [f.name for f in floor.fixtures] == ["Left", "Back", "Right", "A1", "A2", "End1", "End2"]
    assert floor.geometry.bounds == pytest.approx((0, 0, 2 * 0.9 + 2 * 2 + 1.2, 2.2 + 2 * 2.5 + 2 * 0.7 + 5 + 0.9))
    assert {s.name: s.holds for s in floor.slots if s.holds} == {"A1-1": "Tea", "A1-2": "Tea", "Left-2": "Jam"}
    assert {s.type for s in floor.slots if s.fixture == "Back"} == {"chiller"}


@pytest.mark.parametrize("table", [SMALL, l_shaped(), SMALL | {"unit": "ft", "aisle_length": 30}])
def test_the_dump_is_the_same_floor(table):
    floor = floor_of(table)
    assert floor_of(floor.model_dump(exclude_none=True)) == floor


def test_walls_run_on_round_corners_but_not_past_a_door_or_an_endcap():
    floor = floor_of(SMALL | {"back_doors": 1})
    runs = {run.name: [floor.slots[i].name for i in run.slots] for run in floor.runs}
    assert list(runs) == ["Left to Back1", "Back2 to Right", "A1", "A2", "End1", "End2"]
    assert runs["Left to Back1"][-2:] == ["Left-5", "Back1-1"]
    assert runs["Back2 to Right"][:3] == ["Back2-1", "Right-5", "Right-4"]


def test_faces_in_a_line_are_one_run_whatever_their_order_and_angle():
    table = ring()
    table["fixtures"][2:3] = [fixture("R2", 4.5, 5, 2, "right", type="chiller"), fixture("R1", 4.5, 3, 2, "right")]
    for degrees in (0, 40):
        assert [run.slots for run in floor_of(transformed(table, degrees)).runs] == [[0, 1], [2, 3], [4, 5], [6]]


def test_neighbours_touch_or_face_but_are_not_back_to_back():
    floor = floor_of(ring())
    pairs = {(floor.slots[a].name, floor.slots[b].name) for a, b in np.argwhere(np.triu(floor.adjacent()))}
    assert pairs == {("W-1", "W-2"), ("L-1", "L-2"), ("R-1", "R-2"), ("W-1", "L-1"), ("W-2", "L-2")}
    floor = floor_of(SMALL)
    names = [slot.name for slot in floor.slots]
    assert {names[i] for i in np.flatnonzero(floor.adjacent()[names.index("End1-1")])} == {"A1-1", "A2-1"}


def test_a_table_reads_alike_as_csv_with_decimal_commas_and_as_xlsx(tmp_path):
    floor = from_table(tmp_path, TABLE)
    assert [s.holds for s in floor.slots] == ["Crème fraîche", None, "Tea", "Tea", "Coffee", "Milk", "Milk"]
    assert floor.slots[0].geometry.bounds == (0, 2, 1, 4)
    assert floor.obstacles[0].geometry.bounds == pytest.approx((5.8, 6.8, 6.2, 7.2))
    assert [door.share for door in floor.entrances] == [3, 1]
    assert from_table(tmp_path, TABLE.replace(",", ";").replace(".", ",")) == floor
    with xlsxwriter.Workbook(tmp_path / "f.xlsx", {"strings_to_numbers": True}) as book:
        sheet = book.add_worksheet()
        for i, line in enumerate(["Fixtures of store 12", *TABLE.splitlines()]):
            sheet.write_row(i, 0, line.split(","))
    assert floor_of({"fixtures": tmp_path / "f.xlsx", "width": 7, "depth": 8}) == floor


def test_a_table_may_hold_its_own_outline(tmp_path):
    corners = "".join(f",corner,{x},{y}\n" for x, y in ((0, 0), (7, 0), (7, 8), (0, 8)))
    assert from_table(tmp_path, TABLE + corners, width=None, depth=None) == from_table(tmp_path, TABLE)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("3.5,4,4", "3.5,4,long", "line 3, column 'length'.*'long' is not a number"),
        ("3.5,4,4", "3.5,,4", r"line 3 \(G1\), column 'y': this cell is empty"),
        (",left,", ",lfet,", r"line 3 \(G1\).*Did you mean 'left'"),
        ("2,Milk", "3,Milk|Eggs", r"line 4 \(G2\).*2 entries for 3 slots"),
        ("holds,", "hodls,", "unknown column 'hodls'. Did you mean 'holds'"),
        ("3.5,4,4", "3.8,4,4", "fixture 'G1' overlaps fixture 'G2'"),
        (",till,6,0,,,,,,", "", "no till"),
    ],
)
def test_a_mistake_in_a_table_is_placed(tmp_path, old, new, words):
    with pytest.raises(InputError, match=f"f.csv.*{words}"):
        from_table(tmp_path, TABLE.replace(old, new))


def ring_with(*fixtures, **keys):
    return ring() | {"fixtures": [*ring()["fixtures"], *fixtures]} | keys


def barrier(y):
    return {"outline": [[1, y], [7, y], [7, y + 0.1], [1, y + 0.1]]}


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"aisels": 3}, "unknown key 'aisels'. Did you mean 'aisles'"),
        ({}, "does not describe a floor"),
        (SMALL | {"drawing": "a.dxf"}, "`aisles` and `drawing` each describe"),
        (SMALL | {"width": 9}, "`width` does not go with `aisles`"),
        ({"aisles": 2}, "floor.aisle_length: this key is missing"),
        (SMALL | {"holds": {"Lfet": "Tea"}}, "floor.holds.*no fixture 'Lfet'. Did you mean 'Left'"),
        (SMALL | {"holds": {"A1": ["Tea"] * 3}}, "'A1'.*3 entries for 2 slots"),
        (SMALL | {"tills": 9}, "room for 1 till"),
        (SMALL | {"aisle_length": 5000, "slot_length": 1250}, "not the size of a store"),
        (SMALL | {"aisle_length": 500, "slot_length": 0.5}, "2,000 is the most"),
        (ring_with(fixture("X", 4.5, 6, 1, "back")), "fixture 'R' overlaps fixture 'X'"),
        (ring_with(fixture("w", 6.5, 7.5, 1, "front")), "2 fixtures are called 'W'"),
        (ring_with(fixture("X", 7, 7, 1, "front")), "fixture 'X' is inside the outline"),
        (ring_with(fixture("X", 6.5, 7.5, 1, "back")), "cannot reach slot 'X-1'"),
        (ring_with(fixture("X", 6.5, 7.5, 1, "front", hold="Tea")), "'X'.*Did you mean 'holds'"),
        (ring_with(obstacles=[barrier(6.4)]), "cannot reach slot 'N-1'"),
        (ring_with(obstacles=[{"name": "Stairs", **pillar(5, 4, 1)}]), "fixture 'R' overlaps obstacle 'Stairs'"),
        (ring_with(obstacles=[barrier(1.7)]), r"the entrance at \(2, 0\) cannot be reached"),
        (ring_with(tills=[{"x": 30, "y": 0, "name": "Kiosk"}]), "till 'Kiosk' cannot be reached"),
        (ring_with(tills=[{"x": 6, "y": 0, "share": 0}]), "every till has a share of 0"),
        (ring_with(outline=[[0, 0], [9, 9], [9, 0], [0, 9]]), "outline.*crosses itself"),
        (ring_with(outline=None), "no outline"),
    ],
)
def test_an_impossible_floor_is_named(table, words):
    with pytest.raises(InputError, match=f"store.toml, floor.*{words.removeprefix('floor')}"):
        floor_of(table)
