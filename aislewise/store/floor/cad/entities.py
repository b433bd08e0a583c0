"""One DXF entity as geometry on the floor."""

from collections.abc import Iterator
from functools import reduce
from typing import Any

import shapely
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.math import Matrix44
from ezdxf.path import from_hatch, make_path
from shapely.geometry.base import BaseGeometry

from aislewise.drawing.dxf import plain_text, properties_of
from aislewise.names import folded

CURVE_ERROR_M, THINNEST_BAND_M, FURTHEST = 0.02, 0.08, 1e15
TEXTS = {"TEXT", "MTEXT"}
_CURVES = {"LINE", "LWPOLYLINE", "POLYLINE", "CIRCLE", "ARC", "ELLIPSE", "SPLINE"}
_FACES, _HATCHES = {"SOLID", "TRACE", "3DFACE"}, {"HATCH", "MPOLYGON"}
SHAPES = {"POINT", "MLINE", "MESH"} | _CURVES | _FACES | _HATCHES
ANNOTATIONS = {"DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "LEADER", "MULTILEADER", "MLEADER", "TOLERANCE"}
ANNOTATIONS |= {"XLINE", "RAY", "WIPEOUT", "ACAD_TABLE", "ATTDEF", "VIEWPORT", "OLE2FRAME", "LIGHT", "IMAGE"}
ANNOTATIONS |= {"PDFUNDERLAY", "PDFREFERENCE", "DWFUNDERLAY", "DGNUNDERLAY"}
"""Kinds of entity that never stand on a floor."""


def shapes_of(entity: Any, matrix: Matrix44, metre: float) -> Iterator[tuple[BaseGeometry, str]]:
    """The entity seen from above, with the `Item.form` of each part. ``matrix`` takes it to the floor's coordinates."""
    kind, error = entity.dxftype(), CURVE_ERROR_M * metre

    def points(path: Any) -> list[tuple[float, float]]:
        path = path.transform(matrix)
        if not all(vertex.magnitude < FURTHEST for vertex in path.control_vertices()):
            raise ValueError("a coordinate is not a number")
        return [(vertex.x, vertex.y) for vertex in path.flattening(error)]

    if kind == "POINT":
        yield shapely.Point(matrix.transform(entity.dxf.location).vec2), "shape"
    elif kind == "MLINE":
        for part in entity.virtual_entities():
            yield from shapes_of(part, matrix, metre)
    elif kind in _HATCHES:
        loops = [points(loop) for path in from_hatch(entity) for loop in path.sub_paths()]
        areas = [shapely.Polygon(loop).buffer(0) for loop in loops if len(loop) > 2]
        filled = reduce(shapely.symmetric_difference, areas, shapely.Polygon())
        yield from ((part, "fill") for part in shapely.get_parts(filled) if part.area)
    elif (
        kind in _FACES
        or kind == "MESH"
        or (kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline))
    ):
        hulls = [
            shapely.multipoints([v.vec2 for v in matrix.transform_vertices(f)]).convex_hull for f in _faces(entity)
        ]
        flat = [hull for hull in hulls if hull.area > error**2]
        yield from ((part, "fill") for part in shapely.get_parts(shapely.union_all(flat)))
        # An upright face is a line on the plan.
        yield from ((hull, "shape") for hull in hulls if not flat and hull.geom_type == "LineString")
    elif len(set(line := points(make_path(entity)))) > 1:
        closed = len(line) > 3 and shapely.Point(line[0]).dwithin(shapely.Point(line[-1]), error)
        width = _width(entity) * matrix.ux.magnitude
        if closed:
            yield shapely.Polygon(line[:-1]), "shape"
        elif width >= THINNEST_BAND_M * metre:
            yield shapely.buffer(shapely.LineString(line), width / 2, cap_style="flat", join_style="mitre"), "shape"
        else:
            yield shapely.LineString(line), "swing" if _is_swing(entity, matrix, metre) else "shape"


def _faces(entity: Any) -> list[list[Any]]:
    """The corners of each face of a filled shape or a mesh."""
    if entity.dxftype() in _FACES:
        return [list(entity.wcs_vertices())]
    if entity.dxftype() == "MESH":
        return [[entity.vertices[i] for i in face] for face in entity.faces]
    if entity.is_poly_face_mesh:
        return [[vertex.dxf.location for vertex in face[:-1]] for face in entity.faces()]
    return [list(entity.points())]


def _width(entity: Any) -> float:
    """Of a polyline drawn with one width all along, and otherwise 0."""
    if entity.dxftype() == "LWPOLYLINE":
        widths = {width for pair in entity.get_points("se")[:-1] for width in pair}
        return float(entity.dxf.const_width or (widths.pop() if len(widths) == 1 else 0))
    return float(entity.dxf.default_start_width) if entity.dxftype() == "POLYLINE" else 0.0


def _is_swing(entity: Any, matrix: Matrix44, metre: float) -> bool:
    """Whether it is a quarter circle as wide as a door."""
    if entity.dxftype() != "ARC":
        return False
    sweep, radius = (entity.dxf.end_angle - entity.dxf.start_angle) % 360, entity.dxf.radius * matrix.ux.magnitude
    return bool(80 <= sweep <= 100 and 0.6 <= radius / metre <= 1.3)


def text_of(entity: Any, matrix: Matrix44) -> tuple[BaseGeometry, str]:
    """Where a text stands, and what it says."""
    at = entity.dxf.insert if entity.dxftype() == "MTEXT" else entity.ocs().to_wcs(entity.get_placement()[1])
    text = decode_dxf_unicode(entity.plain_text())
    text = " ".join(text.split()) if entity.dxftype() == "MTEXT" else text.strip()
    # A name that DXF text could not spell travels beside it, and holds unless someone has retyped the text.
    exact = str(properties_of(entity).get("label", ""))
    label = exact if exact and plain_text(exact) == entity.dxf.get("text") else text
    return shapely.Point(matrix.transform(at).vec2), label


def attributes_of(insert: Any) -> dict[str, Any]:
    """A block's attributes that say something about a floor, with the constant ones of its definition."""
    constant = [definition for definition in insert.block().attdefs() if definition.is_const]
    typed = {folded(a.dxf.tag): decode_dxf_unicode(a.dxf.text).strip() for a in (*constant, *insert.attribs)}
    known = ("name", "fixture", "door", "type", "slots", "holds", "height", "facing", "share")
    return {key: typed[key] for key in known if typed.get(key)} | properties_of(insert)
