"""The shapes that a department may take (the paper's section 4.1)."""

import math

from aislewise.errors import InputError
from aislewise.models.backroom.problem import BackroomProblem, Department

Format = tuple[float, float]
"""The side along the wall, and the depth."""

MOST_STEPS = 400
"""Grid steps along the side of a square department. Formats grow with the square of this."""
_SLACK = 1e-9


def formats_of(problem: BackroomProblem, department: Department) -> list[Format]:
    """Every format in both orientations, by depth and then by width."""
    grid, aspect = problem.grid, problem.max_aspect
    least = department.area / grid**2
    most = least * (1 + problem.area_slack)
    if math.sqrt(least) > MOST_STEPS:
        cause = f"a grid of {grid:g} is too fine for {department.name!r}, whose area is {department.area:g}"
        raise InputError(cause, place="grid", remedy="Use a coarser grid, in the same unit as the room")
    x0, y0, x1, y1 = problem.plan.outline.bounds
    longest = min(math.sqrt(most * aspect), max(x1 - x0, y1 - y0, math.sqrt(most) * 2) / grid)
    return [
        (round(along * grid, 9), round(depth * grid, 9))
        for depth in range(1, math.floor(longest + _SLACK) + 1)
        for along in range(
            max(1, math.ceil(max(least / depth, depth / aspect) - _SLACK)),
            math.floor(min(most / depth, depth * aspect, longest) + _SLACK) + 1,
        )
    ]


def leanest(formats: list[Format]) -> list[Format]:
    """The narrowest format of each depth."""
    return sorted({depth: (along, depth) for along, depth in reversed(formats)}.values(), key=lambda sides: sides[1])
