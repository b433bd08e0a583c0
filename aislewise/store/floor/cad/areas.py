"""Closed shapes from what is drawn: polygons, fills and loose lines, without their copies and inner detail."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from aislewise.store.floor.cad.items import Item
from aislewise.store.floor.space import components, segments_of, unit_vectors

# In metres: the grid that ends of lines snap to, the gap at a corner that still closes, and sizes of fixtures.
SNAP, SLOPPY, THINNEST, DEEPEST = 0.001, 0.04, 0.25, 3.0


def breadth(shape: BaseGeometry) -> float:
    """The short side of the smallest rectangle round it."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(shape))
    return float(np.linalg.norm(np.diff(corners, axis=0), axis=1).min()) if len(corners) == 5 else 0.0


def is_rectangle(shape: BaseGeometry, least: float = 0.9) -> bool:
    """Whether it fills at least that share of the smallest rectangle round it."""
    return bool(shape.is_valid and shape.area >= least * shapely.oriented_envelope(shape).area > 0)


def square_buffer(shape: Any, distance: float) -> Any:
    return shapely.buffer(shape, distance, cap_style="square", join_style="mitre")


def closed_over(shape: BaseGeometry, gap: float) -> BaseGeometry:
    """With every gap and notch up to that width filled in."""
    return square_buffer(square_buffer(shape, gap / 2), -gap / 2)


def groups(items: list[Item], apart: float) -> list[list[Item]]:
    """In the order drawn: the sets of items that are linked by gaps of at most ``apart``."""
    if not items:
        return []
    shapes = shapely.make_valid([item.geometry for item in items])
    labels = components(len(items), shapely.STRtree(shapes).query(shapes, "dwithin", apart).T)
    found = defaultdict(list)
    for label, item in zip(labels.tolist(), items, strict=True):
        found[label].append(item)
    return list(found.values())


def without_holes(shape: BaseGeometry) -> list[BaseGeometry]:
    """The shape as polygons that have no holes, by cutting through each."""
    pieces = []
    for part in (part for part in shapely.get_parts(shape) if part.area):
        if not part.interiors:
            pieces.append(part)
            continue
        (x0, y0, x1, y1), x = part.bounds, shapely.Polygon(part.interiors[0]).representative_point().x
        for half in (shapely.box(x0, y0, x, y1), shapely.box(x, y0, x1, y1)):
            pieces += without_holes(part.intersection(half))
    return pieces


def closed_shapes(items: list[Item], metre: float, walls: Sequence[BaseGeometry] = ()) -> tuple[list[Item], list[Item]]:
    """The areas that the items draw, and the lines that are part of none.

    Lines may close a shape against another shape, or against one of the ``walls``.
    """
    areas = [item for item in items if item.geometry.geom_type == "Polygon" and item.form != "fill"]
    lines = [item for item in items if item.geometry.geom_type == "LineString"]
    for layer in dict.fromkeys(line.layer for line in lines):
        # Lines inside a closed shape are its detail: shelves, doors, hatching.
        own = _uncovered([line for line in lines if line.layer == layer], areas, metre)
        areas += [area for group in groups(own, SLOPPY * metre) for area in _enclosed(group, metre)]
    areas += _unbounded([item for item in items if item.form == "fill"], areas, metre)
    for group in groups(_unused(lines, areas, metre), SLOPPY * metre):
        areas += _leaning(group, [*walls, *(area.geometry.boundary for area in areas)], metre)
    return _outermost(areas, metre), _unused(lines, areas, metre)


def _near(areas: list[Item], distance: float) -> BaseGeometry:
    near = shapely.union_all(shapely.make_valid([area.geometry for area in areas])).buffer(distance)
    shapely.prepare(near)
    return near


def _uncovered(lines: list[Item], areas: list[Item], metre: float) -> list[Item]:
    near = _near(areas, 10 * SNAP * metre)
    return [line for line in lines if not near.covers(line.geometry)]


def _unused(lines: list[Item], areas: list[Item], metre: float) -> list[Item]:
    """Lines that neither bound an area nor lie in one. A door's swing is never missed."""
    near = _near(areas, SLOPPY * metre) if lines else shapely.Polygon()
    lines = [line for line in lines if line.form != "swing"]
    return [line for line in lines if line.geometry.intersection(near).length < 0.5 * line.geometry.length]


