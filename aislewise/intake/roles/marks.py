"""The columns that mark returns, voids and cancelled orders, and the order of picking."""

import re

from aislewise.intake import reasons
from aislewise.intake.roles.assignment import Assignment
from aislewise.intake.roles.column import Column
from aislewise.intake.roles.headings import LIKELY, USUAL
from aislewise.intake.values import NO, YES

_OF_A_RECEIPT = ("store", "date", "year", "month", "time", "till", "status", *reasons.FLAGS)


def find_marks(roles: Assignment) -> None:
    for role in reasons.FLAGS:
        for column in roles.headed(role, lambda c: c.hint[role] >= USUAL or _is_flag(c), LIKELY)[: roles.wants(role)]:  # noqa: B023
            roles.give(role, column)
    for column in roles.headed("pick")[: roles.wants("pick")]:
        roles.give("pick", column)
    if roles.wants("status"):
        _find_status(roles)


def _is_flag(column: Column) -> bool:
    """Yes and no, or a date or a reason on few lines."""
    return all(text.lower() in YES or text.lower() in NO for text in column.counts) or column.filled < 0.5


def _find_status(roles: Assignment) -> None:
    """Of several statuses, the one that sets most lines aside. With no heading, its values must all be known."""
    marking = reasons.status_reasons({})

    def marked(column: Column) -> int:
        keys = {text: reasons.status_key(text) for text in column.counts}
        least = 1 if column.hint["status"] >= USUAL else 4
        return sum(column.counts[text] for text, key in keys.items() if key in marking and len(key) >= least)

    def known(column: Column) -> float:
        keys = [reasons.status_key(text) for text in column.examples]
        return sum(key in marking or key in reasons.SALE_WORDS for key in keys) / max(1, len(keys))

    few = [c for c in roles.free if (c.hint["status"] or not c.hint.is_telling) and c.distinct <= 20]
    found = [c for c in few if c.hint["status"] >= USUAL or (c.hint["status"] and (marked(c) or known(c) > 0.8))]
    found += [c for c in few if not c.hint.is_telling and c.kind == "text" and marked(c) and known(c) > 0.8]
    if found:
        roles.give("status", max(found, key=lambda column: (marked(column), known(column), column.hint["status"])))


def find_carried(roles: Assignment) -> None:
    """Some exports give what belongs to the whole receipt on its first line alone."""
    if "receipt" not in roles.found or roles.row_is_basket or roles.formats.fill_down is False:
        return
    receipts = roles.receipts

    def heads_receipts(column: Column) -> bool:
        return receipts.only_first(column.codes) and bool((column.codes[receipts.firsts] >= 0).mean() > 0.8)

    is_such = roles.formats.fill_down or "receipt" in roles.carried
    if not (is_such or (receipts.pairs > 1 and any(heads_receipts(c) for c in roles.sample.columns if c.filled < 1))):
        return _carry_cancelling(roles)
    for role in _OF_A_RECEIPT:
        column = roles.found.get(role)
        if column and not column.hint.concepts & {"line", "product"} and (column.codes[receipts.later] < 0).all():
            roles.carried.add(role)


def _carry_cancelling(roles: Assignment) -> None:
    """A mark on first lines alone cancels the order if it is a date, or is too regular to be each line's own."""
    column, receipts = roles.found.get("cancelled"), roles.receipts
    if not column or column.hint.concepts & {"line", "product"} or not receipts.only_first(column.codes):
        return
    orders = int((column.codes[receipts.earlier] >= 0).sum())
    if column.kind == "date" or re.search(r"(?i)(at|on|date)$", column.heading) or orders > 3:
        roles.carried.add("cancelled")
    elif orders:
        cause = f"{column.heading!r} marks only the first lines of receipts, and their other lines count as sales."
        roles.format_doubt(cause, "fill_down", False, True)
