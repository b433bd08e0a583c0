"""The straight edges of many polygons, as arrays."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from aislewise.arrays import Floats, Ints
from aislewise.models.geometry import TOUCH


class Edges(NamedTuple):
    ends: Floats
    """By edge, end and axis."""
    owner: Ints

    @classmethod
    def of(cls, polygons: Any) -> "Edges":
        parts, polygon = shapely.get_parts(polygons, return_index=True)
        rings, part = shapely.get_rings(parts, return_index=True)
        points, ring = shapely.get_coordinates(rings, return_index=True)
        first = np.flatnonzero(ring[1:] == ring[:-1])
        ends = np.stack([points[first], points[first + 1]], axis=1)
        return cls(ends, polygon[part[ring[first]]].astype(np.int64))

    def on_line(self, axis: int, at: float, low: float, high: float) -> tuple[Ints, Floats]:
        """The owners and spans of the edges that lie at ``at`` on ``axis``, between ``low`` and ``high``."""
        on = np.flatnonzero((np.abs(self.ends[:, :, axis] - at) < TOUCH).all(axis=1))
        spans = np.clip(np.sort(self.ends[on, :, 1 - axis], axis=1), low, high)
        long = spans[:, 1] - spans[:, 0] > TOUCH
        return self.owner[on[long]], spans[long]
