"""A relaxation in which each wall is a strip of its own, and every way to stand a department on it is a column.

It keeps formats, level walls, door limits, porches and obstacles, and no overlap along one wall. It leaves out the
aisle, the free area, overlaps between walls, and departments that do not count in the objective.

Positions are continuous, yet finitely many columns lose nothing. Once the order along each wall is fixed, the rest is
a linear programme of differences, whose optimum has every centre a whole number of half grid steps from a door, a
porch, an obstacle or a wall. Where those give too many points, or the wall slopes, a column instead stands for all
starts up to the next point, at the cost of the best of them.
"""

import math
from collections.abc import Iterator
from itertools import combinations, groupby
from typing import NamedTuple

import numpy as np

from aislewise.arrays import Bools, Floats
from aislewise.models.backroom.geometry.formats import formats_of
from aislewise.models.backroom.geometry.room import Bounds, Wall
from aislewise.models.backroom.geometry.tracks import EPSILON, required_porches, track_of
from aislewise.models.backroom.objective import EVERYTHING
from aislewise.models.backroom.problem import BackroomProblem, Department
from aislewise.models.backroom.search.state import Records, record

COLUMN = record("cost shallowest deepest x0 y0 x1 y1 x_side y_side", "department door wall start end")
"""It takes the strip's points ``start:end``, its centre lies between (x0, y0) and (x1, y1), and its sides are at least
``x_side`` and ``y_side``."""
_STEPS_A_SIDE = 10
"""A grid finer than this many steps along a typical department is coarsened, always in the bound's favour."""
_MOST_POINTS = 6
"""In one step."""


class Strip(NamedTuple):
    columns: Records
    """By ascending ``start``."""
    windows: Floats
    """The ranges of depth of which a level wall keeps to one."""

    def allowed(self) -> Bools:
        """By window and column."""
        least, most = self.windows.T[:, :, None]
        within: Bools = (self.columns["deepest"] > least - EPSILON) & (self.columns["shallowest"] < most + EPSILON)
        return within


def counts(problem: BackroomProblem, department: Department) -> bool:
    return department.daily_trips > 0 or (department.kind == "frozen" and problem.frozen_weight > 0)


def frozen_pairs(problem: BackroomProblem) -> dict[tuple[int, int], float]:
    """For each pair of frozen departments, the least distance between centres at which they do not overlap."""
    frozen = [k for k, d in enumerate(problem.departments) if d.kind == "frozen" and problem.frozen_weight > 0]
    side = {k: min(along for along, _ in formats_of(problem, problem.departments[k])) for k in frozen}
    return {(k, j): (side[k] + side[j]) / 2 for k, j in combinations(frozen, 2)}


def strips_of(problem: BackroomProblem) -> list[Strip]:
    formats = {k: np.array(formats_of(problem, d)) for k, d in enumerate(problem.departments) if counts(problem, d)}
    if not formats:
        return []
    side = math.sqrt(np.mean([problem.departments[k].area for k in formats]))
    sides = np.concatenate(list(formats.values()))
    step = problem.grid * min(math.ceil(side / problem.grid / _STEPS_A_SIDE), round(sides.min() / problem.grid))
    barriers = [obstacle.bounds for obstacle in problem.obstacles] + required_porches(problem)
    strips = []
    for wall in problem.plan.walls:
        lane = _Lane(problem, wall, step, barriers, *_points(problem, wall, step, barriers, sides.max()))
        own = [np.concatenate([np.zeros(0, COLUMN), *_columns(lane, k, formats[k])]) for k in formats]
        if abs(wall.slope) * sides.max() <= sides.min():
            columns = np.concatenate(own)
            strips.append(Strip(columns[np.argsort(columns["start"], kind="stable")], _windows(problem, wall, columns)))
            continue
        # On a steep wall departments can pass each other, so none is held to be in another's way.
        for columns in own:
            columns["start"], columns["end"] = 0, 1
            strips.append(Strip(columns, _windows(problem, wall, columns)))
    return [strip for strip in strips if len(strip.columns)]


class _Lane(NamedTuple):
    problem: BackroomProblem
    wall: Wall
    step: float
    barriers: list[Bounds]
    points: Floats
    spread: float
    """How far beyond its point a column may start."""


