"""The shapes and texts of a DXF file, sorted by what their layers mean."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import shapely
from ezdxf import recover
from ezdxf.filemanagement import readfile
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.path import make_path
from shapely.geometry.base import BaseGeometry

from aislewise.drawing.dxf import APPLICATION, LABELS, UNIT_CODES, plain_text, properties_of
from aislewise.errors import InputError, suggest
from aislewise.names import folded
from aislewise.store.floor.fixtures import METRES

FIXTURE = "fixture"
_ROLES = {
    "outline": ("outline", "boundary"),
    "obstacle": ("obstacle", "pillar", "column"),
    "entrance": ("entrance",),
    "till": ("till", "checkout", "exit"),
    "facing": ("facing",),
    "goods": ("good", "hold"),
    "slot": ("slot",),
    "name": ("name",),
    "ignore": ("ignore",),
}
_TYPES = {"fixture": "aisle", "gondola": "aisle"} | {
    word: word for word in ("aisle", "wall", "endcap", "chiller", "freezer")
}
_CURVES = {"LINE", "LWPOLYLINE", "POLYLINE", "CIRCLE", "ARC", "ELLIPSE", "SPLINE", "SOLID"}
CURVE_ERROR_M, MOST_NESTING, MOST_ENTITIES = 0.02, 8, 500_000


@dataclass(frozen=True)
class Item:
    geometry: BaseGeometry
    layer: str
    properties: dict[str, Any] = field(default_factory=dict)
    """From our own XDATA, a block's attributes and the layer's name."""


@dataclass
class Layers:
    unit: str
    """Of the items. Millimetres and centimetres become metres, and inches feet, unless the drawing is our own."""
    names: list[str]
    shapes: defaultdict[str, list[Item]] = field(default_factory=lambda: defaultdict(list))
    texts: defaultdict[str, list[Item]] = field(default_factory=lambda: defaultdict(list))
    """Both by role. A text is a point with the property ``label``."""


def read_layers(path: Path, unit: str | None, meanings: Mapping[str, str]) -> Layers:
    document = _open(path)
    drawn_in = unit or {code: name for name, code in UNIT_CODES.items()}.get(document.units, "m")
    kept = drawn_in if APPLICATION in document.appids else "ft" if drawn_in in ("ft", "in") else "m"
    scale = METRES[drawn_in] / METRES[kept]
    meaning = {folded(layer): word for layer, word in meanings.items()}
    layers, seen = Layers(kept, []), {}
    for count, (entity, layer) in enumerate(_entities(document.modelspace(), "0", meaning, 0)):
        if count > MOST_ENTITIES:
            raise InputError(f"has more than {MOST_ENTITIES:,} entities", remedy="Save only the plan's layers")
        seen[folded(layer)] = layer
        role, properties = _role(layer, meaning)
        if role == "ignore":
            continue
        if entity.dxftype() in ("TEXT", "MTEXT"):
            into, geometry, own = layers.texts, *_text(entity)
        else:
            into, geometry, own = (
                layers.shapes,
                _geometry(entity, CURVE_ERROR_M / METRES[drawn_in]),
                _properties(entity),
            )
        if geometry is not None:
            into[role].append(Item(shapely.transform(geometry, lambda xy: xy * scale), layer, properties | own))
    layers.names = sorted(seen.values())
    for layer in meanings:
        if folded(layer) not in seen:
            raise InputError(f"nothing is drawn on the layer {layer!r}", remedy=suggest(layer, layers.names))
    return layers


def _open(path: Path) -> Any:
    if path.suffix.lower() == ".dwg":
        raise InputError("DWG files cannot be read", remedy="Save the drawing as DXF")
    if not path.is_file():
        raise InputError("there is no such file", remedy="Check the path")
    try:
        try:
            return readfile(path)
        except (DXFError, OSError, UnicodeError):
            with path.open("rb") as file:
                # A file cut short could be mended too, but it would have lost fixtures.
                if not file.read().rstrip(b"\x1a\r\n\t ").endswith(b"EOF"):
                    raise
            return recover.readfile(path)[0]
    except (DXFError, OSError, ValueError, LookupError, StopIteration):
        raise InputError("is not a whole DXF drawing", remedy="Save it again from the CAD program, as DXF") from None


def _role(layer: str, meanings: Mapping[str, str]) -> tuple[str, dict[str, Any]]:
    """What a layer holds, and for fixtures their type. Any other word that the user gives a layer is a type."""
    given = meanings.get(folded(layer))
    word = folded(given or layer).removesuffix(LABELS.lower())
    stem = re.sub(r"[ _-]", "", word).removesuffix("s")
    if role := next((role for role, words in _ROLES.items() if stem in words), None):
        return role, {}
    # WALLS, unlike WALL, is nearly always the building.
    if stem in _TYPES and (given or word != "walls"):
        return FIXTURE, {"type": _TYPES[stem]}
    if own := re.fullmatch(r"fixtures?[ _-]+(.+)", word):
        return FIXTURE, {"type": own[1]}
    return (FIXTURE, {"type": word}) if given else ("ignore", {})


def _entities(
    entities: Iterable[Any], outer: str, meanings: Mapping[str, str], depth: int
) -> Iterator[tuple[Any, str]]:
    """Each entity with its layer. A block on a layer with a meaning is one thing; any other is opened."""
    for entity in entities:
        layer = entity.dxf.get("layer", "0") if entity.dxf.is_supported("layer") else "0"
        layer = outer if layer == "0" else layer
        if entity.dxftype() != "INSERT":
            yield entity, layer
        elif entity.mcount > 1:
            yield from _entities(entity.multi_insert(), layer, meanings, depth)
        elif _role(layer, meanings)[0] not in ("ignore", "outline"):
            yield entity, layer
        elif depth < MOST_NESTING and entity.block() is not None:
            yield from _entities(entity.virtual_entities(), layer, meanings, depth + 1)


def _geometry(entity: Any, error: float, depth: int = 0) -> BaseGeometry | None:
    kind = entity.dxftype()
    if kind == "POINT":
        return shapely.Point(entity.dxf.location.vec2)
    if kind == "INSERT" and depth < MOST_NESTING and entity.block() is not None:
        parts = [_geometry(part, error, depth + 1) for part in entity.virtual_entities()]
        drawn = shapely.multipoints(shapely.get_coordinates(parts))
        return shapely.Point(entity.dxf.insert.vec2) if drawn.is_empty else drawn.convex_hull
    if kind not in _CURVES or (kind == "POLYLINE" and (entity.is_poly_face_mesh or entity.is_polygon_mesh)):
        return None
    points = [(vertex.x, vertex.y) for vertex in make_path(entity).flattening(error)]
    if len(points) > 3 and shapely.Point(points[0]).dwithin(shapely.Point(points[-1]), error):
        return shapely.Polygon(points[:-1])
    return shapely.LineString(points) if len(points) > 1 else None


def _properties(entity: Any) -> dict[str, Any]:
    attributes = entity.attribs if entity.dxftype() == "INSERT" else []
    return {folded(a.dxf.tag): a.dxf.text.strip() for a in attributes if a.dxf.text.strip()} | properties_of(entity)


def _text(entity: Any) -> tuple[BaseGeometry | None, dict[str, Any]]:
    at = entity.dxf.insert if entity.dxftype() == "MTEXT" else entity.ocs().to_wcs(entity.get_placement()[1])
    text = decode_dxf_unicode(entity.plain_text())
    text = " ".join(text.split()) if entity.dxftype() == "MTEXT" else text.strip()
    # A name that DXF text could not spell travels beside it, and holds unless someone has retyped the text.
    exact = str(properties_of(entity).get("label", ""))
    label = exact if exact and plain_text(exact) == entity.dxf.get("text") else text
    return shapely.Point(at.x, at.y) if label else None, {"label": label}
