"""A drawing: shapes on named layers, in the plan's units, x along the front wall and y towards the back."""

from dataclasses import dataclass, field
from typing import Any

from shapely import total_bounds
from shapely.geometry.base import BaseGeometry


@dataclass(frozen=True)
class Shape:
    """A polygon, line or point. Later shapes cover earlier ones, and labels cover them all."""

    geometry: BaseGeometry
    layer: str
    label: str = ""
    """Written inside a polygon, turned, wrapped or shortened to fit; or beside a point, where there is room."""
    detail: str = ""
    """Shown on hover. The label serves if it is empty."""
    fill: str = "none"
    stroke: str = "#555555"
    width: float = 0.6
    """Of the stroke, in pixels of a drawing whose longer side has 640."""
    opacity: float = 1.0
    dashed: bool = False
    properties: dict[str, Any] = field(default_factory=dict)
    """Plain values that go with the shape into GeoJSON and DXF."""
    shown_as: BaseGeometry | None = None
    """Stands in for ``geometry`` in a picture, where that is too thin to read. GeoJSON and DXF keep the true shape."""


@dataclass(frozen=True)
class Drawing:
    shapes: list[Shape]
    legend: list[tuple[str, str]] = field(default_factory=list)
    """Pairs of colour and meaning."""
    unit: str = "m"
    """For the scale bar. Empty where the problem does not say."""
    heat_scale: tuple[str, str] | None = None
    """The words for the two ends of `colours.heat`, if the drawing uses it."""
    label_size: float = 13.0
    """Of the largest label, in pixels. Where most labels must be small, a lower limit keeps them even."""

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        x0, y0, x1, y1 = map(float, total_bounds([shape.geometry for shape in self.shapes]))
        return x0, y0, x1, y1
