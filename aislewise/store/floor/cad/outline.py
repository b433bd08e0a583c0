"""The floor's edge from the walls of a drawing, which may be thick, in pieces, and open at the doors."""

from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from aislewise.store.floor.cad.areas import SNAP, closed_over, square_buffer, without_holes
from aislewise.store.floor.cad.items import Item

# In metres.
GAPS = (0.1, 1.3, 2.6, 4.6, 8.1)
"""The widths of opening that are closed, tried in turn until the walls hold the fixtures."""
THICKEST_WALL, HAIR, PARTITION = 0.58, 1e-4, 0.02


class Outline(NamedTuple):
    edge: BaseGeometry
    obstacles: list[BaseGeometry]
    """The walls and closed rooms within the edge."""
    had_gaps: bool = False


def find_outline(walls: list[Item], fixtures: list[BaseGeometry], metre: float) -> Outline | None:
    """The smallest space within the ``walls`` that holds most of the ``fixtures``. None if they enclose nothing."""
    centres = shapely.centroid(fixtures)
    shapes = [wall.geometry for wall in walls if wall.form != "swing" and wall.geometry.length]
    rings = [shapely.Polygon(ring) for ring in shapely.get_rings(shapes)] if shapes else []
    lines = [shape for shape in shapes if shape.geom_type == "LineString"]

    def merit(space: BaseGeometry) -> tuple[int, float]:
        held = int(shapely.contains(space, centres).sum())
        return held, -space.area if held else space.area

    best = max((ring for ring in rings if ring.is_valid), key=merit, default=None)
    if best is not None and (not fixtures or merit(best)[0] > len(fixtures) / 2):
        # A line round the site, or a frame round the sheet, is not the building.
        within = best.buffer(-THICKEST_WALL * metre)
        building = find_outline([wall for wall in walls if within.contains(wall.geometry)], fixtures, metre)
        if building and fixtures and merit(building.edge)[0] >= merit(best)[0]:
            return building
        inner = [ring for ring in rings if ring.is_valid and best.contains_properly(ring)]
        others = [*lines, *(ring.exterior for ring in rings if ring not in inner)]
        if not shapely.intersects(best.buffer(-0.05 * metre), others).any():
            return Outline(best, inner)
    if not shapes:
        return None
    drawn = shapely.union_all(square_buffer([*lines, *(ring.exterior for ring in rings)], HAIR * metre))
    solid = drawn.union(closed_over(drawn, THICKEST_WALL * metre))
    found: list[tuple[BaseGeometry, float]] = []
    for gap in GAPS:
        if (room := max(_rooms(solid, gap * metre, metre), key=merit, default=None)) is not None:
            found.append((room, gap))
            if fixtures and merit(room)[0] == len(fixtures):
                break
    if not found:
        return None
    room, gap = max(found, key=lambda pair: merit(pair[0])[0] if fixtures else round(pair[0].area / metre**2))
    return None if fixtures and not merit(room)[0] else _with_partitions(room, gap > GAPS[0], metre)


def _rooms(walls: BaseGeometry, gap: float, metre: float) -> list[BaseGeometry]:
    """The spaces within the walls, once their outer openings up to ``gap`` wide are shut."""
    thickened = shapely.get_parts(square_buffer(walls, gap / 2))
    building = square_buffer(shapely.union_all([shapely.Polygon(part.exterior) for part in thickened]), -gap / 2)
    # A doorway is the depth of its wall, and is no part of the room.
    fillings = shapely.get_parts(closed_over(walls, gap).difference(square_buffer(walls, HAIR * metre / 10)))
    doorways = [
        square_buffer(piece, HAIR * metre / 5)
        for piece in fillings
        if piece.dwithin(building.boundary, SNAP * metre) and piece.buffer(-THICKEST_WALL * metre / 2).is_empty
    ]
    spaces = shapely.get_parts(building.difference(shapely.union_all([walls, *doorways])))
    return [space for space in spaces if not space.buffer(-THICKEST_WALL * metre / 2).is_empty]


def _with_partitions(room: BaseGeometry, had_gaps: bool, metre: float) -> Outline:
    """The room with a plain edge, and the walls that reach into it as obstacles."""
    whole = max(shapely.get_parts(closed_over(room, 1.05 * THICKEST_WALL * metre)), key=lambda part: part.area)
    filled = shapely.Polygon(whole.exterior)
    inside = shapely.get_parts(filled.difference(square_buffer(room, HAIR * metre / 2)))
    edge = shapely.set_precision(square_buffer(filled, HAIR * metre).simplify(2 * SNAP * metre), HAIR)
    rim = filled.exterior.buffer(PARTITION * metre)
    obstacles = [
        piece
        for part in inside
        if part.length > 0.2 * metre and not rim.covers(part)
        for piece in without_holes(square_buffer(part, PARTITION * metre / 4).simplify(SNAP * metre))
    ]
    return Outline(edge, obstacles, had_gaps)
