"""The search: annealing runs from fresh starts, from the current layout and from the best so far."""

import math
from dataclasses import dataclass, field

import numpy as np

from aislewise.arrays import Floats
from aislewise.errors import InvalidLayout
from aislewise.models.backroom.geometry.spots import Spot, current_spots
from aislewise.models.backroom.objective import EVERYTHING, Concerns, objective
from aislewise.models.backroom.problem import BackroomProblem
from aislewise.models.backroom.score import check_door_limits, check_geometry
from aislewise.models.backroom.search.aisle import Sweep
from aislewise.models.backroom.search.anneal import Chain, anneal, seed_kernels
from aislewise.models.backroom.search.costs import CROWDED, OVERLOAD, RULES
from aislewise.models.backroom.search.rows import Row
from aislewise.models.backroom.search.state import (
    NOWHERE,
    WALL,
    State,
    empty_state,
    instance_of,
    passage_of,
    spots_in,
    state_of,
)
from aislewise.search.budget import Clock
from aislewise.search.cooling import temperature

_STEPS_PER_DEPARTMENT = 8000
"""In one run."""
_STEPS_TO_MEND = 2000
"""For each department."""
_BATCH = 500
_HOT, _WARM, _COLD = 1.5, 0.1, 0.006
"""Temperatures, as shares of what it costs to move a typical department by its own width."""
_SAME = 1e-7


def steps_for(problem: BackroomProblem) -> int:
    """At effort 1. A small room gets several runs: its steps are cheap, and its best layout can be hard to reach."""
    return _STEPS_PER_DEPARTMENT * max(12, len(problem.departments))


@dataclass
class Incumbent:
    """The best layout offered so far that the plain rules accept. Of equals, the one that moves the least."""

    problem: BackroomProblem
    concerns: Concerns = EVERYTHING
    spots: list[Spot] | None = None
    cost: float = math.inf
    current: list[Spot] | None = field(init=False)

    def __post_init__(self) -> None:
        self.current = current_spots(self.problem)
        self.offer(self.current)

    def offer(self, spots: list[Spot] | None) -> bool:
        """False only if the layout would have been the best, but breaks a rule."""
        if spots is None or (cost := objective(self.problem, spots, self.concerns)) > self.cost + _SAME:
            return True
        if self.spots and cost > self.cost - _SAME and self._moved(spots) >= self._moved(self.spots):
            return True
        try:
            check_geometry(self.problem, spots)
            if self.concerns.door_limits:
                check_door_limits(self.problem, spots)
        except InvalidLayout:
            return False
        self.spots, self.cost = spots, cost
        return True

    def _moved(self, spots: list[Spot]) -> int:
        return sum(not a.stands_as(b) or a.door != b.door for a, b in zip(self.current or [], spots, strict=False))


