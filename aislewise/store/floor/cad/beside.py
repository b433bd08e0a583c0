"""Coordinates written beside a drawing, which may be the floor's metres or feet, or the drawing's own."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from aislewise.store.floor.cad.units import Scale
from aislewise.store.floor.draft import LISTS, Draft
from aislewise.store.floor.written import Drawn


def in_floor_units(way: Drawn, scale: Scale, drawn: list[BaseGeometry], draft: Draft) -> Drawn:
    """What is written is in the floor's unit, unless it then lies far off the drawing and would otherwise lie on it."""
    written = {key: getattr(way, key) for key in LISTS[1:]} | {"outline": way.corners}
    points = np.reshape(list(_points(written)), (-1, 2))
    if not drawn or not len(points):
        return way
    low, high = shapely.total_bounds(drawn).reshape(2, 2)
    margin = max((high - low).max(), 30 * scale.metre)

    def is_near(xy: Any) -> bool:
        return bool(((low - margin <= xy) & (xy <= high + margin)).all())

    if is_near(points) or not is_near(points * scale.factor):
        return way
    draft.notes.append("The coordinates in [floor] are taken to be in the drawing's own unit.")
    return way.model_copy(update=_scaled(written, scale.factor))


def _is_point(value: Any) -> bool:
    return isinstance(value, list | tuple) and len(value) == 2 and all(isinstance(v, int | float) for v in value)


def _points(value: Any) -> Iterator[Any]:
    if _is_point(value):
        yield value
    elif isinstance(value, dict):
        yield from _points([[value.get("x"), value.get("y")], *value.values()])
    elif isinstance(value, list | tuple):
        for inner in value:
            yield from _points(inner)


def _scaled(value: Any, factor: float) -> Any:
    if isinstance(value, dict):
        return {key: v if key in ("name", "share", "facing") else _scaled(v, factor) for key, v in value.items()}
    if isinstance(value, list | tuple):
        return [_scaled(inner, factor) for inner in value]
    return round(value * factor, 6) if isinstance(value, int | float) else value
