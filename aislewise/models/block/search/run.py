"""The bi-objective search: many short tabu walks, each with an aim drawn at random, that share one archive."""

from dataclasses import dataclass

import numpy as np

from aislewise.arrays import Ints
from aislewise.models.block.search.encoding import LEAST, MOST, Encoding
from aislewise.models.block.search.evaluation import ADJACENCY, MOVED, REVENUE, Archive
from aislewise.models.block.search.tabu import Aim, Pace, walk
from aislewise.search.budget import Clock

CANDIDATES = 400
TRIES_PER_DEPARTMENT = 400
GROWTH = 60
"""A walk is as long as all those before it, divided by this."""
HOT, COLD = (0.1, 3.0), 0.02
"""The range of a walk's first tolerance, and its last."""


@dataclass
class Search:
    """One thread's search. Aims are weighted so that a typical step gains or loses about 1."""

    encoding: Encoding
    archive: Archive
    rng: np.random.Generator

    def __post_init__(self) -> None:
        encoding = self.encoding
        spare = encoding.departments[:, MOST] - encoding.departments[:, LEAST]
        gains = np.diff(encoding.revenue)[np.arange(encoding.revenue.shape[1] - 1) < spare[:, None]]
        self.per_revenue = 1 / (float(gains.mean()) if gains.any() else 1.0)
        rated = np.abs(encoding.scores[(encoding.pairs[:, 2] == 0) & (encoding.scores != 0)])
        self.per_score = 1 / (float(np.exp(np.log(rated).mean())) if len(rated) else 1.0)
        self.tries = TRIES_PER_DEPARTMENT * len(encoding.departments)

    @property
    def nightly_tries(self) -> int:
        """The budget at effort 1."""
        return max(200_000, self.tries * int(np.clip(1.5 * len(self.encoding.departments), 36, 100)))

    @property
    def size(self) -> int:
        return int(self.archive.size[0])

    def repair(self, layout: Ints, tries: int) -> int:
        """Looks for any valid layout. Returns the least breach seen, and leaves that layout in ``layout``."""
        return self._walk(layout, Aim(), Pace(tries, self._between(1, 30), 0.2, CANDIDATES, 1 << 20))

    def explore(self, clock: Clock, until: float, goal: tuple[float, float]) -> None:
        """Extends the front until that share of the budget is spent, or one layout reaches ``goal``."""
        while clock.remaining and clock.progress < until and not (self.archive.points[0, :MOVED] >= goal).all():
            # Longer walks cool more slowly, which large stores need, but only a long search can afford them.
            tries, (start, aim) = max(self.tries, clock.spent // GROWTH), self._outing()
            pace = Pace(tries, self._between(*HOT), COLD, CANDIDATES, self._leeway())
            self._walk(self.archive.layouts[start].copy(), aim, pace)
            clock.spent += tries

    def tidy(self, point: int, tries: int, home: Ints) -> None:
        """Looks for a layout that is as good as the archive's ``point`` and moves fewer modules."""
        revenue, closeness, _ = self.archive.points[point]
        weight = self._between(2, 50)
        per_module = len(self.encoding.departments) / self.encoding.departments[:, LEAST].sum()
        aim = Aim(weight * self.per_revenue, weight * self.per_score, per_module, revenue, closeness)
        start = home if self.rng.random() < 0.25 else self.archive.layouts[point]
        self._walk(start.copy(), aim, Pace(tries, self._between(0.1, 2), COLD, CANDIDATES, self._leeway()))

    def _outing(self) -> tuple[int, Aim]:
        """An archived layout to start from, and an aim: a mix, adjacency alone, or a step past the start.

        The step past finds the front's hollows, which no weighted sum prefers.
        """
        points, start, kind = self.archive.points[: self.size], int(self.rng.integers(self.size)), self.rng.random()
        if kind < 0.5:
            ratio = self._between(1 / 20, 20)
            return start, Aim(self.per_revenue * min(1, 1 / ratio), self.per_score * min(1, ratio))
        if kind < 0.65:
            return int(points[:, ADJACENCY].argmax()), Aim(self.per_revenue / 200, self.per_score)
        if kind < 0.88:
            cap = points[start, ADJACENCY] + self.rng.exponential(0.5) / self.per_score
            return start, Aim(self.per_revenue, self.per_score * self._between(1, 10), adjacency_cap=cap)
        cap = points[start, REVENUE] + self.rng.exponential(0.5) / self.per_revenue
        return start, Aim(self.per_revenue * self._between(1, 10), self.per_score, revenue_cap=cap)

    def _leeway(self) -> int:
        return int(self.rng.choice((0, 0, 2, self.encoding.departments[:, LEAST].max() * 2)))

    def _between(self, low: float, high: float) -> float:
        return float(low * (high / low) ** self.rng.random())

    def _walk(self, layout: Ints, aim: Aim, pace: Pace) -> int:
        # One type of each argument, so that the kernel is compiled once.
        return walk(self.encoding, self.archive, layout, Aim(*map(float, aim)), pace, int(self.rng.integers(1 << 31)))
