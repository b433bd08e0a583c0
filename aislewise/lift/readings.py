"""Each changed store's gap in a wave, or why it has none."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from aislewise.arrays import Bools, Floats
from aislewise.lift.changes import Change
from aislewise.lift.comparison import FEWEST_WEEKS_BEFORE, HISTORIES, Gap, compare, rehearse
from aislewise.lift.panel import Panel
from aislewise.lift.result import Verdict
from aislewise.lift.weekly import Ratio, TradingDays


@dataclass(frozen=True, eq=False)
class Reading:
    """One measure of one change: a ``gap``, or else the ``obstacle``."""

    change: Change
    obstacle: Verdict | None = None
    gap: Gap | None = None
    rehearsal: Gap | None = None
    """The gap had the change come some weeks earlier."""
    days_missing: int = 0
    """Of the store's usual trading days in the weeks used after the change, beyond those that most stores missed."""


class WaveReader:
    """Reads a wave whose weeks are up. ``everyone`` holds the changes of all waves, which rule out controls."""

    def __init__(self, panel: Panel, wave: Sequence[Change], everyone: Sequence[Change], weeks: int) -> None:
        self.panel, self.wave, self.weeks, self.week = panel, wave, weeks, panel.periods_a_week
        starts = [panel.period_from(change.first_day) for change in wave]
        self.days = TradingDays(panel, min(starts) - HISTORIES[0] * self.week, max(starts) + weeks * self.week)
        self._first_changed = np.full(len(panel.stores), np.inf)
        self._upsets: dict[str, list[date]] = defaultdict(list)
        for change in everyone:
            self._upsets[change.store] += filter(None, (change.first_day, change.end_day))
            if (row := panel.row_of.get(change.store)) is not None:
                self._first_changed[row] = min(self._first_changed[row], panel.period_of(change.first_day))

    def sales(self) -> list[Reading]:
        return self._read(self.days.sales(), self.wave)

    def baskets(self) -> list[Reading]:
        ratio = self.days.baskets()
        return self._read(ratio, self.wave) if ratio else []

    def moved(self) -> list[Reading]:
        """Each store's own moved goods, against the same goods in the controls."""
        by_goods = defaultdict(list)
        for change in self.wave:
            if change.categories and self.panel.by_category:
                by_goods[tuple(sorted(change.categories))].append(change)
        return [one for goods, changes in by_goods.items() for one in self._read(self.days.share(goods), changes)]

    def _read(self, ratio: Ratio, changes: Sequence[Change]) -> list[Reading]:
        by_start = defaultdict(list)
        for change in changes:
            by_start[self.panel.period_from(change.first_day)].append(change)
        return [reading for start, same in by_start.items() for reading in self._read_from(start, ratio, same)]

    def _read_from(self, start: int, ratio: Ratio, changes: list[Change]) -> list[Reading]:
        before = min(HISTORIES[0], self.days.weeks_before(start))
        weeks, window = np.arange(-before, self.weeks), (start, before, self.weeks)
        logs = self.days.logs(ratio, *window) + self.days.season(ratio, *window)
        unchanged = self._first_changed >= start + self.weeks * self.week
        if unchanged.any():
            reporting = np.isfinite(logs[unchanged]).sum(axis=0)
            logs[:, 2 * reporting < min(np.median(reporting), reporting[before:].max())] = np.nan

        readings, alike = [], defaultdict(list)
        for change in changes:
            usable = self._usable(change, start, logs)
            if isinstance(usable, str):
                readings.append(Reading(change, usable))
            else:
                alike[usable.tobytes()].append(change)
        days = self.days.days(start, 0, self.weeks)
        short = (self.days.usual_days[:, None] - days).clip(0)
        short = (short - np.quantile(short, 0.5, axis=0, method="lower")).clip(0)
        for pattern, group in alike.items():
            usable, rows = np.frombuffer(pattern, bool), np.array([self.panel.row_of[one.store] for one in group])
            arguments = logs[:, usable], weeks[usable], rows, unchanged
            if (gaps := compare(*arguments)) is None:
                readings += [Reading(change, "too_few_controls") for change in group]
                continue
            missing = short[rows][:, usable[before:]].sum(axis=1)
            found = [Reading(c, gap=g, days_missing=int(m)) for c, g, m in zip(group, gaps, missing, strict=True)]
            if rehearsals := rehearse(*arguments):
                found = [replace(one, rehearsal=gap) for one, gap in zip(found, rehearsals, strict=True)]
            readings += found
        return readings

    def _usable(self, change: Change, start: int, logs: Floats) -> Bools | Verdict:
        """The weeks in which the store has sales and had wholly the layout before, or wholly the new one."""
        if (row := self.panel.row_of.get(change.store)) is None:
            return "no_data"
        begins = start + self.week * np.arange(self.weeks - logs.shape[1], self.weeks)
        ends, after = begins + self.week, begins >= start
        earlier = max((day for day in self._upsets[change.store] if day < change.first_day), default=date.min)
        old = (begins >= self.panel.period_from(earlier)) & (ends <= self.panel.period_of(change.first_day))
        new = after & (ends <= self.panel.period_of(change.end_day or date.max))
        known: Bools = np.isfinite(logs[row])
        if 2 * new.sum() < self.weeks:
            return "undone"
        if 2 * np.sum(new & known) < self.weeks:
            return "no_data"
        if np.sum(old & known) < FEWEST_WEEKS_BEFORE:
            return "short_history"
        usable: Bools = (old | new) & known
        return usable
