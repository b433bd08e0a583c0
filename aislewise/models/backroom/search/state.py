"""The problem and a layout as the arrays that the kernels read."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aislewise.arrays import Floats, Ints
from aislewise.models.backroom.geometry.formats import formats_of, leanest
from aislewise.models.backroom.geometry.spots import Spot
from aislewise.models.backroom.geometry.tracks import doorway_of, track_of
from aislewise.models.backroom.objective import Concerns
from aislewise.models.backroom.problem import BackroomProblem

Records = NDArray[Any]

WALL, FORMAT, DOOR = range(3)
"""The columns of `State.choices`."""
NOWHERE = -1


def record(floats: str, ints: str = "") -> np.dtype[Any]:
    return np.dtype([(name, np.float64) for name in floats.split()] + [(name, np.int64) for name in ints.split()])


_DEPARTMENT = record("weight trips", "walks frozen first lean_end end")
_WALL = record("slope", "axis")
_TRACK = record("along depth low high across")
_DOOR = record("x y limit", "wall")


class Instance(NamedTuple):
    departments: Records
    """Its formats are ``first:end``. Those up to ``lean_end`` are the narrowest of each depth, shallowest first."""
    walls: Records
    tracks: Records
    """By wall and format."""
    doors: Records
    onward: Floats
    """By department and door: the distance on to the sales floor."""
    aisle_width: float
    max_wall_step: float
    spare_area: float
    """What departments may cover in all."""
    frozen_weight: float
    grid: float


class Passage(NamedTuple):
    """Where the middle of the aisle can be in the empty room, and where it must get to."""

    extent: Floats
    slopes: Floats
    """A row (a, b, c) for each sloped wall: a x + b y <= c."""
    thresholds: Floats
    width: float


class State(NamedTuple):
    boxes: Floats
    """Bounds of the departments, then of the obstacles, then of the doors' porches."""
    choices: Ints

    def copy(self) -> "State":
        return State(self.boxes.copy(), self.choices.copy())


def instance_of(problem: BackroomProblem, concerns: Concerns) -> Instance:
    room = problem.plan
    formats: list[tuple[float, float]] = []
    departments = []
    for d in problem.departments:
        every = formats_of(problem, d)
        first, lean = len(formats), leanest(every)
        formats += dict.fromkeys([*lean, *every])
        frozen = d.kind == "frozen" and concerns.frozen_weight(problem) > 0
        ends = first, first + len(lean), len(formats)
        departments.append((concerns.weight(d), d.daily_trips, d.makes_trips, frozen, *ends))
    tracks = np.zeros((len(room.walls), len(formats)), _TRACK)
    tracks["along"], tracks["depth"] = along, depth = np.array(formats).T
    for row, wall in zip(tracks, room.walls, strict=True):
        row["low"], row["high"], row["across"] = track_of(room, wall, along, depth)
    limits = [door.max_trips if concerns.door_limits else None for door in problem.doors]
    doors = [
        (*door.at, np.inf if limit is None else limit, room.walls.index(room.nearest_wall(door.at)))
        for door, limit in zip(problem.doors, limits, strict=True)
    ]
    return Instance(
        np.array(departments, _DEPARTMENT),
        np.array([(wall.slope, wall.axis) for wall in room.walls], _WALL),
        tracks,
        np.array(doors, _DOOR),
        np.array([[concerns.onward(d, door) for door in problem.doors] for d in problem.departments], np.float64),
        float(problem.aisle_width),
        float(problem.max_wall_step),
        float(room.floor.area - problem.min_free_area),
        float(concerns.frozen_weight(problem)),
        float(problem.grid),
    )


def passage_of(problem: BackroomProblem) -> Passage:
    half = problem.aisle_width / 2
    slopes = [(*wall.outward, wall.reach - half) for wall in problem.plan.walls if not wall.is_straight]
    return Passage(
        np.array(problem.plan.outline.bounds) + np.array([half, half, -half, -half]),
        np.array(slopes, np.float64).reshape(-1, 3),
        np.array([doorway_of(problem, door).threshold for door in problem.doors], np.float64),
        float(problem.aisle_width),
    )


def empty_state(problem: BackroomProblem) -> State:
    fixed = [o.bounds for o in problem.obstacles] + [doorway_of(problem, door).porch for door in problem.doors]
    choices = np.zeros((len(problem.departments), 3), np.int64)
    choices[:, WALL] = NOWHERE
    return State(np.vstack([np.zeros((len(choices), 4)), fixed]), choices)


def state_of(problem: BackroomProblem, instance: Instance, spots: list[Spot]) -> State:
    """A department whose spot is no format of its own, or not on its wall, is left `NOWHERE`."""
    state, doors = empty_state(problem), [door.name for door in problem.doors]
    for k, (spot, department) in enumerate(zip(spots, instance.departments, strict=True)):
        wall = problem.plan.walls[spot.wall]
        own = instance.tracks[spot.wall, department["first"] : department["end"]]
        start, end = spot.bounds[wall.axis], spot.bounds[wall.axis + 2]
        misfit = abs(own["along"] - (end - start)) + abs(own["depth"] - wall.depth(spot.bounds))
        misfit += np.maximum(0, np.maximum(own["low"] - start, start - own["high"]))
        state.boxes[k] = spot.bounds
        if misfit.min() < 1e-4 and wall.holds(spot.bounds):
            state.choices[k] = spot.wall, department["first"] + misfit.argmin(), doors.index(spot.door or doors[0])
    return state


def spots_in(problem: BackroomProblem, state: State) -> list[Spot]:
    return [
        Spot(tuple(box), wall, problem.doors[door].name if department.makes_trips else None)
        for department, box, (wall, _, door) in zip(
            problem.departments, state.boxes.round(9).tolist(), state.choices.tolist(), strict=False
        )
    ]
