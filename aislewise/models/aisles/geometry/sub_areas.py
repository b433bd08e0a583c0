"""The stretches of selling floor between aisles, fixed areas and the middles of walls."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from aislewise.arrays import Bools, Floats
from aislewise.models.aisles.geometry.lanes import Leg
from aislewise.models.geometry import TOUCH, contact

PRECISION = 1e-8
"""Corners are snapped to this grid, so that pieces which meet in theory do meet."""


@dataclass(frozen=True, eq=False)
class SubArea:
    """A place in it is the floor swept from its start, so a department is two numbers."""

    cuts: Floats
    """Of each leg."""
    swept: Floats
    """Before each leg, and after the last."""
    blocked: BaseGeometry

    @property
    def size(self) -> float:
        return float(self.swept[-1])

    @cached_property
    def polygon(self) -> BaseGeometry:
        return self.between(np.array([0.0]), self.swept[-1:])[0]

    def leaves_a_sliver(self, places: Floats, width: float) -> Bools:
        """Whether a cut at each place comes within ``width`` of a square turn of the path, without being on it."""
        turns = 1 + np.flatnonzero(np.abs(self.cuts[1:, 0] - self.cuts[:-1, 1]).max(axis=(1, 2)) > TOUCH)
        lengths = np.linalg.norm(self.cuts[turns, 0, 0] - self.cuts[turns, 0, 1], axis=1)
        away = np.abs(places[:, None] - self.swept[turns]) / lengths
        return np.asarray(((away > TOUCH) & (away < width)).any(axis=1))

    def between(self, starts: Floats, ends: Floats) -> Any:
        """The floor from each start to its end. A fixed area may leave it in several pieces."""
        low, high = np.maximum(starts[:, None], self.swept[:-1]), np.minimum(ends[:, None], self.swept[1:])
        owner, leg = np.nonzero(high - low > 1e-9 * self.size)
        origin, slide = self.cuts[leg, 0], self.cuts[leg, 1] - self.cuts[leg, 0]
        first, last = (
            origin + slide * ((place[owner, leg] - self.swept[leg]) / np.diff(self.swept)[leg])[:, None, None]
            for place in (low, high)
        )
        pieces = _free(np.stack([first, last], axis=1), self.blocked)
        shapes = np.full(len(starts), shapely.Polygon())
        shapes[owner] = pieces
        for i in np.flatnonzero(np.bincount(owner) > 1):
            shapes[i] = shapely.union_all(pieces[owner == i], grid_size=PRECISION)
        return shapes

    def without(self, taken: Sequence[BaseGeometry]) -> list["SubArea"]:
        """The stretches that are left before, between and after the ``taken`` polygons."""
        ends, blocked = [(0.0, 0.0), (self.size, self.size)], self.blocked
        for polygon in taken:
            if (area := polygon.intersection(self.polygon).area) > 10 * TOUCH:
                # From a place within the polygon, its start is as far back as the floor that it covers up to there.
                places = np.linspace(0, self.size, min(int(3 * self.size / area), 1000) + 2)[1:]
                covered = shapely.area(shapely.intersection(self.between(0 * places, places), polygon))
                start = float((places - covered)[np.abs(covered - area / 2).argmin()])
                ends.append((start, start + area))
                if self.between(np.array([start]), np.array([start + area]))[0].difference(polygon).area > TOUCH:
                    blocked = shapely.union(blocked, polygon, grid_size=PRECISION)
        gaps = ((before[1], after[0]) for before, after in pairwise(sorted(ends, key=sum)))
        return [self._part(start, end, blocked) for start, end in gaps if end - start > 1e-3 * self.size]

    def _part(self, start: float, end: float, blocked: BaseGeometry) -> "SubArea":
        swept = self.swept.clip(start, end)
        leg = np.flatnonzero(np.diff(swept) > TOUCH / 100)
        shares = (np.c_[swept[leg], swept[leg + 1]] - self.swept[leg, None]) / np.diff(self.swept)[leg, None]
        origin, slide = self.cuts[leg, :1], self.cuts[leg, 1:] - self.cuts[leg, :1]
        return SubArea(origin + slide * shares[:, :, None, None], np.r_[0, np.cumsum(np.diff(swept)[leg])], blocked)


def sub_areas_along(legs: list[Leg], blocked: BaseGeometry, closed: bool = False) -> list[SubArea]:
    """The unbroken runs of floor along a path. On a ``closed`` path, the last may run on into the first."""
    cuts = np.array([leg.cuts for leg in legs])
    pieces = _free(cuts, blocked)
    areas = shapely.area(pieces)

    def joins(before: int, after: int) -> bool:
        between = range(before + 1, after + 1 + len(legs) * (after <= before))
        afresh = any(legs[i % len(legs)].starts_afresh for i in between)
        return not afresh and contact(pieces[before], pieces[after]) > TOUCH

    runs: list[list[int]] = []
    for i in map(int, np.flatnonzero(areas > TOUCH)):
        if runs and joins(runs[-1][-1], i):
            runs[-1].append(i)
        else:
            runs.append([i])
    if closed and len(runs) > 1 and joins(runs[-1][-1], runs[0][0]):
        runs[0] = runs.pop() + runs[0]
    return [SubArea(cuts[run], np.r_[0, np.cumsum(areas[run])], blocked) for run in runs]


def _free(cuts: Floats, blocked: BaseGeometry) -> Any:
    corners = np.concatenate([cuts[:, 0], cuts[:, 1, ::-1]], axis=1)
    pieces = shapely.polygons(np.round(corners, 8))
    hit = np.flatnonzero(shapely.intersects(blocked, pieces) & ~shapely.touches(blocked, pieces))
    pieces[hit] = shapely.buffer(shapely.difference(pieces[hit], blocked, grid_size=PRECISION), 0)
    return pieces
