"""Store groups: the strategic level once, on the summed transitions of stores that share a plan."""

from collections.abc import Sequence

import numpy as np

from aislewise.arrays import Floats
from aislewise.errors import InputError
from aislewise.matrix import ENTRANCE, EXIT, Matrix
from aislewise.models.problem import Problem
from aislewise.models.visibility.data import ProblemData
from aislewise.models.visibility.problem import VisibilityProblem
from aislewise.models.visibility.scorer import Scorer
from aislewise.models.visibility.solve import Solver
from aislewise.search.budget import Budget

Locations = dict[str, list[str]]

ROOM_TO_DIFFER = 0.5
"""The group's layout takes this share of the walk cap. Each store must keep the whole cap on its own baskets."""


def group_locations(
    problems: Sequence[Problem], budget: Budget, seed: int, standing: Locations | None = None, margin: float = 0.0
) -> Locations:
    """The slots of each category. The first store's rules and current layout stand for the group's.

    The ``standing`` locations stay unless the new ones beat them by the share ``margin``.
    """
    scorers = [Scorer(ProblemData.of(problem)) for problem in problems if isinstance(problem, VisibilityProblem)]
    first = scorers[0].data
    for other in scorers[1:]:
        _require_same_plan(first, other.data)
    names, doors = first.names, (ENTRANCE, EXIT)
    cap = first.problem.walk_growth if first.current and first.distance is not None else None
    summed = {
        "level": "strategic",
        "transitions": Matrix(
            (*names, *doors), np.sum([g.data.problem.transitions.over([*names, *doors]) for g in scorers], 0)
        ),
        "category_transitions": Matrix((*first.categories, *doors), np.sum([_ordered(g, first) for g in scorers], 0)),
        "walk_cap": False if cap is None else min(cap, cap * ROOM_TO_DIFFER),
        "short_route_share": 0.0,
        "curve_steps": 0,
    }
    solver = Solver(first.problem.model_copy(update=summed), seed)
    data, result = solver.scorer.data, solver.solve(budget)
    spots = data.spots(result.layouts[0])
    found = {name: [data.shelves.names[s] for s in data.slots_of(spots, c)] for c, name in enumerate(data.categories)}
    if standing and {name: len(slots) for name, slots in standing.items()} == {n: len(s) for n, s in found.items()}:
        old, new = (_exposure(solver.scorer, locations) for locations in (standing, found))
        if new <= old * (1 + margin):
            return standing
    return found


def _ordered(scorer: Scorer, first: ProblemData) -> Floats:
    return Matrix((*scorer.data.categories, ENTRANCE, EXIT), scorer.category_flow).over(
        [*first.categories, ENTRANCE, EXIT]
    )


def _exposure(scorer: Scorer, locations: Locations) -> float:
    """At category level, for which it is enough that a category's first subcategory has all its slots."""
    data = scorer.data
    spots: list[list[int]] = [[] for _ in data.names]
    for category, name in enumerate(data.categories):
        spots[data.members(category)[0]] = [data.shelves.index.find(slot, "group") for slot in locations[name]]
    return scorer.category_exposure(spots)


def _require_same_plan(first: ProblemData, other: ProblemData) -> None:
    def goods(data: ProblemData) -> set[tuple[str, str, int]]:
        return set(zip((data.categories[p] for p in data.parent), data.names, data.size.tolist(), strict=True))

    a, b = first.shelves, other.shelves
    remedy = "Let the stores of a group extend one plan file, or put this one in a group of its own"
    if (a.names, a.types, a.runs) != (b.names, b.types, b.runs) or not np.allclose(first.exposure, other.exposure):
        raise InputError("these stores do not share one floor", remedy=remedy)
    if different := goods(first) ^ goods(other):
        raise InputError(f"these stores do not give {min(different)[1]!r} the same number of slots", remedy=remedy)
