"""The columns of the quantity and the money: a line's amount, a unit's price or a receipt's total."""

import re
from itertools import permutations
from typing import Literal, NamedTuple

import numpy as np

from aislewise.arrays import Floats
from aislewise.intake.doubts import Choice
from aislewise.intake.roles.assignment import MONEY, Assignment
from aislewise.intake.roles.column import Column
from aislewise.intake.roles.groups import ALWAYS, Groups, closeness
from aislewise.intake.roles.headings import FAINT, LIKELY, PLAIN, USUAL

MOST_NUMBERS = 14
"""The columns tried against one another in sums and products."""
_MEANINGS = {"amount": "the line's amount", "price": "the price of one unit", "total": "the receipt's total"}


class Multiplication(NamedTuple):
    quantity: Column
    price: Column
    amount: Column


def multiplications(columns: list[Column]) -> list[Multiplication]:
    """Where one column is the product of two others on most lines that have more than one unit."""
    numbers = [c for c in columns if c.is_number and c.filled > 0.5 and not c.is_counter][:MOST_NUMBERS]
    found = []
    for quantity in (c for c in numbers if c.is_count or c.hint["quantity"] >= LIKELY):
        several = np.abs(quantity.numbers) != 1
        for price, amount in permutations((column for column in numbers if column is not quantity), 2):
            rows = several & (amount.numbers != 0) & (price.numbers != 1)
            made = np.abs(quantity.numbers * price.numbers)
            if rows.sum() > 1 and closeness(made[rows], np.abs(amount.numbers[rows])) > 0.6:
                found.append(Multiplication(quantity, price, amount))
    return found


class Money:
    """The evidence about one sample's numbers, once its receipts and products are known."""

    def __init__(self, roles: Assignment) -> None:
        self.roles, self.receipts = roles, roles.receipts
        self.products = Groups(roles.found["product"].codes)

    @property
    def units(self) -> Floats:
        quantity = self.roles.found.get("quantity")
        return np.nan_to_num(quantity.numbers, nan=1) if quantity else np.ones(self.roles.sample.rows)

    def is_of_receipt(self, column: Column) -> bool:
        """Whether it stands on a receipt's first line alone, or repeats down lines with different products."""
        receipts, products = self.receipts, self.products.key
        if receipts.pairs > 1 and receipts.only_first(column.codes):
            return True
        differ = products[receipts.earlier] != products[receipts.later]
        same = (column.codes[receipts.earlier] == column.codes[receipts.later])[differ]
        if not (len(same) > 3 and same.mean() > 0.95 and column.distinct > 2):
            return False
        # A flat price that changes by the day or the store repeats too, but is no higher on long receipts.
        _, first, sizes = np.unique(receipts.key, return_index=True, return_counts=True)
        alike = Groups(column.codes[first])
        if (sizes[alike.earlier] != sizes[alike.later]).sum() < 0.4 * len(first):
            return True
        values, is_long = np.abs(np.nan_to_num(column.numbers[first])), sizes > sizes.mean()
        return bool(values[is_long].mean() > 1.2 * values[~is_long].mean())

    def behaviour(self, column: Column, units: Floats | None = None) -> Literal["price", "amount"] | None:
        """Between two sales of one product in different quantities, a price stays and an amount follows."""
        units, values = np.abs(self.units if units is None else units), np.abs(column.numbers)
        one, other = self.products.earlier, self.products.later
        telling = (units[one] != units[other]) & (units[one] * units[other] > 0) & (values[one] * values[other] > 0)
        one, other = one[telling], other[telling]
        if len(one) < 3:
            return None
        ratio = np.log(values[one] / values[other])
        stays, follows = np.abs(ratio), np.abs(ratio - np.log(units[one] / units[other]))
        for role, near, far in (("price", stays, follows), ("amount", follows, stays)):
            if (near < far).mean() >= 0.85 and np.median(near) < 0.15:
                return "price" if role == "price" else "amount"
        return None

    def lines(self, role: str, column: Column) -> Floats:
        """What each line would have brought in."""
        return column.numbers * self.units if role == "price" else column.numbers

    def adds_up(self, role: str, column: Column) -> bool:
        """Whether another column holds its sum for each receipt."""
        sums, firsts = self.receipts.sums(self.lines(role, column)), self.receipts.firsts
        totals = (c for c in self.roles.free if c.is_number and c is not column and self.is_of_receipt(c))
        return any(closeness(sums[firsts], total.numbers[firsts], 0.03) > 0.8 for total in totals)

    def differ_by_a_column(self, one: Floats, other: Floats) -> bool:
        """As gross and net differ by the discount or the tax."""
        gap = np.abs(one - other)
        return any(
            closeness(gap, np.abs(np.nan_to_num(c.numbers)), 0.021) > 0.9 for c in self.roles.free if c.is_number
        )


