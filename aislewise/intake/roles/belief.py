"""Whether a reading gives believable baskets."""

from aislewise.intake.doubts import Choice
from aislewise.intake.roles.assignment import Assignment
from aislewise.intake.roles.column import Column
from aislewise.intake.roles.headings import USUAL
from aislewise.intake.roles.receipts import LARGE_BASKET

FEWEST_LINES = 20


def doubt_unbelievable(roles: Assignment) -> None:
    """For a log with a row for each line."""
    rows, product, receipts = roles.sample.rows, roles.found["product"], roles.receipts
    role = next(role for role in ("receipt", "customer", "time", "date") if role in roles.found)
    basket = roles.found[role]
    if rows < FEWEST_LINES or any(doubt.choices[0].key in ("receipt", "customer") for doubt in roles.doubts):
        return
    if product.distinct == 1 and roles.sample.is_whole:
        others = roles.unheaded(lambda column: column.kind == "text" and column.distinct > 1)
        roles.doubt("product", f"{product.heading!r} is taken as the product, and has one value in all.", *others[:2])
        return
    role = "customer" if role == "customer" else "receipt"
    days = roles.grouped(_all_alike(roles)).count
    repeats = 1 - receipts.within(product.codes).count / rows
    # A sample of a long log that is sorted some other way holds single lines of many receipts.
    if receipts.pairs == 0 and (roles.sample.is_whole or basket.is_counter):
        unique = " and a product of its own" if product.distinct > 0.9 * rows else ""
        clock = roles.clock
        by_time = role in roles.found and clock and roles.grouped(clock).size > 1.2 and "customer" not in roles.found
        cause = f"Baskets are told apart by {basket.heading!r}, which gives each one line{unique}."
        roles.doubt(role, cause, *([Choice("columns", "receipt", "")] if by_time else []))
    elif receipts.count == days and (basket.hint[role] < USUAL or repeats > 0.3) and roles.sample.is_whole:
        roles.doubt(role, f"Baskets are told apart by {basket.heading!r}, which gives a store one basket a day.")
    elif receipts.size > 2 * LARGE_BASKET:
        roles.doubt(role, f"Baskets are told apart by {basket.heading!r}, which gives them very many lines.")


def _all_alike(roles: Assignment) -> Column:
    return Column(-1, "", ["all"] * roles.sample.rows)
