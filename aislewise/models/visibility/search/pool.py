"""The paper's pooled level: the best few strategic layouts, each solved tactically."""

from dataclasses import replace

import numpy as np

from aislewise.arrays import Ints
from aislewise.models.visibility.rules import Confinement
from aislewise.models.visibility.search.annealer import Annealer
from aislewise.models.visibility.search.goal import Goal
from aislewise.models.visibility.search.space import Space
from aislewise.search.budget import Clock

NEIGHBOURS_PER_BLOCK = 200
BEAM = 3
"""So many times the pool's size are searched round: a good layout may lie two moves from any better one."""


def strategic_pool(goal: Goal, found: list[Ints], clock: Clock, seed: int) -> list[Ints]:
    """The best distinct layouts within the problem's gap of the best, by best-first search from ``found``."""
    wanted, annealer = goal.space.data.problem.pool, Annealer(goal, found[0], seed)
    values = {tuple(start.tolist()): goal.value(start) for start in found}
    visited: set[tuple[int, ...]] = set()
    while True:
        values = dict(sorted(values.items(), key=lambda item: -item[1])[: BEAM * wanted.size])
        if (key := next((key for key in values if key not in visited), None)) is None or not clock.remaining:
            least = (best := max(values.values())) - wanted.gap * abs(best)
            return [np.array(key) for key, value in values.items() if value >= least][: wanted.size]
        visited.add(key)
        annealer.go_to(np.array(key))
        starts, changes = annealer.neighbours(NEIGHBOURS_PER_BLOCK * len(goal.space.blocks))
        worth = goal.worth(annealer.totals + changes)
        good = worth > (min(values.values()) if len(values) == BEAM * wanted.size else -np.inf)
        for start, value in zip(starts[good].tolist(), worth[good].tolist(), strict=True):
            values.setdefault(tuple(start), value)


def held_in_place(space: Space, start: Ints) -> Space:
    """The tactical space in which each category keeps the slots that it has in ``start``."""
    data, spots = space.data, space.spots(start)
    holds = [
        Confinement(f"{name!r} keeps its strategic place", index, data.shelves.mask(data.slots_of(spots, index)))
        for index, name in enumerate(data.categories)
    ]
    return replace(space, rules=[*space.rules, *holds], keep_order=False)