def find_money(roles: Assignment) -> None:
    money = Money(roles)
    if roles.wants("quantity"):
        _find_quantity(roles, money)
    if roles.found.keys() & set(MONEY):
        return _check_named(roles, money)
    options = [option for column in roles.free if (option := _option(roles, money, column))]
    options = [option for option in options if option.role not in roles.settled]
    if any(getattr(roles.named, role) for role in MONEY) or "amount" in roles.settled:
        options = [option for option in options if option.strength >= LIKELY]
    if not options:
        return _keep_unreadable(roles)
    best = max(options, key=lambda option: _rank(money, option))
    if best.strength < FAINT:
        best = _after_discount(money, best, options)
    roles.give(best.role, best.column)
    if re.search(r"(?i)(?<![a-z])(cents|pence|minor)", best.column.heading):
        roles.notes.append(f"Sales are in the unit of {best.column.heading!r}, which seems to be hundredths.")
    if best.strength >= LIKELY:
        roles.by_values.discard(best.role)
    _doubt(roles, money, best, [option for option in options if option is not best])


def find_total(roles: Assignment) -> None:
    """Where a row is a basket, any money is the receipt's."""
    for role in ("amount", "price"):
        if role in roles.found:
            roles.found.setdefault("total", roles.found.pop(role))
            roles.settled.add("total")
    if not roles.wants("total") or "amount" in roles.settled:
        return

    def strength(column: Column) -> float:
        return max(column.hint["amount"], column.hint["total"], 0.7 * column.hint["price"])

    headed = sorted((c for c in roles.free if strength(c) >= FAINT and c.is_number), key=strength, reverse=True)
    if headed := [column for column in headed if column.filled > 0.5 and not column.is_count]:
        roles.found["total"] = headed[0]
        if (
            strength(headed[0]) < LIKELY
            and "cost" in headed[0].hint.concepts
            and "total" not in headed[0].hint.concepts
        ):
            roles.doubt("total", f"{headed[0].heading!r} is taken as {_MEANINGS['total']}, for want of another.", None)
    elif plain := roles.unheaded(lambda column: column.kind == "decimal" and column.filled > 0.5):
        plain.sort(key=lambda column: -np.nansum(column.numbers))
        roles.give("total", plain[0])
        cause = f"{plain[0].heading!r} is taken as {_MEANINGS['total']} by its values alone."
        roles.doubt("total", cause, *plain[1:3], None)


