"""Ordinary ways to draw the same thing give the same floor, and what cannot be read is said."""

import ezdxf
import pytest
import shapely
from ezdxf.render import forms
from ezdxf.xclip import XClip

from aislewise.shoppers.walks import walks_of
from tests.floor.drawings import GONDOLA, bounds_of, box, gondolas, lines, loop, on, rectangle, review, shop, sound

FOOT = 0.3048


@pytest.mark.parametrize(
    ("code", "metres"),
    [
        (1, 0.0254),
        (2, FOOT),
        (3, 1609.344),
        (4, 1e-3),
        (5, 0.01),
        (7, 1e3),
        (8, 2.54e-8),
        (9, 2.54e-5),
        (10, 0.9144),
        (13, 1e-6),
        (14, 0.1),
        (15, 10),
        (16, 100),
        (21, 0.3048006),
        (22, 0.02540005),
        (23, 0.9144018),
        (24, 1609.347),
    ],
)
def test_every_unit_gives_the_same_shop(tmp_path, code, metres):
    floor = sound(shop(code, 1 / metres)[0], tmp_path)
    assert bounds_of([floor, *floor.fixtures], floor.metres) == [(0, 0, 20, 12), *GONDOLA]
    assert len(floor.slots) == 10


@pytest.mark.parametrize(
    ("code", "version", "unit", "metres"),
    [
        (0, "R2010", "ft", FOOT),
        (0, "R2010", "mm", 1e-3),
        (0, "R12", "in", 0.0254),
        (6, "R2010", "ft", FOOT),
        (1, "R2010", "mm", 1e-3),
        (4, "R2010", "m", 1),
    ],
)
def test_a_missing_or_wrong_unit_is_asked_for_and_the_remedy_works(tmp_path, code, version, unit, metres):
    document = shop(code, 1 / metres, version=version)[0]
    (fault,) = review(document, tmp_path).faults
    assert f'With `unit = "{unit}"` it measures 20 by 12 m' in str(fault)
    floor = sound(document, tmp_path, unit=unit)
    assert bounds_of(floor.fixtures, floor.metres) == GONDOLA


def test_a_drawing_without_a_unit_that_fits_metres_is_read_so_and_says_so(tmp_path):
    found = review(shop(0)[0], tmp_path)
    assert (found.faults, bounds_of(found.floor.fixtures)) == ([], GONDOLA)
    assert "read in metres" in found.notes[0]


def hatch(space, layer, *rings):
    fill = space.add_hatch(**on(layer))
    for ring in rings:
        fill.paths.add_polyline_path(ring)


def block(document, name, *inserts):
    new = document.blocks.new(name)
    for inner, at in inserts:
        new.add_blockref(inner, at)
    return new


def mirrored(d, s):
    s.add_blockref("UNIT", (8, 3), **on("AISLE", xscale=-1))


def mirrored_by_extrusion(d, s):
    s.add_blockref("UNIT", (-8, 3), **on("AISLE", extrusion=(0, 0, -1)))


def turned_in_a_stretched_block(d, s):
    block(d, "OUTER").add_blockref("UNIT", (6, 0), dxfattribs={"rotation": 90})
    s.add_blockref("OUTER", (7, 3), **on("AISLE", xscale=1 / 6, yscale=6))


def with_a_base_point(d, s):
    rectangle(d.blocks.new("B", base_point=(100, 50)), "0", 100, 50, 101, 56)
    s.add_blockref("B", (7, 3), **on("AISLE"))


def on_the_makers_layers(d, s):
    lines(new := block(d, "B"), "ACME-BODY", loop(0, 0, 1, 6))
    rectangle(new, "ACME-CLEARANCE", -1, 0, 2, 6)
    s.add_blockref("B", (7, 3), **on("AISLE"))


def nested_on_the_makers_layers_with_a_cross(d, s):
    rectangle(block(d, "INNER"), "ACME-BODY", 0, 0, 1, 6)
    (new := block(d, "B")).add_blockref("INNER", (0, 0), **on("ACME"))
    lines(new, "0", [(0.4, 3), (0.6, 3), (0.5, 3.1)])
    s.add_blockref("B", (7, 3), **on("AISLE"))


