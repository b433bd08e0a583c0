"""Days on which a store's receipts are missing, wholly or in part."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby, pairwise
from math import sqrt
from statistics import median

from aislewise.settings.intake import WEEKDAYS

THIN_SHARE = 1 / 3
"""A day with less than this share of its weekday's usual receipts is thin."""
SURELY_MISSED = 7
"""Where this many receipts are expected, chance brings none less than once in a thousand times."""
LONGEST_CLOSING = 6
"""A longer run of days with no sales says nothing about which weekdays a store is closed on."""
NAMED = 8


@dataclass(frozen=True)
class Gaps:
    missing: list[tuple[date, date]]
    """The first and last day of each run with no receipts."""
    thin: dict[date, tuple[int, float]]
    """Each thin day's receipts, and the usual number."""

    def sentences(self) -> list[str]:
        found = []
        if self.missing:
            runs = [str(first) if first == last else f"{first} to {last}" for first, last in self.missing]
            found.append(
                f"Days with no receipts: {_some(runs)}. They do not count as days of no sales. Deliver their exports, "
                "or list them as `closed_days` under [intake] if the store was closed."
            )
        if self.thin:
            days = [f"{day} ({count:,} of about {usual:,.0f})" for day, (count, usual) in self.thin.items()]
            found.append(
                f"Days with a fraction of the usual receipts: {_some(days)}. Each counts as that fraction of a day. "
                "Check that their exports are whole."
            )
        return found


def find_gaps(receipts: Mapping[date, int], first: date, last: date, closed: Collection[date | str] = ()) -> Gaps:
    """The gaps from ``first`` to ``last``. ``receipts`` is the store's whole history, which shows when it closes.

    ``closed`` holds further closing days: dates and names of weekdays. Days before the first sale are no gaps.
    """
    within = {day: count for day, count in receipts.items() if first <= day <= last}
    if not within:
        return Gaps([], {})
    weekdays = _closing_weekdays(receipts) | {WEEKDAYS.index(day) for day in closed if isinstance(day, str)}
    yearly = _yearly_closings(receipts, weekdays)
    days = [
        day
        for day in _days(max(first, min(receipts)), last)
        if day in within or not (day.weekday() in weekdays or day in closed or (day.month, day.day) in yearly)
    ]
    runs = [list(run) for is_missing, run in groupby(days, lambda day: day not in within) if is_missing]
    # A store with a receipt or two a day has empty days by chance.
    usual, rare = median(within.values()), sum(len(run) <= 2 for run in runs) <= len(within) / 20
    missing = [(run[0], run[-1]) for run in runs if rare or usual * len(run) >= SURELY_MISSED]
    thin = {day: counts for day, counts in thin_days(within).items() if day not in closed}
    return Gaps(missing, thin)


def thin_days(receipts: Mapping[date, int]) -> dict[date, tuple[int, float]]:
    """The days far below the median of their weekday's other days, and by more than chance would have it."""
    by_weekday: dict[int, list[int]] = {}
    for day, count in receipts.items():
        by_weekday.setdefault(day.weekday(), []).append(count)
    thin, busiest = {}, max(receipts.values(), default=0)
    for day, count in sorted(receipts.items()):
        if count < THIN_SHARE * busiest and len(receipts) > 3:
            peers = by_weekday[day.weekday()]
            others = list(peers if len(peers) > 1 else receipts.values())
            others.remove(count)
            usual = median(others)
            if count < THIN_SHARE * usual and usual - count > 2.75 * sqrt(usual):
                thin[day] = count, usual
    return thin


def day_shares(receipts: Mapping[date, int]) -> dict[date, float]:
    """How much of a trading day each day counts as: 1, or a thin day's fraction."""
    return dict.fromkeys(receipts, 1.0) | {day: count / usual for day, (count, usual) in thin_days(receipts).items()}


def _closing_weekdays(receipts: Mapping[date, int]) -> set[int]:
    """Those without sales at least twice, and in three weeks of four over the last half year."""
    recent = sorted(receipts)[-180:]
    opened, shut = Counter(day.weekday() for day in recent), Counter[int]()
    for before, after in pairwise(recent):
        if 1 < (after - before).days <= LONGEST_CLOSING + 1:
            shut.update(day.weekday() for day in _days(before, after)[1:-1])
    # With under two weeks of sales, a Sunday gets the benefit of the doubt.
    return {day for day, count in shut.items() if count >= (1 if day == 6 else 2) and count >= 3 * opened[day]}


def _yearly_closings(receipts: Mapping[date, int], weekdays: set[int]) -> set[tuple[int, int]]:
    """The dates, as month and day, that have no sales in two years or more and sales in none."""
    shut = Counter[tuple[int, int]]()
    for before, after in pairwise(sorted(receipts)):
        if 1 < (after - before).days <= LONGEST_CLOSING + 1:
            shut.update((day.month, day.day) for day in _days(before, after)[1:-1] if day.weekday() not in weekdays)
    twice = {day for day, count in shut.items() if count > 1}
    return twice and twice - {(day.month, day.day) for day in receipts}


def _days(first: date, last: date) -> list[date]:
    return [first + timedelta(i) for i in range((last - first).days + 1)]


def _some(names: list[str]) -> str:
    """The latest, which are the likeliest to be mended."""
    return ", ".join(names[-NAMED:]) + (f", and {len(names) - NAMED} earlier" if len(names) > NAMED else "")
