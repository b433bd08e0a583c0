"""A floor from a table in CSV or xlsx: one row for each fixture, obstacle, entrance, till or corner."""

from difflib import get_close_matches
from pathlib import Path

from aislewise.documents import Document, validate
from aislewise.errors import InputError
from aislewise.names import folded
from aislewise.store.floor.fixtures import Door, Fixture, Obstacle, split_holds, with_slots
from aislewise.tables import Table, read_table
from aislewise.tables.table import column_key

_COLUMNS = {
    "name": ("fixture", "id"),
    "type": ("fixture type", "kind"),
    "x": ("centre x", "center x"),
    "y": ("centre y", "center y"),
    "length": ("width",),
    "depth": (),
    "facing": ("faces", "direction"),
    "slots": ("bays",),
    "holds": ("goods", "current"),
    "share": (),
}
_REQUIRED = ("name", "type", "x", "y", "length", "depth", "facing")
_NUMBERS = ("x", "y", "length", "depth", "slots", "share")
_KINDS = {
    "entrance": "entrances",
    "till": "tills",
    "checkout": "tills",
    "exit": "tills",
    "obstacle": "obstacles",
    "pillar": "obstacles",
    "corner": "outline",
}


def read_fixtures(path: Path, slot_length: float) -> Document:
    """The lists of `Floor`, with an outline if the table has corners."""
    table = read_table(path, expect=list(_COLUMNS))
    floor: Document = {"fixtures": [], "obstacles": [], "entrances": [], "tills": []}
    for line, row in zip(table.lines, _rows(table), strict=True):
        kind = _KINDS.get(folded(row.get("type", "")).removesuffix("s"), "fixtures")
        try:
            floor.setdefault(kind, []).append(_thing(kind, row, slot_length))
        except InputError as error:
            if error.cause == "this key is missing":
                error.cause, error.remedy = "this cell is empty", "Fill it in"
            column = f", column {error.place.partition('[')[0]!r}" if error.place else ""
            error.place = f"line {line}" + (f" ({row['name']})" if "name" in row else "") + column
            raise error.in_file(path) from None
    return floor


def _rows(table: Table) -> list[Document]:
    """Each row's filled cells, by our name for the column."""
    found = {key: table.column(key, *others, required=key in _REQUIRED) for key, others in _COLUMNS.items()}
    absent = [key for key, column in found.items() if column is None]
    for column, heading in enumerate(table.header):
        if column not in found.values() and (meant := get_close_matches(column_key(heading), absent, 1, 0.75)):
            remedy = f"Did you mean {meant[0]!r}?"
            raise InputError(f"unknown column {heading!r}", file=table.path, place="header", remedy=remedy)
    columns: dict[str, list[float | None] | list[str]] = {
        key: table.numbers(column) if key in _NUMBERS else [row[column] for row in table.rows]
        for key, column in found.items()
        if column is not None
    }
    return [
        {key: cells[i] for key, cells in columns.items() if cells[i] not in (None, "")} for i in range(len(table.rows))
    ]


def _thing(kind: str, row: Document, slot_length: float) -> object:
    def only(*keys: str) -> Document:
        return {key: row[key] for key in keys if key in row}

    if kind == "fixtures":
        fixture = only(*Fixture.model_fields) | {"holds": split_holds(row.get("holds", ""))}
        return validate(Fixture, with_slots(fixture, slot_length))
    if kind == "obstacles":
        body = validate(Fixture, {"name": kind, "facing": "front"} | only("x", "y", "length", "depth", "facing"))
        return Obstacle(name=row.get("name", ""), outline=body.geometry.exterior.coords[:-1])
    door = validate(Door, only("name", "x", "y", "share"))
    return [door.x, door.y] if kind == "outline" else door
