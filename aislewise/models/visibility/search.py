"""The search of one space: tabu search where swaps reach every layout, and else annealing with tabu search after it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from aislewise.arrays import Ints
from aislewise.models.budget import Budget, Clock, on_threads
from aislewise.models.visibility.anneal import Heat
from aislewise.models.visibility.assignment import warm_up as warm_up_tabu
from aislewise.models.visibility.costs import WALK
from aislewise.models.visibility.goal import Goal
from aislewise.models.visibility.swaps import Swaps
from aislewise.models.visibility.walker import THOROUGH, Cooling, Walker

MOVES_PER_PAIR, MOST_PARTNERS = 600, 60
SWAPS_PER_UNIT, FINISHING_SWAPS_PER_UNIT = 1500, 40


def scaled(budget: Budget, share: float) -> Budget:
    """A share of both the effort and the time."""
    return replace(budget.share(share), effort=budget.effort and budget.effort * share)


def search(goal: Goal, start: Ints, budget: Budget, seed: int, schedule: Sequence[Cooling] = THOROUGH) -> Ints:
    """The best layout found, or ``start``. It keeps the rules if ``start`` does."""
    swaps = Swaps(goal, start)
    only_swaps, pieces = swaps.suffice, len(start)

    def on_one_thread(own_seed: int) -> list[Ints]:
        if only_swaps:
            return [swaps.search(budget.start(SWAPS_PER_UNIT * len(swaps.group)), own_seed)]
        clock = budget.share(0.98).start(MOVES_PER_PAIR * pieces * min(pieces + 10, MOST_PARTNERS))
        walker = Walker(goal, start, own_seed)
        if (best := walker.run(clock, schedule)) is None:
            return []
        finish = Swaps(goal, best, walker.resume_prices[WALK])
        return [best, finish.search(Clock(FINISHING_SWAPS_PER_UNIT * pieces, budget.seconds * 0.01), own_seed)]

    return max(
        [start, *(layout for found in on_threads(on_one_thread, budget, seed) for layout in found)], key=goal.value
    )


def warm_up(goal: Goal, start: Ints) -> None:
    """Compiles or loads the kernels, so that no clock has to."""
    warm_up_tabu()
    if not Swaps(goal, start).suffice:
        Walker(goal, start, 0).walk(Heat(0.0, 0.0, np.float64(0.0), 1.0), 0)
