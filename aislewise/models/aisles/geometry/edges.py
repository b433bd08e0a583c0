"""The straight edges of many polygons, as arrays."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from aislewise.arrays import Floats, Ints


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
