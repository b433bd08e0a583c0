"""Which point of the front is recommended."""

from collections.abc import Sequence

from aislewise.models.block.problem import BlockProblem
from aislewise.models.block.score import point_of
from aislewise.search.front import Pair, recommended


def chosen(problem: BlockProblem, front: Sequence[Pair]) -> int:
    """The planner's choice, or else the knee among the points that are no worse than the current layout.

    ``front`` holds revenue and adjacency efficiency, by falling revenue.
    """
    if problem.min_adjacency is not None:
        return next((i for i, point in enumerate(front) if point[1] >= problem.min_adjacency - 1e-9), len(front) - 1)
    if not problem.now:
        return recommended(front)
    revenue, adjacency = point_of(problem, problem.now)
    return recommended(front, (revenue * (1 - 1e-12), adjacency))
