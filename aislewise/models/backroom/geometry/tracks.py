"""Where a format can stand along a wall, and the floor that a door needs."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely import LineString, Point

from aislewise.arrays import Bools, Floats
from aislewise.models.backroom.geometry.room import Bounds, Room, Wall
from aislewise.models.backroom.problem import BackroomProblem, Door
from aislewise.models.geometry import ROUNDING

EPSILON = 1e-7
"""What the kernels put down to rounding."""


class Track(NamedTuple):
    """For each format: its low edge runs from ``low`` to ``high`` along the wall; it does not fit if low > high.

    With that edge at t, its low edge across is at ``across + wall.slope * t``.
    """

    low: Floats
    high: Floats
    across: Floats

    @property
    def fits(self) -> Bools:
        return self.low <= self.high + EPSILON


def track_of(room: Room, wall: Wall, along: Floats, depth: Floats) -> Track:
    corner = along * (wall.outward[wall.axis] > 0)
    across = wall.intercept + wall.slope * corner - depth * (wall.inward < 0)
    # A rectangle may straddle two walls that are in line.
    shared = np.minimum(along, depth) / 2 + 10 * ROUNDING
    first, last = wall.span
    low, high = (first + shared - along, last - shared) if wall.is_straight else (first - corner, last - corner)
    for other in room.walls:
        out_along, out_across = other.outward[wall.axis], other.outward[1 - wall.axis]
        spare = other.reach - max(out_along, 0) * along - max(out_across, 0) * depth - out_across * across
        rate = out_along + out_across * wall.slope
        if rate > 1e-12:
            high = np.minimum(high, spare / rate)
        elif rate < -1e-12:
            low = np.maximum(low, spare / rate)
        else:
            high = np.where(spare < -EPSILON, low - 1, high)
    return Track(low, high, across)


class Doorway(NamedTuple):
    porch: Bounds
    """Floor that stays clear. On a straight wall the rules demand it; on a sloped one it is a little more."""
    threshold: Bounds
    """The middle line of the aisle must meet this."""


def doorway_of(problem: BackroomProblem, door: Door) -> Doorway:
    room, half = problem.plan, problem.aisle_width / 2
    wall, opening = room.nearest_wall(door.at), room.opening(door.at, door.width)
    first, last = opening.bounds[wall.axis], opening.bounds[wall.axis + 2]

    def inside(along: float) -> tuple[float, float]:
        across = wall.intercept + wall.slope * along - half / wall.outward[1 - wall.axis]
        return (across, along) if wall.axis else (along, across)

    if wall.is_straight:
        porch = shapely.union(opening, LineString([inside(first), inside(last)]).buffer(half, cap_style="flat"))
        play = max(0, half - (last - first) / 2)
        threshold = LineString([inside((first + last) / 2 - play), inside((first + last) / 2 + play)])
        return Doorway(porch.bounds, threshold.bounds)
    middles = room.outline.buffer(EPSILON - half, join_style="mitre")
    middle = shapely.get_point(shapely.shortest_line(middles, Point(inside((first + last) / 2))), 0)
    ends = [Point(inside(first + half)), Point(inside(last - half))] if last - first > 2 * half else []
    squares = shapely.buffer([middle, *ends], half, cap_style="square")
    return Doorway(shapely.union_all([opening, *squares]).bounds, middle.bounds)


def required_porches(problem: BackroomProblem) -> list[Bounds]:
    """Floor that every valid layout leaves clear, for models that must not demand more than the rules do."""
    room, porches = problem.plan, []
    for door in problem.doors:
        wall, opening = room.nearest_wall(door.at), room.opening(door.at, door.width)
        if wall.is_straight and wall.depth(opening.bounds) < ROUNDING:
            porches.append(doorway_of(problem, door).porch)
    return porches
