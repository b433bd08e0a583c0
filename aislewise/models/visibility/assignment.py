"""A quadratic assignment, and the memetic search that feeds tabu search with starting points.

Plain tabu search stalls on structured instances. As in Fleurent and Ferland (1994) and Benlic and Hao (2015), a small
population of its results is crossed instead, and shaken when it has grown too alike.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aislewise.arrays import Floats, Ints
from aislewise.models.budget import Clock
from aislewise.models.visibility.compiled import stream
from aislewise.models.visibility.tabu import LANES, Instance, Memory, tabu_search

POPULATION = 16
STEPS_PER_UNIT = 20
TENURE = 0.6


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
        flow, site, own = (np.pad(t, [(0, 0)] * (t.ndim - 1) + [(0, -units % LANES)]) for t in tables)
        return Instance(*(np.ascontiguousarray(t, np.float32) for t in (flow, site, own)), self.group)


class Memetic:
    """One thread's search. Unit ``a`` starts at place ``a``, and a clock's iteration is one swap."""

    def __init__(self, problem: Assignment, seed: int) -> None:
        self.problem, self.units = problem, len(problem.group)
        self.rng = np.random.default_rng(seed)
        self.memory, self.state = Memory.of(problem.instance), stream(self.rng)
        self.best = np.arange(self.units)
        self.least = problem.cost(self.best)

    def run(self, clock: Clock) -> Ints:
        members: list[Ints] = []
        costs: list[float] = []
        stale = 0
        # The second bound keeps one call short, so that the clock is obeyed at any size.
        for steps in clock.batches(min(STEPS_PER_UNIT * self.units, 10**9 // self.units**2 + 1)):
            if len(members) < POPULATION:
                start = self._shaken(self.best, self.units if clock.spent else 0)
            else:
                mother, father = self.rng.choice(POPULATION, 2, replace=False)
                start = self._crossed(members[mother], members[father])
            child, cost = self._improved(start, steps)
            stale = 0 if self._admit(members, costs, child, cost) else stale + 1
            if stale > 3 * POPULATION:
                members, costs, stale = [], [], 0
        return self.best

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

    def _shaken(self, place: Ints, count: int) -> Ints:
        shaken, units = place.copy(), self.rng.permutation(self.units)[:count]
        self._deal(shaken, units, place[units])
        return shaken

    def _deal(self, place: Ints, units: Ints, places: Ints) -> None:
        """Gives ``units`` the ``places`` at random, each in its own group."""
        group = self.problem.group
        place[units[np.argsort(group[units])]] = places[np.argsort(group[places] + self.rng.random(len(places)))]


NEAR = 0.15


def warm_up() -> None:
    """Compiles or loads the kernel, so that no clock has to."""
    Memetic(Assignment(np.eye(2), np.eye(2), np.eye(2), np.zeros(2, dtype=np.int64)), 0).run(Clock(1, 1))
