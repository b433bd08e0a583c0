"""The room's walls and floor, and the aisle that departments leave."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import shapely
from shapely import LineString, Point, Polygon, box
from shapely.geometry.base import BaseGeometry

from aislewise.errors import InputError
from aislewise.models.geometry import ROUNDING, TOUCH

Xy = tuple[float, float]
Bounds = tuple[float, float, float, float]


def centre(bounds: Bounds) -> Xy:
    return (bounds[0] + bounds[2]) / 2, (bounds[1] + bounds[3]) / 2


def rectilinear(a: Xy, b: Xy) -> float:
    return abs(a[0] - b[0]) + abs(a[1] - b[1])


@dataclass(frozen=True)
class Wall:
    start: Xy
    end: Xy
    outward: Xy
    """The unit normal that points out of the room."""

    @cached_property
    def axis(self) -> int:
        """0 if the wall runs mostly along x, 1 if along y. The other axis is called across."""
        return int(abs(self.outward[0]) > abs(self.outward[1]))

    @cached_property
    def slope(self) -> float:
        return -self.outward[self.axis] / self.outward[1 - self.axis]

    @cached_property
    def is_straight(self) -> bool:
        return self.slope == 0

    @cached_property
    def inward(self) -> int:
        """1 if the room lies on the side of larger coordinates across, else -1."""
        return -1 if self.outward[1 - self.axis] > 0 else 1

    @cached_property
    def span(self) -> tuple[float, float]:
        ends = self.start[self.axis], self.end[self.axis]
        return min(ends), max(ends)

    @cached_property
    def reach(self) -> float:
        """A point is on the room's side where its product with ``outward`` is at most this."""
        return self.outward[0] * self.start[0] + self.outward[1] * self.start[1]

    @cached_property
    def intercept(self) -> float:
        """The wall is the line across = intercept + slope * along."""
        return self.start[1 - self.axis] - self.slope * self.start[self.axis]

    def distance(self, point: Xy) -> float:
        return float(LineString([self.start, self.end]).distance(Point(point)))

    def depth(self, bounds: Bounds) -> float:
        return bounds[3 - self.axis] - bounds[1 - self.axis]

    def holds(self, bounds: Bounds) -> bool:
        """Whether a rectangle stands on this wall: with a side if the wall is straight, else with a corner."""
        if not self.is_straight:
            return bool(LineString([self.start, self.end]).distance(box(*bounds)) < TOUCH)
        back = bounds[(1 if self.inward > 0 else 3) - self.axis]
        shared = min(bounds[self.axis + 2], self.span[1]) - max(bounds[self.axis], self.span[0])
        shortest = min(bounds[2] - bounds[0], bounds[3] - bounds[1])
        return abs(back - self.intercept) <= ROUNDING and shared > shortest / 2 - ROUNDING


@dataclass(frozen=True)
class Room:
    outline: Polygon
    walls: tuple[Wall, ...]
    obstacles: tuple[BaseGeometry, ...]
    floor: BaseGeometry
    """The outline less the obstacles."""

    def nearest_wall(self, point: Xy) -> Wall:
        return min(self.walls, key=lambda wall: wall.distance(point))

    def opening(self, at: Xy, width: float) -> BaseGeometry:
        """The stretch of wall that a door takes."""
        return self.outline.boundary.intersection(Point(at).buffer(width / 2))

    def free(self, taken: Sequence[Bounds]) -> BaseGeometry:
        return self.floor.difference(shapely.union_all([box(*bounds) for bounds in taken]))

    def aisle(self, taken: Sequence[Bounds], width: float) -> BaseGeometry:
        """The largest connected part of the free floor that is ``width`` wide throughout."""
        middles = self.free(taken).buffer(TOUCH - width / 2, join_style="mitre")
        largest = max(shapely.get_parts(middles), key=lambda part: part.area, default=Polygon())
        return largest.buffer(width / 2, join_style="mitre")


@lru_cache(maxsize=64)
def room_of(corners: tuple[Xy, ...], obstacles: tuple[Bounds, ...]) -> Room:
    """The corners may run either way round, and the first may be repeated at the end."""
    corners = corners[:-1] if corners[0] == corners[-1] else corners
    sides = list(zip(corners, [*corners[1:], corners[0]], strict=True))
    outline = Polygon(corners) if len(corners) > 2 else Polygon()
    if outline.area == 0 or not outline.is_valid or any(start == end for start, end in sides):
        remedy = "List each corner once, in order round the room"
        raise InputError("these corners do not enclose a room", place="room", remedy=remedy)
    if outline.convex_hull.area - outline.area > TOUCH:
        remedy = "Give the convex room round it, and the missing parts as `obstacles`"
        raise InputError("the room is not convex", place="room", remedy=remedy)
    turn = 1 if outline.exterior.is_ccw else -1
    walls = tuple(
        Wall(a, b, (turn * (b[1] - a[1]) / math.dist(a, b), turn * (a[0] - b[0]) / math.dist(a, b))) for a, b in sides
    )
    inside = tuple(outline.intersection(box(*bounds)) for bounds in obstacles)
    return Room(outline, walls, inside, outline.difference(shapely.union_all([box(*b) for b in obstacles])))
