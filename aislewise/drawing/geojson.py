"""Drawings as GeoJSON, in the plan's own units rather than longitude and latitude."""

from typing import Any

import shapely
from shapely.geometry import mapping
from shapely.geometry.base import BaseGeometry

from aislewise.drawing.shapes import Drawing


def as_geojson(geometry: BaseGeometry) -> dict[str, Any]:
    """With outer rings anticlockwise and holes clockwise, as RFC 7946 asks.

    It has lists for tuples, so that a layout equals itself after a trip through JSON.
    """

    def lists(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: lists(item) for key, item in value.items()}
        return [lists(item) for item in value] if isinstance(value, list | tuple) else value

    is_ring = geometry.geom_type == "LinearRing"
    return dict(lists(mapping(shapely.LineString(geometry) if is_ring else shapely.orient_polygons(geometry))))


def to_geojson(drawing: Drawing) -> dict[str, Any]:
    features = [
        {
            "type": "Feature",
            "geometry": as_geojson(shape.geometry),
            "properties": {"layer": shape.layer, "name": shape.label, "detail": shape.detail, **shape.properties},
        }
        for shape in drawing.shapes
        if not shape.geometry.is_empty
    ]
    return {"type": "FeatureCollection", "features": features}