def with_detail_and_a_swing(d, s):
    new = block(d, "B", ("UNIT", (0, 0)))
    rectangle(new, "0", 0.1, 0.1, 0.9, 2)
    new.add_arc((1, 0), 0.8, 0, 90)
    new.add_text("1000", dxfattribs={"insert": (0.5, 3)})
    rectangle(new, "SERVICE", -1, 0, 2, 6)
    s.add_blockref("B", (7, 3), **on("AISLE"))


def of_bays_in_a_block(d, s):
    rectangle(block(d, "BAY"), "0", 0, 0, 1, 1.5)
    block(d, "RUN", *(("BAY", (0, 1.5 * i)) for i in range(4)))
    s.add_blockref("RUN", (7, 3), **on("AISLE"))


def in_a_block_on_layer_0(d, s):
    block(d, "PLAN").add_blockref("UNIT", (2, 1), **on("Plan$0$AISLE"))
    s.add_blockref("PLAN", (5, 2))


def clipped(d, s):
    block(d, "TWO", ("UNIT", (0, 0)), ("UNIT", (4, 0)))
    XClip(s.add_blockref("TWO", (7, 3), **on("AISLE"))).set_wcs_clipping_path([(6, 2), (9, 10)])


def hatched_and_bounded(d, s):
    hatch(s, "AISLE", box(7, 3, 8, 9))
    lines(s, "AISLE", loop(7, 3, 8, 9))


def drawn_twice_with_shelves(d, s):
    for bounds in ((7, 3, 8, 9), (7, 3, 8, 9), (7.1, 3.1, 7.4, 8.9)):
        rectangle(s, "AISLE", *bounds)


def of_sloppy_lines(d, s):
    for pair in (((6.9, 3), (8.1, 3)), ((8, 3.02), (8, 8.99)), ((7.98, 9), (7, 9)), ((7, 9.05), (7, 3.01))):
        lines(s, "AISLE", pair)


def of_lines_crossed_out(d, s):
    lines(s, "AISLE", [*loop(7, 3, 8, 9), (8, 9), (8, 3), (7, 9)])


def of_triangles(d, s):
    s.add_3dface([(7, 3, 2), (8, 3, 2), (8, 9, 2)], **on("AISLE"))
    s.add_3dface([(7, 3, 2), (8, 9, 2), (7, 9, 2)], **on("AISLE"))


def cube():
    return forms.cube(center=False).scale(1, 6, 2).translate(7, 3, 0)


HABITS = {
    "hatch": lambda d, s: hatch(s, "AISLE", box(7, 3, 8, 9)),
    "solid": lambda d, s: s.add_solid([(7, 3), (8, 3), (7, 9), (8, 9)], **on("AISLE")),
    "crossed_solid": lambda d, s: s.add_solid(box(7, 3, 8, 9), **on("AISLE")),
    "face": lambda d, s: s.add_3dface(box(7, 3, 8, 9), **on("AISLE")),
    "box_of_faces": lambda d, s: cube().render_3dfaces(s, **on("AISLE")),
    "mesh": lambda d, s: cube().render_mesh(s, **on("AISLE")),
    "polyface": lambda d, s: cube().render_polyface(s, **on("AISLE")),
    "wide_line": lambda d, s: s.add_lwpolyline([(7.5, 3), (7.5, 9)], **on("AISLE", const_width=1)),
    "raised": lambda d, s: rectangle(s, "AISLE", 7, 3, 8, 9, elevation=3, thickness=2),
    "upside_down": lambda d, s: rectangle(s, "AISLE", -8, 3, -7, 9, extrusion=(0, 0, -1)),
    "closed_by_eye": lambda d, s: s.add_lwpolyline([*box(7, 3, 8, 9), (7, 3.01)], **on("AISLE")),
    "shelf_lines": lambda d, s: lines(s, "AISLE", [*loop(7, 3, 8, 9), (7.3, 3), (7.3, 9), (7.7, 9), (7.7, 3)]),
    "lines": lambda d, s: lines(s, "AISLE", loop(7, 3, 8, 9)),
} | {
    habit.__name__: habit
    for habit in (
        *(mirrored, mirrored_by_extrusion, turned_in_a_stretched_block, with_a_base_point, on_the_makers_layers),
        *(with_detail_and_a_swing, of_bays_in_a_block, in_a_block_on_layer_0, clipped, hatched_and_bounded),
        *(
            drawn_twice_with_shelves,
            of_sloppy_lines,
            of_lines_crossed_out,
            of_triangles,
            nested_on_the_makers_layers_with_a_cross,
        ),
    )
}


