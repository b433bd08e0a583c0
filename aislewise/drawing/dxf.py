"""Drawings as DXF, one DXF layer for each layer of the drawing."""

from pathlib import Path

import shapely

from aislewise.drawing.shapes import Drawing
from aislewise.files import atomic


def write_dxf(drawing: Drawing, path: Path) -> None:
    from ezdxf.filemanagement import new

    document = new()
    space = document.modelspace()
    for layer in dict.fromkeys(shape.layer.upper() for shape in drawing.shapes):
        document.layers.add(layer)
    for shape in drawing.shapes:
        attributes = {"layer": shape.layer.upper()}
        for part in shapely.get_parts(shape.geometry):
            if part.geom_type == "Point":
                space.add_point((part.x, part.y), dxfattribs=attributes)
            elif part.geom_type == "Polygon":
                for ring in shapely.get_rings(part):
                    space.add_lwpolyline(ring.coords[:-1], close=True, dxfattribs=attributes)
            else:
                space.add_lwpolyline(part.coords, dxfattribs=attributes)
    with atomic(path) as scratch:
        document.saveas(scratch)
