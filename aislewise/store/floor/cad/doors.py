"""Entrances, tills, exits and gates from the points, lines and shapes that mark them."""

import math
from dataclasses import replace

import numpy as np
import shapely

from aislewise.documents import Document
from aislewise.store.floor.cad.areas import SLOPPY, closed_shapes, groups
from aislewise.store.floor.cad.items import Item

MARK_REACH = 0.15
"""Metres within which a line on FACING belongs to a thing."""


def one_each(items: list[Item], metre: float) -> list[Item]:
    """An item for each door, however many entities draw it."""
    whole = [item for item in items if item.form == "block" or item.geometry.geom_type == "Point"]
    taken = set(map(id, whole))
    areas, lines = closed_shapes([item for item in items if id(item) not in taken], metre)
    drawn = [item.geometry for item in (*areas, *whole) if item.geometry.area]
    for group in groups(lines + [item for item in items if item.form == "swing"], SLOPPY * metre):
        straight = [item.geometry for item in group if item.form != "swing"]
        joined = shapely.union_all(straight or [item.geometry for item in group])
        if not shapely.dwithin(joined, drawn, SLOPPY * metre).any():
            areas.append(replace(group[0], geometry=joined))
    return [*whole, *areas]


def door_keys(item: Item) -> Document:
    centre = item.geometry.centroid
    name = item.properties.get("door", item.properties.get("name", ""))
    return {"name": name, "x": round(centre.x, 6), "y": round(centre.y, 6), "share": item.properties.get("share", 1)}


def arrow_of(gate: Item, marks: list[Item], metre: float) -> Item | None:
    """The line on FACING that runs through the middle of a gate."""
    reach = max(MARK_REACH * metre, gate.geometry.length / 8)
    near = [
        m for m in marks if m.geometry.geom_type == "LineString" and m.geometry.dwithin(gate.geometry.centroid, reach)
    ]
    return max(near, key=lambda mark: mark.geometry.length, default=None)


def gate_keys(item: Item, arrow: Item | None) -> Document:
    """A gate faces as its attribute says, or the way in which its ``arrow`` was drawn. A line gives it a length."""
    keys = {key: value for key, value in door_keys(item).items() if key != "share"}
    if "facing" in item.properties:
        keys["facing"] = item.properties["facing"]
    elif arrow:
        dx, dy = np.diff(arrow.geometry.coords[:2], axis=0)[0]
        keys["facing"] = round(math.degrees(math.atan2(dy, dx)), 5)
    else:
        remedy = (
            "Draw a line on FACING through its middle, in the direction of travel, or give its block a FACING "
            'attribute. If it is not one-way, set its layer to "ignore" in [floor.layers]'
        )
        raise item.fault("this gate does not say which way it is passed", remedy)
    if item.geometry.geom_type == "LineString":
        keys["length"] = round(math.dist(item.geometry.coords[0], item.geometry.coords[-1]), 6)
    return keys
