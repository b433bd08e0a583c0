"""The columns of the date and the time."""

import numpy as np

from aislewise.intake.roles.assignment import Assignment
from aislewise.intake.roles.column import Column
from aislewise.intake.roles.groups import Groups
from aislewise.intake.roles.headings import LIKELY, PLAIN, USUAL
from aislewise.tables.table import column_key

_DAY_WORDS = ("day", "tag", "jour", "dia", "giorno", "dag")
"""Such a column may hold weekdays or day numbers."""


def find_date(roles: Assignment) -> None:
    if roles.wants("date"):
        _find_day(roles)
    date = roles.found.get("date")
    if date and date.kind == "whole" and np.nanmax(date.numbers) <= 31:
        for part in ("year", "month"):
            for column in roles.headed(part)[: roles.wants(part)]:
                roles.give(part, column)
    if date and roles.wants("time"):
        times = roles.headed("time", lambda c: _holds_times(c, date), LIKELY)
        times = times or ([] if date.has_clock else roles.unheaded(lambda column: column.kind == "time"))
        if times:
            roles.give("time", times[0])


def _find_day(roles: Assignment) -> None:
    def strength(column: Column) -> float:
        return max(column.hint["date"], 0.9 * column.hint["time"]) or (0 if column.hint.is_other else 0.5)

    def holds_dates(column: Column) -> bool:
        if column.hint.is_telling and not column.hint["date"] + column.hint["time"]:
            return False
        if column.kind == "date":
            return column.share(r"\D") > 0.5 or strength(column) >= LIKELY or column.distinct < roles.sample.rows / 4
        has_fractions = column.kind == "decimal" and column.share(r"^\d{5}[.,]\d{3}") > 0.5
        return (strength(column) >= LIKELY or has_fractions) and column.is_serial_date

    dated = [c for c in roles.free if holds_dates(c) and (roles.may_guess("date") or strength(c) >= LIKELY)]
    fullest = max((column.filled for column in dated), default=0)
    # Of dates that nothing else tells apart, the sale's runs through the file in order.
    dated.sort(key=lambda c: (c.filled < 0.8 * fullest and strength(c) < USUAL, -strength(c), _changes(c)))
    if not dated:
        days = roles.headed("date", lambda column: column.kind != "blank" or not roles.sample.is_whole, LIKELY)
        in_parts = [c for c in days if c.kind == "whole" and roles.headed("year") and roles.headed("month")]
        # Kept so that the values are refused by name, rather than the log read as undated.
        claimed = [c for c in days if c.hint["date"] >= USUAL and column_key(c.heading) not in _DAY_WORDS]
        for column in (in_parts + claimed)[:1]:
            roles.give("date", column)
        return
    date = dated[0]
    roles.give("date", date)
    others = [c for c in dated[1:] if c.filled > 0.8 * date.filled and not _same_days(c, date)]
    if rivals := [c for c in others if not c.hint.is_telling or strength(c) >= min(PLAIN, strength(date))]:
        cause = f"{date.heading!r} is taken as the date of the sale, and {rivals[0].heading!r} has other dates."
        roles.doubt("date", cause, *rivals[:2])
    elif date.hint.is_other:
        roles.doubt("date", f"{date.heading!r} is taken as the date of the sale, for want of another.", None)


def doubt_unused_dates(roles: Assignment) -> None:
    """Numbers that would be dates, in a log that has none."""
    if "date" not in roles.found:
        receipts = roles.receipts
        for column in roles.unheaded(lambda c: c.kind == "date" or c.is_serial_date):
            if not column.is_counter and (not receipts.pairs or receipts.determines(column.codes)):
                cause = f"{column.heading!r} may hold dates written as numbers, and the log is read as having none."
                return roles.doubt("date", cause, column)


def _holds_times(column: Column, date: Column) -> bool:
    if column.kind == "date":
        return column.has_clock and not date.has_clock and _same_days(column, date)
    return column.kind == "time" or (column.hint["time"] >= USUAL and column.is_number and column.distinct > 1)


def _same_days(one: Column, other: Column) -> bool:
    """A few lines may run past midnight."""
    if one.kind == other.kind == "date" and one.examples[0][:6] != other.examples[0][:6]:
        alike = {len(text) for text in one.examples} == {len(text) for text in other.examples}
        if alike and sum(a[:10] == b[:10] for a, b in zip(one.texts, other.texts, strict=True)) < len(one.texts) / 2:
            return False
    return min(Groups(one.days).agreement(other.days), Groups(other.days).agreement(one.days)) > 0.95


def _changes(column: Column) -> int:
    return int(np.count_nonzero(np.diff(column.days)))
