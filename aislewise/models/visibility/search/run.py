"""The search of one space: tabu search where swaps reach every layout, and else annealing with tabu search after it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from aislewise.arrays import Ints
from aislewise.models.visibility.search.annealer import HOT, WARM, Annealer, Cooling
from aislewise.models.visibility.search.assignment import warm_up as warm_up_tabu
from aislewise.models.visibility.search.costs import WALK
from aislewise.models.visibility.search.goal import Goal
from aislewise.models.visibility.search.swaps import Swaps
from aislewise.search.budget import Budget, Clock, on_threads

MOVES_PER_PAIR, MOST_PARTNERS = 220, 70
COOLING_PER_CUBE, MOST_COOLINGS = 0.4, 40
"""A cooling is long enough with this many moves times the cube of the number of pieces."""
SWAPS_PER_UNIT, FINISHING_SWAPS_PER_UNIT = 1500, 20


def scaled(budget: Budget, share: float) -> Budget:
    """A share of both the effort and the time."""
    return replace(budget.share(share), effort=budget.effort and budget.effort * share)


def search(goal: Goal, start: Ints, budget: Budget, seed: int, schedule: Sequence[Cooling] | None = None) -> Ints:
    """The best layout found, or ``start``. It keeps the rules if ``start`` does."""
    swaps = Swaps(goal, start)
    only_swaps, pieces = swaps.suffice, len(start)

    def on_one_thread(own_seed: int) -> list[Ints]:
        if only_swaps:
            return [swaps.search(budget.start(SWAPS_PER_UNIT * len(swaps.group)), own_seed)]
        clock = budget.share(0.98).start(MOVES_PER_PAIR * (pieces + 10) * min(pieces + 10, MOST_PARTNERS))
        annealer = Annealer(goal, start, own_seed)
        if (best := annealer.run(clock, schedule or _schedule(goal, clock))) is None:
            return []
        finish = Swaps(goal, best, annealer.limits.price[WALK])
        left = Clock(FINISHING_SWAPS_PER_UNIT * pieces, budget.seconds - clock.elapsed)
        return [best, finish.search(left, own_seed)]

    found = [layout for layouts in on_threads(on_one_thread, budget, seed) for layout in layouts]
    return max([start, *found], key=goal.value)


def _schedule(goal: Goal, clock: Clock) -> list[Cooling]:
    """Several short coolings beat one long one, once each is long enough. Then the best layout is reheated."""
    pieces, slots = goal.space.shapes.fits.shape
    moves = clock.iterations or clock.seconds * min(2e6, 1.5e10 / (pieces * slots))
    coolings = int(np.clip(moves / (COOLING_PER_CUBE * max(pieces, 30) ** 3), 1, MOST_COOLINGS))
    reheats = coolings // 2
    fresh, again = 1 / (coolings + reheats / 2), 1 / (2 * coolings + reheats)
    return [Cooling(fresh, HOT, from_best=False)] * coolings + [Cooling(again, WARM, from_best=True)] * reheats


def warm_up(goal: Goal, start: Ints, *, annealing: bool) -> None:
    """Compiles or loads the kernels, so that no clock has to."""
    warm_up_tabu()
    if annealing:
        Annealer(goal, start, 0).walk(0.0, 0)
