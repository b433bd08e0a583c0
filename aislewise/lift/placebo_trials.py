"""Pilots tried on the weeks that have already passed."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from aislewise.arrays import Bools, Ints
from aislewise.errors import InputError
from aislewise.lift.comparison import FEWEST_CONTROLS, FEWEST_WEEKS_BEFORE, HISTORIES, Gap, compare, filled, has_enough
from aislewise.lift.interval import detectable, interval
from aislewise.lift.panel import Panel
from aislewise.lift.persistence import YEAR, covariance, forecast_error
from aislewise.lift.weekly import Ratio, TradingDays

ORIGINS = 8
RECENT_WEEKS = 26


class History:
    """A panel's last three years, and the stores that a pilot could be drawn from."""

    def __init__(self, panel: Panel, changed: Iterable[str], seed: int) -> None:
        self.seed, self.end = seed, panel.periods_reported
        self.days = TradingDays(panel, self.end - (HISTORIES[0] + YEAR) * panel.periods_a_week, self.end)
        self.weeks = self.days.weeks_before(self.end)
        self.unchanged = ~np.isin(panel.stores, list(changed))
        logs = self.days.logs(self.days.sales(), self.end, min(self.weeks, YEAR), 0)
        known = np.isfinite(logs)
        recent = known[:, 2 * known.sum(axis=0) >= known.sum(axis=0).max(initial=0)][:, -RECENT_WEEKS:]
        whole = (10 * recent.sum(axis=1) >= 9 * recent.shape[1]) & recent[:, -2:].any(axis=1)
        self.steady = np.flatnonzero(self.unchanged & whole)
        """The unchanged stores that still trade, and have nine in ten of the recent weeks."""
        self._logs = logs[self.steady]
        self._sales = panel.sales[self.steady, max(0, self.end - YEAR * panel.periods_a_week) : self.end]

    @property
    def most_stores(self) -> int:
        return len(self.steady) - FEWEST_CONTROLS

    def check(self, stores: int, weeks: int) -> None:
        if not self.origins(weeks):
            cause = f"{self.weeks} weeks of sales are too short a history to try a pilot of {weeks} weeks on"
            shorter = f", or choose {most} weeks" if (most := self.weeks - FEWEST_WEEKS_BEFORE) > 0 else ""
            raise InputError(cause, remedy=f"Supply {weeks + FEWEST_WEEKS_BEFORE} weeks or more{shorter}")
        if not 1 <= stores <= self.most_stores:
            cause = (
                f"a pilot of {stores} leaves too few controls: it takes {FEWEST_CONTROLS}, and the unchanged stores "
                f"with recent sales number {len(self.steady)}"
            )
            remedy = f"Choose from 1 to {self.most_stores} stores" if self.most_stores > 0 else "Add more stores' sales"
            raise InputError(cause, remedy=remedy)

    def draw(self, count: int, among: Bools | None = None) -> Ints:
        """One store at random from each of ``count`` bands of size, passing over each band's most erratic quarter.

        They are ``among`` some of the panel's stores, if that leaves enough.
        """
        random, noise = np.random.default_rng(self.seed), np.nanstd(self._logs, axis=1)
        size = np.nanmean(self._sales, axis=1) * self.days.usual_days[self.steady]
        drawn, by_size = [], np.argsort(size, kind="stable")
        if among is not None and among[self.steady].sum() >= count:
            by_size = by_size[among[self.steady[by_size]]]
        for band in np.array_split(by_size, count):
            calm = band[np.argsort(noise[band], kind="stable")][: len(band) - len(band) // 4]
            drawn.append(random.choice(calm))
        return np.sort(self.steady[drawn])

    def origins(self, weeks: int) -> list[int]:
        """How many weeks ago each trial begins. They span up to a year, and keep a year before them if they can."""
        before = self.weeks - weeks
        if before < FEWEST_WEEKS_BEFORE:
            return []
        least = YEAR + 1 if before > YEAR else max(FEWEST_WEEKS_BEFORE, before // 2)
        back = np.linspace(0, min(before - least, YEAR * (ORIGINS - 1) / ORIGINS), ORIGINS)
        return sorted({weeks + round(more) for more in back})

    def detectable(self, ratio: Ratio, rows: Ints, weeks: int) -> float | None:
        """The lift that the stores ``rows`` would have shown four times in five. None if no trial had controls."""
        intervals, worth = [], self._history_worth(ratio, weeks)
        for ago in self.origins(weeks):
            if gaps := self._trial(ratio, rows, ago, weeks):
                # The pilot will have all its stores, and the weeks since the trial began as more history.
                factor = np.sqrt(len(gaps) / len(rows)) * worth(int(np.sum(gaps[0].weeks < 0)))
                intervals.append(interval(gaps).widened(factor))
        return detectable(intervals) if intervals else None

    def _history_worth(self, ratio: Ratio, weeks: int) -> Callable[[int], float]:
        """The error with all of today's history, over that with only so many weeks of it.

        Persistence alone overstates what more weeks add, as the controls tell part of the same. So the ratio is taken
        half way, in logs.
        """
        before = min(HISTORIES[0], self.weeks)
        logs = self.days.logs(ratio, self.end, before, 0)[self.steady]
        known = np.isfinite(logs)
        logs, numbers = logs[10 * known.sum(axis=1) >= 9 * before], np.arange(-before, weeks)
        if len(logs) < FEWEST_CONTROLS:
            return lambda _: 1.0
        logs = filled(logs, numbers[:before])
        logs = logs - logs.mean(axis=1, keepdims=True)
        between = covariance(logs - logs.mean(axis=0), numbers)
        least = forecast_error(between, before, before)
        return lambda used: math.sqrt(least / forecast_error(between, before, used))

    def _trial(self, ratio: Ratio, rows: Ints, ago: int, weeks: int) -> list[Gap] | None:
        before = min(HISTORIES[0], self.weeks - ago)
        logs = self.days.logs(ratio, self.end - ago * self.days.week, before, weeks)
        numbers, known = np.arange(-before, weeks), np.isfinite(logs)
        usable = 2 * known[rows].sum(axis=0) > len(rows)
        if np.sum(usable[:before]) < FEWEST_WEEKS_BEFORE or 2 * np.sum(usable[before:]) < weeks:
            return None
        present = rows[has_enough(known[rows][:, usable], numbers[usable])]
        if not len(present):
            return None
        controls = self.unchanged.copy()
        controls[rows] = False
        logs, numbers = logs[:, usable], numbers[usable]
        logs[present] = filled(logs[present], numbers)
        return compare(logs, numbers, present, controls)