class Search:
    """Improves an incumbent. Making one compiles or loads the kernels, so do that before starting a clock."""

    def __init__(self, incumbent: Incumbent) -> None:
        self.incumbent, self.problem = incumbent, incumbent.problem
        self.instance, self.passage = instance_of(self.problem, incumbent.concerns), passage_of(self.problem)
        self.broken: Floats = np.zeros(len(RULES))
        """By rule: for how much of the search it was broken."""
        departments, count = self.instance.departments, len(self.problem.departments)
        self._empty = empty_state(self.problem)
        self._row, self._sweep = Row.of(count, len(self._empty.boxes)), Sweep.of(count + len(self.problem.obstacles))
        nobody = State(self._empty.boxes, self._empty.choices[:0])
        self._home = state_of(self.problem, self.instance, incumbent.current) if incumbent.current else nobody
        pulls = departments["weight"] + 2 * self.instance.frozen_weight * departments["frozen"]
        self._busy = np.flatnonzero(pulls) if pulls.any() else np.arange(count)
        side = math.sqrt(sum(department.area for department in self.problem.departments) / count)
        self._scale = side * (float(pulls[self._busy].mean()) or 1.0)
        self._units = np.full(len(RULES), side)
        self._units[[OVERLOAD, CROWDED]] = departments["trips"][self._busy].mean() or 1.0, side**2 / 4
        anneal(self.instance, self.passage, self._chain(self._empty), self._row, self._sweep, 0, 1.0)

    def run(self, clock: Clock, seed: int, enough: float = -math.inf) -> None:
        """Until the clock is done, or the incumbent costs no more than ``enough``."""
        seed_kernels(seed)
        longest, number = _STEPS_PER_DEPARTMENT * len(self.problem.departments), 0
        if len(self._busy) < len(self.problem.departments):
            self._run_busy_only(clock, enough)
        while not (clock.spent and (clock.done or self.incumbent.cost <= enough)):
            if number % 2 and self.incumbent.spots:
                self._cool(self._state(self.incumbent.spots), _WARM, _COLD, longest // 3, clock)
            else:
                start = self._home if self.incumbent.current and number % 4 == 0 else self._empty
                self._cool(start, _HOT, _COLD, min(longest, 2 * (clock.iterations or 2 * longest) // 3), clock)
            number += 1

    def tidy(self, clock: Clock, seed: int) -> None:
        """A cold run, which takes the last small gains and sends home what was moved for none."""
        if self.incumbent.spots:
            seed_kernels(seed)
            self._cool(self._state(self.incumbent.spots), _COLD / 10, _COLD / 1e4, clock.iterations or _BATCH, clock)

    def mend(self, sketch: list[Spot], clock: Clock) -> bool:
        """Looks for a valid layout near one that may break rules. True if it finds one that costs no more."""
        start, steps = self._state(sketch), (clock.iterations or _BATCH) // 4
        goal = objective(self.problem, sketch, self.incumbent.concerns) + _SAME
        for _ in range(3):
            self._cool(start, _HOT / 3, _WARM / 3, steps, clock, same_cost=True)
            if self.incumbent.cost <= goal:
                return True
            start.choices[np.setdiff1d(np.arange(len(sketch)), self._busy), WALL] = NOWHERE
        self._cool(start, _WARM / 3, _COLD, steps, clock)
        return self.incumbent.cost <= goal

    def _run_busy_only(self, clock: Clock, enough: float) -> None:
        """Runs without the departments that cost nothing, for as long as they can be fitted in afterwards.

        Where the room has space to spare, they only get in the way and slow every step.
        """
        best, count = self.incumbent, len(self.problem.departments)
        departments = [self.problem.departments[k].model_copy(update={"current": None}) for k in self._busy]
        fewer = self.problem.model_copy(update={"departments": departments, "current_layout": None})
        search, number = Search(Incumbent(fewer, best.concerns)), 0
        steps = min(_STEPS_PER_DEPARTMENT * len(departments) // 2, (clock.iterations or 10**9) // 4)
        while number == 0 or not (clock.done or best.cost <= enough):
            search.incumbent.spots, search.incumbent.cost = None, best.cost - 10 * _SAME
            if number % 2 and best.spots:
                search._cool(search._state([best.spots[k] for k in self._busy]), _WARM, _COLD, steps, clock)
            else:
                search._cool(search._empty, _HOT, _COLD, steps, clock)
            if search.incumbent.spots:
                sketch = dict(enumerate(best.spots or [Spot((0, 0, 0, 0), 0, self.problem.doors[0].name)] * count))
                sketch |= dict(zip(self._busy, search.incumbent.spots, strict=True))
                if not self.mend(list(sketch.values()), Clock(_STEPS_TO_MEND * count, max(0.1, clock.remaining))):
                    return
            elif best.spots is None:
                return
            number += 1

    def _state(self, spots: list[Spot]) -> State:
        return state_of(self.problem, self.instance, spots)

    def _chain(self, start: State, same_cost: bool = False) -> Chain:
        now, rules = start.copy(), len(RULES)
        prices = 3 * self._scale / self._units
        working = prices, np.zeros((2, rules)), np.zeros(rules)
        return Chain(now, now.copy(), now.copy(), np.full(1, np.inf), self._home, self._busy, *working, same_cost)

    def _cool(self, start: State, first: float, last: float, steps: int, clock: Clock, same_cost: bool = False) -> None:
        chain, began, records, progress = self._chain(start, same_cost), clock.progress, [], 0.0
        steps = max(1, min(steps, clock.iterations - clock.spent) if clock.iterations else steps)
        spent, usual = 0, chain.prices.copy()
        while progress < 1:
            before, heat = chain.best_cost[0], self._scale * temperature(first, last, progress)
            anneal(self.instance, self.passage, chain, self._row, self._sweep, _BATCH, heat)
            if chain.best_cost[0] < min(before, self.incumbent.cost + 1e-3):
                records.append(chain.best.copy())
            # A rule's price rises while it is mostly broken and falls while it holds, so the run follows its edge.
            rate = 40 * _BATCH / max(steps, 80 * _BATCH)
            chain.prices[:] = np.clip(chain.prices * np.exp(rate * (chain.broken - 0.25)), usual / 30, usual * 1000)
            self.broken += chain.broken
            spent, clock.spent = spent + _BATCH, clock.spent + _BATCH
            # Against the clock, the last run cools faster so as to end cold.
            hurried = 0.0 if clock.iterations else (clock.progress - began) / max(1 - began, 1e-9)
            progress = 1.0 if clock.done else max(spent / steps, hurried)
        # Beside a sloped wall the kernel's aisle can differ slightly from the plain one, which has the last word.
        for state in reversed(records):
            if self.incumbent.offer(spots_in(self.problem, state)):
                break
