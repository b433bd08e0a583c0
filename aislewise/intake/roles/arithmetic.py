"""How a sample's numbers add up and multiply."""

from itertools import permutations
from typing import Literal, NamedTuple

import numpy as np

from aislewise.arrays import Floats
from aislewise.intake.roles.assignment import Assignment
from aislewise.intake.roles.column import Column
from aislewise.intake.roles.groups import Groups, closeness
from aislewise.intake.roles.headings import LIKELY

MOST_NUMBERS = 14
"""The columns tried against one another in sums and products."""
FEWEST_RECEIPTS = 15
"""Long ones and short ones, to see whether a column grows with a receipt's length."""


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


class Arithmetic:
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
        values, is_long = np.log1p(np.abs(np.nan_to_num(column.numbers[first]))), sizes > sizes.mean()
        if column.hint["total"] > column.hint["amount"] or min(is_long.sum(), (~is_long).sum()) < FEWEST_RECEIPTS:
            return True
        return bool(values[is_long].mean() > values[~is_long].mean() + 0.1)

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
