"""Steps 2 and 3 at one position of the racetrack, for as many rounds as the budget allows."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from aislewise.arrays import Bools, Ints
from aislewise.models.aisles.allocation import Allocation
from aislewise.models.aisles.geometry.site import Site
from aislewise.models.aisles.search.anneal import annealed, moves_per_run, packed
from aislewise.models.aisles.search.strips import Arranged, Arranger
from aislewise.models.aisles.terms import Terms
from aislewise.search.budget import Budget, Clock, on_threads

RUNNER_UP_LOSS = 0.01
"""The share of step 2's best objective that an allocation may give up and still be laid out."""


class Candidate(NamedTuple):
    homes: Ints
    arranged: Arranged


class Position:
    """The allocations found at one site, and the layouts made of them."""

    def __init__(self, terms: Terms, site: Site, strip_area: float) -> None:
        self.site, self.allocation = site, Allocation.of(terms, site)
        self.arranger = Arranger(terms, site, strip_area)
        self._searched = self.allocation
        # Keyed by objective, so that mirror images count once.
        self._found: dict[float, Ints] = {}
        self._laid_out: dict[float, Candidate | None] = {}
        self._from_today: list[Candidate] = []
        self._packed = packed(self.allocation.least, site.sizes, self.allocation.pinned)
        self.offer(self._packed)

    @property
    def homes(self) -> Ints:
        """Step 2's best, or the least overfull if none fits."""
        return self._found[max(self._found)] if self._found else self._packed

    @property
    def best(self) -> Candidate | None:
        """By the final objective. Of equals, one that keeps today's sub-areas."""
        laid_out = {value: candidate for value, candidate in self._laid_out.items() if candidate}
        least = _runner_up_floor(max(laid_out, default=0.0))
        options = self._from_today + [candidate for value, candidate in laid_out.items() if value >= least]
        return max(options, key=lambda candidate: candidate.arranged.objective, default=None)

    def offer(self, homes: Ints) -> None:
        if np.isfinite(value := self.allocation.value(homes)):
            self._found.setdefault(float(f"{value:.10e}"), homes)

    def start_from(self, homes: Ints, polygons: Any | None) -> None:
        """Today's allocation is laid out whatever step 2 thinks of it. ``polygons`` are today's, if they are valid."""
        self.offer(homes)
        if not self.allocation.overflow(homes).any() and (arranged := self.arranger.arrange(homes, polygons)):
            self._from_today.append(Candidate(homes, arranged))

    def search(self, runs: int, seed: int, budget: Budget, clock: Clock) -> None:
        """Annealing runs on each thread: every third one reheats the best so far, and the rest start afresh."""
        for run, state in enumerate(np.random.SeedSequence(seed).generate_state(runs).tolist()):
            start, heat = (self.homes, 0.4) if run % 3 == 2 else (None, 1.0)
            one_run = partial(annealed, self._searched, moves_per_run(self.allocation), start=start, heat=heat)
            for homes in on_threads(one_run, budget, state):
                self.offer(homes)
            if clock.remaining == 0:
                return

    def lay_out(self, count: int, clock: Clock) -> None:
        """Step 3 for the best allocations that have not had it. Until one succeeds, it goes on down the list."""
        for value in sorted(set(self._found) - set(self._laid_out), reverse=True):
            done = [value for value, candidate in self._laid_out.items() if candidate]
            if self.best and (count <= 0 or value < _runner_up_floor(max(done, default=value))):
                return
            arranged = self.arranger.arrange(self._found[value])
            self._laid_out[value] = Candidate(self._found[value], arranged) if arranged else None
            if arranged is None and self.arranger.broken.any():
                self._steer(self.arranger.broken)
            elif arranged is None:
                self._hold_back(self._found[value], self.arranger.stuck)
            count = count - 1 if clock.remaining else 0

    def _steer(self, broken: Bools) -> None:
        """Step 2 cannot see which departments will meet. Later searches pay more heed to the pairs that were broken."""
        terms, pair = self.arranger.terms, self._searched.pair
        usual = (terms.unit_revenue * terms.area).mean() or 1.0
        self._searched = self._searched._replace(pair=pair - broken * terms.rules * usual)

    def _hold_back(self, homes: Ints, stuck: Ints) -> None:
        """Fixed areas can hide floor that step 2 counted on. Later searches put less in that sub-area."""
        sizes, home = self._searched.sizes.copy(), homes[stuck[0]]
        sizes[home] = min(sizes[home], 0.95 * self.allocation.least[stuck].sum())
        self._searched = self._searched._replace(sizes=sizes)


def _runner_up_floor(best: float) -> float:
    return best - RUNNER_UP_LOSS * abs(best)
