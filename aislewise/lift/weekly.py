"""Weekly figures that a missing day does not lower."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from aislewise.arrays import Bools, Floats
from aislewise.lift.panel import Panel

LEAST_OF_USUAL = 0.2
"""A period with less than this share of its expected sales was mostly shut or mostly lost, and counts as missing."""


@dataclass(frozen=True, eq=False)
class Ratio:
    """One grid over another, each summed over the periods that a store traded. The sums run along each row."""

    above: Floats
    below: Floats
    seasonal: bool = False
    """Whether ``below`` is expected sales, and so takes the chain's seasons out."""


class TradingDays:
    """The periods from ``first`` up to ``end`` on which each store traded, and what it would usually sell on them.

    Nothing from ``end`` on is looked at, so later data cannot alter a finished measurement.
    """

    def __init__(self, panel: Panel, first: int, end: int) -> None:
        self.panel, self.week = panel, panel.periods_a_week
        self.first, self.end = end - max(1, -((max(0, first) - end) // self.week)) * self.week, end
        sales = self._cut(panel.sales)
        reported = np.isfinite(sales)
        expected = _expected(sales, reported, self.week)
        self.traded = sales >= LEAST_OF_USUAL * expected
        if (self.traded != reported).any():
            expected = _expected(sales, self.traded, self.week)
        self._days, self._sales, self._expected = map(self._running, (np.ones_like(sales), sales, expected))
        weekdays = self.traded.reshape(len(sales), -1, self.week)
        self.usual_days = (2 * weekdays.sum(axis=1) > weekdays.any(axis=2).sum(axis=1, keepdims=True)).sum(axis=1)
        """How many days a week each store usually trades."""

    def sales(self) -> Ratio:
        return Ratio(self._sales, self._expected, seasonal=True)

    def baskets(self) -> Ratio | None:
        if self.panel.baskets is None:
            return None
        baskets = self._cut(self.panel.baskets)
        counted = np.where(np.isfinite(baskets), np.diff(self._expected, axis=1), 0)
        return Ratio(self._running(np.nan_to_num(baskets)), self._running(counted), seasonal=True)

    def share(self, categories: Sequence[str]) -> Ratio:
        return Ratio(self._running(np.nan_to_num(self._cut(self.panel.sales_of(categories)))), self._sales)

    def weeks_before(self, start: int) -> int:
        return max(0, (start - max(0, self.first)) // self.week)

    def days(self, start: int, before: int, after: int) -> Floats:
        """The periods traded in each of the weeks around the period ``start``."""
        return self._by_week(self._days, start, before, after)

    def logs(self, ratio: Ratio, start: int, before: int, after: int) -> Floats:
        """The log of ``ratio`` in those weeks. NaN where a store traded on under half of its usual days."""
        above, below = (self._by_week(sums, start, before, after) for sums in (ratio.above, ratio.below))
        known = (2 * self.days(start, before, after) >= self.usual_days[:, None]) & (above > 0) & (below > 0)
        logs: Floats = np.log(np.divide(above, below, out=np.full_like(above, np.nan), where=known))
        return logs

    def season(self, ratio: Ratio, start: int, before: int, after: int) -> Floats:
        """The chain's own course, which dividing by ``ratio.below`` takes out of sales. It matters only to the eye."""
        if not ratio.seasonal:
            return np.zeros(before + after)
        expected = self._by_week(self._expected, start, before, after)
        open_ = expected > 0
        usual = expected.sum(axis=1) / np.maximum(open_.sum(axis=1), 1)
        total = usual @ open_
        course: Floats = np.log(np.divide(expected.sum(axis=0), total, out=np.ones_like(total), where=total > 0))
        return course

    def _cut(self, grid: Floats) -> Floats:
        cut = np.full((len(grid), self.end - self.first), np.nan)
        low, high = max(0, self.first), min(grid.shape[1], self.end)
        if low < high:
            cut[:, low - self.first : high - self.first] = grid[:, low:high]
        return cut

    def _running(self, values: Floats) -> Floats:
        sums = np.zeros((len(values), values.shape[1] + 1))
        np.cumsum(np.where(self.traded, values, 0), axis=1, out=sums[:, 1:])
        return sums

    def _by_week(self, sums: Floats, start: int, before: int, after: int) -> Floats:
        edges = start - self.first + self.week * np.arange(-before, after + 1)
        return np.diff(sums[:, edges.clip(0, sums.shape[1] - 1)], axis=1)


def _expected(sales: Floats, known: Bools, week: int) -> Floats:
    """Each store's level on that weekday times the chain's on that day, by least squares on the logs."""
    shape = len(sales), -1, week
    logs, counts = np.log(np.where(known, sales, 1)).reshape(shape), known.reshape(shape).astype(np.float64)
    store_sums, day_sums = logs.sum(axis=1), logs.sum(axis=0)
    store_counts, day_counts = np.maximum(counts.sum(axis=1), 1), np.maximum(counts.sum(axis=0), 1)
    by_weekday = np.ascontiguousarray(counts.transpose(2, 0, 1))
    days = np.zeros_like(day_sums)
    for _ in range(10):
        stores = (store_sums - (by_weekday @ days.T[:, :, None])[:, :, 0].T) / store_counts
        days = (day_sums - (stores.T[:, None, :] @ by_weekday)[:, 0].T) / day_counts
    expected: Floats = (np.exp(stores)[:, None, :] * np.exp(days)).reshape(sales.shape)
    return expected