def _find_quantity(roles: Assignment, money: Money) -> None:
    def fits(column: Column) -> bool:
        usual = column.hint["quantity"] >= USUAL
        return usual or (
            column.is_number and not column.is_code and not money.is_of_receipt(column) and column.share(r"[1-9]") > 0.5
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
        follows = (c for c in others if c is not column and money.behaviour(c, column.numbers) == "amount")
        if column in in_products or any(follows):
            return roles.give("quantity", column)
    is_priced = any(column.hint["price"] >= LIKELY for column in others)
    pool = [c for c in pool if c.distinct > 1 and not money.is_of_receipt(c) and (is_priced or not c.hint.is_telling)]
    pool = [c for c in pool if not (money.products.pairs > 5 and money.products.determines(c.codes))]
    if money.receipts.pairs > 4:  # a line's number never repeats within a receipt
        pool = [c for c in pool if 0.03 < money.receipts.agreement(c.codes) < ALWAYS]
    if pool:
        best = max(pool, key=lambda column: float((column.numbers == 1).mean()))
        roles.give("quantity", best)
        cause = f"{best.heading!r} is taken as the quantity by its values alone."
        roles.doubt("quantity", cause, *[column for column in pool if column is not best][:2], None)


class Option(NamedTuple):
    """One way to get the sales."""

    role: str
    column: Column
    strength: float
    """Of its heading."""
    shown: str | None
    """The role that its values show, if any."""


def _option(roles: Assignment, money: Money, column: Column) -> Option | None:
    hint = column.hint
    strength = max(hint[role] for role in MONEY)
    if not roles.sample.rows:
        return Option(max(MONEY, key=hint.__getitem__), column, strength, None) if strength >= LIKELY else None
    if (hint.is_telling and not strength) or not column.is_number or column.is_counter:
        return None
    if strength < USUAL and (column.share(r"^[^1-9]*$") > 0.6 or column.share(r"^0\d|^\d{10}") > 0.2):
        return None
    if money.is_of_receipt(column):
        is_money = strength >= FAINT or (column.kind == "decimal" and not column.is_serial_date)
        return Option("total", column, strength, "total") if is_money else None
    if (column.filled < 0.5 and strength < USUAL) or (
        column.distinct == 1 and column.kind == "whole" and strength < FAINT
    ):
        return None
    shown: str | None = money.behaviour(column)
    for found in (
        multiplications([*roles.free, *filter(None, [roles.found.get("quantity")])])
        if not shown and hint["amount"] < USUAL
        else ()
    ):
        shown = "price" if column is found.price else "amount" if column is found.amount else shown
    if strength < FAINT:
        is_round = column.share(r"[059]$") > 0.8 and not column.is_count
        plausible = column.kind == "decimal" or shown == "amount" or is_round
        role = shown or ("price" if "quantity" in roles.found and money.adds_up("price", column) else "amount")
        return Option(role, column, strength, shown) if plausible or money.adds_up(role, column) else None
    headed = "price" if hint["price"] > hint["amount"] else "amount"
    is_explicit = "unit" in hint.concepts or hint["amount"] >= USUAL or column.distinct == 1
    return Option(headed if is_explicit else shown or headed, column, strength, shown)


def _rank(money: Money, option: Option) -> tuple[float, ...]:
    """Lines before totals and headings before values. Among values: what adds up, or else what is largest."""
    role, column, strength, _ = option
    if strength >= LIKELY:
        concepts = column.hint.concepts
        return role != "total", 2, role == "amount", ("net" in concepts) - ("gross" in concepts), strength
    size = float(np.nansum(np.abs(money.lines(role, column))))
    return (
        role != "total",
        strength >= FAINT,
        role != "total" and money.adds_up(role, column),
        round(size),
        role == "amount",
    )


def _after_discount(money: Money, best: Option, options: list[Option]) -> Option:
    """The amount that is left when a mostly empty column is taken off, if the log has one."""
    gross = money.lines(best.role, best.column)
    for option in options:
        net = option.column.numbers
        lowered = option.role == "amount" and 0.2 < closeness(gross, net) < 0.99 and np.nansum(net) < np.nansum(gross)
        if lowered and money.differ_by_a_column(gross, net):
            return option
    return best


def _doubt(roles: Assignment, money: Money, best: Option, others: list[Option]) -> None:
    role, column, strength, shown = best
    taken = f"{column.heading!r} is taken as {_MEANINGS[role]}"
    if role == "total":
        if strength < LIKELY:
            roles.doubt(role, f"{taken} by its values alone.", None)
        return
    sales, several = money.lines(role, column), bool((np.abs(money.units) != 1).any())
    opposite = Choice("columns", "amount" if role == "price" else "price", column.heading)
    others = [option for option in others if option.role != "total"]
    confirmed = money.adds_up(role, column) or any(
        option.role != role and closeness(sales, money.lines(option.role, option.column)) > 0.5 for option in others
    )
    rivals = [option for option in others if _is_rival(money, best, option)]
    choices = [Choice("columns", option.role, option.column.heading) for option in rivals[:2]]
    if shown and shown != role and column.distinct > 1:
        roles.doubt(role, f"{taken}, as its heading says, but its values behave like {_MEANINGS[shown]}.", opposite)
    elif rivals:
        roles.doubt(role, f"{taken}, and {rivals[0].column.heading!r} would give other sales.", *choices)
    elif strength < LIKELY and "cost" in column.hint.concepts:
        roles.doubt(role, f"{taken}, for want of another. It could be what the goods cost the shop.", None)
    elif strength < FAINT and not confirmed:
        roles.doubt(role, f"{taken} by its values alone.", *[opposite] * several, None)
    elif strength >= LIKELY and column.hint[role] < FAINT:
        roles.notes.append(f"{taken}, because it {'follows' if role == 'amount' else 'ignores'} the quantity.")


def _is_rival(money: Money, best: Option, other: Option) -> bool:
    """Whether it would give sales of the same order, by a difference that nothing in the log explains."""
    ours, theirs = (money.lines(option.role, option.column) for option in (best, other))
    total = float(np.nansum(ours))
    if not total or not 0.5 < float(np.nansum(theirs)) / total < 2 or closeness(ours, theirs) > 0.97:
        return False
    if best.strength < FAINT:
        return other.role == best.role or closeness(ours, theirs) < 0.2
    if other.role != best.role or (best.column.hint.concepts | other.column.hint.concepts) & {"net", "gross"}:
        return False
    is_close = other.strength >= min(PLAIN, best.strength) or (
        other.strength < FAINT and other.column.kind == "decimal"
    )
    return is_close and not money.differ_by_a_column(ours, theirs)


def _check_named(roles: Assignment, money: Money) -> None:
    """One source of sales is enough, and the user's word stands. What the values say against it is noted."""
    role = next(role for role in MONEY if role in roles.found)
    for other in MONEY[MONEY.index(role) + 1 :]:
        roles.found.pop(other, None)
    column = roles.found[role]
    if role != "total" and column.is_number and column.distinct > 1:
        shown = "total" if money.is_of_receipt(column) else money.behaviour(column)
        if shown and shown != role:
            roles.notes.append(
                f"{column.heading!r} is read as {_MEANINGS[role]}, as named, but its values behave like "
                f"{_MEANINGS[shown]}. If so, name it as `{shown}`."
            )


def _keep_unreadable(roles: Assignment) -> None:
    """So that its values are refused by name, or read further down, rather than the log read as having no money."""
    for role in ("amount", "price"):
        for column in roles.headed(role, lambda c: c.kind in ("text", "blank"), USUAL)[: roles.wants(role)]:
            return roles.give(role, column)
