"""A quadratic assignment, and the memetic search that feeds tabu search with starting points.

Plain tabu search stalls on structured instances. As in Fleurent and Ferland (1994) and Benlic and Hao (2015), a small
population of its results is crossed instead, and replaced when it has stopped improving.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import cycle

import numpy as np

from aislewise.arrays import Floats, Ints
from aislewise.models.visibility.search.tabu import LANES, Instance, Memory, tabu_search
from aislewise.search.budget import Clock
from aislewise.search.random import stream

POPULATION, PATIENCE = 16, 48
STEPS_PER_UNIT = (15, 4, 40, 4)
"""Of one tabu search, for each population in turn: random instances like long searches, and sparse ones short."""
TENURE, NEAR = 0.6, 0.15
"""As shares of the units."""


def paired_terms(flow: Floats, site: Floats) -> list[tuple[Floats, Floats]]:
    """``flow * site`` over ordered pairs, as terms over unordered pairs: the symmetric, then any antisymmetric."""
    terms = [(flow + flow.T, (site + site.T) / 2)]
    if not any(np.allclose(m, m.T, rtol=0, atol=1e-12 * np.abs(m).max(initial=0)) for m in (flow, site)):
        terms.append((flow - flow.T, (site - site.T) / 2))
    return terms


@dataclass(frozen=True, eq=False)
class Assignment:
    """Minimise ``flow[a, b] * site[place(a), place(b)] + linear[a, place(a)]``. Places stay within a ``group``."""

    flow: Floats
    site: Floats
    linear: Floats
    group: Ints

    def cost(self, place: Ints) -> float:
        own = self.linear[np.arange(len(place)), place].sum()
        return float((self.flow * self.site[place][:, place]).sum() + own)

    @cached_property
    def instance(self) -> Instance:
        units = len(self.group)
        terms = np.array(paired_terms(self.flow, self.site)) * (1 - np.eye(units))
        linear = self.linear + np.outer(self.flow.diagonal(), self.site.diagonal())
        # Powers of two bring any figures into single precision's range, and whole numbers stay exact.
        flow_unit, site_unit = (2.0 ** np.frexp(np.abs(terms[:, side]).max())[1] for side in (0, 1))
        tables = terms[:, 0] / flow_unit, terms[:, 1] / site_unit, linear / (flow_unit * site_unit)
        padded = (np.pad(table, [(0, 0)] * (table.ndim - 1) + [(0, -units % LANES)]) for table in tables)
        flow, site, own = (np.ascontiguousarray(table, np.float32) for table in padded)
        return Instance(flow, site, own, self.group)


class Memetic:
    """One thread's search. Unit ``a`` starts at place ``a``, and a clock's iteration is one swap."""

    def __init__(self, problem: Assignment, seed: int) -> None:
        self.problem, self.units = problem, len(problem.group)
        self.rng = np.random.default_rng(seed)
        self.memory, self.state = Memory.of(problem.instance), stream(self.rng)
        self.best = np.arange(self.units)
        self.least = problem.cost(self.best)

    def run(self, clock: Clock) -> Ints:
        for length in cycle(STEPS_PER_UNIT):
            # The second bound keeps one call short, so that the clock is obeyed at any size.
            self._evolve(clock, min(length * self.units, 2 * 10**8 // self.units**2 + 1))
            if clock.done:
                break
        return self.best

    def _evolve(self, clock: Clock, length: int) -> None:
        """One population, until it stops improving. Only the first inherits anything: the starting places."""
        members: list[Ints] = []
        costs: list[float] = []
        stale = 0
        for steps in clock.batches(length):
            if len(members) < POPULATION:
                start = np.arange(self.units)
                if clock.spent:
                    self._deal(start, np.arange(self.units), np.arange(self.units))
            else:
                mother, father = self.rng.choice(POPULATION, 2, replace=False)
                start = self._crossed(members[mother], members[father])
            child, cost = self._improved(start, steps)
            stale = 0 if self._admit(members, costs, child, cost) else stale + 1
            if stale > PATIENCE:
                return

    def _improved(self, start: Ints, steps: int) -> tuple[Ints, float]:
        tenure = 2 + int(self.units * TENURE * self.rng.uniform(0.5, 1.5))
        tabu_search(self.problem.instance, self.memory, start, steps, tenure, self.state)
        if (cost := self.problem.cost(start)) < self.least:
            self.best, self.least = start, cost
        return start, cost

    def _admit(self, members: list[Ints], costs: list[float], child: Ints, cost: float) -> bool:
        """A child competes with a member that is much like it, or else with the worst, so that variety lasts."""
        if len(members) < POPULATION:
            members.append(child)
            costs.append(cost)
            return True
        unlike = (np.array(members) != child).sum(axis=1)
        rival = int(unlike.argmin() if unlike.min() <= self.units * NEAR else np.argmax(costs))
        if cost >= costs[rival]:
            return False
        members[rival], costs[rival] = child, cost
        return True

    def _crossed(self, mother: Ints, father: Ints) -> Ints:
        """Each unit takes a parent's place; those whose place is then taken share out what is left."""
        inherited = self.rng.random(self.units) < 0.5
        free = np.ones(self.units, dtype=np.bool_)
        free[mother[inherited]] = False
        child = np.where(inherited, mother, father)
        second = ~inherited & free[father]
        free[father[second]] = False
        self._deal(child, np.flatnonzero(~inherited & ~second), np.flatnonzero(free))
        return child

    def _deal(self, place: Ints, units: Ints, places: Ints) -> None:
        """Gives ``units`` the ``places`` at random, each in its own group."""
        group = self.problem.group
        place[units[np.argsort(group[units])]] = places[np.argsort(group[places] + self.rng.random(len(places)))]


def warm_up() -> None:
    """Compiles or loads the kernel, so that no clock has to."""
    Memetic(Assignment(np.eye(2), np.eye(2), np.eye(2), np.zeros(2, dtype=np.int64)), 0).run(Clock(1, 1))
