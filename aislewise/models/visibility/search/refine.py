"""The search for objectives that are not quadratic: impulse value, and the mix of the two shoppers.

A quadratic stand-in proposes layouts, and only the true objective accepts them.
"""

import math
from dataclasses import replace

import numpy as np

from aislewise.arrays import Ints
from aislewise.models.visibility.scorer import Scorer
from aislewise.models.visibility.search.annealer import GENTLE, SINGLE, Annealer
from aislewise.models.visibility.search.goal import Goal
from aislewise.models.visibility.search.run import scaled, search
from aislewise.models.visibility.search.tables import impulse_sum
from aislewise.search.budget import Budget, on_threads
from aislewise.search.cooling import temperature, tolerated_loss

ROUNDS = 8
TRIALS_PER_PIECE, FEWEST_TRIALS = 25, 600
SCREENED = 6
"""Neighbours drawn for each one that is scored truly."""
HOT, COLD = 1.5, 0.08
"""Of the annealing on the true objective, as shares of a typical move's loss."""


def true_value(scorer: Scorer, goal: Goal, start: Ints) -> float:
    """As `Goal.value`, but by the problem's own objective."""
    if goal.value(start) == -math.inf:
        return -math.inf
    spots = goal.space.spots(start)
    return scorer.objective(spots) - goal.move_cost * scorer.moved(spots)


def about(scorer: Scorer, goal: Goal, start: Ints) -> Goal:
    """The goal whose gain is nearest to the true objective round ``start``."""
    if scorer.data.impulse is None:
        return goal
    return replace(goal, gain=impulse_sum(goal.space, scorer, goal.space.spots(start)))


def refine(scorer: Scorer, goal: Goal, start: Ints, budget: Budget, seed: int) -> Ints:
    found, rounds = [start], ROUNDS if scorer.data.impulse is not None else 1
    for number in range(rounds):
        near = found[-1] if number < rounds // 2 else max(found, key=lambda layout: true_value(scorer, goal, layout))
        schedule = SINGLE if 2 * number < rounds else GENTLE
        found.append(search(about(scorer, goal, near), near, scaled(budget, 0.4 / rounds), seed + number, schedule))
    best = max(found, key=lambda layout: true_value(scorer, goal, layout))
    polished = on_threads(lambda own: _polish(scorer, goal, best, budget.share(0.55), own), budget, seed)
    return max(polished, key=lambda layout: true_value(scorer, goal, layout))


def _polish(scorer: Scorer, goal: Goal, start: Ints, budget: Budget, seed: int) -> Ints:
    """Anneals on the true objective. A trial is dear, so it goes to a neighbour that the stand-in thinks well of."""
    clock = budget.start(max(FEWEST_TRIALS, TRIALS_PER_PIECE * len(start)))
    goal, rng = about(scorer, goal, start), np.random.default_rng(seed)
    annealer, best = Annealer(goal, start, seed), start
    value = most = true_value(scorer, goal, start)
    typical_loss = 0.0
    for _ in clock.batches(1):
        starts, changes = annealer.neighbours(int(rng.integers(1, 2 * SCREENED)))
        worth = goal.worth(annealer.totals + changes)
        if not len(starts) or worth.max() == -math.inf:
            if not annealer.can_move:
                break
            continue
        trial = starts[worth.argmax()]
        change = true_value(scorer, goal, trial) - value
        if change == -math.inf:
            continue
        typical_loss += 0.05 * (abs(change) - typical_loss)
        # A small store can afford to wander; a large one has trials enough only to climb.
        heat = typical_loss * min(0.7, 25 / len(start) ** 2) * temperature(HOT, COLD, clock.progress)
        if -change < tolerated_loss(heat, 1 - rng.random()):
            annealer.go_to(trial)
            if (value := value + change) > most:
                best, most = trial, value
    return best
