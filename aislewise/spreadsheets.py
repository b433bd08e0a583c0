"""Sheets that planners open, edit and hand back, as CSV or xlsx. Users' text stays text in them."""

import csv
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from aislewise.errors import InputError
from aislewise.files import atomic
from aislewise.names import folded
from aislewise.tables import Table, read_table
from aislewise.tables.table import column_key

Cell = str | float
_YES = frozenset({"yes", "y", "true", "1", "1.0", "x", "ja", "wahr", "oui", "vrai", "si", "sí", "verdadero"})
_NO = frozenset({"no", "n", "false", "0", "0.0", "nein", "falsch", "non", "faux", "falso"})


def inert(cell: str) -> str:
    """A spreadsheet takes a CSV cell that starts with one of these for a formula, unless an apostrophe leads."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r")) else cell


def typed_text(cell: str) -> str:
    """The inverse of `inert`."""
    return cell[1:] if cell.startswith("'") and inert(cell[1:]) == cell else cell


def yes_or_no(cell: str, column: str) -> bool | None:
    """None for a blank cell."""
    if cell and folded(cell) not in _YES | _NO:
        raise InputError(f"{cell!r} is neither yes nor no", place=column, remedy="Write yes or no, or leave it blank")
    return folded(cell) in _YES if cell else None


def typed_rows(
    path: Path, columns: Mapping[str, Sequence[str]], required: Sequence[str]
) -> tuple[Table, dict[str, int]]:
    """A table, and the position of each of ``columns`` that it has. Each is given with its other headings.

    Further columns are the user's own notes, but one that is nearly a missing heading is taken for a slip.
    """
    table = read_table(path, expect=list(columns))
    found = {key: table.column(key, *others, required=key in required) for key, others in columns.items()}
    absent = {column_key(key): key for key, column in found.items() if column is None}
    for column, heading in enumerate(table.header):
        if column not in found.values() and (meant := get_close_matches(column_key(heading), absent, 1, 0.75)):
            remedy = f"Did you mean {absent[meant[0]]!r}?"
            raise InputError(f"unknown column {heading!r}", file=path, place="header", remedy=remedy)
    return table, {key: column for key, column in found.items() if column is not None}


def write_sheet(path: Path, columns: Sequence[str], rows: Sequence[Sequence[Cell]], title: str) -> None:
    """As xlsx if the suffix says so, and else as CSV."""
    if path.suffix.lower() == ".xlsx":
        with workbook(path) as book:
            add_sheet(book, title, columns, rows)
        return
    # The byte-order mark is what makes Excel read the file as UTF-8.
    with atomic(path) as scratch, scratch.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([inert(c) if isinstance(c, str) else c for c in row] for row in [columns, *rows])


@contextmanager
def workbook(path: Path) -> Iterator[Any]:
    from xlsxwriter import Workbook

    with atomic(path) as scratch, Workbook(scratch, {"in_memory": True}) as book:
        # A fixed date keeps the file the same for the same contents.
        book.set_properties({"created": datetime(2000, 1, 1)})
        yield book


def add_sheet(book: Any, title: str, columns: Sequence[str], rows: Sequence[Sequence[Cell]]) -> Any:
    """A worksheet that prints one page wide, with its header on every page."""
    sheet, wrapped = book.add_worksheet(title), book.add_format({"text_wrap": True, "valign": "top"})
    sheet.write_row(0, 0, columns, book.add_format({"bold": True, "bottom": 1}))
    for r, row in enumerate(rows, 1):
        for c, cell in enumerate(row):
            if cell != "":
                (sheet.write_string if isinstance(cell, str) else sheet.write_number)(r, c, cell, wrapped)
    sheet.autofit(420)
    sheet.freeze_panes(1, 0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    return sheet
