"""Sheets with a row of products for each basket, perhaps under a header and after an id or a date."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from aislewise.intake.roles.column import Column, kind_of
from aislewise.intake.roles.groups import Groups
from aislewise.intake.roles.headings import LIKELY, hint_of
from aislewise.intake.roles.sample import Sample
from aislewise.intake.shapes.header import is_numbering, numbered
from aislewise.settings.intake import Columns
from aislewise.tables.sheet import Row, Sheet
from aislewise.tables.table import column_key

_OF_A_RECEIPT = ("receipt", "store", "date", "time", "till", "customer", "amount", "total", "quantity", "status")


class Block(NamedTuple):
    """The neighbouring columns that would hold the products."""

    sample: Sample
    has_header: bool
    items: list[Column]
    beside: dict[str, dict[int, int]] | None = None
    """For the quantity and the money, the column that goes with each product's column."""

    @property
    def others(self) -> Sample:
        indexes = {column.index for column in self.items}
        indexes |= {index for columns in (self.beside or {}).values() for index in columns.values()}
        return replace(self.sample, columns=[c for c in self.sample.columns if c.index not in indexes])


def item_block(sheet: Sheet, header: Row | None, has_header: bool | None, named: Columns) -> Block | None:
    """``header`` is a row of known headings, if there is one. ``has_header`` is the user's word."""
    rows = [row for row in sheet.sample if not row.cells[0].startswith("# ")]
    if not rows:
        return None
    titles = _titles(rows)
    start, rows = rows[titles].line - 1 if titles else 0, rows[titles:]
    if has_header is False:
        header = None
    elif not header and (has_header or _heads_baskets(rows[0], rows[1:])):
        header = rows[0]
    width = max(len(row.cells) for row in rows)
    sample = Sample.of(
        sheet, Row(header.line, header.cells + [""] * (width - len(header.cells))) if header else numbered(width, start)
    )
    taken = {column_key(name) for _, name in named if name}
    columns = [column for column in sample.columns if column_key(column.heading) not in taken] or list(sample.columns)
    while len(columns) > 1 and _is_not_items(columns[-1]):
        columns.pop()
    while len(columns) > 1 and (_is_not_items(columns[0]) or _leads(columns[0], columns[1:])):
        columns.pop(0)
    if not sample.rows or any(column.kind in ("date", "time", "decimal") and column.filled > 0.5 for column in columns):
        return None
    return Block(replace(sample, header=header or sample.header), header is not None, columns)


def _titles(rows: list[Row]) -> int:
    """How many rows at the top are no baskets: their cells never recur, and a blank line or a numbering follows."""
    for count in range(min(5, len(rows) - 3), 0, -1):
        seen = {cell for row in rows[count:] for cell in row.cells if cell}
        is_apart = rows[count].line - rows[count - 1].line > 1 and rows[count + 1].line - rows[count].line == 1
        if (is_apart or is_numbering(rows[count].cells)) and all(
            row.filled <= 2 and seen.isdisjoint(row.cells) for row in rows[:count]
        ):
            return count
    return 0


def numbered_items(sample: Sample) -> Block | None:
    """Item 1, Qty 1, Item 2, Qty 2."""
    by_role: dict[str, dict[str, Column]] = {}
    for column in sample.columns[:1000]:
        if number := re.search(r"(?<!\d)\d\d?(?!\d)", column.heading):
            role = max(("product", "name", "quantity", "amount", "price"), key=column.hint.__getitem__)
            if column.hint[role] >= LIKELY:
                by_role.setdefault("product" if role == "name" else role, {}).setdefault(number[0], column)
    items = by_role.pop("product", {})
    if not {"1", "2"} <= items.keys() or not by_role or items["1"].kind != "text":
        return None
    if "amount" in by_role:
        by_role.pop("price", None)
    beside = {
        role: {items[n].index: c.index for n, c in found.items() if n in items} for role, found in by_role.items()
    }
    return Block(sample, True, list(items.values()), beside)


def _heads_baskets(row: Row, below: list[Row]) -> bool:
    cells, seen = list(filter(None, row.cells)), {cell.lower() for other in below for cell in other.cells}
    if is_numbering(row.cells):
        words = sum(not cell.isdigit() for cell in seen) > len(seen) / 3
        return words or all(len(other.cells) == len(row.cells) for other in below)
    own_names = (cell in ("", name) for other in below for cell, name in zip(other.cells, row.cells, strict=False))
    if len(below) > 3 and row.filled == len(row.cells) > 2 and all(own_names):
        return True  # each product has a column, and its name is the mark
    if not below or any(cell.lower() in seen or kind_of(cell) != "text" for cell in cells):
        return False
    firsts = [other.cells[0] for other in below]
    over_ids = not re.search(r"\d", row.cells[0]) and all(re.search(r"\d", cell) for cell in firsts)
    named = all(hint_of(cell).is_plain and hint_of(cell).concepts for cell in cells)
    return over_ids or named or (_share_a_stem(cells) and len(row.cells) >= max(len(other.cells) for other in below))


