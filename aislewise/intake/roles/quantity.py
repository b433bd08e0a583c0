"""The column of the units bought."""

from aislewise.intake.roles.arithmetic import Arithmetic, multiplications
from aislewise.intake.roles.assignment import MONEY, Assignment
from aislewise.intake.roles.column import Column
from aislewise.intake.roles.groups import ALWAYS, closeness
from aislewise.intake.roles.headings import LIKELY, PLAIN, USUAL


def find_quantity(roles: Assignment, sums: Arithmetic) -> None:
    def fits(column: Column) -> bool:
        usual = column.hint["quantity"] >= USUAL
        return usual or (
            column.is_number and not column.is_code and not sums.is_of_receipt(column) and column.share(r"[1-9]") > 0.5
        )

    headed = roles.headed("quantity", fits)
    headed = [column for column in headed if column.is_number] or headed
    if len(headed) == 1 and headed[0].is_number:
        return roles.give("quantity", headed[0])
    in_products = [found.quantity for found in multiplications(roles.free + list(roles.found.values()))]
    if headed and (headed[0].is_number or not in_products):
        best = next((column for column in headed if column in in_products), headed[0])
        roles.give("quantity", best)
        close = [c for c in headed if c.hint["quantity"] >= min(PLAIN, best.hint["quantity"])]
        rivals = [column for column in close if closeness(column.numbers, best.numbers) < 0.95 and column.is_count]
        if rivals and best not in in_products and rivals[0] is not best:
            cause = f"{best.heading!r} is taken as the quantity, and {rivals[0].heading!r} has other counts."
            roles.doubt("quantity", cause, rivals[0])
        return
    # In some languages and trades, the amount is how many.
    pool = [c for c in roles.free if c.is_count and (not c.hint.is_telling or c.hint["amount"]) and c.filled > 0.5]
    others = [c for c in [*roles.free, *(roles.found[r] for r in MONEY if r in roles.found)] if c.is_number]
    for column in pool:
        follows = (c for c in others if c is not column and sums.behaviour(c, column.numbers) == "amount")
        if column in in_products or any(follows):
            return roles.give("quantity", column)
    is_priced = any(column.hint["price"] >= LIKELY for column in others)
    pool = [c for c in pool if c.distinct > 1 and not sums.is_of_receipt(c) and (is_priced or not c.hint.is_telling)]
    pool = [c for c in pool if not (sums.products.pairs > 5 and sums.products.determines(c.codes))]
    if sums.receipts.pairs > 4:  # a line's number never repeats within a receipt
        pool = [c for c in pool if 0.03 < sums.receipts.agreement(c.codes) < ALWAYS]
    if pool:
        best = max(pool, key=lambda column: float((column.numbers == 1).mean()))
        roles.give("quantity", best)
        cause = f"{best.heading!r} is taken as the quantity by its values alone."
        roles.doubt("quantity", cause, *[column for column in pool if column is not best][:2], None)
