"""The column that says which lines make one basket."""

import re
from typing import NamedTuple

import numpy as np

from aislewise.intake.doubts import Choice
from aislewise.intake.roles.assignment import ENOUGH_ROWS, Assignment
from aislewise.intake.roles.column import Column
from aislewise.intake.roles.groups import Groups, chance
from aislewise.intake.roles.headings import LIKELY, PLAIN, USUAL

LARGE_BASKET = 60
"""Lines, on average. Beyond it a grouping is a shift's or a day's."""


class Candidate(NamedTuple):
    column: Column
    groups: Groups
    is_numbering: bool
    """Its values rise through the day, or each keeps to one day, as a customer's do not."""


def is_id(column: Column) -> bool:
    return column.kind in ("whole", "text") or (column.kind == "date" and column.share(r"^\d+$") > 0.9)


def find_receipt(roles: Assignment) -> None:
    if roles.wants("receipt") and not (roles.named.customer and "customer" in roles.found and not _headed(roles)):
        (_of_rows if roles.row_is_basket else _of_lines)(roles)
    if "receipt" in roles.found:
        _fill_down(roles)
    elif roles.wants("customer") and not roles.row_is_basket:
        _find_customer(roles)


def doubt_unused_receipts(roles: Assignment) -> None:
    """A column with no role that would make smaller baskets, and as believable ones."""
    if roles.row_is_basket or any(doubt.choices[0].key in ("receipt", "customer") for doubt in roles.doubts):
        return
    receipts = roles.receipts
    for column, groups, is_numbering in by_values(roles) if "receipt" not in roles.settled else ():
        is_finer = groups.size > 1.2 and receipts.within(groups.key).count > 1.02 * receipts.count
        if is_finer and not column.is_words and (is_numbering or "receipt" not in roles.found):
            return roles.doubt("receipt", f"{column.heading!r} is not used, but could be the receipt.", column)


def _headed(roles: Assignment) -> list[Column]:
    def fits(column: Column) -> bool:
        usual = column.hint["receipt"] >= USUAL and column.kind != "blank"
        return (is_id(column) or usual) and column.kind != "rounded" and not _is_money(column)

    return roles.headed("receipt", fits, LIKELY)


def _is_money(column: Column) -> bool:
    return column.kind == "decimal" and column.hint["amount"] > 0


def _of_rows(roles: Assignment) -> None:
    """Row numbers start again in every file, so they are no receipt numbers."""
    rows = roles.sample.rows
    found = [column for column in _headed(roles) if column.filled > 0.5]
    if not found and roles.may_guess("receipt") and rows > 2:
        found = roles.unheaded(lambda c: is_id(c) and not c.is_words and c.distinct == rows and _rises(c) > 0.9)
        found = [column for column in found if not (column.is_counter and column.numbers[0] <= 2)]
    if found:
        roles.give("receipt", found[0])


def _of_lines(roles: Assignment) -> None:
    headed, rows = _headed(roles), roles.sample.rows
    full = [column for column in headed if column.filled > 0.8]
    believable = [column for column in full if 1 < roles.grouped(column).size <= LARGE_BASKET]
    if full and (believable or rows < ENOUGH_ROWS):
        return _take_headed(roles, believable or full)
    found = by_values(roles) if roles.may_guess("receipt") else []
    if full and not (found and found[0].is_numbering and full[0].hint["receipt"] < USUAL):
        roles.give("receipt", full[0])
        if found:
            cause = (
                f"{full[0].heading!r} is taken as the receipt, but {found[0].column.heading!r} gives likelier baskets."
            )
            roles.doubt("receipt", cause, found[0].column)
    elif found and (found[0].is_numbering or not (headed or _customers(roles))):
        _take_by_values(roles, found)
    elif sparse := headed or [c for c in _heading_lines(roles) if roles.may_guess("receipt") and _rises(c) > 0.9]:
        roles.give("receipt", sparse[0])
    elif rows < ENOUGH_ROWS and not _customers(roles) and not roles.clock:
        for column in roles.headed("receipt", lambda column: column.kind == "blank", USUAL)[:1]:
            roles.give("receipt", column)


