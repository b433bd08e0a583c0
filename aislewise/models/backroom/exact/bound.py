"""A lower bound on the strips, by Lagrangian relaxation.

Put a reward on standing each department, a toll on each door and a pull between each pair of frozen departments, and
the walls no longer depend on each other. Subgradient steps then adjust these multipliers.
"""

from typing import NamedTuple

import numpy as np

from aislewise.arrays import Floats
from aislewise.models.backroom.exact.paths import Charges, Lane, best_row, best_rows_through
from aislewise.models.backroom.exact.strips import Strip, counts, frozen_pairs, strips_of
from aislewise.models.backroom.problem import BackroomProblem
from aislewise.search.budget import Clock

STEPS = 240
"""At effort 1."""
_PRUNE_EVERY = 40


class Bound(NamedTuple):
    value: float
    strips: list[Strip]
    """With only the columns that could be part of a layout that is no dearer than the known one."""


def lower_bound(problem: BackroomProblem, known: float, clock: Clock) -> Bound:
    """No valid layout costs less than the bound. ``known`` is the cost of one."""
    strips = strips_of(problem)
    lanes, dual, best = [Lane.of(strip) for strip in strips], _Multipliers(problem, strips), 0.0
    for _ in clock.batches(1):
        charges = dual.charges()
        used = Charges(np.zeros_like(charges.doors), np.zeros_like(charges.centres))
        rows = [best_row(lane, charges, used) for lane in lanes]
        value = dual.constant() + sum(rows)
        best = max(best, value)
        if clock.spent % _PRUNE_EVERY == _PRUNE_EVERY - 1:
            strips = _pruned(strips, lanes, [known - value + row for row in rows])
            lanes = [Lane.of(strip) for strip in strips]
        if best >= known - 1e-9 or not dual.step(used, 0.01**clock.progress * (known - value)):
            break
    return Bound(min(best, known), strips)


class _Multipliers:
    """A frozen pair's distance is at least pull . (a - b) + (1 - max |pull|) * its least, for any pull up to 1."""

    def __init__(self, problem: BackroomProblem, strips: list[Strip]) -> None:
        self.trips = np.array([department.daily_trips for department in problem.departments])
        self.needed = np.array([counts(problem, department) for department in problem.departments], np.float64)
        self.limits = np.array([self.trips.sum() if d.max_trips is None else d.max_trips for d in problem.doors])
        pairs, self.pair_weight = frozen_pairs(problem), 2 * problem.frozen_weight
        self.least = np.array(list(pairs.values()))
        self.pairs = np.zeros((len(pairs), len(self.trips)))
        for row, pair in zip(self.pairs, pairs, strict=True):
            row[list(pair)] = 1, -1
        # Measured from among the doors, a centre is small, so that a pull hardly disturbs the rewards.
        self.origin = np.mean([door.at for door in problem.doors], axis=0)
        self.rewards, self.tolls = _cheapest(strips, len(self.trips)), np.zeros(len(self.limits))
        self.pulls = np.zeros((len(pairs), 2))
        # Rewards differ as the trips do, a toll is paid on every trip and a pull on every metre: each has its scale.
        weights = self.trips + self.pair_weight * abs(self.pairs).sum(axis=0)
        typical, area = max(weights.mean(), 1e-9), problem.plan.outline.area
        toll, pull = 0.3 / max(self.trips.sum(), 1e-9), 10 * typical / area / max(self.pair_weight, 1e-9) ** 2
        self.scale = np.r_[weights + 0.2 * typical, np.full(len(self.tolls), toll), np.full(self.pulls.size, pull)]
        self.direction = np.zeros(len(self.scale))

    def charges(self) -> Charges:
        centres = self.pair_weight * self.pairs.T @ self.pulls
        return Charges(self.trips[:, None] * self.tolls - (self.rewards + centres @ self.origin)[:, None], centres)

    def constant(self) -> float:
        apart = (1 - abs(self.pulls).max(axis=1)) @ self.least
        return float(self.rewards.sum() - self.tolls @ self.limits + self.pair_weight * apart)

    def step(self, used: Charges, hoped_gain: float) -> bool:
        """Polyak's step, with momentum. False if there is no direction left to go in."""
        stood, excess = used.doors.sum(axis=1), self.trips @ used.doors - self.limits
        apart = self.pairs @ (used.centres - stood[:, None] * self.origin)
        strongest = np.arange(2) == abs(self.pulls).argmax(axis=1)[:, None]
        apart -= strongest * np.sign(self.pulls) * self.least[:, None]
        apart[(abs(self.pulls) == 1) & (apart * self.pulls > 0)] = 0
        excess[(self.tolls == 0) & (excess < 0)] = 0
        self.direction = (
            np.concatenate([self.needed - stood, excess, self.pair_weight * apart.ravel()]) + 0.7 * self.direction
        )
        if (length := self.direction**2 @ self.scale) < 1e-18:
            return False
        step, first, second = hoped_gain / length * self.scale * self.direction, len(stood), len(stood) + len(excess)
        self.rewards, self.tolls = self.rewards + step[:first], np.maximum(0, self.tolls + step[first:second])
        self.pulls = np.clip(self.pulls + step[second:].reshape(-1, 2), -1, 1)
        return True


def _cheapest(strips: list[Strip], departments: int) -> Floats:
    least = np.full(departments, np.inf)
    for strip in strips:
        np.minimum.at(least, strip.columns["department"], strip.columns["cost"])
    return np.where(np.isfinite(least), least, 0.0)


def _pruned(strips: list[Strip], lanes: list[Lane], budgets: list[float]) -> list[Strip]:
    """Drops the columns with which the bound would pass the known cost."""
    kept = []
    for strip, lane, budget in zip(strips, lanes, budgets, strict=True):
        through = np.full(len(strip.columns), np.inf)
        best_rows_through(lane, np.zeros_like(lane.to_end), through)
        kept.append(Strip(strip.columns[through <= budget + 1e-6], strip.windows))
    return [strip for strip in kept if len(strip.columns)]
