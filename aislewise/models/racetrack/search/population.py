"""Many walkers searching side by side. As they grow choosier, copies of the fitter ones replace the rest."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aislewise.arrays import Floats, Ints
from aislewise.models.racetrack.search import moves
from aislewise.models.racetrack.search.state import LEAST, MOST, Aim, Instance, Outline, Walker, fitness
from aislewise.models.racetrack.search.tabu import Archive, Pace, Scratch, walk
from aislewise.search.budget import Budget, Clock
from aislewise.search.cooling import temperature

STEPS_PER_SECOND = 1_500_000
"""A rough rate, used only to size the population under a time budget."""
STEPS_PER_WALKER, CANDIDATES = 5_000, 20
"""For each department: the steps that justify one more walker, and the length of the candidate list."""
MOST_WALKERS, GENERATIONS, LONGEST_WALK = 500, 100, 20_000
HOT, COLD, FROZEN = 0.28, 0.04, 2e-5
"""Temperatures, to be divided by the number of departments: one department's effect on fitness shrinks with it."""
MILD, SEVERE = 0.15, 1.0
"""The penalty for a unit of fault at the start and at the end."""
SELECTION, TENURE, BANDS, POLISH = 0.7, 8, 400, 0.06


class Found(NamedTuple):
    revenue: float
    adjacency: float
    fault: float
    walker: Walker


class Search:
    """One thread's search. Its archive outlasts each run, so that runs with different aims build one front."""

    def __init__(self, instance: Instance, start: Walker, centred: bool, seed: int) -> None:
        self.instance, self.count, self.rng = instance, len(instance.shares), np.random.default_rng(seed)
        room = (3, 2 * self.count + 4)
        outline = Outline(np.zeros(room, np.uint32), np.zeros(room), np.zeros(self.count, np.uint32))
        losses, stream = -np.log((np.arange(1024) + 0.5) / 1024), np.array([seed], np.uint64)
        self.scratch = Scratch(_clone(start), _clone(start), outline, _move_kinds(instance, centred), losses, stream)
        orders, sizes, frames = (np.array([array] * (BANDS + 2)) for array in start)
        self.archive = Archive(orders, sizes, frames, np.full((BANDS + 2, 2), (-1.0, 0.0)))
        self.closest = self.measure(start)
        """The walker with the least fault, to explain a search that found no valid one."""

    def measure(self, walker: Walker) -> Found:
        aim, pace = Aim(0.0, 0.0, 1.0, SEVERE), Pace(0.0, 0, 0.0)
        return Found(*walk(self.instance, walker, _no_tabu(), self.scratch, self.archive, aim, pace, 0), walker)

    def found(self) -> list[Found]:
        """The valid walkers that were worth keeping."""
        orders, sizes, frames, points = self.archive
        return [
            Found(revenue, adjacency, 0.0, _clone(Walker(orders[row], sizes[row], frames[row])))
            for row, (revenue, adjacency) in enumerate(points.tolist())
            if revenue >= 0
        ]

    def fittest(self, aim: Aim) -> Walker:
        return max(self.found() or [self.closest], key=lambda found: fitness(aim, *found[:3])).walker

    def run(self, starts: Sequence[Walker], aim: Aim, budget: Budget, steps: int) -> None:
        """``steps`` is the number of candidates to try at effort 1."""
        self._evolve(starts, aim, budget.share(1 - POLISH).start(round(steps * (1 - POLISH))))
        self.polish(self.fittest(aim), aim, budget.share(POLISH).start(round(steps * POLISH)))

    def polish(self, start: Walker, aim: Aim, clock: Clock) -> None:
        """Cools one walker until it takes nothing but gains. It is never forced to move."""
        walker, aim = _clone(start), aim._replace(penalty=5 * SEVERE)
        for steps in clock.batches(min(LONGEST_WALK, 1 + _planned(clock) // 30)):
            pace = Pace(temperature(COLD, FROZEN, clock.progress) / self.count, 1 << 60, 0.2)
            walk(self.instance, walker, _no_tabu()[:0], self.scratch, self.archive, aim, pace, steps)

    def _evolve(self, starts: Sequence[Walker], aim: Aim, clock: Clock) -> None:
        size = int(np.clip(_planned(clock) // (STEPS_PER_WALKER * self.count), len(starts) + 1, MOST_WALKERS))
        steps = int(np.clip(_planned(clock) // (size * GENERATIONS), 20, LONGEST_WALK))
        walkers = [(_clone(starts[i % len(starts)]), _no_tabu()) for i in range(size)]
        # On a sparse chart, one pair can weigh far more than a department does.
        hot = max(HOT / self.count, 0.15 * np.abs(self.instance.scores[0]).max() * (aim.adjacency + aim.product))
        cold, penalty_scale, last_progress = COLD / self.count, 1.0, 0.0
        for _ in clock.batches(size * steps):
            progress = clock.progress
            aim = aim._replace(penalty=penalty_scale * MILD * (SEVERE / MILD) ** progress)
            pace = Pace(temperature(hot, cold, progress), CANDIDATES * self.count, 0.6)
            ends = []
            for walker, tabu in walkers:
                ends.append(
                    Found(*walk(self.instance, walker, tabu, self.scratch, self.archive, aim, pace, steps), walker)
                )
                if not clock.remaining:
                    return
            # The next generation is made of copies, so these walkers stay as they are.
            self.closest = min(self.closest, *ends, key=lambda end: end.fault)
            # Where limits are tight, the penalty grows until some walkers meet them.
            advance, last_progress = progress - last_progress, progress
            too_few_valid = sum(end.fault == 0 for end in ends) < 0.25 * progress * size
            penalty_scale = max(1.0, penalty_scale * math.exp(advance * (8 if too_few_valid else -8)))
            pressure = SELECTION * np.log(hot / cold) * advance / pace.temperature
            chosen = self._resample(np.array([fitness(aim, *end[:3]) for end in ends]) * pressure)
            walkers = [(_clone(walkers[i][0]), walkers[i][1].copy()) for i in chosen]

    def _resample(self, log_weights: Floats) -> Ints:
        """Systematic resampling, as in population annealing (Hukushima and Iba 2003)."""
        weights = np.cumsum(np.exp(log_weights - log_weights.max()))
        return np.searchsorted(weights / weights[-1], (np.arange(len(weights)) + self.rng.random()) / len(weights))


def _move_kinds(instance: Instance, centred: bool) -> Ints:
    flexible = instance.departments[:, MOST] > instance.departments[:, LEAST]
    resizes, is_held = int(flexible.sum() > 1), len(instance.held_track) > 0
    weights = {
        moves.SWAP: 8,
        moves.SWAP_IN_PLACE: 8 * resizes,
        moves.INSERT: 6,
        moves.EXCHANGE: 6,
        moves.REVERSE: 3,
        moves.REBREAK: 1,
        moves.ROTATE: 1,
        moves.FLIP: 1,
        moves.MOVE_CUT: 6 * resizes,
        moves.TRADE: 6 * resizes,
        moves.AISLE: 2 * resizes * int(flexible[-1]),
        moves.RESHAPE: 0 if is_held else 4,
        moves.SHIFT: 0 if centred or is_held else 5,
    }
    return np.repeat(np.array(list(weights), dtype=np.int64), list(weights.values()))


def _planned(clock: Clock) -> int:
    return clock.iterations or int(clock.seconds * STEPS_PER_SECOND)


def _clone(walker: Walker) -> Walker:
    return Walker(walker.order.copy(), walker.sizes.copy(), walker.frame.copy())


def _no_tabu() -> Ints:
    return np.zeros(TENURE, dtype=np.int64)