def _take_headed(roles: Assignment, columns: list[Column]) -> None:
    best, groups = columns[0], roles.grouped(columns[0])
    roles.give("receipt", best)
    close = [c for c in columns[1:] if c.hint["receipt"] >= min(PLAIN, best.hint["receipt"])]
    # A number that starts again is coarser than the id beside it, and no rival.
    if rivals := [
        c for c in close if not groups.is_like(other := roles.grouped(c)) and other.together > 0.9 * groups.together
    ]:
        cause = f"{best.heading!r} is taken as the receipt, and {rivals[0].heading!r} would give other baskets."
        roles.doubt("receipt", cause, *rivals[:2])


def _take_by_values(roles: Assignment, found: list[Candidate]) -> None:
    best, *others = found
    recurs = best.groups.count > 1.2 * best.column.distinct
    role = "customer" if recurs and not best.is_numbering and roles.wants("customer") else "receipt"
    roles.give(role, best.column)
    rivals = [other.column for other in others if not best.groups.determines(other.groups.key)]
    rivals = [column for column in rivals if roles.grouped(column).count > best.groups.count / 2]
    is_sure = (best.is_numbering or len(roles.sample.columns) == 2) and best.groups.size < LARGE_BASKET / 2
    if rivals or not is_sure:
        basket = "its lines of one day" if "date" in roles.found else "all its lines"
        cause = f"{best.column.heading!r} is taken as the {role} by its values alone, so a basket is {basket}."
        roles.doubt(role, cause, *(Choice("columns", "receipt", column.heading) for column in rivals[:2]))


def by_values(roles: Assignment) -> list[Candidate]:
    """The columns whose values behave as receipt numbers do, the likeliest first."""
    pool = roles.unheaded(lambda column: is_id(column) and column.filled > 0.8)
    splitters = [c for c in pool if 1 < c.distinct <= max(2, roles.sample.rows / 6)]
    found = [candidate for column in pool if (candidate := _judged(roles, column, splitters))]
    finest = max((candidate.groups.count for candidate in found), default=1)

    most = max((candidate.column.distinct for candidate in found), default=1)

    def merit(candidate: Candidate) -> float:
        column = candidate.column
        looks = column.hint["receipt"] - column.is_words + 0.1 * _rises(column) + 0.2 * column.distinct / most
        return candidate.groups.count / finest + 0.6 * candidate.is_numbering + looks

    return sorted(found, key=merit, reverse=True)


def _judged(roles: Assignment, column: Column, splitters: list[Column]) -> Candidate | None:
    """Numbers may start again in each store, so each column that could be the store is tried with them."""
    plain, date = roles.grouped(column), roles.found.get("date")
    several_days = date is not None and chance(date.days) < 0.6
    own_day = date is not None and several_days and Groups(column.codes).determines(date.days)
    if plain.pairs < max(1, plain.rows / 50) or (column.is_count and not is_sticky(column, roles)):
        return None
    tried = [(plain, None), *((plain.within(s.codes), s) for s in splitters if s is not column)]
    tried = [(groups, s) for groups, s in tried if groups.pairs >= 0.4 * plain.pairs and (not s or is_sticky(s, roles))]
    groups, splitter = max(tried, key=lambda pair: round(coherence(roles, pair[0]), 2))
    if splitter and not is_sticky(column, roles):
        return None
    if groups.count < 2 or groups.size > 2 * LARGE_BASKET or not (coherence(roles, groups) >= 0.85 or own_day):
        return None
    if groups.count <= (len(np.unique(date.days)) if date else 1) and not own_day:
        return None
    clock = roles.clock
    if clock and groups.agreement(clock.codes) < 0.5 and roles.grouped(clock).size > 1.3:
        return None
    rises = _rises(column, *([date.days] if date else []), *([splitter.codes] if splitter else []))
    counts_up = rises > 0.9 and groups.count > 2 and groups.together > 0.5
    return Candidate(column, groups, not column.is_words and (counts_up or (own_day and groups.count > 4)))


