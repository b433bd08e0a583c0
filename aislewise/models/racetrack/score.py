"""The rules of a racetrack layout and its objective, worked out plainly from the polygons."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from aislewise.arrays import Floats
from aislewise.errors import InvalidLayout, listing
from aislewise.models.geometry import ROUNDING, TOUCH, as_geojson, require_inside_and_apart
from aislewise.models.racetrack.current import current_geometry
from aislewise.models.racetrack.geometry import Geometry
from aislewise.models.racetrack.problem import BAYS, RacetrackProblem
from aislewise.models.rebuild.problem import is_same_place, moved_pin
from aislewise.models.rel import efficiency
from aislewise.models.result import Layout


def score(problem: RacetrackProblem, layout: Layout) -> Layout:
    geometry = Geometry.of(problem, layout)
    floor = shapely.box(0, 0, problem.width, problem.depth)
    require_inside_and_apart(dict(zip(problem.names, geometry.polygons, strict=True)), floor)
    for fault in faults(geometry):
        raise fault
    return measured(geometry)


def measured(geometry: Geometry) -> Layout:
    """The layout with its objective and metrics, whether or not it is valid."""
    problem, earned = geometry.problem, revenues(geometry)
    revenue, adjacency = float(earned.sum()), efficiency(problem.score_matrix(problem.names), geometry.adjacent)
    placements = [
        {
            "name": problem.departments[i].name,
            "bay": bay,
            "sides": list(geometry.frontages[i]),
            "zone": geometry.zones[i],
            "area": round(float(geometry.areas[i]), 6),
            "shape": round(float(geometry.shapes[i]), 6),
            "geometry": as_geojson(geometry.polygons[i]),
        }
        for bay in BAYS
        for i in geometry.in_order(bay)
    ]
    metrics = {"revenue": revenue, "adjacency": adjacency, "aisle_area": round(geometry.aisle_area, 6)}
    extras = {} if geometry.tiled else {"racetrack": list(geometry.track)}
    return Layout(objective=problem.value(revenue, adjacency), metrics=metrics, placements=placements, **extras)


def revenues(geometry: Geometry) -> Floats:
    """What each department earns and, last, the aisle."""
    unit_revenue, _ = geometry.problem.revenue_curves()
    return np.asarray(unit_revenue * area_yields(geometry) * np.append(geometry.zone_shares, 1.0), dtype=np.float64)


def area_yields(geometry: Geometry) -> Floats:
    """``area ** elasticity``. The MIP is paid for the area that was asked for, whatever its rectangle covers."""
    problem = geometry.problem
    areas = np.r_[geometry.areas, geometry.aisle_area] if geometry.tiled else problem.area_limits()[0]
    return np.asarray(areas ** problem.revenue_curves()[1], dtype=np.float64)


def side_limits(area: float, max_shape: float) -> tuple[float, float]:
    """The sides of the thinnest rectangle with this area that ``max_shape`` allows."""
    spread = math.sqrt(max_shape**2 - 1)
    return math.sqrt(area) * (max_shape - spread), math.sqrt(area) * (max_shape + spread)


def faults(geometry: Geometry) -> Iterator[InvalidLayout]:
    """Each rule that the layout breaks. The place is the key that sets the rule."""
    problem = geometry.problem
    if not geometry.tiled and problem.method != "mip":
        yield InvalidLayout("this is a layout of the MIP", place="racetrack", remedy='Score it with method = "mip"')
    now = current_geometry(problem) if problem.pinned else None
    if now:
        moved = (i for i in problem.pinned if not is_same_place(now.polygons[i], geometry.polygons[i]))
        yield from (moved_pin(problem.names[i]) for i in moved)
    if problem.apart or problem.together:
        yield from problem.pair_faults(geometry.adjacent)
    yield from _tiling_faults(geometry) if geometry.tiled else _rectangle_faults(geometry)
    # A racetrack that the pins hold still is no choice of the model's, so its limits do not apply.
    if geometry.tiled and not (now and now.has_racetrack_of(geometry)):
        yield from _aisle_faults(geometry)
    for i, department in enumerate(problem.departments):
        name, place = department.name, f"departments[{department.name!r}]"
        if not (geometry.frontages[i] or department.pinned):
            cause = f"{name!r} does not front the racetrack for more than {problem.min_contact:g}"
            yield InvalidLayout(cause, place="min_contact", remedy="Lower min_contact, or enlarge the department")
        elif department.side and department.side not in geometry.frontages[i]:
            cause = f"{name!r} does not front the {department.side} side, to which it is held"
            yield InvalidLayout(cause, place=f"{place}.side", remedy="Hold fewer departments to that side")
        if not department.may_stand_in(geometry.bays[i]):
            cause = f"{name!r} is in the {geometry.bays[i]} bay, and is held to {department.bay!r}"
            yield InvalidLayout(cause, place=f"{place}.bay", remedy="Hold fewer departments to that bay")


def _tiling_faults(geometry: Geometry) -> Iterator[InvalidLayout]:
    problem, track, island = geometry.problem, geometry.track, geometry.island
    outer, slack = np.array(geometry.bays) == "outer", problem.floor_area * 1e-5
    gaps = problem.floor_area - track.area - geometry.areas[outer].sum(), island.area - geometry.areas[~outer].sum()
    if max(map(abs, gaps)) > slack:
        cause = "the racetrack is not a rectangle, or floor is left empty"
        yield InvalidLayout(cause, place="placements", remedy="Make the ring and the island fill their space")
    for i, bay in enumerate(geometry.bays):
        if bay != "outer" and ("back" if bay == "upper" else "front") not in _reached(geometry, i):
            cause = f"{problem.names[i]!r} does not lie in the {bay} bay"
            yield InvalidLayout(cause, place="placements", remedy="Correct its bay")
    for name, area, least, most in zip(problem.names, geometry.areas, *problem.area_limits(), strict=False):
        if not least - TOUCH <= area <= most + TOUCH:
            limit = f"at least {least:g}" if area < least else f"at most {most:g}"
            cause = f"{name!r} has an area of {area:.6g}, and must have {limit}"
            yield InvalidLayout(cause, place=f"departments[{name!r}]", remedy="Resize it")
    shapes = geometry.shapes * [not department.pinned for department in problem.departments]
    if thin := [problem.names[i] for i in np.flatnonzero(shapes > problem.max_shape + ROUNDING)]:
        cause = f"the shape of {listing(thin)} is up to {shapes.max():.4f}, over the limit of {problem.max_shape:g}"
        remedy = "Raise max_shape, or merge the smallest departments"
        yield InvalidLayout(cause, place="max_shape", remedy=remedy)


def _reached(geometry: Geometry, i: int) -> set[str]:
    _, front, _, back = geometry.polygons[i].bounds
    distances = {"front": front - geometry.island.front, "back": geometry.island.back - back}
    return {side for side, distance in distances.items() if distance < TOUCH}


def _aisle_faults(geometry: Geometry) -> Iterator[InvalidLayout]:
    problem, aisle, middle = geometry.problem, geometry.problem.aisle, geometry.track.polygon.centroid.coords[0]
    if problem.centred and math.dist(middle, (problem.width / 2, problem.depth / 2)) > TOUCH:
        yield InvalidLayout("the racetrack is off centre", place="centred", remedy="Remove this key")
    left, front, right, back = np.subtract(geometry.island, geometry.track) * (1, 1, -1, -1)
    if aisle is None:
        if max(left, front, right, back) > TOUCH:
            yield InvalidLayout("the racetrack has a width, and the problem has no aisle", remedy="Add an aisle")
        return
    if geometry.aisle_area < aisle.min_area - 10 * TOUCH:
        cause = f"the aisle has an area of {geometry.aisle_area:.6g}, under the limit of {aisle.min_area:g}"
        yield InvalidLayout(cause, place="aisle.min_area", remedy="Lower it")
    if (narrowest := min(left, front, right, back)) < aisle.min_width - TOUCH:
        cause = f"the aisle narrows to {narrowest:.4g}, under the limit of {aisle.min_width:g}"
        yield InvalidLayout(cause, place="aisle.min_width", remedy="Lower it, or the departments' areas")
    if (widest := max(front, back)) > aisle.max_width + TOUCH:
        cause = f"the aisle's front or back leg is {widest:.4g} wide, over the limit of {aisle.max_width:g}"
        yield InvalidLayout(cause, place="aisle.max_width", remedy="Raise it")


def _rectangle_faults(geometry: Geometry) -> Iterator[InvalidLayout]:
    """The MIP's own rules, in which limits on sides and perimeter stand in for area."""
    problem = geometry.problem
    for side, span in problem.racetrack_range or ():
        if span and not span[0] - TOUCH <= getattr(geometry.track, side) <= span[1] + TOUCH:
            yield InvalidLayout(f"the racetrack's {side} edge is out of its range", place="racetrack_range")
    areas = problem.area_limits()[0]
    for name, bay, polygon, area in zip(problem.names, geometry.bays, geometry.polygons, areas, strict=False):
        left, front, right, back = polygon.bounds
        shortest, longest = side_limits(area, problem.max_shape)
        fits = all(shortest - TOUCH <= side <= longest + TOUCH for side in (right - left, back - front))
        if not fits or not 1 - TOUCH <= polygon.length / (4 * math.sqrt(area)) <= problem.max_shape + TOUCH:
            cause = f"{name!r} is out of its limits on sides and perimeter"
            yield InvalidLayout(cause, place="placements", remedy=f"Bring it closer to a square of area {area:g}")
        stray = polygon & geometry.track.polygon if bay == "outer" else polygon - geometry.island.polygon
        if stray.area > TOUCH or polygon.envelope.area - polygon.area > TOUCH:
            cause = f"{name!r} is not a rectangle within its bay"
            yield InvalidLayout(cause, place="placements", remedy="Keep it on one side of the racetrack")
