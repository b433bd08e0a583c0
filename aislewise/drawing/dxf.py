"""Drawings as DXF: a layer for each layer of the drawing, another for its labels, and properties as XDATA."""

import json
import math
import re
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from aislewise.drawing.labels import text_width
from aislewise.drawing.shapes import Drawing, Shape
from aislewise.files import atomic

APPLICATION, LABELS = "AISLEWISE", "-LABELS"
UNIT_CODES = {"in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6}
_STRING, _LONGEST_STRING, _MOST_XDATA = 1000, 250, 15_000
_TEXT_HEIGHT, _CAP_HEIGHT = 1 / 80, 0.72
"""As shares of the drawing's longer side, and of the em."""


def write_dxf(drawing: Drawing, path: Path) -> None:
    from ezdxf.filemanagement import new

    document = new("R2010", units=UNIT_CODES.get(drawing.unit, 0))
    document.appids.add(APPLICATION)
    document.styles.get("Standard").dxf.font = "arial.ttf"
    space = document.modelspace()
    x0, y0, x1, y1 = drawing.bounds
    side = max(x1 - x0, y1 - y0)
    document.set_modelspace_vport(1.1 * side, ((x0 + x1) / 2, (y0 + y1) / 2))
    shapes = [shape for shape in drawing.shapes if not shape.geometry.is_empty]
    layers = [layer_name(shape.layer) + suffix for shape in shapes for suffix in ("", LABELS * bool(shape.label))]
    for layer in dict.fromkeys(layers):
        if layer not in document.layers:
            document.layers.add(layer)
    for shape in shapes:
        _add_shape(space, shape)
    for shape in shapes:
        if shape.label:
            _add_label(space, shape, side * _TEXT_HEIGHT)
    with atomic(path) as scratch:
        document.saveas(scratch)


def layer_name(layer: str) -> str:
    return re.sub(r"[^\w -]", "_", layer.upper()).strip()[:200] or "0"


def plain_text(text: str) -> str:
    """Without line breaks, and without the characters that begin a CAD program's codes and fields."""
    text = re.sub(r"[\x00-\x1f\x7f\x85\u2028\u2029^]", " ", text).replace("\\", "/")
    return re.sub(r"%(?=[%<])", "% ", text)[:_LONGEST_STRING].strip()


def properties_of(entity: Any) -> dict[str, Any]:
    """What `write_dxf` attached to an entity."""
    if not entity.has_xdata(APPLICATION):
        return {}
    try:
        found = json.loads("".join(str(tag.value) for tag in entity.get_xdata(APPLICATION)))
    except ValueError:
        return {}
    return found if isinstance(found, dict) else {}


def _attach(entity: Any, properties: dict[str, Any]) -> None:
    """As JSON in ASCII, which no code page can spoil, cut into strings of the length that DXF allows."""
    text = json.dumps(properties, separators=(",", ":"), default=str).replace("^", "\\u005e")
    if properties and len(text) <= _MOST_XDATA:
        cuts = range(0, len(text), _LONGEST_STRING)
        entity.set_xdata(APPLICATION, [(_STRING, text[start : start + _LONGEST_STRING]) for start in cuts])


def _style(layer: str, colour: str) -> dict[str, Any]:
    known = re.fullmatch("#[0-9a-fA-F]{6}", colour)
    return {"layer": layer_name(layer)} | ({"true_color": int(colour[1:], 16)} if known else {})


def _add_shape(space: Any, shape: Shape) -> None:
    properties = ({"label": shape.label} if shape.label else {}) | shape.properties
    for part in shapely.get_parts(shape.geometry):
        if part.geom_type == "Point":
            _attach(space.add_point((part.x, part.y), dxfattribs=_style(shape.layer, shape.fill)), properties)
            continue
        closed = part.geom_type == "Polygon"
        lines = [ring.coords[:-1] for ring in shapely.get_rings(part)] if closed else [part.coords]
        if closed and shape.fill != "none" and shape.opacity > 0.5:
            hatch = space.add_hatch(dxfattribs=_style(shape.layer, shape.fill))
            for ring in lines:
                hatch.paths.add_polyline_path(ring)
        for line in lines:
            _attach(space.add_lwpolyline(line, close=closed, dxfattribs=_style(shape.layer, shape.stroke)), properties)


def _add_label(space: Any, shape: Shape, largest: float) -> None:
    from ezdxf.enums import TextEntityAlignment

    text = plain_text(shape.label)
    at, angle, height = shape.geometry.representative_point(), 0.0, largest
    if shape.geometry.area:
        angle, length, breadth = _long_side(shape.geometry)
        height = min(largest, 0.5 * breadth, 0.9 * _CAP_HEIGHT * length / text_width(text))
        at = shape.geometry.centroid if shape.geometry.contains(shape.geometry.centroid) else at
    # Dark, whatever the program's background: labels stand on the shapes' light fills.
    style = _style(shape.layer, "#1d2329" if shape.geometry.area else "") | {"layer": layer_name(shape.layer) + LABELS}
    entity = space.add_text(text, height=height, rotation=angle, dxfattribs=style)
    alignment = TextEntityAlignment.MIDDLE_CENTER if shape.geometry.area else TextEntityAlignment.TOP_CENTER
    entity.set_placement((at.x, at.y), align=alignment)
    _attach(entity, {"label": shape.label} if text != shape.label else {})


def _long_side(polygon: BaseGeometry) -> tuple[float, float, float]:
    """The direction in degrees, length and breadth of the smallest rectangle round a polygon."""
    sides = np.diff(shapely.get_coordinates(shapely.oriented_envelope(polygon))[:3], axis=0).tolist()
    short, long = sorted(sides, key=lambda side: math.hypot(*side))
    angle = round(math.degrees(math.atan2(long[1], long[0])), 3)
    return 90 - (90 - angle) % 180, math.hypot(*long), math.hypot(*short)