@pytest.mark.parametrize("habit", HABITS)
def test_every_way_to_draw_a_gondola_gives_one(tmp_path, habit):
    document, space = shop()
    HABITS[habit](document, space)
    assert bounds_of(sound(document, tmp_path).fixtures) == gondolas(7)


@pytest.mark.parametrize("way", ["nested", "flat", "array", "array in a block"])
def test_a_block_of_several_gondolas_gives_each(tmp_path, way):
    document, space = shop()
    group = block(document, "GROUP", *(("UNIT", (x, 0)) for x in (0, 3, 6) if way == "nested"))
    for x in (0, 3, 6) if way == "flat" else ():
        rectangle(group, "0", x, 0, x + 1, 6)
    if way == "array in a block":
        group.add_blockref("UNIT", (0, 0)).grid((1, 3), (0, 3))
    insert = space.add_blockref("UNIT" if way == "array" else "GROUP", (7, 3), **on("AISLE"))
    insert.grid((1, 3 if way == "array" else 1), (0, 3))
    assert bounds_of(sound(document, tmp_path).fixtures) == gondolas(7, 10, 13)


def test_a_whole_plan_in_a_block_on_a_fixture_layer(tmp_path):
    document, space = shop()
    plan = block(document, "PLAN")
    for entity in list(space):
        space.move_to_layout(entity, plan)
    space.add_blockref("PLAN", (0, 0), **on("CHILLER"))
    floor = sound(document, tmp_path)
    assert (bounds_of(floor.fixtures), {fixture.type for fixture in floor.fixtures}) == (GONDOLA, {"aisle"})


def test_bays_in_a_row_all_face_the_aisles(tmp_path):
    document, space = shop()
    for y in range(3, 8):
        rectangle(space, "CHILLER", 7, y, 8.3, y + 1)
    assert {f.facing for f in sound(document, tmp_path).fixtures if f.type == "chiller"} == {0, 180}


def test_lines_close_a_fixture_against_a_wall_or_another_fixture(tmp_path):
    document, space = shop()
    lines(space, "CHILLER", [(6, 12), (6, 11), (12, 11), (12, 12)])
    lines(space, "ENDCAP", [(2, 3), (2, 2.5), (3, 2.5), (3, 3)])
    assert bounds_of(sound(document, tmp_path).fixtures) == [(2, 2.5, 3, 3), *GONDOLA, (6, 11, 12, 12)]


def test_what_is_not_to_be_seen_is_left_out_and_listed(tmp_path):
    document, space = shop()
    document.layers.add("CHILLER").freeze()
    document.layers.add("FREEZER").off()
    rectangle(space, "CHILLER", 5, 3, 6, 9)
    rectangle(space, "AISLE", 5, 3, 6, 9, invisible=1)
    rectangle(space, "SHELVES", 5, 3, 6, 9)
    rectangle(document.layout("Layout1"), "AISLE", 5, 3, 6, 9)
    rectangle(both := block(document, "BOTH", ("UNIT", (3, 0))), "AISLE", 0, 0, 1, 6)
    # A frozen layer hides its blocks whole. One that is off hides only what is on it.
    space.add_blockref(both.name, (13, 3), **on("CHILLER"))
    space.add_blockref(both.name, (7, 3), **on("FREEZER"))
    found = review(document, tmp_path)
    assert (found.faults, bounds_of(found.floor.fixtures)) == ([], gondolas(7))
    assert {f.type for f in found.floor.fixtures} == {"aisle"}
    assert found.ignored == [
        "the layer 'CHILLER', which is frozen (2 entities)",
        "the layer 'FREEZER', which is off (1 entity)",
        "the layer 'SHELVES', whose name means nothing (1 entity)",
        "the paper space 'Layout1' (1 entity)",
        "what is hidden on the layer 'AISLE' (1 entity)",
    ]


