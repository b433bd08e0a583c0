"""The layout that stands in the store now."""

import math

import numpy as np

from aislewise.errors import InputError, InvalidLayout
from aislewise.models.racetrack.geometry import Geometry
from aislewise.models.racetrack.problem import Current, RacetrackProblem
from aislewise.models.racetrack.tiling import Box, Encoding, tile


def current_geometry(problem: RacetrackProblem) -> Geometry | None:
    """From ``current_layout``, or else from the lists under ``current``. It may break the problem's rules."""
    if problem.current_layout:
        try:
            return Geometry.of(problem, problem.current_layout)
        except InvalidLayout as error:
            remedy = "If the departments have changed, remove this key and list the bays under `current`"
            raise InputError(error.cause, place="current_layout", remedy=remedy) from None
    return Geometry.of(problem, tile(problem, _typed(problem, problem.current))) if problem.current else None


def _typed(problem: RacetrackProblem, current: Current) -> Encoding:
    """The aisle takes the floor that the departments leave, evenly all round as far as ``max_width`` allows."""
    outer, upper, lower = (list(map(problem.names.index, bay)) for bay in (current.outer, current.upper, current.lower))
    areas = np.array([d.current_area or d.area for d in problem.departments], dtype=np.float64)
    enclosed, island = problem.floor_area - float(areas[outer].sum()), float(areas[upper + lower].sum())
    width = math.sqrt(enclosed * (current.proportions or problem.width / problem.depth))
    depth, (x, y) = enclosed / width, current.centre or (problem.width / 2, problem.depth / 2)
    track = Box(x - width / 2, y - depth / 2, x + width / 2, y + depth / 2)
    across = 0 < track.left < problem.width / 2 < track.right < problem.width
    if not (across and 0 < track.front < track.back < problem.depth):
        cause = f"a racetrack of {width:.4g} by {depth:.4g} round ({x:g}, {y:g}) meets a wall or misses the entrance"
        raise InputError(cause, place="current", remedy="Correct proportions or centre")
    if problem.aisle is None:
        return Encoding(outer, upper, lower, areas, track, track)
    leg = min((width + depth - math.sqrt((width - depth) ** 2 + 4 * island)) / 4, problem.aisle.max_width)
    return Encoding(outer, upper, lower, areas, track, track.inset((width - island / (depth - 2 * leg)) / 2, leg))
