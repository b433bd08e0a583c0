"""The move list, as a table, CSV and xlsx."""

import csv
from datetime import datetime
from pathlib import Path

from aislewise.drawing.parts import Table
from aislewise.files import atomic
from aislewise.models.model import Move


def moves_table(moves: list[Move]) -> Table:
    rows = [[str(step), move.name, move.source, move.target, move.note] for step, move in enumerate(moves, 1)]
    return Table("The moves, in order", ["Step", "Move", "From", "To", "Note"], rows)


def inert(cell: str) -> str:
    """A spreadsheet takes a CSV cell that starts with one of these for a formula, unless an apostrophe leads."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r")) else cell


def write_csv(table: Table, path: Path) -> None:
    # The byte-order mark is what makes Excel read the file as UTF-8.
    with atomic(path) as scratch, scratch.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(map(inert, row) for row in [table.columns, *table.rows])


def write_xlsx(table: Table, path: Path) -> None:
    from xlsxwriter import Workbook

    with atomic(path) as scratch, Workbook(scratch, {"in_memory": True}) as book:
        # A fixed date keeps the file the same for the same moves.
        book.set_properties({"created": datetime(2000, 1, 1)})
        sheet, bold = book.add_worksheet("Moves"), book.add_format({"bold": True, "bottom": 1})
        sheet.write_row(0, 0, [*table.columns, "Done"], bold)
        for r, (step, *cells) in enumerate(table.rows, 1):
            sheet.write_number(r, 0, int(step))
            for c, cell in enumerate(cells, 1):
                sheet.write_string(r, c, cell)
        sheet.autofit(420)
        sheet.freeze_panes(1, 0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
