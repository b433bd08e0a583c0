"""Sheets with a column for each product."""

import re
from collections import Counter
from dataclasses import replace

from aislewise.intake.roles.assignment import ENOUGH_ROWS
from aislewise.intake.roles.column import Column
from aislewise.intake.roles.headings import USUAL
from aislewise.intake.roles.sample import Sample
from aislewise.intake.values import NO, YES
from aislewise.settings.intake import Columns
from aislewise.tables.sheet import TOTALS
from aislewise.tables.table import column_key

INDEX_KEYS = ("", "unnamed0", "index", "indexlevel0", "id", "row")
_SPELLED = {"yes", "no", "y", "n", "true", "false"}
_COUNT = re.compile(r"-?\d{1,3}([.,]\d+)?( ?(kg|pcs|x))?")
_ZERO = re.compile(r"0+([.,]0+)?")


def absent_share(column: Column) -> float:
    present = sum(n for text, n in column.counts.items() if text.lower() not in NO and not _ZERO.fullmatch(text))
    return 1 - present / max(1, len(column.cells))


def holds_marks(column: Column) -> bool:
    """Yes and no, or counts. A few cells may be bad."""
    if column.distinct > 5 and column.share(r"^.{1,5}( kg| pcs)?$") < 0.5:
        return False
    others = sum(
        n for t, n in column.counts.items() if not (t.lower() in YES or t.lower() in NO or _COUNT.fullmatch(t))
    )
    return others <= max(len(column.cells) > 9, len(column.cells) / 20) and others <= column.counts.total() / 3


def product_columns(sample: Sample, named: Columns) -> list[Column]:
    """Those that hold marks, but for the receipt's own numbers and flags among them."""
    taken = {column_key(name) for _, name in named if name}
    marked = [
        column
        for column in sample.columns
        if column_key(column.heading) not in (*INDEX_KEYS, *taken)
        and not re.match(TOTALS, column.heading)
        and holds_marks(column)
    ]
    absent = {column: absent_share(column) for column in marked}
    sparse = [column for column in marked if absent[column] > 0]
    binary = {c for c in marked if all(text.lower() in YES or text.lower() in NO for text in c.counts)}
    are_binary = sum(column in binary for column in sparse) >= max(4, 0.9 * len(sparse))

    # A shopper's details may be yes or no where the products are T or F.
    words = {column: {text.lower() for text in column.counts} & _SPELLED for column in binary}
    uses = Counter(word for found in words.values() for word in found)
    odd = {column for column, found in words.items() if found and max(uses[word] for word in found) < len(binary) / 5}

    def is_product(column: Column) -> bool:
        hint = column.hint
        is_usual = any(strength >= USUAL for role, strength in hint.roles.items() if role not in ("product", "name"))
        if is_usual or column in odd or (hint.is_other and hint.is_plain):
            return False
        if absent[column] == 0:
            return not hint.is_telling and (column in binary or (column.is_count and sample.rows < ENOUGH_ROWS))
        return column in binary or not (are_binary and column.distinct > 5 and absent[column] < 0.3)

    return list(filter(is_product, marked))


def is_wide(sample: Sample, products: list[Column]) -> bool:
    if sum(column.kind != "blank" for column in products) < 2:
        return False
    cells = sample.rows * len(products)
    absent = sum(map(absent_share, products)) * sample.rows
    present = sum(n for column in products for text, n in column.counts.items() if text.lower() in YES)
    # Baskets of numbered products, padded by a spreadsheet, have a number for each name and no gaps within a row.
    padded = all(name.isdigit() or not name for name in sample.header.cells) and not any(
        "0" in c.counts for c in products
    )
    strangers = [
        c
        for c in without(sample, products).columns
        if not c.hint.is_telling and column_key(c.heading) not in INDEX_KEYS
    ]
    return absent > 0.5 and absent + present >= cells / 2 and not padded and len(strangers) < len(products)


def without(sample: Sample, products: list[Column]) -> Sample:
    indexes = {column.index for column in products}
    return replace(sample, columns=[column for column in sample.columns if column.index not in indexes])
