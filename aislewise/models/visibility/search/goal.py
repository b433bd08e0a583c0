"""What one search is after: the most of a quadratic gain, less a cost for each slot moved, within limits."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aislewise.arrays import Floats, Ints
from aislewise.models.visibility.rules import MoveBudget, WalkCap
from aislewise.models.visibility.search.costs import BREACHES, GAIN, MOVED, WALK, Tables, breaches
from aislewise.models.visibility.search.space import Space
from aislewise.models.visibility.search.tables import Sum, tables_of, totals_of


@dataclass(frozen=True, eq=False)
class Goal:
    """``move_cost`` is in units of ``gain``, for each slot that changes."""

    space: Space
    gain: Sum
    move_cost: float

    @cached_property
    def tables(self) -> Tables:
        return tables_of(self.space, self.gain)

    @cached_property
    def most(self) -> Floats:
        """The limit on each measure."""
        most = np.full(4, np.inf)
        most[BREACHES] = 0
        for rule in self.space.rules:
            if isinstance(rule, WalkCap):
                # Under a cap of nought, rounding must not shut out the current layout itself.
                most[WALK] = rule.most * (1 + 1e-9)
            elif isinstance(rule, MoveBudget):
                most[MOVED] = min(most[MOVED], rule.most)
        return most

    def totals(self, start: Ints) -> Floats:
        broken = breaches(self.space.contacts, self.space.placing(start).at)
        return np.append(totals_of(self.tables, self.space.shapes.size, start), broken)

    def worth(self, totals: Floats) -> Floats:
        """Of one layout's totals, or of each row: minus infinity where a limit is broken."""
        value = totals[..., GAIN] - self.move_cost * totals[..., MOVED]
        return np.where((totals <= self.most).all(axis=-1), value, -np.inf)

    def value(self, start: Ints) -> float:
        return float(self.worth(self.totals(start)))
