"""The column that lists a whole basket in each cell."""

from aislewise.intake.item_lists import items_in, listing_in
from aislewise.intake.roles.assignment import Assignment
from aislewise.intake.roles.column import Column
from aislewise.intake.roles.headings import LIKELY
from aislewise.intake.roles.products import headed_products
from aislewise.intake.roles.receipts import by_values, is_id


def find_list(roles: Assignment) -> None:
    """Only the likeliest product column is tried: a line's modifiers and tags are lists too."""
    given = roles.formats.list_separator
    if given == "":
        return
    columns = [roles.found["product"]] if "product" in roles.found else headed_products(roles)[:1]
    if not columns and roles.may_guess("product"):
        columns = roles.unheaded(lambda column: column.kind == "text")
    if given:
        columns = sorted(columns, key=lambda column: -sum(given in text for text in column.examples))
    for column in columns:
        found = (given, True) if given else column.kind == "text" and listing_in(column.texts)
        if not found or (_receipts_have_lines(roles, column) and not (given and listing_in(column.texts))):
            continue
        separator, is_sure = found
        if not is_sure:
            cause = f"The cells of {column.heading!r} hold {separator!r}, and each is read as one product."
            roles.format_doubt(cause, "list_separator", "", separator)
            continue
        if "product" not in roles.found:
            roles.give("product", column)
        roles.list_separator, roles.row_is_basket = separator, True
        return _find_lists_beside(roles, column, separator)


def _receipts_have_lines(roles: Assignment, column: Column) -> bool:
    receipts = [roles.found["receipt"]] if "receipt" in roles.found else roles.headed("receipt", is_id, LIKELY)
    if receipts:
        return min(roles.grouped(receipt).size for receipt in receipts) > 1.2
    return any(
        found.is_numbering and found.groups.size > 1.2 for found in by_values(roles) if found.column is not column
    )


def _find_lists_beside(roles: Assignment, products: Column, separator: str) -> None:
    """Quantities and prices that are listed in step with the products."""
    sizes = [len(items_in(text, separator)) for text in products.texts[:200]]

    def in_step(column: Column) -> bool:
        alike = [text.count(separator) + 1 == size for text, size in zip(column.texts, sizes, strict=False) if size > 1]
        return sum(alike) > 0.9 * len(alike)

    for role in ("quantity", "amount", "price"):
        if role in roles.found and not in_step(roles.found[role]):
            column = roles.found.pop(role)
            if role != "quantity":
                roles.found.setdefault("total", column)
                roles.settled.add("total")
        elif roles.wants(role) and not (role == "price" and "amount" in roles.found):
            for column in roles.headed(role, in_step)[:1]:
                roles.give(role, column)
