"""Drawings to scale and small charts, and the formats that they are saved in."""

from aislewise.drawing.shapes import Drawing, Shape

__all__ = ["Drawing", "Shape"]
