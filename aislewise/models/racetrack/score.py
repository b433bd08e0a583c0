"""The rules of a racetrack layout and its objective, worked out plainly from the polygons."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from aislewise.arrays import Floats
from aislewise.errors import InvalidLayout, listing
from aislewise.models.geometry import ROUNDING, TOUCH, as_geojson, require_inside_and_apart
from aislewise.models.racetrack.geometry import Survey
from aislewise.models.racetrack.problem import BAYS, RacetrackProblem
from aislewise.models.rel import efficiency
from aislewise.models.result import Layout


def score(problem: RacetrackProblem, layout: Layout) -> Layout:
    survey = Survey.of(problem, layout)
    floor = shapely.box(0, 0, problem.width, problem.depth)
    require_inside_and_apart(dict(zip(problem.names, survey.polygons, strict=True)), floor)
    for fault in faults(survey):
        raise fault
    return measured(survey)


def measured(survey: Survey) -> Layout:
    """The layout with its objective and metrics, whether or not it is valid."""
    problem, earned = survey.problem, revenues(survey)
    revenue, adjacency = float(earned.sum()), efficiency(problem.score_matrix(problem.names), survey.adjacent)
    placements = [
        {
            "name": problem.departments[i].name,
            "bay": bay,
            "sides": list(survey.frontages[i]),
            "zone": survey.zones[i],
            "area": round(float(survey.areas[i]), 6),
            "shape": round(float(survey.shapes[i]), 6),
            "geometry": as_geojson(survey.polygons[i]),
        }
        for bay in BAYS
        for i in survey.in_order(bay)
    ]
    metrics = {"revenue": revenue, "adjacency": adjacency, "aisle_area": round(survey.aisle_area, 6)}
    extras = {} if survey.tiled else {"racetrack": list(survey.track)}
    return Layout(objective=problem.value(revenue, adjacency), metrics=metrics, placements=placements, **extras)


def revenues(survey: Survey) -> Floats:
    """What each department earns and, last, the aisle."""
    unit_revenue, _ = survey.problem.revenue_curves()
    return np.asarray(unit_revenue * area_yields(survey) * np.append(survey.zone_shares, 1.0), dtype=np.float64)


def area_yields(survey: Survey) -> Floats:
    """``area ** elasticity``. The MIP is paid for the area that was asked for, whatever its rectangle covers."""
    problem = survey.problem
    areas = np.r_[survey.areas, survey.aisle_area] if survey.tiled else problem.area_limits()[0]
    return np.asarray(areas ** problem.revenue_curves()[1], dtype=np.float64)


def side_limits(area: float, max_shape: float) -> tuple[float, float]:
    """The sides of the thinnest rectangle with this area that ``max_shape`` allows."""
    spread = math.sqrt(max_shape**2 - 1)
    return math.sqrt(area) * (max_shape - spread), math.sqrt(area) * (max_shape + spread)


def faults(survey: Survey) -> Iterator[InvalidLayout]:
    """Each rule that the layout breaks. The place is the key that sets the rule."""
    problem = survey.problem
    if not survey.tiled and problem.method != "mip":
        yield InvalidLayout("this is a layout of the MIP", place="racetrack", remedy='Score it with method = "mip"')
    yield from _tiling_faults(survey) if survey.tiled else _rectangle_faults(survey)
    for i, department in enumerate(problem.departments):
        name, place = department.name, f"departments[{department.name!r}]"
        if not survey.frontages[i]:
            cause = f"{name!r} does not front the racetrack for more than {problem.min_contact:g}"
            yield InvalidLayout(cause, place="min_contact", remedy="Lower min_contact, or enlarge the department")
        elif department.side and department.side not in survey.frontages[i]:
            cause = f"{name!r} does not front the {department.side} side, to which it is held"
            yield InvalidLayout(cause, place=f"{place}.side", remedy="Hold fewer departments to that side")
        if not department.may_stand_in(survey.bays[i]):
            cause = f"{name!r} is in the {survey.bays[i]} bay, and is held to {department.bay!r}"
            yield InvalidLayout(cause, place=f"{place}.bay", remedy="Hold fewer departments to that bay")


def _tiling_faults(survey: Survey) -> Iterator[InvalidLayout]:
    problem, track, island = survey.problem, survey.track, survey.island
    outer, slack = np.array(survey.bays) == "outer", problem.floor_area * 1e-5
    gaps = problem.floor_area - track.area - survey.areas[outer].sum(), island.area - survey.areas[~outer].sum()
    if max(map(abs, gaps)) > slack:
        cause = "the racetrack is not a rectangle, or floor is left empty"
        yield InvalidLayout(cause, place="placements", remedy="Make the ring and the island fill their space")
    for i, bay in enumerate(survey.bays):
        if bay != "outer" and ("back" if bay == "upper" else "front") not in _reached(survey, i):
            cause = f"{problem.names[i]!r} does not lie in the {bay} bay"
            yield InvalidLayout(cause, place="placements", remedy="Correct its bay")
    yield from _aisle_faults(survey)
    if problem.centred and math.dist(track.polygon.centroid.coords[0], (problem.width / 2, problem.depth / 2)) > TOUCH:
        yield InvalidLayout("the racetrack is off centre", place="centred", remedy="Remove this key")
    for name, area, least, most in zip(problem.names, survey.areas, *problem.area_limits(), strict=False):
        if not least - TOUCH <= area <= most + TOUCH:
            limit = f"at least {least:g}" if area < least else f"at most {most:g}"
            cause = f"{name!r} has an area of {area:.6g}, and must have {limit}"
            yield InvalidLayout(cause, place=f"departments[{name!r}]", remedy="Resize it")
    if thin := [problem.names[i] for i in np.flatnonzero(survey.shapes > problem.max_shape + ROUNDING)]:
        cause = (
            f"the shape of {listing(thin)} is up to {survey.shapes.max():.4f}, over the limit of {problem.max_shape:g}"
        )
        remedy = "Raise max_shape, or merge the smallest departments"
        yield InvalidLayout(cause, place="max_shape", remedy=remedy)


def _reached(survey: Survey, i: int) -> set[str]:
    _, front, _, back = survey.polygons[i].bounds
    distances = {"front": front - survey.island.front, "back": survey.island.back - back}
    return {side for side, distance in distances.items() if distance < TOUCH}


def _aisle_faults(survey: Survey) -> Iterator[InvalidLayout]:
    aisle = survey.problem.aisle
    left, front, right, back = np.subtract(survey.island, survey.track) * (1, 1, -1, -1)
    if aisle is None:
        if max(left, front, right, back) > TOUCH:
            yield InvalidLayout("the racetrack has a width, and the problem has no aisle", remedy="Add an aisle")
        return
    if survey.aisle_area < aisle.min_area - 10 * TOUCH:
        cause = f"the aisle has an area of {survey.aisle_area:.6g}, under the limit of {aisle.min_area:g}"
        yield InvalidLayout(cause, place="aisle.min_area", remedy="Lower it")
    if (narrowest := min(left, front, right, back)) < aisle.min_width - TOUCH:
        cause = f"the aisle narrows to {narrowest:.4g}, under the limit of {aisle.min_width:g}"
        yield InvalidLayout(cause, place="aisle.min_width", remedy="Lower it, or the departments' areas")
    if (widest := max(front, back)) > aisle.max_width + TOUCH:
        cause = f"the aisle's front or back leg is {widest:.4g} wide, over the limit of {aisle.max_width:g}"
        yield InvalidLayout(cause, place="aisle.max_width", remedy="Raise it")


def _rectangle_faults(survey: Survey) -> Iterator[InvalidLayout]:
    """The MIP's own rules, in which limits on sides and perimeter stand in for area."""
    problem = survey.problem
    for side, span in problem.racetrack_range or ():
        if span and not span[0] - TOUCH <= getattr(survey.track, side) <= span[1] + TOUCH:
            yield InvalidLayout(f"the racetrack's {side} edge is out of its range", place="racetrack_range")
    areas = problem.area_limits()[0]
    for name, bay, polygon, area in zip(problem.names, survey.bays, survey.polygons, areas, strict=False):
        left, front, right, back = polygon.bounds
        shortest, longest = side_limits(area, problem.max_shape)
        fits = all(shortest - TOUCH <= side <= longest + TOUCH for side in (right - left, back - front))
        if not fits or not 1 - TOUCH <= polygon.length / (4 * math.sqrt(area)) <= problem.max_shape + TOUCH:
            cause = f"{name!r} is out of its limits on sides and perimeter"
            yield InvalidLayout(cause, place="placements", remedy=f"Bring it closer to a square of area {area:g}")
        stray = polygon & survey.track.polygon if bay == "outer" else polygon - survey.island.polygon
        if stray.area > TOUCH or polygon.envelope.area - polygon.area > TOUCH:
            cause = f"{name!r} is not a rectangle within its bay"
            yield InvalidLayout(cause, place="placements", remedy="Keep it on one side of the racetrack")
