"""What a block stands for: one thing with its detail, or a group of several."""

import re
from dataclasses import replace
from functools import lru_cache
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from aislewise.store.floor.cad.areas import breadth, closed_over, closed_shapes, groups, is_rectangle
from aislewise.store.floor.cad.items import DOORS, FIXTURE, THINGS, UNKNOWN, Item

_APART = {FIXTURE: 0.25, "obstacle": 0.25, "slot": 0.25, "till": 0.55, "entrance": 2.5, "exit": 2.5, "gate": 2.5}
"""Metres between the parts of a block beyond which they are separate things."""
_NOT_A_BODY = re.compile(
    r"clear|clr|swing|zone|access(?!or)|dims?\b|dimension|anno|note|text(?!il)|defpoints", re.IGNORECASE
)
SMALL_M = 4.0


def block_items(marker: Item, attributes: dict[str, Any], parts: list[Item], metre: float) -> list[Item]:
    """The items for a block at ``marker``, given its ``parts``. Each thing in it becomes one item: its footprint."""
    if marker.role not in _APART:
        # Inserted on a layer of no meaning, it is whatever its parts' layers say.
        things = [part for part in parts if part.role in THINGS and part.form != "text"]
        if not attributes or len({part.layer for part in things}) != 1:
            return parts
        marker = replace(things[0], properties={k: v for k, v in things[0].properties.items() if k == "type"})
    body = _body(marker, bool(attributes), parts)
    taken = set(map(id, body))
    # A text in a block is the same in every copy, so it names none of them.
    rest = [p for p in parts if id(p) not in taken and not (p.form == "text" and p.role == marker.role)]
    prints = [p for group in groups(body, _APART[marker.role] * metre) for p in _footprints(group, marker.role, metre)]
    if not parts or (not prints and marker.role in DOORS and not any(part.role in THINGS for part in rest)):
        prints = [marker.geometry]
    found = [replace(marker, geometry=p, properties=marker.properties | attributes, form="block") for p in prints]
    if len(found) > 1 and "name" in attributes:
        named = ({"name": f"{attributes['name']}.{number}"} for number in range(1, len(found) + 1))
        found = [replace(item, properties=item.properties | name) for item, name in zip(found, named, strict=True)]
    return found + rest


def _body(marker: Item, is_described: bool, parts: list[Item]) -> list[Item]:
    """The parts that draw the block itself: those on its layer or, failing that, on layers of the block's maker."""
    shapes = [part for part in parts if part.form != "text"]
    # An inner block with attributes is a thing of its own, unless the outer one describes the whole.
    loose = [p for p in shapes if is_described or p.form != "block" or p.properties == marker.properties]
    own = [part for part in loose if part.layer == marker.layer]
    if any(part.role in DOORS and part.role != marker.role for part in shapes) and marker.role not in DOORS:
        return own  # a whole plan, which happened to be inserted on this layer
    # A chiller's own layer says more than the layer that its block is on. FIXTURES says less.
    others = [
        part
        for part in loose
        if part.layer != marker.layer
        and part.role in (marker.role, UNKNOWN, "outline")
        and (is_described or part.properties.get("type", "aisle") == "aisle")
    ]
    others = [part for part in others if not _NOT_A_BODY.search(part.layer)]
    drawn = [part for part in shapes if part.layer == marker.layer]
    return own if _hull(drawn).area > 0.15 * _hull(others).area else own + others


def _hull(parts: list[Item]) -> BaseGeometry:
    return shapely.multipoints(shapely.get_coordinates([part.geometry for part in parts])).convex_hull


def _footprints(group: list[Item], role: str, metre: float) -> list[BaseGeometry]:
    """Of parts that lie close together. Copies of a block that differ only in position are worked out once."""
    origin = shapely.get_coordinates(group[0].geometry)[0]
    shapes = shapely.transform([part.geometry for part in group], lambda xy: (xy - origin).round(8))
    found = _footprints_at_origin(tuple(zip(shapes, (part.form for part in group), strict=True)), role, metre)
    return list(shapely.transform(found, lambda xy: xy + origin))


@lru_cache(maxsize=256)
def _footprints_at_origin(parts: tuple[tuple[BaseGeometry, str], ...], role: str, metre: float) -> list[BaseGeometry]:
    # As one layer's, so that lines on several of the maker's layers close a shape together.
    group = [Item(geometry, "", role, form=form) for geometry, form in parts]
    hull = _hull(group)
    if role == "gate" and len(group) == 1:
        return [group[0].geometry]
    if role not in (FIXTURE, "obstacle"):
        return [hull]
    pieces = [item.geometry for item in closed_shapes(group, metre)[0]]
    solid = closed_over(shapely.union_all(shapely.make_valid(pieces)), _APART[role] * metre)
    if role == "obstacle" and hull.length > 4 * SMALL_M * metre:
        return [part.geometry for part in group]
    if solid.area < 0.3 * hull.area and (not pieces or breadth(hull) < SMALL_M * metre):
        return [hull]
    if solid.geom_type == "Polygon" and (role == "obstacle" or is_rectangle(solid)):
        return [solid]
    if is_rectangle(hull) and solid.area > 0.75 * hull.area:
        return [hull]
    return [piece for piece in pieces if breadth(piece) > 0.1 * metre] or [hull]
