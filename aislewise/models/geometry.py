"""Geometry that the models with polygons share."""

from collections.abc import Mapping
from typing import Annotated, Any

import shapely
from pydantic import BaseModel, PlainValidator
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from aislewise.documents import validate
from aislewise.drawing import geojson
from aislewise.errors import InvalidLayout
from aislewise.models.result import Layout

ROUNDING = 1e-6
"""Edges this close are the same edge."""
TOUCH = 1e-4
"""The shortest contact, and the smallest overlap, that counts."""


def _one_polygon(value: Any) -> BaseGeometry:
    try:
        polygon = shape(value)
    except (AttributeError, KeyError, TypeError, ValueError, shapely.errors.ShapelyError):
        raise ValueError("this is not a GeoJSON geometry. Copy its form from a result of `aislewise solve`") from None
    if polygon.geom_type != "Polygon" or polygon.is_empty or not polygon.is_valid:
        raise ValueError("this is not one valid polygon. Give its corners in order, with no edges crossing")
    return polygon


GeoJsonPolygon = Annotated[Any, PlainValidator(_one_polygon)]
"""A placement's ``geometry``, read as a shapely polygon."""


class Shaped(BaseModel):
    geometry: GeoJsonPolygon


def polygons_by_name(layout: Layout) -> dict[str, Any]:
    """Whatever a layout places. An adopted one may hold other departments than tonight's problem."""
    named = {str(placement.get("name")): placement for placement in layout.placements}
    return {name: validate(Shaped, entry, within=f"placements[{name!r}]").geometry for name, entry in named.items()}


def as_geojson(geometry: BaseGeometry) -> dict[str, Any]:
    """A placement's ``geometry`` as it is written in a layout."""
    return geojson.as_geojson(geometry)


def contact(a: BaseGeometry, b: BaseGeometry) -> float:
    """The length of edge that two shapes share."""
    return float(b.boundary.intersection(a.buffer(ROUNDING, join_style="mitre")).length)


def require_inside_and_apart(polygons: Mapping[str, BaseGeometry], floor: BaseGeometry) -> None:
    names, shapes = list(polygons), list(polygons.values())
    for name, outside in zip(names, shapely.area(shapely.difference(shapes, floor)), strict=True):
        if outside >= TOUCH:
            raise InvalidLayout(f"{name!r} lies partly off the floor that it may use", remedy="Move it or shrink it")
    for i, j in shapely.STRtree(shapes).query(shapes).T:
        if i < j and shapes[i].intersection(shapes[j]).area >= TOUCH:
            raise InvalidLayout(f"{names[i]!r} overlaps {names[j]!r}", remedy="Move one of them")
