"""A table of the stores that changed, checked against a panel."""

import re
from collections.abc import Iterable
from datetime import date
from pathlib import Path
from typing import Any

import polars as pl

from aislewise.errors import InputError, suggest
from aislewise.lift.changes import Change
from aislewise.lift.columns import CATEGORY, DATE, STORE, Columns, reading
from aislewise.lift.panel import Panel
from aislewise.names import folded
from aislewise.settings.intake import Formats
from aislewise.tables.numbers import parse_number

LARGEST_BARE_SHARE = 0.25
"""Above this, a number with no % sign is more likely a percentage than a share."""
_NAMES = {
    "store": ["store", *STORE],
    "date": ["date", "firstday", "start", "startdate", "from", "changedate", "resetdate", "changed", "adopted", *DATE],
    "end": ["end", "endday", "enddate", "undone", "undoneon"],
    "categories": ["categories", "moved", "movedcategories", *CATEGORY],
    "predicted": ["predicted", "predictedlift", "prediction", "gain"],
}


def read_changes(path: Path | str, panel: Panel, formats: Formats | None = None) -> list[Change]:
    """From ``store`` and ``date``, and perhaps ``end``, ``categories`` and ``predicted``.

    Rows with the same store and date are one change, with all their categories.
    """
    with reading(Path(path)):
        table = Columns(Path(path), _NAMES, ("store", "date"), formats or Formats())
        rows = pl.DataFrame([table.ids("store"), table.days("date")])
        table.refuse(rows["date"].is_null(), "date", "the cell is empty", "Give the first day of the new layout")
        if "end" in table.roles:
            rows = rows.with_columns(table.days("end"))
            remedy = "Give the first day without the new layout, or leave it empty"
            table.refuse(rows["end"] < rows["date"], "end", "{} is before the change", remedy)
        rows = rows.with_columns(table.texts(role) for role in ("categories", "predicted") if role in table.roles)
        changes: dict[tuple[str, date], Change] = {}
        reader = _RowReader(table, panel)
        for number, row in enumerate(rows.iter_rows(named=True)):
            change = reader.change(number, row)
            earlier = changes.get((change.store, change.first_day), change)
            if (earlier.end_day, earlier.predicted) != (change.end_day, change.predicted):
                cause = f"an earlier row gives store {change.store!r} another end or prediction for this date"
                raise InputError(cause, place=table.place(number, "date"), remedy="Make them alike, or keep one")
            categories = tuple(sorted({*earlier.categories, *change.categories}))
            changes[change.store, change.first_day] = change.model_copy(update={"categories": categories})
        return list(changes.values())


def parse_share(text: str) -> float:
    """``2.5%`` or ``0.025``, with a decimal point or comma."""
    digits = text.strip().removesuffix("%")
    try:
        number = parse_number(digits, lambda written: "," if "," in written else ".")
    except ValueError:
        number = None
    if number is None:
        raise InputError(f"{text!r:.60} is not a number", remedy="Write it as in 2.5% or 0.025")
    if digits == text.strip() and abs(number) > LARGEST_BARE_SHARE:
        raise InputError(f"{text!r} would be {number:.0%}", remedy=f"Write it with a % sign, as in {number:g}%")
    share = number if digits == text.strip() else number / 100
    if share <= -1:
        raise InputError(f"{text!r} is a loss of all sales or more", remedy="Correct it")
    return share


class _RowReader:
    """Finds a row's names in the panel, whatever their letter case."""

    def __init__(self, table: Columns, panel: Panel) -> None:
        self.table, self.panel = table, panel
        self.stores, self.categories = _by_key(panel.stores), _by_key(panel.by_category)

    def change(self, number: int, row: dict[str, Any]) -> Change:
        read: dict[str, Any] = {}
        for role, parse in (("store", self._store), ("categories", self._goods), ("predicted", parse_share)):
            try:
                if row.get(role) is not None:
                    read[role] = parse(row[role])
            except InputError as error:
                error.place = self.table.place(number, role)
                raise
        return Change(first_day=row["date"], end_day=row.get("end"), **read)

    def _store(self, name: str) -> str:
        if name in self.panel.row_of or folded(name) in self.stores:
            return name if name in self.panel.row_of else self.stores[folded(name)]
        unpadded = [store for store in self.panel.stores if store.lstrip("0") == name.lstrip("0")]
        remedy = f"Did you mean {unpadded[0]!r}?" if unpadded else suggest(name, self.panel.stores)
        raise InputError(f"the sales have no store {name!r}", remedy=remedy)

    def _goods(self, cell: str) -> tuple[str, ...]:
        if not self.categories:
            return (cell,)
        names = [name for part in self._split(cell, "[;|\n]") for name in self._split(part, ",")]
        for name in names:
            if folded(name) not in self.categories:
                raise InputError(f"the sales have no category {name!r}", remedy=suggest(name, self.panel.by_category))
        return tuple(self.categories[folded(name)] for name in names)

    def _split(self, text: str, separator: str) -> list[str]:
        """A category's own name may hold a separator."""
        parts = [text] if folded(text) in self.categories else re.split(separator, text)
        return [part.strip() for part in parts if part.strip()]


def _by_key(names: Iterable[str]) -> dict[str, str]:
    return {folded(name): name for name in names}
