"""The move list, as a table, CSV and xlsx."""

from pathlib import Path

from aislewise.drawing.parts import Table
from aislewise.spreadsheets import Cell, write_sheet
from aislewise.store.moves import Move


def moves_table(moves: list[Move]) -> Table:
    rows = [[str(step), move.name, move.source, move.target, move.note] for step, move in enumerate(moves, 1)]
    return Table("The moves, in order", ["Step", "Move", "From", "To", "Note"], rows)


def write_moves(table: Table, path: Path) -> None:
    """As CSV, or as xlsx with a column for ticking them off."""
    rows: list[list[Cell]] = [[int(step), *cells] for step, *cells in table.rows]
    write_sheet(path, table.columns + ["Done"] * (path.suffix == ".xlsx"), rows, "Moves")