def test_a_reference_is_named_until_it_is_saved_beside_the_drawing(tmp_path):
    document, space = shop()
    document.add_xref_def("C:\\Plans\\Shelves.dwg", "X")
    space.add_blockref("X", (7, 3), **on("XREFS"))
    (fault,) = review(document, tmp_path).faults
    assert "Shelves.dwg' is missing. Save it as Shelves.dxf beside" in str(fault)
    other = ezdxf.new()
    other.header["$INSBASE"] = (1, 1, 0)
    rectangle(other.modelspace(), "AISLE", 1, 1, 2, 7)
    rectangle(other.modelspace(), "CHILLER", 4, 1, 5, 7)
    other.layers.add("CHILLER").freeze()
    other.saveas(tmp_path / "shelves.dxf")
    assert bounds_of(sound(document, tmp_path).fixtures) == gondolas(7)


def double_lines(space, capped):
    for t in (0, 0.3):
        lines(space, "OUTLINE", [(2.5, -t), (20 + t, -t), (20 + t, 12 + t), (-t, 12 + t), (-t, -t), (0.5, -t)])
    for x in (0.5, 2.5) if capped else ():
        lines(space, "OUTLINE", [(x, 0), (x, -0.3)])


BAND = shapely.box(-0.3, -0.3, 20.3, 12.3) - shapely.box(0, 0, 20, 12) - shapely.box(0.5, -1, 2.5, 1)
WALLS = {
    "one line": lambda s: lines(s, "OUTLINE", [(2.5, 0), (20, 0), (20, 12), (0, 12), (0, 0), (0.5, 0)]),
    "shop front": lambda s: lines(s, "WALLS", [(7, 0), (20, 0), (20, 12), (0, 12), (0, 0), (0.5, 0)]),
    "in a frame": lambda s: (double_lines(s, True), rectangle(s, "OUTLINE", -9, -9, 40, 30)),
    "open double lines": lambda s: double_lines(s, False),
    "capped double lines": lambda s: double_lines(s, True),
    "one polygon": lambda s: s.add_lwpolyline(BAND.exterior.coords, **on("OUTLINE")),
    "hatch": lambda s: hatch(s, "OUTLINE", BAND.exterior.coords),
    "closed hatch": lambda s: hatch(s, "OUTLINE", box(-0.3, -0.3, 20.3, 12.3), box(0, 0, 20, 12)),
    "pieces": lambda s: [
        rectangle(s, "OUTLINE", *piece)
        for piece in (
            (-0.3, -0.3, 0, 12.3),
            (0, 12, 9, 12.3),
            (10, 12, 20, 12.3),
            (20, -0.3, 20.3, 12.3),
            (2, -0.3, 20, 0),
        )
    ],
    "with a door's swing": lambda s: (double_lines(s, True), s.add_arc((2.5, -0.3), 1, 180, 270, **on("OUTLINE"))),
}


@pytest.mark.parametrize("walls", WALLS)
def test_walls_with_gaps_for_doors_are_the_outline(tmp_path, walls):
    document, space = shop(outline=False)
    WALLS[walls](space)
    floor = sound(document, tmp_path)
    assert floor.geometry.symmetric_difference(shapely.box(0, 0, 20, 12)).area < 0.02
    assert (floor.obstacles, bounds_of(floor.fixtures)) == ([], GONDOLA)


@pytest.mark.parametrize("layer", ["OUTLINE", "OBSTACLES"])
def test_a_partition_drawn_as_a_line_is_walked_round(tmp_path, layer):
    document, space = shop()
    lines(space, layer, [(10, 0), (10, 10)])
    floor = sound(document, tmp_path)
    assert floor.geometry.area == pytest.approx(240, abs=0.01)
    assert walks_of(floor).distance.over(["entrance", "exit"])[0, 1] > 2 * (8**2 + 10**2) ** 0.5


def test_a_back_room_is_no_part_of_the_floor(tmp_path):
    document, space = shop()
    lines(space, "OUTLINE", [(14, 12), (14, 8), (20, 8)])
    floor = sound(document, tmp_path)
    assert (floor.geometry.area, floor.obstacles) == (pytest.approx(240 - 24, abs=0.01), [])


