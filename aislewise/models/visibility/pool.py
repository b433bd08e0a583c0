"""The paper's pooled level: the best few strategic layouts, each solved tactically."""

from dataclasses import replace

import numpy as np

from aislewise.arrays import Ints
from aislewise.models.visibility.goal import Goal
from aislewise.models.visibility.rules import Confinement
from aislewise.models.visibility.space import Space
from aislewise.models.visibility.walker import Walker

NEIGHBOURS_PER_BLOCK = 200


def strategic_pool(goal: Goal, found: list[Ints], seed: int) -> list[Ints]:
    """The best distinct layouts within the problem's gap of the best, among ``found`` and round each that gets in."""
    wanted, walker = goal.space.store.problem.pool, Walker(goal, found[0], seed)
    values = {tuple(start.tolist()): goal.value(start) for start in found}
    visited: set[tuple[int, ...]] = set()
    while True:
        best = max(values.values())
        least = best - wanted.gap * abs(best)
        pool = [key for key in sorted(values, key=lambda key: -values[key])[: wanted.size] if values[key] >= least]
        if (key := next((key for key in pool if key not in visited), None)) is None:
            return [np.array(key) for key in pool]
        visited.add(key)
        walker.go_to(np.array(key))
        starts, changes = walker.neighbours(NEIGHBOURS_PER_BLOCK * len(goal.space.blocks))
        worth = goal.worth(walker.totals + changes)
        for start, value in zip(starts[worth >= least].tolist(), worth[worth >= least].tolist(), strict=True):
            values.setdefault(tuple(start), value)


def held_in_place(space: Space, start: Ints) -> Space:
    """The tactical space in which each category keeps the slots that it has in ``start``."""
    store, spots = space.store, space.spots(start)
    holds = [
        Confinement(f"{name!r} keeps its strategic place", index, store.shelves.mask(store.slots_of(spots, index)))
        for index, name in enumerate(store.categories)
    ]
    return replace(space, rules=[*space.rules, *holds], keep_order=False)
