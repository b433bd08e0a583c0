"""Floors from DXF: our own export read back, and drawings made as a CAD user makes them."""

import ezdxf
import numpy as np
import pytest

from aislewise.drawing.dxf import write_dxf
from aislewise.errors import InputError
from aislewise.pictures.floor import draw_floor
from aislewise.shoppers.walks import walks_of
from tests.floor.drawings import box
from tests.floor.floors import fixture, floor_of, l_shaped, transformed

NAMES = ["Milk", "<script>", "=1+1", "100%% \\P{pure}^J", "Crème\nfraîche", "牛乳", "a|b;c", "x" * 300]


def read_back(drawing, tmp_path):
    write_dxf(drawing, tmp_path / "f.dxf")
    return floor_of({"drawing": tmp_path / "f.dxf"})


def stocked(floor):
    return {s.name: (NAMES[i // 2 % len(NAMES)], f"group {i % 50 // 10}") for i, s in enumerate(floor.slots) if i % 7}


@pytest.mark.parametrize(
    "table",
    [l_shaped(), transformed(l_shaped(), 45), {"aisles": 3, "aisle_length": 900, "unit": "cm", "shelf_depth": 25}],
)
def test_our_dxf_reads_back_as_the_plan_with_the_drawn_goods(tmp_path, table):
    floor = floor_of(table)
    goods, walks = stocked(floor), walks_of(floor)
    traffic = walks.stretch_traffic(np.ones((len(walks.names),) * 2))
    back = read_back(draw_floor(floor, goods=goods, traffic=traffic, marked={floor.slots[3].name}), tmp_path)
    assert {s.name: s.holds for s in back.slots if s.holds} == {name: label for name, (label, _) in goods.items()}
    assert [(s.name, s.type) for s in back.slots] == [(s.name, s.type) for s in floor.slots]
    assert all(a.geometry.equals_exact(b.geometry, 1e-4) for a, b in zip(back.slots, floor.slots, strict=True))
    assert (back.unit, [o.name for o in back.obstacles]) == (floor.unit, [o.name for o in floor.obstacles])
    assert [(d.name, d.share) for d in back.entrances] == [(d.name, d.share) for d in floor.entrances]
    np.testing.assert_allclose(walks_of(back).exposure.values, walks.exposure.values, atol=1e-6)


def test_the_bare_plan_reads_back_too(tmp_path):
    floor = floor_of({"aisles": 3, "aisle_length": 5, "holds": {"A1": ["Tea", "", "Jam"]}, "types": {"A2": "bin"}})
    assert read_back(draw_floor(floor), tmp_path) == floor


@pytest.mark.parametrize("degrees", [0, 90, 200])
def test_islands_heights_exits_and_gates_read_back(tmp_path, degrees):
    table = l_shaped() | {"exits": [{"name": "Out", "x": 18, "y": 0}]}
    table["gates"] = [{"name": "In", "x": 1.9, "y": 17, "facing": 90}, {"x": 8.7, "y": 17, "facing": 270, "length": 2}]
    table["fixtures"] += [
        fixture("Square", 3.5, 5, 1.5, "all", 1.5, 2, height=0.9, holds=["Promo", "A + B"]),
        fixture("Deep", 3.5, 9, 1, "all", 2, 2, angle=20),
    ]
    floor = floor_of(transformed(table, degrees))
    back = read_back(draw_floor(floor), tmp_path)
    assert [(s.name, s.holds, s.height) for s in back.slots] == [(s.name, s.holds, s.height) for s in floor.slots]
    assert all(a.geometry.equals_exact(b.geometry, 1e-4) for a, b in zip(back.slots, floor.slots, strict=True))
    assert [(g.name, g.facing, g.length) for g in back.gates] == [(g.name, g.facing, g.length) for g in floor.gates]
    assert [door.name for door in back.exits] == ["Out"]
    np.testing.assert_allclose(walks_of(back).distance.values, walks_of(floor).distance.values, atol=1e-3)


def test_a_label_retyped_in_cad_changes_what_the_slots_hold(tmp_path):
    floor = floor_of({"aisles": 2, "aisle_length": 5})
    read_back(draw_floor(floor, goods=dict.fromkeys(["A1-2", "A1-3"], ("Tea\ntime", "Drinks"))), tmp_path)
    document = ezdxf.readfile(tmp_path / "f.dxf")
    document.modelspace().query('TEXT[layer=="GOODS-LABELS"]').first.dxf.text = "Coffee"
    document.save()
    back = floor_of({"drawing": tmp_path / "f.dxf"})
    assert {s.name: s.holds for s in back.slots if s.holds} == {"A1-2": "Coffee", "A1-3": "Coffee"}


def architects_drawing():
    """In millimetres: thick walls of loose lines, a gondola as one rectangle, a block, a round column, a counter."""
    document = ezdxf.new(units=4)
    space = document.modelspace()
    for corners in (box(0, 0, 12000, 10000), box(-300, -300, 12300, 10300)):
        for start, end in zip(corners, corners[1:] + corners[:1], strict=True):
            space.add_line(start, end, dxfattribs={"layer": "A-WALL"})
    space.add_lwpolyline(box(4000, 3000, 5200, 8000), close=True, dxfattribs={"layer": "Gondolas"})
    space.add_line((4600, 3000), (4600, 8000), dxfattribs={"layer": "Gondolas"})
    space.add_text("G", dxfattribs={"layer": "Gondolas", "insert": (4500, 5000)})
    for text, y in (("Tea", 3500), ("Jam", 7000)):
        space.add_mtext(text, dxfattribs={"layer": "GOODS", "insert": (4200, y)})
    document.blocks.new("CASE").add_lwpolyline(box(0, 0, 3750, 900), close=True)
    case = space.add_blockref("CASE", (12000, 3000), dxfattribs={"layer": "CHILLERS", "rotation": 90})
    for tag, text in (("NAME", "Dairy"), ("SLOTS", "2"), ("HOLDS", "Milk|Eggs")):
        case.add_attrib(tag, text)
    space.add_lwpolyline(box(7000, 4000, 8000, 6500), close=True, dxfattribs={"layer": "FIXTURE-Table"})
    space.add_line((8000, 4000), (8000, 6500), dxfattribs={"layer": "FACING"})
    space.add_circle((2000, 8500), 200, dxfattribs={"layer": "COLUMNS"})
    space.add_line((1000, 0), (3000, 0), dxfattribs={"layer": "ENTRANCE"})
    space.add_lwpolyline(box(9000, 0, 9800, 2000), close=True, dxfattribs={"layer": "CHECKOUTS"})
    space.add_linear_dim((0, -900), (0, 0), (12000, 0), dxfattribs={"layer": "DIMENSIONS"})
    return document


def read(document, tmp_path, fmt="asc", **keys):
    document.saveas(tmp_path / "f.dxf", fmt=fmt)
    return floor_of({"drawing": tmp_path / "f.dxf", "layers": {"a-wall": "outline"}, **keys})


@pytest.mark.parametrize("fmt", ["asc", "bin"])
def test_an_architects_drawing(tmp_path, fmt):
    floor = read(architects_drawing(), tmp_path, fmt)
    assert (floor.unit, floor.geometry.bounds) == ("m", (0, 0, 12, 10))
    assert [(f.name, f.type, f.facing, f.x, f.slots, f.holds) for f in floor.fixtures] == [
        ("Ga", "aisle", 180, 4.3, 4, ["Tea", "Tea", "Jam", "Jam"]),
        ("Gb", "aisle", 0, 4.9, 4, None),
        ("Dairy", "chiller", 180, 11.55, 2, ["Milk", "Eggs"]),
        ("Table1", "table", 0, 7.5, 2, None),
    ]
    assert (len(floor.obstacles), floor.entrances[0].x) == (2, 2)
    assert np.isfinite(walks_of(floor).distance.values).all()


@pytest.mark.parametrize(
    ("corners", "closed", "words"),
    [
        ([(1000, 3000), (2000, 3000), (1000, 5000)], True, r"layer 'AISLE' near \(1.3, 3.7\).*not a rectangle"),
        (box(1000, 3000, 2000, 5000), False, "layer 'AISLE' near.*not part of a closed shape"),
        (box(4800, 4000, 6000, 5000), True, "fixture 'Gb' overlaps fixture 'Aisle1"),
    ],
)
def test_a_badly_drawn_fixture_is_placed(tmp_path, corners, closed, words):
    document = architects_drawing()
    document.modelspace().add_lwpolyline(corners, close=closed, dxfattribs={"layer": "AISLE"})
    with pytest.raises(InputError, match=f"f.dxf.*{words}"):
        read(document, tmp_path)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"layers": {}}, "no closed outline on the layers 'A-WALL'"),
        ({"layers": {"A-WAL": "outline"}}, "Did you mean 'A-WALL'"),
        ({"unit": "m"}, "not the size of a store. Set `unit`"),
    ],
)
def test_wrong_layers_and_units_are_explained(tmp_path, keys, words):
    with pytest.raises(InputError, match=f"f.dxf.*{words}"):
        read(architects_drawing(), tmp_path, **keys)


@pytest.mark.parametrize("kept", [0, 0.01, 0.5, 0.9])
def test_a_file_cut_short_is_refused(tmp_path, kept):
    path = tmp_path / "f.dxf"
    architects_drawing().saveas(path)
    path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
    with pytest.raises(InputError, match="not a whole DXF"):
        floor_of({"drawing": path})