def test_doors_of_several_entities_count_once_and_a_bank_of_tills_as_each(tmp_path):
    document, space = shop(doors=False)
    lines(space, "ENTRANCES", [(1, 0), (2, 0), (2, 1)])
    space.add_arc((2, 0), 1, 90, 180, **on("ENTRANCES"))
    lines(space, "TILLS", loop(9, 0, 9.8, 2))
    hatch(space, "TILLS", box(9, 0, 9.8, 2))
    for x in (0, 2):
        rectangle(document.blocks.get("BANK") or block(document, "BANK"), "0", x, 0, x + 0.8, 2)
    space.add_blockref("BANK", (12, 0), **on("TILLS"))
    floor = sound(document, tmp_path)
    assert (len(floor.entrances), sorted(till.x for till in floor.tills), len(floor.obstacles)) == (
        1,
        [9.4, 12.4, 14.4],
        3,
    )


def test_attributes_marks_and_layers_give_islands_heights_exits_and_gates(tmp_path):
    document, space = shop(4, 1000)
    for x, attributes in (
        (6, {"FACING": "all", "HEIGHT": "900", "SLOTS": "2"}),
        (9, {"FACING": "left", "HEIGHT": "1,8"}),
    ):
        insert = space.add_blockref("UNIT", (x * 1000, 3000), **on("AISLE"))
        for tag, text in attributes.items():
            insert.add_attrib(tag, text)
    space.add_circle((14000, 6000), 750, **on("FIXTURE-table"))
    space.add_point((20000, 1000), **on("EXITS"))
    lines(space, "GATES", [(0, 5000), (2000, 5000)])
    lines(space, "FACING", [(1000, 4500), (1000, 5500)])
    floor = sound(document, tmp_path)
    assert [(f.facing, f.height, f.slots) for f in floor.fixtures[2:]] == [
        ("all", 0.9, 2),
        (180, 1.8, 5),
        ("all", None, 1),
    ]
    assert [(g.x, g.y, g.facing, g.length) for g in floor.gates] == [(1, 5, 90, 2)]
    assert (len(floor.tills), len(floor.exits)) == (1, 1)


@pytest.mark.parametrize("metre", [1, 1000])
def test_doors_and_the_outline_may_be_written_beside_a_drawing(tmp_path, metre):
    doors = {key: [{"x": x * metre, "y": 0}] for key, x in (("entrances", 1), ("tills", 18), ("exits", 19))}
    floor = sound(shop(4, 1000, outline=False, doors=False)[0], tmp_path, width=20 * metre, depth=12 * metre, **doors)
    assert bounds_of([floor, *floor.entrances, *floor.tills, *floor.exits]) == [
        (0, 0, 20, 12),
        *((x, 0, x, 0) for x in (1, 18, 19)),
    ]


def holds_itself(d, s):
    block(d, "LOOP", ("LOOP", (1, 0)))
    s.add_blockref("LOOP", (7, 3), **on("AISLE"))


def on_paper(d, s):
    for entity in list(s):
        s.move_to_layout(entity, d.layout("Layout1"))


@pytest.mark.parametrize(
    ("habit", "words"),
    [
        (holds_itself, "the block 'LOOP' contains itself"),
        (lambda d, s: s.add_line((float("nan"), 0), (1, 1), **on("AISLE")), "LINE with the handle"),
        (on_paper, "drawn in the paper space 'Layout1'"),
        (lambda d, s: s.add_blockref("GONE", (7, 3), **on("AISLE")), "'GONE' is used but not defined"),
        (lambda d, s: s.add_blockref(block(d, "B").name, (7, 3), **on("AISLE")), "has nothing drawn in it"),
        (lambda d, s: setattr(s.add_region(**on("OBSTACLES")), "sat", ["400 0 1 0"]), "a REGION cannot be read"),
        (lambda d, s: lines(s, "GATES", [(0, 5), (2, 5)]), "does not say which way"),
        (lambda d, s: rectangle(s, "AISLE", 1, 2, 6, 10), "overlaps"),
        (
            lambda d, s: s.add_lwpolyline([(6, 3), (9, 6), (9, 3), (6, 6)], close=True, **on("OBSTACLES")),
            "crosses itself",
        ),
        (lambda d, s: s.add_blockref("UNIT", (7, 3), **on("AISLE")).add_attrib("HEIGHT", "tall"), "HEIGHT is 'tall'"),
    ],
)
def test_what_cannot_be_read_is_a_fault(tmp_path, habit, words):
    document, space = shop()
    habit(document, space)
    assert words in str(review(document, tmp_path).faults[0])
