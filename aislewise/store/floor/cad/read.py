"""A floor from a DXF drawing with named layers."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from aislewise.documents import Document, validate
from aislewise.errors import InputError, listing
from aislewise.store.floor.cad.fixtures import DrawnFixtures, label_in, where
from aislewise.store.floor.cad.layers import FIXTURE, Item, Layers, read_layers
from aislewise.store.floor.checks import size_faults
from aislewise.store.floor.fixtures import METRES, SLOT_LENGTH_M, Door

SNAP_M = 0.001
"""The ends of separate lines join if they round to the same point of this grid."""


def read_drawing(path: Path, unit: str | None, meanings: Mapping[str, str], slot_length: float | None) -> Document:
    """The floor in its normal form. ``slot_length`` is in the unit that the floor ends up with."""
    try:
        return _floor(read_layers(path, unit, meanings), slot_length)
    except InputError as error:
        raise error.in_file(path) from None


def _floor(layers: Layers, slot_length: float | None) -> Document:
    metre = 1 / METRES[layers.unit]
    bodies = _areas(layers.shapes[FIXTURE], metre, strict=True)
    rings = sorted(_areas(layers.shapes["outline"], metre), key=lambda ring: ring.geometry.area)
    for found, what, layer in ((rings, "closed outline", "OUTLINE"), (bodies, "fixture", "FIXTURES")):
        if not found:
            remedy = f"Draw on a layer called {layer}, or say what your layers hold in [floor.layers]"
            raise InputError(f"there is no {what} on the layers {listing(layers.names, 20)}", remedy=remedy)
    # Of a wall drawn with its thickness, the inner line bounds the floor.
    centres = shapely.centroid([body.geometry for body in bodies])
    filled = [shapely.Polygon(ring.geometry.exterior) for ring in rings]
    outline = max(filled, key=lambda ring: (shapely.contains(ring, centres).sum(), -ring.area))
    for fault in size_faults(outline, layers.unit):
        raise fault
    obstacles = _areas(layers.shapes["obstacle"], metre, strict=True)
    obstacles += [ring for ring in rings if outline.contains_properly(ring.geometry)]
    counters = [
        Item(till.geometry, till.layer) for till in layers.shapes["till"] if till.geometry.area > 0.3 * metre**2
    ]
    solid = [item.geometry for item in (*bodies, *obstacles, *counters)]
    free = outline.buffer(0).difference(shapely.union_all(shapely.make_valid(solid)))
    fixtures = DrawnFixtures(layers, free, metre, slot_length or SLOT_LENGTH_M * metre)
    return {
        "unit": layers.unit,
        "outline": _corners(outline),
        "obstacles": [
            {"name": label_in(item.geometry, layers.texts["obstacle"]), "outline": _corners(item.geometry)}
            for item in (*obstacles, *counters)
        ],
        "fixtures": fixtures.of(bodies),
        "entrances": [_door(item) for item in layers.shapes["entrance"]],
        "tills": [_door(item) for item in layers.shapes["till"]],
    }


def _areas(items: list[Item], metre: float, strict: bool = False) -> list[Item]:
    """Closed shapes, and those that separate lines enclose. If ``strict``, a line that is part of none is an error."""
    areas = [item for item in items if item.geometry.geom_type == "Polygon"]
    for layer in dict.fromkeys(item.layer for item in items):
        lines = [item for item in items if item.layer == layer and item.geometry.geom_type == "LineString"]
        drawn = shapely.union_all(shapely.make_valid([area.geometry for area in areas])).buffer(10 * SNAP_M * metre)
        # Lines inside a closed shape are its detail: shelves, doors, hatching.
        lines = [line for line in lines if not drawn.covers(line.geometry)]
        noded = shapely.union_all([line.geometry for line in lines], grid_size=SNAP_M * metre)
        enclosed = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
        areas += [Item(polygon.simplify(2 * SNAP_M * metre), layer, lines[0].properties) for polygon in enclosed]
        near = shapely.union_all(enclosed).buffer(10 * SNAP_M * metre)
        for line in lines if strict else []:
            if not near.intersects(line.geometry.interpolate(0.5, normalized=True)):
                remedy = "Close it, or move it to another layer"
                raise InputError("this line is not part of a closed shape", place=where(line), remedy=remedy)
    return areas


def _corners(polygon: BaseGeometry) -> list[list[float]]:
    corners: list[list[float]] = np.round(polygon.exterior.coords[:-1], 6).tolist()
    return corners


def _door(item: Item) -> Door:
    centre = item.geometry.centroid
    name = item.properties.get("door", item.properties.get("name", ""))
    door = {"name": name, "x": round(centre.x, 6), "y": round(centre.y, 6), "share": item.properties.get("share", 1)}
    return validate(Door, door, within=where(item))
