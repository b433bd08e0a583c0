"""The layout sheet: what stands in each slot, and whether it is pinned there."""

from pathlib import Path
from typing import NamedTuple

from aislewise.errors import InputError, listing
from aislewise.spreadsheets import typed_rows, typed_text, write_sheet, yes_or_no
from aislewise.store.description import Store
from aislewise.store.holds import Holds, label
from aislewise.store.rules import broken_rules

_COLUMNS = {"slot": ("slot id",), "holds": ("goods",), "pinned": ()}


class Sheet(NamedTuple):
    holds: Holds
    pins: list[str]
    """The slots that it pins, beyond those that the goods sheet and the fixtures do."""


def broken_by(store: Store, sheet: Sheet) -> list[str]:
    """The rules that a sheet breaks. A slot that it unpins is free."""
    kept = [slot for slot in store.pins if slot in sheet.pins]
    return broken_rules(store if kept == store.pins else store.changed(pins=kept), sheet.holds)


def write_layout_sheet(path: Path, store: Store, holds: Holds) -> None:
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError("cannot write a sheet there", file=path, remedy="Name a .csv or .xlsx file")
    assert store.floor is not None
    pinned = {store.shelves.names[slot] for slot in store.pinned}
    rows = [[s.name, label(holds.get(s.name, ())), "yes" * (s.name in pinned)] for s in store.floor.slots]
    write_sheet(path, list(_COLUMNS), rows, "Layout")


def read_layout_sheet(path: Path, store: Store) -> Sheet:
    """Every slot needs a row, so that a row lost to a filter or a slip is never taken for an empty shelf."""
    table, columns = typed_rows(path, _COLUMNS, required=("slot", "holds"))
    typed: dict[str, str] = {}
    lines: dict[str, int] = {}
    marked = []
    try:
        for line, row in zip(table.lines, table.rows, strict=True):
            cells = {key: typed_text(row[column]) for key, column in columns.items()}
            slot = store.shelves.index.spelt(cells["slot"], f"line {line}")
            if lines.setdefault(slot, line) != line:
                cause = f"slot {slot} already has a row, on line {lines[slot]}"
                raise InputError(cause, place=f"line {line}", remedy="Keep one. Goods that share a slot are 'A + B'")
            typed[slot] = cells["holds"]
            if yes_or_no(cells.get("pinned", ""), f"line {line}, column 'pinned'"):
                marked.append(slot)
        if missing := [slot for slot in store.shelves.names if slot not in typed]:
            remedy = "Give every slot a row, with nothing under `holds` if it is empty"
            raise InputError(f"there is no row for slot {listing(missing)}", remedy=remedy)
        holds = store.read(typed)
    except InputError as error:
        raise error.in_file(path) from None
    if "pinned" not in columns:
        return Sheet(holds, store.pins)
    by_rule = {store.shelves.names[slot] for slot in store.changed(pins=[]).pinned}
    return Sheet(holds, [slot for slot in store.shelves.names if slot in marked and slot not in by_rule])
