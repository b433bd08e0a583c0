"""From an order of departments, their areas and a racetrack, to polygons that tile the store."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from aislewise.arrays import Floats
from aislewise.models.geometry import as_geojson
from aislewise.models.racetrack.problem import RacetrackProblem
from aislewise.models.rebuild.problem import is_same_place
from aislewise.models.result import Layout

_CRUMB = 1e-9
"""A share of a stretch this small is rounding, and goes to the neighbour."""


class Box(NamedTuple):
    left: float
    front: float
    right: float
    back: float

    @property
    def area(self) -> float:
        return (self.right - self.left) * (self.back - self.front)

    @property
    def polygon(self) -> BaseGeometry:
        return shapely.box(*self)

    def inset(self, across: float, along: float) -> "Box":
        return Box(self.left + across, self.front + along, self.right - across, self.back - along)

    def part(self, heading: int, start: float, end: float) -> "Box":
        """The slice between two shares of the way through, heading right (0), back (1), left (2) or forward (3)."""
        edges, axis = list(self), heading % 2
        near, far = (axis, axis + 2) if heading < 2 else (axis + 2, axis)
        edges[near], edges[far] = (self[near] * (1 - share) + self[far] * share for share in (start, end))
        return Box(*edges)


@dataclass(frozen=True, eq=False)
class Encoding:
    """Departments by their position in the problem, each bay in the order in which it fills."""

    outer: Sequence[int]
    upper: Sequence[int]
    lower: Sequence[int]
    areas: Floats
    track: Box
    """The outer edge of the aisle."""
    island: Box


def tile(problem: RacetrackProblem, encoding: Encoding, kept: Mapping[int, BaseGeometry] | None = None) -> Layout:
    """The layout, not yet scored, and not always valid. ``kept`` has the polygons of the pinned departments."""
    kept = kept or {}

    def exactly(index: int, polygon: BaseGeometry) -> BaseGeometry:
        return kept[index] if index in kept and is_same_place(kept[index], polygon) else polygon

    areas, island = encoding.areas, encoding.island
    split = areas[list(encoding.lower)].sum() / areas[[*encoding.lower, *encoding.upper]].sum()
    bays = (
        ("outer", encoding.outer, _ring(problem, encoding, kept)),
        ("upper", encoding.upper, _fill([(island.part(1, split, 1), 0)], areas[list(encoding.upper)])),
        ("lower", encoding.lower, _fill([(island.part(1, 0, split), 2)], areas[list(encoding.lower)])),
    )
    return Layout(
        placements=[
            {"name": problem.departments[index].name, "bay": bay, "geometry": as_geojson(exactly(index, polygon))}
            for bay, order, polygons in bays
            for index, polygon in zip(order, polygons, strict=True)
        ]
    )


def strips(problem: RacetrackProblem, track: Box, island: Box, counts: Sequence[int]) -> list[list[BaseGeometry]]:
    """The ring and two equal rows of the island, each cut into equal parts in the order in which it fills."""
    rows = [(island.part(1, 0.5, 1), 0)], [(island.part(1, 0, 0.5), 2)]
    bays = (list(_stretches(problem, track, (0, 0, 0, 0))), *rows)
    return [_fill(stretches, np.ones(count)) for stretches, count in zip(bays, counts, strict=True)]


def _ring(problem: RacetrackProblem, encoding: Encoding, kept: Mapping[int, BaseGeometry]) -> list[BaseGeometry]:
    """A cut in a corner runs whichever way keeps the pins, then ``max_shape``, and then makes the least wall."""
    areas = encoding.areas[list(encoding.outer)]
    ends = np.cumsum([box.area for box, _ in _stretches(problem, encoding.track, (0, 0, 0, 0))])
    is_cut = np.isin((1, 3, 5, 7), np.searchsorted(ends, np.cumsum(areas)))

    def badness(polygons: list[BaseGeometry]) -> tuple[int, float, float]:
        moved = sum(not is_same_place(kept[i], polygons[k]) for k, i in enumerate(encoding.outer) if i in kept)
        perimeters = shapely.length(polygons)
        excess = (perimeters / (4 * np.sqrt(areas)) - problem.max_shape).clip(min=0)
        return moved, round(excess.sum(), 9), round(perimeters.sum(), 9)

    choices = product(*((0, 1) if cut else (0,) for cut in is_cut))
    return min((_fill(list(_stretches(problem, encoding.track, turns)), areas) for turns in choices), key=badness)


def _stretches(problem: RacetrackProblem, track: Box, turns: Sequence[int]) -> Iterator[tuple[Box, int]]:
    """The ring's legs and corners from the entrance, with the heading in which each fills."""
    (left, front, right, back), width, depth = track, problem.width, problem.depth
    yield Box(width / 2, 0, right, front), 0
    yield Box(right, 0, width, front), turns[0]
    yield Box(right, front, width, back), 1
    yield Box(right, back, width, depth), 1 + turns[1]
    yield Box(left, back, right, depth), 2
    yield Box(0, back, left, depth), 2 + turns[2]
    yield Box(0, front, left, back), 3
    yield Box(0, 0, left, front), (3 + turns[3]) % 4
    yield Box(left, 0, width / 2, front), 0


def _fill(stretches: list[tuple[Box, int]], areas: Floats) -> list[BaseGeometry]:
    """Pours the areas, one after another, along the stretches."""
    pieces: list[list[Box]] = [[] for _ in areas]
    cuts = np.r_[0, np.cumsum(areas)] * sum(box.area for box, _ in stretches) / areas.sum()
    for box, heading in stretches:
        shares = cuts / box.area
        shares = np.where(shares < _CRUMB, 0, np.where(shares > 1 - _CRUMB, 1, shares))
        for i in np.flatnonzero(np.diff(shares)):
            pieces[i].append(box.part(heading, float(shares[i]), float(shares[i + 1])))
        cuts = cuts - box.area
    return [
        boxes[0].polygon if len(boxes) == 1 else shapely.union_all([box.polygon for box in boxes]).simplify(0)
        for boxes in pieces
    ]
