"""Drawings as GeoJSON, in the plan's own units rather than longitude and latitude."""

from typing import Any

from shapely.geometry import mapping

from aislewise.drawing.shapes import Drawing


def to_geojson(drawing: Drawing) -> dict[str, Any]:
    features = [
        {
            "type": "Feature",
            "geometry": mapping(shape.geometry),
            "properties": {"layer": shape.layer, "name": shape.label, "detail": shape.detail, **shape.properties},
        }
        for shape in drawing.shapes
        if not shape.geometry.is_empty
    ]
    return {"type": "FeatureCollection", "features": features}
