"""The curve of gain against slots moved: the best layout under each of a few move budgets."""

from dataclasses import replace

import numpy as np

from aislewise.arrays import Ints
from aislewise.models.visibility.rules import move_budget
from aislewise.models.visibility.search.annealer import SINGLE
from aislewise.models.visibility.search.costs import MOVED
from aislewise.models.visibility.search.goal import Goal
from aislewise.models.visibility.search.run import scaled, search
from aislewise.search.budget import Budget


def smaller_changes(goal: Goal, first: Ints, best: Ints, steps: int, budget: Budget, seed: int) -> list[Ints]:
    """Layouts that move fewer slots than ``best``, fewest first. Each search starts from the one before.

    The budgets lie closer together at the low end, where the curve bends.
    """
    moved = goal.totals(best)[MOVED]
    limits = sorted({round(moved * (step / steps) ** 1.4) for step in range(1, steps)} - {0, round(moved)})
    found, start = [], first
    for limit in limits:
        limited = replace(goal, space=goal.space.within(move_budget(limit)))
        start = search(limited, start, scaled(budget, 1 / len(limits)), seed + limit, SINGLE)
        if limited.value(start) > -np.inf:
            found.append(start)
    return found
