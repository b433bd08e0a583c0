"""A floor from a DXF drawing with named layers."""

from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from aislewise.drawing.dxf import APPLICATION
from aislewise.errors import listing
from aislewise.names import folded
from aislewise.store.floor.cad.areas import SLOPPY, closed_shapes, groups, square_buffer, without_holes
from aislewise.store.floor.cad.beside import in_floor_units
from aislewise.store.floor.cad.doors import arrow_of, door_keys, gate_keys, one_each
from aislewise.store.floor.cad.files import open_drawing
from aislewise.store.floor.cad.fixtures import DrawnFixtures
from aislewise.store.floor.cad.items import FIXTURE, THINGS, UNKNOWN, Item, Sheet, label_in, own_name, role_of
from aislewise.store.floor.cad.outline import GAPS, PARTITION, find_outline
from aislewise.store.floor.cad.scan import Scan
from aislewise.store.floor.cad.units import Scale, doubt
from aislewise.store.floor.draft import Draft
from aislewise.store.floor.faults import Fault
from aislewise.store.floor.fixtures import SLOT_LENGTH_M
from aislewise.store.floor.written import Drawn

SMALLEST_COUNTER_M2 = 0.3


def read_drawing(way: Drawn, draft: Draft) -> None:
    """Puts what is drawn, and what is written beside the drawing, into the ``draft``."""
    scan = _scan(way, draft)
    sheet, metre = Sheet(scan.items), scan.scale.metre
    draft.unit = scan.scale.unit
    draft.faults += scan.faults
    draft.ignored += scan.ignored
    way = in_floor_units(way, scan.scale, [item.geometry for item in scan.items], draft)
    walls = [wall.geometry.boundary if wall.geometry.area else wall.geometry for wall in sheet.shapes("outline")]
    bodies = _bodies(sheet, walls, metre, draft)
    inner_walls = _outline(way, scan, bodies, draft)
    if not bodies:
        draft.faults.append(_nothing_drawn(scan, "fixture", "FIXTURES"))
        draft.incomplete.add("fixtures")
    counters, marks = _doors(sheet, bool(way.tills), metre, draft)
    obstacles = [*_obstacles(sheet, metre, draft), *inner_walls, *counters]
    for item in obstacles:
        name = label_in(item.geometry, sheet.texts("obstacle"))
        draft.add("obstacles", {"name": name, "outline": _corners(item.geometry)}, place=item.place)
    way.add_things(draft)
    solid = [item.geometry for item in (*bodies, *draft.things["obstacles"])]
    room = shapely.Polygon(draft.outline) if draft.outline else shapely.GeometryCollection(solid).envelope.buffer(metre)
    free = room.difference(shapely.union_all(shapely.make_valid(solid)))
    shapely.prepare(free)
    DrawnFixtures(sheet, marks, free, scan.scale, way.slot_length or SLOT_LENGTH_M * metre).add_to(draft, bodies)


def _scan(way: Drawn, draft: Draft) -> Scan:
    """In the unit given or declared. Where the sizes speak against that, it is a fault, and the likely unit is used."""
    document, meanings = open_drawing(way.drawing), way.layers
    is_ours = APPLICATION in document.appids
    stated = (
        Scale.named(way.unit, is_ours) if way.unit else Scale.declared(document.header.get("$INSUNITS", 0), is_ours)
    )
    # A file older than DXF 2000 has no place for a unit, whatever a library fills in.
    stated = stated if way.unit or document.loaded_dxfversion >= "AC1015" else None
    scan = Scan(way.drawing, document, stated or Scale.named("m"), meanings)
    building = [name for name in scan.layers if folded(own_name(name)) == "walls" and _is_unknown(name, scan)]
    if building and way.corners is None and not Sheet(scan.items).shapes("outline"):
        draft.notes.append(f"There is no OUTLINE, so the layer {listing(building)} is taken for it.")
        meanings = meanings | dict.fromkeys(building, "outline")
        scan = Scan(way.drawing, document, scan.scale, meanings)
    if way.unit or (is_ours and stated):
        return scan
    bodies = [body.geometry for body in closed_shapes(Sheet(scan.items).shapes(FIXTURE), _tolerance(scan))[0]]
    if bodies and (found := doubt(scan.scale, stated is not None, bodies, [item.geometry for item in scan.items])):
        fault, likely = found
        draft.faults.append(fault)
        return Scan(way.drawing, document, Scale.named(likely), meanings) if likely else scan
    if stated is None:
        draft.notes.append("The drawing has no unit, and is read in metres. If that is wrong, set `unit`.")
    return scan


def _tolerance(scan: Scan) -> float:
    """A stand-in for the metre while the unit is in doubt: no more than suits a drawing of this size."""
    x0, y0, x1, y1 = shapely.total_bounds([item.geometry for item in scan.items] or [shapely.Point(0, 0)])
    return float(min(scan.scale.metre, max(x1 - x0, y1 - y0) / 5) or scan.scale.metre)


def _is_unknown(layer: str, scan: Scan) -> bool:
    return role_of(layer, {folded(name): word for name, word in scan.meanings.items()})[0] == UNKNOWN


