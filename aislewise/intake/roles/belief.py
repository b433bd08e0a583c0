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
    if rows < FEWEST_LINES:
        return
    if product.distinct == 1:
        others = roles.unheaded(lambda column: column.kind == "text" and column.distinct > 1)
        cause = f"{product.heading!r} is taken as the product, and has one value in all."
        roles.doubt("product", cause, *others[:2], pending="one product")
    if any(doubt.choices[0].key in ("receipt", "customer") for doubt in roles.doubts):
        return
    basket = next(roles.found[role] for role in ("receipt", "customer", "time", "date") if role in roles.found)
    role = "customer" if basket is roles.found.get("customer") else "receipt"
    told = f"Baskets are told apart by {basket.heading!r}, which gives"
    store_days = roles.grouped(Column(-1, "", ["all"] * rows)).count
    repeats = 1 - receipts.within(product.codes).count / rows
    if receipts.pairs <= rows / 100:
        clock, unique = roles.clock, " and a product of its own" * (product.distinct > 0.9 * rows)
        by_time = "receipt" in roles.found and clock and roles.grouped(clock).size > 1.2
        others_by = [Choice("columns", "receipt", "")] if by_time else []
        roles.doubt(role, f"{told} each one line{unique}.", *others_by, pending="single lines")
    elif receipts.count == store_days and roles.sample.is_whole and (basket.hint[role] < USUAL or repeats > 0.3):
        roles.doubt(role, f"{told} a store one basket a day.")
    elif receipts.size > 2 * LARGE_BASKET:
        roles.doubt(role, f"{told} them very many lines.")
