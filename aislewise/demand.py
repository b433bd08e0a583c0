"""What a store's baskets say, in the terms that the models use."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from aislewise.affinity.adjusted import PairCounts, adjusted_chart
from aislewise.affinity.chart import PairRule, overlay, planner_ratings, rate
from aislewise.affinity.thresholds import passing
from aislewise.arrays import Floats, Ints
from aislewise.baskets import Baskets, Level
from aislewise.errors import InputError
from aislewise.matrix import Matrix
from aislewise.settings.rules import Rating, RuleSettings
from aislewise.traffic.transitions import transitions

T = TypeVar("T")


class NoAmounts(InputError):
    """A model needs revenue, and the log has none."""


@dataclass(frozen=True, eq=False)
class Demand:
    """Baskets in which each period, a day or a fold of receipts, counts ``weights[period]`` times.

    Methods take ``names``, which are all categories or all subcategories, and answer in their order.
    """

    baskets: Baskets
    weights: Ints
    rules: RuleSettings
    stored: dict[tuple[str, Level], Any] = field(default_factory=dict)
    """The ``ratings``, ``transitions``, ``sales`` or ``units`` of a level as an upstream asset stored them."""
    is_resample: bool = False
    _shared: dict[tuple[str, Any], Any] = field(default_factory=dict, repr=False)

    @classmethod
    def of(cls, baskets: Baskets, rules: RuleSettings | None = None) -> "Demand":
        return cls(baskets, np.ones(baskets.periods, dtype=np.int64), rules or RuleSettings())

    def resampled(self, weights: Ints) -> "Demand":
        """The same baskets under other weights. Sums by period are shared, so each answer is quick."""
        return replace(self, weights=weights, stored={}, is_resample=True)

    @property
    def days(self) -> float:
        """Days with sales, a thin day counting as its fraction. A log with no dates is one day."""
        return float(self.weights @ self.baskets.wholeness * self.baskets.days_per_period)

    @property
    def basket_count(self) -> int:
        return int(self.weights @ self._once("baskets", None, lambda: np.bincount(self.baskets.period)))

    def sales_per_day(self, names: Sequence[str]) -> Floats:
        if self.baskets.sales is None:
            remedy = "Name the log's amount column under [columns] in aislewise.toml, or write the revenues yourself"
            raise NoAmounts("this model needs revenue, and the log has no amounts", remedy=remedy)
        return self._per_day("sales", self.baskets.sales, names)

    def units_per_day(self, names: Sequence[str]) -> Floats:
        return self._per_day("units", self.baskets.units, names)

    def transitions(self, level: Level) -> Matrix:
        stored: Matrix | None = self.stored.get(("transitions", level))
        return stored or transitions(self.baskets, level, self.weights[self.baskets.period].astype(np.float64))

    def ratings(self, names: Sequence[str]) -> list[Rating]:
        """The REL chart among ``names``: mined, with the planner's ratings on top."""
        level, wanted = self._locate(names)[0], set(names)
        chart = self.stored.get(("ratings", level))
        if chart is None:
            written = self._once("written", level, lambda: written_ratings(self.baskets.hierarchy, level, self.rules))
            chart = overlay(self._mined(level), written)
            self.stored["ratings", level] = chart
        return [rating for rating in chart if rating.a in wanted and rating.b in wanted]

    def _mined(self, level: Level) -> list[Rating]:
        if self.rules.method == "confidence":
            return rate(self._pair_rules(level), self.rules, reasons=not self.is_resample)

        def by_period() -> Ints:
            size = np.diff(self.baskets.incidence(level).indptr)
            counts = np.zeros((self.baskets.periods, size.max(initial=0) + 1), dtype=np.int64)
            np.add.at(counts, (self.baskets.period, size), 1)
            return counts

        both, sizes = self._pair_counts(level), self.weights @ self._once("sizes", level, by_period)
        a, b = np.nonzero(np.triu(both, 1))
        return adjusted_chart(self.baskets.names(level), PairCounts(sizes, both.diagonal(), a, b, both[a, b]))

    def _pair_counts(self, level: Level) -> Ints:
        def by_period() -> Ints:
            holds = self.baskets.incidence(level).sign().astype(np.int64)
            parts = (holds[self.baskets.period == period] for period in range(self.baskets.periods))
            return np.array([(part.T @ part).toarray() for part in parts])

        return np.tensordot(self.weights, self._once("pairs", level, by_period), 1)

    def _pair_rules(self, level: Level) -> list[PairRule]:
        both = self._pair_counts(level)
        single, total, names = both.diagonal(), self.basket_count, self.baskets.names(level)
        a, b = np.nonzero(both - np.diag(single))
        passes = passing(total, single[a], single[b], both[a, b], self.rules)
        rows = np.column_stack([a, b, single[a], single[b], both[a, b]])[passes].tolist()
        return [PairRule(names[i], names[j], total, *counts) for i, j, *counts in rows]

    def _per_day(self, what: str, amounts: Floats, names: Sequence[str]) -> Floats:
        level, order = self._locate(names)
        if stored := self.stored.get((what, level)):
            return np.array([stored[name] for name in names], dtype=np.float64)

        def by_period() -> Floats:
            sums = np.zeros((self.baskets.periods, len(self.baskets.names(level))))
            np.add.at(sums, (self.baskets.period[self.baskets.basket], self.baskets.groups(level)), amounts)
            return sums

        return np.asarray((self.weights @ self._once(what, level, by_period))[order] / self.days, dtype=np.float64)

    def _locate(self, names: Sequence[str]) -> tuple[Level, list[int]]:
        def find() -> tuple[Level, list[int]]:
            level = self.baskets.level_of(tuple(names))
            return level, [self.baskets.names(level).index(name) for name in names]

        return self._once("names", tuple(names), find)

    def _once(self, what: str, key: Any, compute: Callable[[], T]) -> T:
        if (what, key) not in self._shared:
            self._shared[what, key] = compute()
        value: T = self._shared[what, key]
        return value


def written_ratings(hierarchy: dict[str, list[str]], level: Level, rules: RuleSettings) -> list[Rating]:
    """The planner's ratings at one level. A category stands for its subcategories, but not the other way round."""
    subcategories = [name for names in hierarchy.values() for name in names]
    if level == "category":
        return planner_ratings(rules, {name: [] for name in subcategories} | {name: [name] for name in hierarchy})
    return planner_ratings(rules, {name: [name] for name in subcategories} | hierarchy)