def _nothing_drawn(scan: Scan, what: str, layer: str, other_remedy: str = "") -> Fault:
    on_paper = [
        layout.name
        for layout in scan.document.layouts
        if not layout.is_modelspace
        and any(not _is_unknown(e.dxf.layer, scan) for e in layout if e.dxf.is_supported("layer"))
    ]
    if on_paper and not any(item.role in THINGS for item in scan.items):
        cause = f"there is no {what} in model space: the plan is drawn in the paper space {listing(on_paper)}"
        return Fault(cause, remedy="Move it to model space (CHSPACE or EXPORTLAYOUT), at full size")
    remedy = f"Draw on a layer called {layer} that is on and thawed, or say what your layers hold in [floor.layers]"
    layers = f"on the layers {listing(sorted(scan.layers), 20)}" if scan.layers else "in the drawing, which is empty"
    return Fault(f"there is no {what} {layers}", remedy=remedy + other_remedy)


def _bodies(sheet: Sheet, walls: list[BaseGeometry], metre: float, draft: Draft) -> list[Item]:
    """The fixtures' shapes. Whatever else is on their layers is a fault, or is listed as ignored."""
    bodies, lines = closed_shapes(sheet.shapes(FIXTURE), metre, walls)
    for group in groups(lines, SLOPPY * metre):
        line = replace(group[0], geometry=shapely.union_all([item.geometry for item in group]))
        draft.faults.append(
            line.fault("this line is not part of a closed shape", "Close it, or move it to another layer")
        )
    for item in (*sheet.shapes(FIXTURE), *sheet.shapes("obstacle")):
        if item.geometry.geom_type == "Point" and item.form == "block":
            draft.faults.append(item.fault("this block has nothing drawn in it", "Draw its footprint, or remove it"))
        elif item.geometry.geom_type == "Point":
            draft.ignored.append(f"the point on the {item.place}")
    return bodies


def _outline(way: Drawn, scan: Scan, bodies: list[Item], draft: Draft) -> list[Item]:
    """Sets the outline, to the written one if there is one. Returns the walls within it."""
    walls = Sheet(scan.items).shapes("outline")
    if way.corners is not None:
        draft.set_outline(way.corners, "floor")
        draft.ignored += [f"the layer {name!r}, since the outline is written" for name in {w.layer: 0 for w in walls}]
        return []
    if (found := find_outline(walls, [body.geometry for body in bodies], scan.scale.metre)) is None:
        written = ", or write its corners as `outline` in [floor]"
        if walls:
            cause = (
                f"there is no closed outline: the lines on {listing({w.layer: 0 for w in walls})} leave the floor open"
            )
            remedy = f"Close any gap wider than {GAPS[-1]:.0f} m{written}"
            at = shapely.GeometryCollection([w.geometry.boundary if w.geometry.area else w.geometry for w in walls])
            draft.faults.append(Fault(cause, remedy=remedy, at=at))
        else:
            draft.faults.append(_nothing_drawn(scan, "closed outline", "OUTLINE", written))
        return []
    draft.set_outline(_corners(found.edge), f"layer {walls[0].layer!r}")
    if found.had_gaps:
        draft.notes.append("Gaps in the outer walls are taken for doors, and closed.")
    return [replace(walls[0], geometry=shape) for shape in found.obstacles]


def _obstacles(sheet: Sheet, metre: float, draft: Draft) -> list[Item]:
    """Closed shapes, and any other line as a rail or a thin wall."""
    areas, lines = closed_shapes(sheet.shapes("obstacle"), metre)
    if lines:
        layers = listing(dict.fromkeys(line.layer for line in lines))
        draft.notes.append(f"Lines on {layers} that close no shape are taken for rails or thin walls.")
    areas += [replace(line, geometry=square_buffer(line.geometry, PARTITION * metre / 2)) for line in lines]
    return [
        replace(area, geometry=piece)
        for area in areas
        for piece in (without_holes(area.geometry) if area.geometry.is_valid else [area.geometry])
    ]


def _doors(sheet: Sheet, tills_are_written: bool, metre: float, draft: Draft) -> tuple[list[Item], list[BaseGeometry]]:
    """Adds the doors and gates. Returns the tills' counters, and the lines on FACING that are no gate's."""
    doors = {role: one_each(sheet.shapes(role), metre) for role in ("entrance", "till", "exit")}
    for role, items in doors.items():
        for item in items:
            draft.add(f"{role}s", door_keys(item), place=item.place)
    marks = sheet.shapes("facing")
    for gate in one_each(sheet.shapes("gate"), metre):
        arrow = arrow_of(gate, marks, metre)
        marks = [mark for mark in marks if mark is not arrow]
        with draft.attempt("gates"):
            draft.add("gates", gate_keys(gate, arrow), place=gate.place)
    tills = doors["till"] or ([] if tills_are_written else doors["exit"])
    counters = [till for till in tills if till.geometry.area > SMALLEST_COUNTER_M2 * metre**2]
    return counters, [mark.geometry.boundary if mark.geometry.area else mark.geometry for mark in marks]


def _corners(polygon: BaseGeometry) -> list[list[float]]:
    corners: list[list[float]] = np.round(polygon.exterior.coords[:-1], 6).tolist()
    return corners
