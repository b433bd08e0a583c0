"""Store groups: the strategic level once, on the summed transitions of stores that share a plan."""

from collections.abc import Sequence

import numpy as np

from aislewise.arrays import Floats
from aislewise.errors import InputError
from aislewise.matrix import ENTRANCE, EXIT, Matrix
from aislewise.models.problem import Problem
from aislewise.models.visibility.measures import Gauge
from aislewise.models.visibility.problem import VisibilityProblem
from aislewise.models.visibility.solve import Solver
from aislewise.models.visibility.store import Store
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
    gauges = [Gauge(Store.of(problem)) for problem in problems if isinstance(problem, VisibilityProblem)]
    first = gauges[0].store
    for other in gauges[1:]:
        _require_same_plan(first, other.store)
    names, doors = first.names, (ENTRANCE, EXIT)
    cap = first.problem.walk_growth if first.current and first.shelves.distance is not None else None
    summed = {
        "level": "strategic",
        "transitions": Matrix(
            (*names, *doors), np.sum([g.store.problem.transitions.over([*names, *doors]) for g in gauges], 0)
        ),
        "category_transitions": Matrix((*first.categories, *doors), np.sum([_ordered(g, first) for g in gauges], 0)),
        "walk_cap": False if cap is None else min(cap, cap * ROOM_TO_DIFFER),
        "short_route_share": 0.0,
        "curve_steps": 0,
    }
    solver = Solver(first.problem.model_copy(update=summed), seed)
    store, result = solver.gauge.store, solver.solve(budget)
    spots = store.spots(result.layouts[0])
    found = {
        name: [store.shelves.names[s] for s in store.slots_of(spots, c)] for c, name in enumerate(store.categories)
    }
    if standing and {name: len(slots) for name, slots in standing.items()} == {n: len(s) for n, s in found.items()}:
        old, new = (_exposure(solver.gauge, locations) for locations in (standing, found))
        if new <= old * (1 + margin):
            return standing
    return found


def _ordered(gauge: Gauge, first: Store) -> Floats:
    return Matrix((*gauge.store.categories, ENTRANCE, EXIT), gauge.category_flow).over(
        [*first.categories, ENTRANCE, EXIT]
    )


def _exposure(gauge: Gauge, locations: Locations) -> float:
    """At category level, for which it is enough that a category's first subcategory has all its slots."""
    store = gauge.store
    spots: list[list[int]] = [[] for _ in store.names]
    for category, name in enumerate(store.categories):
        spots[store.members(category)[0]] = [store.shelves.index.find(slot, "group") for slot in locations[name]]
    return gauge.category_exposure(spots)


def _require_same_plan(first: Store, other: Store) -> None:
    def goods(store: Store) -> set[tuple[str, str, int]]:
        return set(zip((store.categories[p] for p in store.parent), store.names, store.size.tolist(), strict=True))

    a, b = first.shelves, other.shelves
    remedy = "Let the stores of a group extend one plan file, or put this one in a group of its own"
    if (a.names, a.types, a.runs) != (b.names, b.types, b.runs) or not np.allclose(a.exposure, b.exposure):
        raise InputError("these stores do not share one floor", remedy=remedy)
    if different := goods(first) ^ goods(other):
        raise InputError(f"these stores do not give {min(different)[1]!r} the same number of slots", remedy=remedy)