def _cells(lines: Sequence[BaseGeometry], metre: float) -> list[BaseGeometry]:
    """The smallest areas that lines enclose. Each line is carried on a little, to close corners that just miss."""
    tips = np.concatenate([segments_of(line)[[0, -1]] for line in lines if line.length > 1e-5] or [np.empty((0, 2, 2))])
    tips[::2] = tips[::2, ::-1]
    # An end that meets another line needs no help.
    meeting = shapely.STRtree(lines).query(shapely.points(tips[:, 1]), "dwithin", SNAP * metre / 2)[0]
    tips = tips[np.bincount(meeting, minlength=len(tips)) < 2]
    ends = tips[:, 1]
    stubs = np.stack([ends, ends + unit_vectors(ends - tips[:, 0]) * SLOPPY * metre], axis=1)
    # Ends that pass each other by are joined directly.
    a, b = shapely.STRtree(shapely.points(ends)).query(shapely.points(ends), "dwithin", SLOPPY * metre)
    missed = (a < b) & ~shapely.intersects(shapely.linestrings(stubs[a]), shapely.linestrings(stubs[b]))
    joins = np.concatenate([stubs, np.stack([ends[a], ends[b]], axis=1)[missed]])
    noded = shapely.union_all([*lines, *shapely.linestrings(joins)], grid_size=SNAP * metre)
    cells = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
    return [cell.simplify(2 * SNAP * metre) for cell in cells if cell.area > (SLOPPY * metre) ** 2]


def _enclosed(lines: list[Item], metre: float) -> list[Item]:
    """Each cell is an area, unless some are too thin or crooked for that: then the lines are one shape's detail."""
    cells = _cells([line.geometry for line in lines], metre)
    sound = [cell for cell in cells if is_rectangle(cell) and breadth(cell) >= THINNEST * metre]
    whole = list(shapely.get_parts(closed_over(shapely.union_all(cells), 4 * SNAP * metre)))
    if all(map(is_rectangle, whole)):
        # Two faces back to back are half as deep as the whole. Anything much thinner is a shelf or a spine.
        deep = max(map(breadth, whole), default=0)
        has_shelves = deep <= DEEPEST * metre and any(breadth(cell) < 0.36 * deep for cell in sound)
        cells = whole if has_shelves or len(sound) < len(cells) else cells
    else:
        cells = whole if sum(shapely.area(sound)) < 0.7 * sum(shapely.area(cells)) else sound
    return [replace(lines[0], geometry=cell, form="shape") for cell in cells]


def _unbounded(fills: list[Item], areas: list[Item], metre: float) -> list[Item]:
    """The fills that do not merely colour other shapes. Triangles that touch are one."""
    drawn = _near(areas, 0) if fills else shapely.Polygon()
    fills = [fill for fill in fills if fill.geometry.intersection(drawn).area < 0.8 * fill.geometry.area]
    found = [fill for fill in fills if len(fill.geometry.exterior.coords) > 4]
    for group in groups([fill for fill in fills if len(fill.geometry.exterior.coords) <= 4], SNAP * metre):
        whole = closed_over(shapely.union_all([fill.geometry for fill in group]), 4 * SNAP * metre)
        found += [replace(group[0], geometry=part) for part in shapely.get_parts(whole)]
    return found


def _leaning(lines: list[Item], others: list[BaseGeometry], metre: float) -> list[Item]:
    """Rectangles of which the ``lines`` draw most, and some of the ``others`` the rest."""
    drawn = shapely.union_all([line.geometry for line in lines]).buffer(SLOPPY * metre)
    touched = [part for other in others if other.intersects(drawn) for part in shapely.get_parts(other)]
    return [
        replace(lines[0], geometry=cell, form="shape")
        for cell in (_cells([*(line.geometry for line in lines), *touched], metre) if touched else [])
        if is_rectangle(cell)
        and breadth(cell) <= DEEPEST * metre
        and cell.boundary.intersection(drawn).length > 0.5 * cell.length
    ]


def _outermost(areas: list[Item], metre: float) -> list[Item]:
    """Without the shapes that repeat another of their type, or lie in one that is small enough to be a fixture."""
    if not areas:
        return []
    shapes = shapely.make_valid([area.geometry for area in areas])
    pairs = shapely.STRtree(shapes).query(square_buffer(shapes, 10 * SNAP * metre), "covers").T.tolist()
    covering, dropped = set(map(tuple, pairs)), set()
    contents = defaultdict(list)
    for outer, inner in pairs:
        if (inner, outer) not in covering:
            contents[outer].append(inner)
    solid = {outer for outer, inner in contents.items() if _is_one_thing(shapes[outer], shapes[inner], metre)}
    for outer, inner in pairs:
        big, small = areas[outer].properties, areas[inner].properties
        if outer == inner or not small.items() <= big.items():
            continue
        if (inner, outer) in covering:
            dropped |= {inner} if outer < inner or small != big else set()
        elif outer in solid:
            dropped.add(inner)
    return [area for i, area in enumerate(areas) if i not in dropped]


def _is_one_thing(outer: BaseGeometry, contents: Any, metre: float) -> bool:
    """Whether its ``contents`` are detail. They are not if it is a frame round shelves with a way between them."""
    if (deep := breadth(outer) / metre) <= 1.7 or deep > DEEPEST:
        return deep <= DEEPEST
    inner = shapely.union_all(contents)
    return bool(inner.convex_hull.difference(inner).buffer(-0.4 * metre).is_empty or inner.area < 0.25 * outer.area)