def _share_a_stem(headings: list[str]) -> bool:
    """Item 1, Item 2, Item 3."""
    parts = [match for heading in headings if (match := re.fullmatch(r"(\D*)(\d+)", column_key(heading)))]
    counts_up = all(a[1] == b[1] and int(b[2]) == int(a[2]) + 1 for a, b in pairwise(parts))
    return len(parts) >= max(2, len(headings) - 2) and counts_up


def _is_not_items(column: Column) -> bool:
    is_headed = max(column.hint[role] for role in _OF_A_RECEIPT) >= LIKELY or column.hint.is_other
    return is_headed or column.kind in ("date", "time", "decimal")


def _leads(column: Column, rest: list[Column]) -> bool:
    """Whether a first column is an id, a count or a label rather than each basket's first product."""
    rows, known = len(column.cells), {text.lower() for other in rest for text in other.counts}
    if rows < 3 or column.filled < 0.85:
        return False
    sizes = np.sum([other.codes >= 0 for other in rest], axis=0)
    if (sizes == 0).mean() > 0.1 and column.share(r"^\S+$") < 1:
        return False
    if column.is_counter or (column.kind == "whole" and bool((column.numbers == sizes).all()) and column.distinct > 1):
        return True
    if sum(n for text, n in column.counts.items() if text.lower() in known) > rows / 10:
        return False
    if column.share(r"\d") > 0.8:
        shapes = {re.sub(r"\d+", "0", text) for text in column.counts if re.search(r"\d", text)}
        other_sort = sum(re.sub(r"\d+", "0", text) in shapes for text in known) < len(known) / 2
        if other_sort and (not column.is_words or len(shapes) == 1):
            return True
        return column.distinct == rows and len(known) < sizes.sum() / 2
    return rows >= 20 and sizes.all() and len(rest) > 1 and shared_share(rest) > 0.6


def shared_share(columns: list[Column]) -> float:
    """Of the filled cells, those whose name also stands in another of the columns."""
    homes = Counter(name for column in columns for name in {text.lower() for text in column.counts})
    cells = [(text.lower(), count) for column in columns for text, count in column.counts.items()]
    return sum(count for name, count in cells if homes[name] > 1) / max(1, sum(count for _, count in cells))


def is_baskets(block: Block) -> bool:
    """Products move between the columns, and fill each row from the left."""
    items = [column for column in block.items if column.kind != "blank"]
    if len(items) < 2:
        return False
    filled = np.array([column.codes >= 0 for column in items])
    sizes, gaps = Counter(filled.sum(axis=0).tolist()), float((filled[1:] & ~filled[:-1]).any(axis=0).mean())
    is_ragged = sizes.most_common(1)[0][1] < 0.9 * block.sample.rows
    rows = [[text for text in row if text] for row in zip(*(column.texts for column in items), strict=True)]
    twice = sum(len(set(row)) < len(row) for row in rows) / len(rows)
    if block.has_header and _share_a_stem([c.heading for c in block.items]) and hint_of(items[0].heading)["product"]:
        return True
    if all(column.kind == "whole" for column in items):
        ascending = all(row == sorted(set(row), key=lambda text: text.zfill(20)) for row in rows) and len(items) > 3
        return gaps <= 0.1 and ((is_ragged and (len(sizes) > 2 or not block.has_header)) or ascending)
    if any(column.kind == "whole" and column.filled > 0.5 for column in items) and len(sizes) < 3:
        return False
    shared = shared_share(items)
    if gaps > 0.1:
        if all(column.distinct == 1 and column.is_words for column in items) and len(items) > 2:
            return True
        return shared > 0.5 and twice < 0.1 and all(column.kind == "text" for column in items)
    return (shared > (0.1 if is_ragged else 0.4) and (twice < 0.3 or len(sizes) > 2)) or (
        len(sizes) > 3 and not block.has_header
    )


def is_one_of_each(block: Block) -> bool:
    """A receipt's id, and then a column of names for each kind of goods."""
    ids = [c for c in block.others.columns if c.hint["receipt"] >= LIKELY and c.distinct == block.sample.rows]
    named = all(c.is_words and not c.hint.is_telling and c.distinct < 0.7 * block.sample.rows for c in block.items)
    return bool(ids) and named and len(block.items) > 1 and len(block.others.columns) <= 3


def repeating_id(block: Block) -> Column | None:
    """A first column whose value goes on for some rows: these make one basket."""
    first = block.sample.columns[0]
    groups = Groups(first.codes)
    is_id = first not in block.items and first.kind in ("whole", "text") and first.share(r"\d") == 1
    return first if is_id and groups.size > 1.2 and groups.together > 0.95 else None
