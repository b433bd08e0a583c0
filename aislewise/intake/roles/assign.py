"""Giving out all roles, each in the light of those before it."""

from aislewise.intake.roles.assignment import Assignment
from aislewise.intake.roles.belief import doubt_unbelievable
from aislewise.intake.roles.dates import doubt_unused_dates, find_date
from aislewise.intake.roles.lists import find_list
from aislewise.intake.roles.marks import find_carried, find_marks
from aislewise.intake.roles.money import find_money, find_total
from aislewise.intake.roles.products import find_descriptions, find_headed_product, find_product_by_values
from aislewise.intake.roles.receipts import doubt_unused_receipts, find_receipt
from aislewise.intake.roles.stores import check_store, find_headed_store, find_other_store


def assign(roles: Assignment) -> Assignment:
    """It stops early, with no product or nothing that makes a basket, if the sheet is no log."""
    find_date(roles)
    find_headed_store(roles)
    if not roles.row_is_basket:
        find_list(roles)
    if roles.row_is_basket:
        find_receipt(roles)
        check_store(roles)
        if not roles.found.keys() & {"amount", "price"} or not roles.list_separator:
            find_total(roles)
    else:
        find_headed_product(roles)
        find_receipt(roles)
        find_product_by_values(roles)
        if not makes_baskets(roles):
            return roles
        check_store(roles)
        find_money(roles)
        find_descriptions(roles)
    find_marks(roles)
    find_other_store(roles)
    find_carried(roles)
    doubt_unused_dates(roles)
    doubt_unused_receipts(roles)
    if not roles.row_is_basket:
        doubt_unbelievable(roles)
    return roles


def makes_baskets(roles: Assignment) -> bool:
    timed = "date" in roles.found and (roles.clock is not None or not roles.sample.rows)
    return "product" in roles.found and (
        roles.row_is_basket or timed or bool(roles.found.keys() & {"receipt", "customer"})
    )