def coherence(roles: Assignment, groups: Groups) -> float:
    """How far each group is one visit: its lines have one time of day, or else stand together."""
    clock = roles.clock
    if clock and chance(clock.codes) < 0.3 and roles.grouped(clock).size > 1.1:
        return max(groups.agreement(clock.codes), 0.9 * groups.together)
    return groups.together


def is_sticky(column: Column, roles: Assignment) -> bool:
    """Whether it changes less often than chance would have it, from row to row or within a time stamp."""
    same = float((np.diff(column.codes) == 0).mean())
    if roles.clock:
        same = max(same, roles.grouped(roles.clock).agreement(column.codes))
    return same - chance(column.codes) > 0.25 * (1 - chance(column.codes))


def _rises(column: Column, *context: np.ndarray) -> float:
    """The share of its changes that go one way, up or down, among rows that agree in ``context``."""
    ranked = sorted(column.counts, key=lambda text: re.sub(r"\d+", lambda digits: digits[0].zfill(24), text))
    rank = dict(zip(ranked, range(len(ranked)), strict=True))
    ranks = np.array([rank.get(text, -1) for text in column.texts])
    groups = Groups(np.minimum(column.codes, 0), *context)
    steps = ranks[groups.later] - ranks[groups.earlier]
    changes = np.count_nonzero(steps)
    return max(int((steps > 0).sum()), int((steps < 0).sum()) if changes > 8 else 0) / changes if changes else 0.0


def _heading_lines(roles: Assignment) -> list[Column]:
    return roles.unheaded(lambda column: is_id(column) and not column.is_words and _stands_once(column))


def _stands_once(column: Column) -> bool:
    """Whether each value stands on one line, with blanks below it, as in a printed report."""
    codes = column.codes
    repeats = (codes[1:] == codes[:-1]) & (codes[1:] >= 0)
    return 0 < column.filled < 0.85 and codes[:2].max() >= 0 and column.distinct > 1 and not repeats.any()


def _fill_down(roles: Assignment) -> None:
    column, wanted = roles.found["receipt"], roles.formats.fill_down
    if roles.row_is_basket or wanted is False or not (wanted or _stands_once(column)):
        return
    roles.found["receipt"] = column.filled_down()
    roles.carried.add("receipt")
    text = f"{column.heading!r} is blank on many lines, which are taken to belong to the receipt above them."
    if wanted or any(
        c.index != column.index and ((c.codes < 0) == (column.codes < 0)).all() for c in roles.sample.columns
    ):
        roles.notes.append(text)
    else:
        roles.format_doubt(text, "fill_down", True, False)


def _customers(roles: Assignment) -> list[Column]:
    return roles.headed("customer", lambda column: is_id(column) and column.filled > 0.5, LIKELY)


def _find_customer(roles: Assignment) -> None:
    customers, clock = _customers(roles), roles.clock
    if customers and not (clock and customers[0].filled < 0.9 and roles.grouped(clock).pairs):
        roles.give("customer", customers[0])
        if "date" not in roles.found and roles.sample.rows:
            cause = (
                f"With no receipt number and no date, a basket is all that one {customers[0].heading!r} ever bought."
            )
            roles.doubt("customer", cause)
    elif not clock and "date" in roles.found and roles.may_guess("receipt"):
        # In a shuffled log nothing stands together, but a customer's lines still fall on few days.
        days = roles.found["date"].days
        pool = roles.unheaded(lambda c: is_id(c) and not c.is_words and not c.is_count and c.filled > 0.9)
        lifts = {c: Groups(c.codes).agreement(days) / chance(days) for c in pool if roles.grouped(c).pairs > 2}
        if lifts and lifts[best := max(lifts, key=lifts.__getitem__)] > 2:
            roles.give("customer", best)
            cause = (
                f"{best.heading!r} is taken as the customer by its values alone, so a basket is its lines of one day."
            )
            roles.doubt("customer", cause)
