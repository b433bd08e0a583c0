"""Why a problem can have no layout, in terms that say what to change."""

import math
from itertools import count

import numpy as np

from aislewise.arrays import Floats
from aislewise.errors import InputError
from aislewise.models.backroom.geometry.formats import Format, formats_of
from aislewise.models.backroom.geometry.tracks import track_of
from aislewise.models.backroom.problem import BackroomProblem, Department
from aislewise.models.backroom.score import is_blocked

_MOST_TRIES = 20_000
_HARDEST_RULE = (
    ("keep every door within its max_trips", "Raise a door's max_trips"),
    ("keep the walls level", "Raise max_wall_step, max_aspect or area_slack"),
    ("leave min_free_area free", "Lower min_free_area"),
    ("fit them along the walls, so the room is probably too small", "Raise max_aspect or max_wall_step"),
    ("leave an aisle to every door and department, so the room is probably too small", "Lower aisle_width"),
)
"""In the order of `costs.RULES`."""


def require_feasible(problem: BackroomProblem) -> None:
    """Raises InputError for the causes that can be seen without a search."""
    formats = [_usable_formats(problem, department) for department in problem.departments]
    _require_space(problem, formats)
    aisle = problem.plan.aisle([], problem.aisle_width)
    for door in problem.doors:
        if is_blocked(problem, door, aisle):
            cause = f"even in the empty room, no aisle {problem.aisle_width:g} wide reaches this door"
            remedy = "Lower aisle_width, or move the door or the obstacle in its way"
            raise InputError(cause, place=f"doors[{door.name!r}]", remedy=remedy)
    _require_door_capacity(problem)


def nothing_found(problem: BackroomProblem, broken: Floats) -> InputError:
    """For a search that ended with no valid layout. ``broken`` says for how long it broke each rule."""
    what, remedy = _HARDEST_RULE[int(broken.argmax())]
    cause = f"no layout of the {len(problem.departments)} departments was found: the search could not {what}"
    return InputError(cause, place="room", remedy=f"{remedy}, take a department out, or search for longer")


def _usable_formats(problem: BackroomProblem, department: Department) -> list[Format]:
    place, formats = f"departments[{department.name!r}]", formats_of(problem, department)
    if not formats:
        cause = (
            f"this department has no format: no rectangle with sides in steps of {problem.grid:g} has an area from "
            f"{department.area:g} to {department.area * (1 + problem.area_slack):g} and a long side at most "
            f"{problem.max_aspect:g} times its short side"
        )
        raise InputError(cause, place=place, remedy="Change its area, raise area_slack or max_aspect, or lower grid")
    along, depth = np.array(formats).T
    fits = np.any([track_of(problem.plan, wall, along, depth).fits for wall in problem.plan.walls], axis=0)
    if not fits.any():
        cause = f"the room is too small for this department: no format of area {department.area:g} fits on any wall"
        raise InputError(cause, place=place, remedy="Lower its area, or raise max_aspect")
    return [sides for sides, fit in zip(formats, fits, strict=True) if fit]


def _require_space(problem: BackroomProblem, formats: list[list[Format]]) -> None:
    room = problem.plan
    covered = sum(min(along * depth for along, depth in own) for own in formats)
    if covered + problem.min_free_area > room.floor.area + 1e-6:
        cause = (
            f"the room is too small: its floor is {room.floor.area:g}, the departments' smallest formats cover "
            f"{covered:g}, and min_free_area is {problem.min_free_area:g}"
        )
        raise InputError(cause, place="room", remedy="Shrink or take out departments, or lower min_free_area")
    needed = sum(min(along for along, _ in own) for own in formats)
    if all(wall.is_straight for wall in room.walls) and needed > room.outline.length + 1e-6:
        cause = (
            f"the room is too small: its walls are {room.outline.length:g} long, and the departments need {needed:g}"
        )
        raise InputError(cause, place="room", remedy="Merge or take out departments, or raise max_aspect")


def _require_door_capacity(problem: BackroomProblem) -> None:
    limits = [math.inf if door.max_trips is None else door.max_trips for door in problem.doors]
    busiest = max(problem.departments, key=lambda department: department.daily_trips)
    trips = sorted((department.daily_trips for department in problem.departments), reverse=True)
    if sum(trips) > sum(limits) + 1e-9:
        why = f"the departments make {sum(trips):g} a day, and max_trips allows {sum(limits):g} in all"
    elif trips[0] > max(limits) + 1e-9:
        why = f"{busiest.name!r} makes {trips[0]:g} a day through one door, and none takes more than {max(limits):g}"
    elif not _may_be_shared_out(trips, limits):
        why = f"each department uses one door, and no way of sharing out their {sum(trips):g} a day meets every limit"
    else:
        return
    remedy = "Raise a door's max_trips, add a door, or carry more on each trip"
    raise InputError(f"the doors cannot carry the trips: {why}", place="doors", remedy=remedy)


def _may_be_shared_out(trips: list[float], limits: list[float]) -> bool:
    """Bin packing, depth first. A case too hard to settle gets the benefit of the doubt."""
    stack, seen, tries = [(0, tuple(sorted(limits)))], set(), count()
    while stack:
        done, spare = stack.pop()
        if done == len(trips) or next(tries) > _MOST_TRIES:
            return True
        for d, room in enumerate(spare):
            after = done + 1, tuple(sorted([*spare[:d], round(room - trips[done], 10), *spare[d + 1 :]]))
            if trips[done] <= room + 1e-9 and after not in seen:
                seen.add(after)
                stack.append(after)
    return False
