"""The columns of the store and the till, without which receipts that share a number would merge."""

import re

import numpy as np

from aislewise.errors import listing
from aislewise.intake.doubts import Choice
from aislewise.intake.roles.assignment import ENOUGH_ROWS, Assignment
from aislewise.intake.roles.column import Column
from aislewise.intake.roles.groups import ALWAYS, Groups, chance
from aislewise.intake.roles.headings import LIKELY, PLAIN, USUAL, hint_of
from aislewise.intake.roles.receipts import coherence, is_id, is_sticky
from aislewise.intake.values import NO, YES

_PLACES = (
    r"(?i)\b(north|south|east|west|central|centre|center|downtown|uptown|mall|street|road|st|airport)|^st?[-_]?\d+$"
)
_NO_PLACES = re.compile(
    r"(?i)cash|card|credit|debit|visa|master ?card|amex|paypal|e-?wallet|bar|ec|m|f|(fe)?male|member|normal"
    r"|eur|usd|gbp|morning|afternoon|evening|night|week(day|end)|dine.?in|take.?(out|away)"
)


def find_headed_store(roles: Assignment) -> None:
    for role in ("store", "till"):
        if roles.wants(role):
            found = roles.headed(role, lambda c: is_id(c) or (c.hint[role] >= USUAL and c.kind != "blank"), LIKELY)  # noqa: B023
            fullest = max((column.filled for column in found), default=0)
            for column in [column for column in found if column.filled > 0.8 * fullest][:1]:
                roles.give(role, column)


def check_store(roles: Assignment) -> None:
    """Drops a store that the values contradict, and keeps apart receipts that share a number."""
    for role in ("store", "till"):
        if role in roles.found and role not in roles.settled and roles.sample.rows >= ENOUGH_ROWS:
            _check_headed(roles, role)
    if "receipt" in roles.found:
        _split_shared_numbers(roles)


def find_other_store(roles: Assignment) -> None:
    """Among the columns that have no other role."""
    if "store" not in roles.found and "store" not in roles.settled:
        _find_by_values(roles)
    elif "store" in roles.found:
        store = roles.found["store"]
        rivals = roles.headed("store", lambda c: c.filled > 0.8 and c.distinct > store.distinct, PLAIN)
        if rivals := [c for c in rivals if not Groups(store.codes).determines(c.codes) and _is_of_receipt(roles, c)]:
            cause = f"{store.heading!r} is taken as the store, and {rivals[0].heading!r} would give more stores."
            roles.doubt("store", cause, rivals[0])


def _check_headed(roles: Assignment, role: str) -> None:
    column = roles.found.pop(role)
    receipts = roles.receipts
    filled = float((column.codes[receipts.firsts] >= 0).mean()) if receipts.count else 1.0
    varies = receipts.pairs > 9 and column.filled > 0.9 and receipts.agreement(column.codes) < 0.7
    if varies and _is_of_product(roles, column):
        roles.notes.append(f"{column.heading!r} goes with the product and not the receipt, so it is not the {role}.")
    elif varies and column.hint[role] < USUAL and receipts.together > ALWAYS and not is_sticky(column, roles):
        roles.doubt(role, f"{column.heading!r} changes within receipts, so it is not taken as the {role}.", column)
    elif role == "store" and filled < 0.5:
        roles.doubt("store", f"{column.heading!r} is blank on most receipts, so the log is read as one store.", column)
    else:
        roles.found[role] = column


def _is_of_product(roles: Assignment, column: Column) -> bool:
    products = Groups(roles.found["product"].codes) if "product" in roles.found else None
    return products is not None and products.pairs > 5 and products.determines(column.codes)


def _is_of_receipt(roles: Assignment, column: Column) -> bool:
    receipts = roles.receipts
    return not receipts.pairs or receipts.determines(column.codes) or receipts.only_first(column.codes)


def _few_values(roles: Assignment, column: Column) -> bool:
    return is_id(column) and 1 < column.distinct <= max(3, roles.sample.rows / 4) and not _is_of_product(roles, column)


def _split_shared_numbers(roles: Assignment) -> None:
    """If one number stands for several visits, the column that tells them apart is the store or the till."""
    receipts = roles.receipts
    before = coherence(roles, receipts)
    if not receipts.pairs or before >= ALWAYS:
        return
    splits = {c: receipts.within(c.codes) for c in roles.free if c.filled > 0.9 and _few_values(roles, c)}
    mended = [
        column
        for column, groups in splits.items()
        if groups.pairs >= 0.3 * receipts.pairs
        and coherence(roles, groups) >= max(0.9, 1 - (1 - before) / 10)
        and groups.count - receipts.count >= max(2, receipts.count / 50)
    ]
    role = next((role for role in ("store", "till") if roles.wants(role)), None)
    if not mended or not role:
        return
    column = min(mended, key=lambda c: (c.hint.is_telling and not c.hint["store"], c.distinct))
    shared = f"Receipts with one number in {roles.found['receipt'].heading!r} differ in {column.heading!r}"
    if (column.hint.is_telling and not column.hint[role]) or not roles.may_guess(role):
        if "till" not in roles.found:
            roles.doubt("till", f"{shared}, and are read as one basket.", column)
    else:
        roles.give(role, column)
        other = Choice("columns", "till", column.heading) if role == "store" and roles.wants("till") else None
        roles.doubt(role, f"{shared}, which is therefore taken as the {role}.", other)