def _points(
    problem: BackroomProblem, wall: Wall, step: float, barriers: list[Bounds], overhang: float
) -> tuple[Floats, float]:
    axis, half = wall.axis, step / 2
    anchors = [door.at[axis] for door in problem.doors] + [b[side] for b in barriers for side in (axis, axis + 2)]
    anchors += [other.intercept for other in problem.plan.walls if other.is_straight and other.axis != axis]
    offsets, spread = np.unique(np.round((np.array(anchors) + 1e-10) % half, 9)), 0.0
    if not wall.is_straight or 2 * len(offsets) > _MOST_POINTS:
        # The busy departments stand by the doors, so that is where fine points pay.
        has_door = any(problem.plan.nearest_wall(door.at) == wall for door in problem.doors)
        offsets = np.linspace(0, half, _MOST_POINTS // 2 if has_door else 1, endpoint=False)
        spread = half / len(offsets)
    halves = np.arange(
        math.floor((wall.span[0] - overhang) / half) - 2, math.ceil((wall.span[1] + overhang) / half) + 2
    )
    return (halves[:, None] * half + offsets).ravel(), spread


def _columns(lane: _Lane, k: int, formats: Floats) -> Iterator[Records]:
    problem, department = lane.problem, lane.problem.departments[k]
    fitting = formats[track_of(problem.plan, lane.wall, formats[:, 0], formats[:, 1]).fits]
    # A column that is not on the points must not draw or push others off them, so its centre is given this play.
    play = 0 if lane.spread == 0 and lane.step == problem.grid else lane.step / 2
    for _, alike in groupby(fitting, key=lambda sides: math.floor(sides[1] / lane.step + EPSILON)):
        columns, (least, most) = _stands(lane, *np.array(list(alike)).T)
        columns["department"], columns["wall"] = k, problem.plan.walls.index(lane.wall)
        (columns["x0"], columns["y0"]), (columns["x1"], columns["y1"]) = least - play, most + play
        for d, door in enumerate(problem.doors):
            if door.max_trips is None or department.daily_trips <= door.max_trips + 1e-9:
                at = np.array(door.at)[:, None]
                inside = np.maximum(0, np.maximum(least - at, at - most)).sum(axis=0)
                columns["door"] = d
                columns["cost"] = department.daily_trips * (inside + EVERYTHING.onward(department, door))
                yield columns.copy()


def _stands(lane: _Lane, along: Floats, depth: Floats) -> tuple[Records, Floats]:
    """Where formats of one depth can stand, merged into the narrowest about the same centre.

    Returns the columns, and the least and the greatest x and y of each one's centre.
    """
    problem, wall, step, barriers, points, spread = lane
    track, axis = track_of(problem.plan, wall, along, depth), wall.axis
    width = math.floor(along.min() / step + EPSILON) * step
    low, high = (track.low + (along - width) / 2).min(), (track.high + (along - width) / 2).max()
    start = np.arange(np.searchsorted(points, low + EPSILON) - 1, np.searchsorted(points, high - EPSILON) + 1)
    at, centres = points[start], np.empty((2, 2, len(start)))
    centres[:, axis] = at + width / 2 + np.array([[0], [spread]])
    rise, near = np.sort(wall.slope * centres[:, axis], axis=0), track.across - wall.slope * along / 2
    centres[:, 1 - axis] = rise + np.array([[(near + depth / 2).min()], [(near + depth / 2).max()]])
    surely_from, surely_to, clear = rise[1] + near.max(), rise[0] + (near + depth).min(), np.ones(len(at), np.bool_)
    for barrier in barriers:
        beside = (at + spread > barrier[axis + 2] - EPSILON) | (at + width < barrier[axis] + EPSILON)
        clear &= beside | (surely_from > barrier[3 - axis] - EPSILON) | (surely_to < barrier[1 - axis] + EPSILON)
    columns = np.zeros(len(start), COLUMN)
    columns["start"], columns["end"] = start, np.searchsorted(points, at + width - EPSILON)
    columns["shallowest"], columns["deepest"] = depth.min(), depth.max()
    columns["x_side"], columns["y_side"] = (depth.min(), width) if axis else (width, depth.min())
    return columns[clear], centres[:, :, clear]


def _windows(problem: BackroomProblem, wall: Wall, columns: Records) -> Floats:
    if not wall.is_straight:
        return np.array([[0, np.inf]])
    least = np.unique(columns["deepest"])
    # A window that admits nothing deeper than the one before it is no use.
    admitted = np.searchsorted(np.unique(columns["shallowest"]), least + problem.max_wall_step + EPSILON)
    least = least[np.unique(admitted, return_index=True)[1]]
    return np.column_stack([least, least + problem.max_wall_step])
