"""Cutting a sub-area into equal strips, and which runs of them a department can take."""

import math
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.cluster.hierarchy import DisjointSet

from aislewise.arrays import Bools, Floats, Ints
from aislewise.models.aisles.geometry.site import Site

MOST_STRIPS = 400


class Strips(NamedTuple):
    area: float
    polygons: Any
    holds: Bools
    """By first strip and the strip after the last: that run is in one piece, and fronts an aisle."""


def strips_of(site: Site, home: int, count: int) -> Strips:
    sub_area = site.sub_areas[home]
    cuts = np.linspace(0, sub_area.size, count + 1)
    polygons = sub_area.between(cuts[:-1], cuts[1:])
    pieces, strip = shapely.get_parts(polygons, return_index=True)
    fronting = np.r_[0, np.cumsum(np.bincount(strip, site.fronts_an_aisle(pieces), count))]
    holds = fronting[:, None] < fronting
    if len(pieces) > count:
        holds &= _in_one_piece(strip, site.closeness(pieces, pieces) == 1, count)
    return Strips(sub_area.size / count, polygons, holds)


def strip_counts(size: float, least: Floats, most: Floats, strip_area: float) -> tuple[int, Ints, Ints]:
    """The number of strips, doubled until each department can stay in its range; and each one's fewest and most.

    Areas with no play may never suit equal strips. They are then rounded down, and made exact after the ordering.
    """
    # An even number puts a cut at the end of a centre wall.
    coarsest = min(2 * math.ceil(max(size / strip_area, len(least)) / 2 - 1e-9), MOST_STRIPS)
    for count in (coarsest << i for i in range((MOST_STRIPS // coarsest).bit_length())):
        fewest = np.ceil(least * count / size - 1e-9).astype(np.int64)
        longest = np.minimum(np.floor(most * count / size + 1e-9), count).astype(np.int64)
        if (fewest <= longest).all() and fewest.sum() <= count:
            return count, fewest, longest
    fewest = np.maximum(np.floor(least * count / size), 1).astype(np.int64)
    while fewest.sum() > count and fewest.max() > 1:
        fewest[fewest.argmax()] -= 1
    return count, fewest, np.maximum(fewest, longest)


def _in_one_piece(strip: Ints, touching: Bools, count: int) -> Bools:
    """For where a fixed area splits strips. ``strip`` and ``touching`` are by piece."""
    whole = np.zeros((count + 1, count + 1), dtype=np.bool_)
    earlier = [np.flatnonzero(row[:piece]).tolist() for piece, row in enumerate(touching)]
    strips = strip.tolist()
    for start in range(count):
        first, joined = int(np.searchsorted(strip, start)), DisjointSet()
        for piece in range(first, len(strips)):
            joined.add(piece)
            for other in earlier[piece]:
                if other >= first:
                    joined.merge(piece, other)
            whole[start, strips[piece] + 1] = joined.n_subsets == 1
    return whole
