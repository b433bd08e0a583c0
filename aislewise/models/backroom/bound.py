"""A lower bound on the strips, by Lagrangian relaxation.

With a reward for standing each department and a toll on each door, the walls no longer depend on each other, and the
best row for one wall is a shortest path over its points. Subgradient steps then adjust rewards and tolls.
"""

from typing import NamedTuple

import numpy as np

from aislewise.arrays import Floats, Ints
from aislewise.models.backroom.compiled import inner, kernel
from aislewise.models.backroom.problem import BackroomProblem
from aislewise.models.backroom.strips import Strip, counts, frozen_pairs, strips_of
from aislewise.models.budget import Clock

STEPS = 300
"""At effort 1."""
_PRUNE_EVERY = 25


class Bound(NamedTuple):
    value: float
    strips: list[Strip]
    """With only the columns that could be part of a layout that is cheaper than the known one."""


class _Lane(NamedTuple):
    """A strip's columns as the kernels read them."""

    start: Ints
    end: Ints
    user: Ints
    """Department * doors + door."""
    cost: Floats
    members: Ints
    """The columns of window w are ``members[offsets[w]:offsets[w + 1]]``."""
    offsets: Ints
    to_end: Floats
    """Working space: the cheapest row from each point on."""
    choice: Ints

    @classmethod
    def of(cls, strip: Strip, doors: int) -> "_Lane":
        columns, allowed = strip.columns, strip.allowed()
        # A column too narrow to take a point must still move the path on.
        end = np.maximum(columns["end"], columns["start"] + 1)
        user, offsets = columns["department"] * doors + columns["door"], np.r_[0, np.cumsum(allowed.sum(axis=1))]
        working = np.zeros(end.max() + 1), np.zeros(end.max() + 1, np.int64)
        members = np.flatnonzero(allowed) % len(columns)
        return cls(columns["start"].copy(), end, user, columns["cost"].copy(), members, offsets, *working)


def lower_bound(problem: BackroomProblem, known: float, clock: Clock) -> Bound:
    """No valid layout costs less than the bound. ``known`` is the cost of one."""
    strips, doors = strips_of(problem), len(problem.doors)
    trips = np.array([department.daily_trips for department in problem.departments])
    needed = np.array([counts(problem, department) for department in problem.departments], np.float64)
    limits = np.array([trips.sum() if door.max_trips is None else door.max_trips for door in problem.doors])
    frozen = 2 * problem.frozen_weight * sum(frozen_pairs(problem).values())
    rewards, tolls = _cheapest(strips, len(trips)), np.zeros(doors)
    lanes, best, direction = [_Lane.of(strip, doors) for strip in strips], -np.inf, np.zeros(len(trips) + doors)
    # Rewards differ as the trips do, and a toll is paid on every trip, so each moves on a scale of its own.
    scale = np.r_[trips + 0.2 * trips.mean() + 1e-6, np.full(doors, 0.3 / max(trips.sum(), 1e-6))]
    for _ in clock.batches(1):
        charges, used = (trips[:, None] * tolls - rewards[:, None]).ravel(), np.zeros((len(trips), doors))
        rows = [_best_row(lane, charges, used.ravel()) for lane in lanes]
        value = rewards.sum() - tolls @ limits + sum(rows) + frozen
        best = max(best, value)
        if clock.spent % _PRUNE_EVERY == _PRUNE_EVERY - 1:
            strips = _pruned(strips, lanes, charges, [known - value + row for row in rows])
            lanes = [_Lane.of(strip, doors) for strip in strips]
        excess = trips @ used - limits
        slope = np.r_[needed - used.sum(axis=1), np.where(tolls > 0, excess, np.maximum(excess, 0))]
        direction = slope + 0.7 * direction
        if best >= known - 1e-9 or not slope.any() or not direction.any():
            break
        step = 0.01**clock.progress * (known - value) / (direction**2 @ scale) * scale * direction
        rewards, tolls = rewards + step[: len(trips)], np.maximum(0, tolls + step[len(trips) :])
    return Bound(min(float(best), known), strips)


def warm_up() -> None:
    """Compiles or loads the kernels."""
    none, zero = np.zeros(0, np.int64), np.zeros(1)
    lane = _Lane(none, none, none, zero, none, np.zeros(2, np.int64), zero, np.zeros(1, np.int64))
    _best_row(lane, zero, zero)
    _best_rows_through(lane, zero, zero, zero)


def _cheapest(strips: list[Strip], departments: int) -> Floats:
    least = np.full(departments, np.inf)
    for strip in strips:
        np.minimum.at(least, strip.columns["department"], strip.columns["cost"])
    return np.where(np.isfinite(least), least, 0.0)


def _pruned(strips: list[Strip], lanes: list[_Lane], charges: Floats, budgets: list[float]) -> list[Strip]:
    """Drops the columns with which the bound would pass the known cost."""
    kept = []
    for strip, lane, budget in zip(strips, lanes, budgets, strict=True):
        through = np.full(len(strip.columns), np.inf)
        _best_rows_through(lane, charges, np.zeros_like(lane.to_end), through)
        kept.append(Strip(strip.columns[through <= budget + 1e-6], strip.windows))
    return [strip for strip in kept if len(strip.columns)]


@inner
def _shortest_paths(lane: _Lane, charges: Floats, window: int) -> float:
    start, end, user, cost, members, offsets, to_end, choice = lane
    i, cheapest = offsets[window + 1] - 1, 0.0
    for point in range(len(to_end) - 1, -1, -1):
        choice[point] = -1
        while i >= offsets[window] and start[members[i]] == point:
            c = members[i]
            if cost[c] + charges[user[c]] + to_end[end[c]] < cheapest:
                cheapest, choice[point] = cost[c] + charges[user[c]] + to_end[end[c]], c
            i -= 1
        to_end[point] = cheapest
    return cheapest


@kernel
def _best_row(lane: _Lane, charges: Floats, used: Floats) -> float:
    """The cost of the cheapest row in any window. Its columns are counted into ``used``."""
    best, cheapest = len(lane.offsets) - 2, np.inf
    for window in range(len(lane.offsets) - 1):
        found = _shortest_paths(lane, charges, window)
        if found < cheapest:
            best, cheapest = window, found
    _shortest_paths(lane, charges, best)
    point = 0
    while point < len(lane.choice):
        c = lane.choice[point]
        if c >= 0:
            used[lane.user[c]] += 1
        point = lane.end[c] if c >= 0 else point + 1
    return cheapest


@kernel
def _best_rows_through(lane: _Lane, charges: Floats, from_start: Floats, through: Floats) -> None:
    """Lowers ``through`` to the cost of the cheapest row that holds each column."""
    start, end, user, cost, members, offsets, to_end, _ = lane
    for window in range(len(offsets) - 1):
        _shortest_paths(lane, charges, window)
        for point in range(len(from_start)):
            from_start[point] = 0.0
        i, cheapest = offsets[window], 0.0
        for point in range(len(from_start)):
            cheapest = min(cheapest, from_start[point])
            while i < offsets[window + 1] and start[members[i]] == point:
                c = members[i]
                reached = cheapest + cost[c] + charges[user[c]]
                from_start[end[c]] = min(from_start[end[c]], reached)
                through[c] = min(through[c], reached + to_end[end[c]])
                i += 1
