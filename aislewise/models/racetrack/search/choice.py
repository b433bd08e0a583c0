"""Which layouts are returned, and which of them is recommended."""

from collections.abc import Sequence

import numpy as np

from aislewise.models.racetrack.problem import RacetrackProblem
from aislewise.models.result import Layout
from aislewise.search.front import Pair, non_dominated, recommended

FRONT_SIZE, SPARES = 8, 3
NO_GAIN = 1e-3
"""The current layout stays unless another beats it by this share."""


def point_of(layout: Layout) -> Pair:
    return layout.metrics["revenue"], layout.metrics["adjacency"]


def shortlist(problem: RacetrackProblem, points: Sequence[Pair], current: Layout | None) -> list[int]:
    """The search's finds that are worth turning into polygons: an even spread of the front, or the best few."""
    front = non_dominated(points)
    by_value = sorted(front, key=lambda i: -problem.value(*points[i]))
    if problem.goal != "front":
        return by_value[:SPARES]
    spread = [front[k] for k in np.linspace(0, len(front) - 1, FRONT_SIZE).round().astype(int)]
    return list(dict.fromkeys([front[_chosen(problem, [points[i] for i in front], current)], by_value[0], *spread]))


def ranked(problem: RacetrackProblem, layouts: list[Layout], current: Layout | None) -> list[Layout]:
    """The recommended layout and then, for a front, the others by falling revenue."""
    front = [layouts[i] for i in non_dominated([point_of(layout) for layout in layouts])]
    if problem.goal == "front":
        best = front[_chosen(problem, [point_of(layout) for layout in front], current)]
    else:
        best = max(front, key=lambda layout: layout.objective)
    if current in layouts and current is not None and not _is_worth_moving(problem, current, best):
        front, best = [layout for layout in front if layout is not best], current
    return [best, *(layout for layout in front if layout != best and problem.goal == "front")]


def _chosen(problem: RacetrackProblem, front: Sequence[Pair], current: Layout | None) -> int:
    if problem.min_adjacency is None:
        return recommended(front, point_of(current) if current else None)
    short = sum(adjacency < problem.min_adjacency - 1e-9 for _, adjacency in front)
    return min(short, len(front) - 1)


def _is_worth_moving(problem: RacetrackProblem, current: Layout, best: Layout) -> bool:
    if problem.goal != "front":
        return best.objective > current.objective * (1 + NO_GAIN)
    if current.metrics["adjacency"] < (problem.min_adjacency or 0) - 1e-9:
        return True
    return any(new > old * (1 + NO_GAIN) for old, new in zip(point_of(current), point_of(best), strict=True))