def _find_by_values(roles: Assignment) -> None:
    """No values prove a store: a cashier's look the same. So whatever is decided here is in doubt."""
    if any(doubt.choices[0].key == "store" for doubt in roles.doubts):
        return
    pool = [c for c in roles.free if (not c.hint.is_telling or c.hint["store"]) and _could_be_store(roles, c)]
    if any("address" in column.hint.concepts for column in roles.sample.columns):
        pool = [column for column in pool if "place" not in column.hint.concepts]  # the customer's town
    if not pool:
        return
    merits = {column: _merit(roles, column) for column in pool}
    pool.sort(key=lambda column: (-merits[column], column.distinct))
    best, shown = pool[0], listing(pool[0].counts, 3)
    if merits[best] >= 1 and best.filled > 0.9 and _is_of_receipt(roles, best) and roles.may_guess("store"):
        roles.give("store", best)
        roles.doubt("store", f"{best.heading!r} ({shown}) is taken as the store by its values alone.", *pool[1:3], None)
    else:
        roles.doubt(
            "store", f"{best.heading!r} ({shown}) could be the store, and the log is read as one store.", *pool[:3]
        )


def _could_be_store(roles: Assignment, column: Column) -> bool:
    receipts = roles.receipts
    if not _few_values(roles, column) or column.distinct > max(3, 0.6 * receipts.count) or receipts.count < 3:
        return False
    if _says_something_else(column) or (_tells_the_time(roles, column) and not column.hint["store"]):
        return False
    if _is_of_receipt(roles, column):
        return True
    # Where numbers start again in each store, receipts have merged, and the store varies within them.
    odds = chance(column.codes)
    in_blocks = float((np.diff(column.codes) == 0).mean()) > odds + 0.4 * (1 - odds)
    return in_blocks or (coherence(roles, receipts) < 0.5 and not column.is_count)


def _says_something_else(column: Column) -> bool:
    values = [text.lower() for text in column.counts]
    is_flag = all(text in YES or text in NO for text in values)
    return is_flag or sum(bool(_NO_PLACES.fullmatch(text)) for text in values) > len(values) / 3


def _tells_the_time(roles: Assignment, column: Column) -> bool:
    """A day number, a weekday, a month or the hour."""
    if "date" not in roles.found:
        return column.is_serial_date
    days = Groups(roles.found["date"].days)
    if days.count > 2 and days.agreement(column.codes) == 1:
        return True
    hours = (re.search(r"(\d\d?):\d\d", text) for text in roles.clock.texts) if roles.clock else None
    return hours is not None and all(hour and int(hour[1]) == n for hour, n in zip(hours, column.numbers, strict=True))


def _merit(roles: Assignment, column: Column) -> float:
    """One point for each sign of a store: its names, a file sorted by it, or staff and customers who keep to it."""
    firsts = roles.receipts.firsts
    codes = column.codes[firsts]
    named = column.share(_PLACES) > 0.4 or all(hint_of(text)["store"] >= LIKELY for text in list(column.counts)[:5])
    is_sorted = len(codes) > 4 * column.distinct and np.count_nonzero(np.diff(codes)) < column.distinct
    finer = [
        Groups(c.codes[firsts])
        for c in roles.free
        if is_id(c) and c.distinct > column.distinct and _is_of_receipt(roles, c)
    ]
    kept_to = any(groups.determines(codes) and chance(codes) ** groups.pairs < 0.01 for groups in finer)
    numbering = "receipt" in roles.found and _numbers_its_own(roles.found["receipt"], column, firsts)
    merit = 1.5 * named + is_sorted + kept_to + numbering
    return column.hint["store"] + (0 if column.hint.is_other else merit)


def _numbers_its_own(receipt: Column, column: Column, firsts: np.ndarray) -> bool:
    """Whether each value has its own series of receipt numbers."""
    digits = [re.sub(r"\D", "", text)[-15:] for text, first in zip(receipt.texts, firsts, strict=True) if first]
    if len(digits) < 8 or not all(digits):
        return False
    numbers, groups = np.array(list(map(int, digits))), Groups(column.codes[firsts])
    own = (numbers[groups.later] - numbers[groups.earlier] == 1).mean() if groups.pairs else 0
    return bool(own > 0.7 and own > (np.diff(numbers) == 1).mean() + 0.2)
