"""A floor from a table in CSV or xlsx: one row for each fixture, obstacle, door, gate or corner."""

from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path

from aislewise.documents import Document
from aislewise.errors import InputError, listing
from aislewise.names import folded
from aislewise.store.floor.draft import Draft, position_of
from aislewise.store.floor.faults import Fault, validate_all
from aislewise.store.floor.fixtures import ALL, BOTH, Door, Fixture, Gate
from aislewise.store.floor.typed import split_holds
from aislewise.tables import Table, read_table
from aislewise.tables.table import column_key

_COLUMNS = {
    "name": ("fixture", "id"),
    "type": ("fixture type", "kind"),
    "x": ("centre x", "center x"),
    "y": ("centre y", "center y"),
    "length": ("width",),
    "depth": (),
    "height": (),
    "angle": (),
    "facing": ("faces", "direction"),
    "slots": ("bays",),
    "holds": ("goods", "current"),
    "share": (),
}
_REQUIRED = ("name", "type", "x", "y", "length", "depth", "facing")
_NUMBERS = ("x", "y", "length", "depth", "height", "angle", "slots", "share")
_KINDS = {
    "entrance": "entrances",
    "till": "tills",
    "checkout": "tills",
    "exit": "exits",
    "gate": "gates",
    "obstacle": "obstacles",
    "pillar": "obstacles",
    "corner": "outline",
}


def read_fixtures(path: Path, slot_length: float, draft: Draft) -> None:
    """Puts the table's rows into the ``draft``, and an outline if the table has corners."""
    table = read_table(path, expect=list(_COLUMNS))
    rows, unreadable = _rows(table, draft)
    corners: list[list[float]] = []
    for line, row in zip(table.lines, rows, strict=True):
        kind = _KINDS.get(folded(row.get("type", "")).removesuffix("s"), "fixtures")
        before = len(draft.faults)
        with draft.attempt(kind, at=position_of(row)):
            if kind == "outline":
                corner = validate_all(Door, _only(row, "x", "y"))
                corners.append([corner.x, corner.y])
            else:
                draft.add(kind, _keys(kind, row), slot_length)
        # A cell that is not a number was read as empty, and has its fault already.
        draft.faults[before:] = [fault for fault in draft.faults[before:] if (line, fault.place) not in unreadable]
        for fault in draft.faults[before:]:
            if fault.cause == "this key is missing":
                fault.cause, fault.remedy = "this cell is empty", "Fill it in"
            column = f", column {fault.place.partition('[')[0]!r}" if fault.place else ""
            fault.file, fault.place = path, f"line {line}" + (f" ({row['name']})" if "name" in row else "") + column
        draft.faults += [Fault.of(error, position_of(row)) for at, error in unreadable.items() if at[0] == line]
    if corners and "outline" not in draft.incomplete:
        before = len(draft.faults)
        draft.set_outline(corners, "")
        for fault in draft.faults[before:]:
            fault.file, fault.place = path, "the rows of type 'corner'"


def _rows(table: Table, draft: Draft) -> tuple[list[Document], dict[tuple[int, str], InputError]]:
    """Each row's filled cells, by our name for the column; and the cells that are not numbers, by line and name."""
    columns: dict[str, list[float | None] | list[str]] = {}
    unreadable: dict[tuple[int, str], InputError] = {}
    for key, column in _columns(table, draft).items():
        if key in _NUMBERS:
            columns[key], errors = _numbers(table, column)
            unreadable |= {(line, key): error for line, error in errors.items()}
        else:
            columns[key] = [row[column] for row in table.rows]
    rows = [{key: c[i] for key, c in columns.items() if c[i] not in (None, "")} for i in range(len(table.rows))]
    return rows, unreadable


def _columns(table: Table, draft: Draft) -> dict[str, int]:
    """The position of each column that we know. A misspelt one is a fault, and is read as what was meant."""
    named = {key: table.column(key, *others, required=False) for key, others in _COLUMNS.items()}
    found = {key: column for key, column in named.items() if column is not None}
    for column, heading in enumerate(table.header):
        if column in found.values():
            continue
        word, absent = column_key(heading), [key for key in _COLUMNS if key not in found]
        # A weight is one letter from a height, and is a column that a list of fixtures may well have.
        if word != "weight" and (meant := get_close_matches(word, absent, 1, 0.75)):
            remedy = f"Did you mean {meant[0]!r}? If not, give it another name"
            draft.faults.append(Fault(f"unknown column {heading!r}", file=table.path, place="header", remedy=remedy))
            found[meant[0]] = column
        else:
            draft.ignored.append(f"the column {heading!r}")
    if missing := [key for key in _REQUIRED if key not in found]:
        cause = f"there is no column {listing(missing)}, only {listing(table.header)}"
        raise InputError(cause, file=table.path, place="header", remedy="Add it, or rename the column that holds it")
    return found


def _numbers(table: Table, column: int) -> tuple[list[float | None], dict[int, InputError]]:
    """A column with None for each cell that is not a number, and the errors of those by line."""
    errors: dict[int, InputError] = {}
    while True:
        try:
            return table.numbers(column), errors
        except InputError as error:
            at = next(i for i, line in enumerate(table.lines) if error.place.startswith(f"line {line},"))
            errors[table.lines[at]] = error
            emptied = [*table.rows[at][:column], "", *table.rows[at][column + 1 :]]
            table = replace(table, rows=[*table.rows[:at], emptied, *table.rows[at + 1 :]])


def _only(row: Document, *keys: str) -> Document:
    return {key: row[key] for key in keys if key in row}


def _keys(kind: str, row: Document) -> Document:
    """The row as it would be written in the list ``kind`` of a ``[floor]`` table."""
    if kind == "fixtures":
        fixture = _only(row, *Fixture.model_fields) | {"holds": split_holds(row.get("holds", ""))}
        return fixture if folded(row.get("facing", "")) in (ALL, BOTH) else fixture | {"angle": None}
    if kind == "obstacles":
        turn = _only(row, "facing") or {"facing": ALL} | _only(row, "angle")
        body = validate_all(Fixture, {"name": kind} | turn | _only(row, "x", "y", "length", "depth"))
        return {"name": row.get("name", ""), "outline": body.geometry.exterior.coords[:-1]}
    return _only(row, *(Gate if kind == "gates" else Door).model_fields)
