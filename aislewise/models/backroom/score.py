"""The rules, checked plainly on polygons."""

import math

from shapely import box
from shapely.geometry.base import BaseGeometry

from aislewise.errors import InvalidLayout
from aislewise.models.backroom.geometry.spots import Spot, layout_of, spots_of
from aislewise.models.backroom.objective import daily_walk, door_loads, frozen_spread, objective
from aislewise.models.backroom.problem import BackroomProblem, Department, Door
from aislewise.models.geometry import TOUCH, require_inside_and_apart
from aislewise.models.result import Layout

SHORTFALL = 0.01
"""The length by which the aisle may miss a door's opening or a department's frontage."""


def score(problem: BackroomProblem, layout: Layout) -> Layout:
    spots = spots_of(problem, layout)
    check_geometry(problem, spots)
    check_door_limits(problem, spots)
    metrics = {
        "walk_m": daily_walk(problem, spots) * problem.metres,
        "frozen_spread_m": frozen_spread(problem, spots) * problem.metres,
        "free_area": problem.plan.free([spot.bounds for spot in spots]).area,
        "door_trips": door_loads(problem, spots),
    }
    placements = layout_of(problem, spots).placements
    return Layout(objective=objective(problem, spots), metrics=metrics, placements=placements)


def check_geometry(problem: BackroomProblem, spots: list[Spot]) -> None:
    """Raises InvalidLayout for any rule but the door limits."""
    for department, spot in zip(problem.departments, spots, strict=True):
        _check_format(problem, department, spot)
    shapes = {name: box(*spot.bounds) for name, spot in zip(problem.names, spots, strict=True)}
    require_inside_and_apart(shapes, problem.plan.floor)
    _check_walls(problem, spots)
    taken = [spot.bounds for spot in spots]
    if (free := problem.plan.free(taken).area) < problem.min_free_area - TOUCH:
        cause = f"the free floor is {free:g}, and min_free_area is {problem.min_free_area:g}"
        raise InvalidLayout(cause, remedy="Give departments smaller formats")
    aisle = problem.plan.aisle(taken, problem.aisle_width)
    remedy = f"Leave a way {problem.aisle_width:g} wide to it"
    for door in problem.doors:
        if is_blocked(problem, door, aisle):
            raise InvalidLayout(f"the aisle does not reach door {door.name!r}", remedy=remedy)
    for name, shape in shapes.items():
        if shape.boundary.intersection(aisle).length < problem.aisle_width - SHORTFALL:
            raise InvalidLayout(f"the aisle does not reach {name!r}", remedy=remedy)


def check_door_limits(problem: BackroomProblem, spots: list[Spot]) -> None:
    for door, load in zip(problem.doors, door_loads(problem, spots).values(), strict=True):
        if door.max_trips is not None and load > door.max_trips + 1e-9:
            cause = f"door {door.name!r} carries {load:g} trips a day, and its max_trips is {door.max_trips:g}"
            raise InvalidLayout(cause, remedy="Send a department through another door")


def is_blocked(problem: BackroomProblem, door: Door, aisle: BaseGeometry) -> bool:
    return bool(problem.plan.opening(door.at, door.width).difference(aisle).length >= SHORTFALL)


def _check_format(problem: BackroomProblem, department: Department, spot: Spot) -> None:
    x0, y0, x1, y1 = spot.bounds
    short, long = sorted((x1 - x0, y1 - y0))
    size, most = f"{department.name!r} is {x1 - x0:g} by {y1 - y0:g}", department.area * (1 + problem.area_slack)
    if not department.area - TOUCH <= short * long <= most + TOUCH:
        raise InvalidLayout(size, remedy=f"Give it an area from {department.area:g} to {most:g}")
    if any(abs(math.remainder(side, problem.grid)) >= TOUCH for side in (short, long)):
        raise InvalidLayout(f"{size}, which is off the grid", remedy=f"Make its sides multiples of {problem.grid:g}")
    if long / short > problem.max_aspect + TOUCH:
        remedy = f"Make its long side at most {problem.max_aspect:g} times its short side"
        raise InvalidLayout(f"{size}, which is too thin", remedy=remedy)


def _check_walls(problem: BackroomProblem, spots: list[Spot]) -> None:
    for index, wall in enumerate(problem.plan.walls):
        row = {name: spot.bounds for name, spot in zip(problem.names, spots, strict=True) if spot.wall == index}
        for name, bounds in row.items():
            if not wall.holds(bounds):
                raise InvalidLayout(f"{name!r} does not stand on wall {index}", remedy="Move it, or correct its wall")
        if row and wall.is_straight:
            depths = sorted((wall.depth(bounds), name) for name, bounds in row.items())
            (least, shallowest), (most, deepest) = depths[0], depths[-1]
            if most - least > problem.max_wall_step + TOUCH:
                cause = f"wall {index} is uneven: {deepest!r} is {most:g} deep and {shallowest!r} is {least:g} deep"
                raise InvalidLayout(cause, remedy=f"Keep depths within {problem.max_wall_step:g} of each other")
