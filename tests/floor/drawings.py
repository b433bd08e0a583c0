"""A small shop as a CAD user draws it, for tests to add one habit to."""

from itertools import pairwise

import ezdxf
import numpy as np

from aislewise.shoppers.review import review_floor

GONDOLA = [(2, 3, 2.5, 9), (2.5, 3, 3, 9)]
"""The bounds of the two faces that every `shop` has."""


def box(x0, y0, x1, y1):
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


def on(layer, **more):
    return {"dxfattribs": {"layer": layer, **more}}


def rectangle(space, layer, *bounds, **more):
    return space.add_lwpolyline(box(*bounds), close=True, **on(layer, **more))


def lines(space, layer, points):
    for start, end in pairwise(points):
        space.add_line(start, end, **on(layer))


def loop(*bounds):
    return [*box(*bounds), box(*bounds)[0]]


def shop(units=6, metre=1.0, outline=True, doors=True, version="R2010"):
    """20 by 12 m, with one gondola. The block UNIT is another, 1 by 6 m. ``metre`` is in the drawing's unit."""
    document = ezdxf.new(version)
    document.header["$INSUNITS"] = units
    space = document.modelspace()
    for layer, bounds in (("OUTLINE", (0, 0, 20, 12)), ("AISLE", (2, 3, 3, 9)))[not outline :]:
        space.add_polyline2d(np.array(box(*bounds)) * metre, close=True, **on(layer))
    if doors:
        space.add_point((metre, 0), **on("ENTRANCES"))
        space.add_point((18 * metre, 0), **on("TILLS"))
    document.blocks.new("UNIT").add_polyline2d(np.array(box(0, 0, 1, 6)) * metre, close=True)
    return document, space


def review(document, tmp_path, **keys):
    document.saveas(tmp_path / "f.dxf")
    return review_floor({"drawing": tmp_path / "f.dxf", **keys}, tmp_path / "store.toml")


def sound(document, tmp_path, **keys):
    found = review(document, tmp_path, **keys)
    assert list(map(str, found.faults)) == []
    return found.floor


def bounds_of(things, metres=1.0):
    return sorted(tuple((np.array(thing.geometry.bounds) * metres).round(2).tolist()) for thing in things)


def gondolas(*lefts):
    """The faces of the shop's own gondola, and of others like it."""
    return sorted(GONDOLA + [(x + side, 3, x + side + 0.5, 9) for x in lefts for side in (0, 0.5)])
