"""The named columns of a table of stores and dates, in any usual file form, as ids, days and numbers."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import polars as pl

from aislewise.errors import InputError, listing
from aislewise.intake.amounts import LARGEST, Numbers
from aislewise.intake.arrangement import Arrangement
from aislewise.intake.columns import aliases
from aislewise.intake.days import Days
from aislewise.intake.keys import by_value, clean_ids
from aislewise.settings import Settings
from aislewise.settings.intake import Formats
from aislewise.tables.sheet import FOOTER, TOTALS, Row, Sheet
from aislewise.tables.source import open_sheets
from aislewise.tables.table import column_key, find_header
from aislewise.tables.typed import as_text

STORE, DATE = list(aliases("store")), list(aliases("date"))
CATEGORY = [*aliases("category"), *aliases("department"), *aliases("subcategory")]
_SETTING = re.compile(r"Set .* under \[formats\], or pass|set `encoding` under \[formats\]")


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Errors name the file, and a flag in place of a workspace's setting, as no workspace is involved."""
    try:
        yield
    except InputError as error:
        error.remedy = _SETTING.sub(lambda found: "pass --encoding" if "encoding" in found[0] else "Pass", error.remedy)
        raise error.in_file(path) from None


class Columns:
    """``names`` holds the names that each role's column may have, as `column_key` gives them, the likeliest first."""

    def __init__(self, path: Path, names: Mapping[str, Sequence[str]], needed: Sequence[str], formats: Formats) -> None:
        self.formats = formats
        sheets = [sheet for sheet in open_sheets(path, encoding=formats.encoding) if sheet.sample]
        if not sheets:
            raise InputError("is empty", remedy="Give it a header and rows")
        keys = {key for role in names.values() for key in role}
        found = [(sheet, find_header(sheet, keys)) for sheet in sheets]
        fitting = [(sheet, header) for sheet, header in found if _roles(header, names).keys() >= set(needed)]
        if len(fitting) > 1:
            cause = f"there is more than one such table: {listing(sheet.name for sheet, _ in fitting)}"
            raise InputError(cause, remedy="Put all the rows in one, or save the right one by itself")
        sheet, self.header = fitting[0] if fitting else max(found, key=lambda one: len(_roles(one[1], names)))
        self.roles = _roles(self.header, names)
        self._check_header([names[role][0] for role in needed if role not in self.roles])
        self._sheet = sheet
        self.cells = self._body(sheet)
        """``line`` and a column for each role that the table has."""

    def name(self, role: str) -> str:
        return self.header.cells[self.roles[role]]

    def texts(self, role: str) -> pl.Series:
        return by_value(as_text(self.cells[role]), clean_ids)

    def ids(self, role: str) -> pl.Series:
        ids = self.texts(role)
        self.refuse(ids.is_null(), role, "the cell is empty", "Fill it in, or remove the row")
        return ids

    def days(self, role: str) -> pl.Series:
        """Null where the cell is empty."""
        texts = self.texts(role).alias("date")
        reader = Days(self._arranged("date", role), Settings(formats=self.formats), [])
        days = reader.read(texts, None, pl.repeat("", len(texts), eager=True))
        self.refuse(days.is_null() & texts.is_not_null(), role, "{} is not a date", "Write it as in 2025-03-31")
        return days.alias(role)

    def numbers(self, role: str) -> pl.Series:
        """Null where the cell is empty."""
        cells = self.cells[role].alias("amount")
        cells = cells if cells.dtype.is_numeric() else cells.str.strip_chars()
        numbers = Numbers(self._arranged("amount", role), self.formats.decimal).read(cells)
        self.refuse(numbers.is_nan() | (numbers.abs() > LARGEST), role, "{} is not a number", "Correct it")
        return numbers.alias(role)

    def refuse(self, wrong: pl.Series, role: str, cause: str, remedy: str) -> None:
        """Raises for the first ``wrong`` row, if there is one. ``{}`` in ``cause`` stands for its cell."""
        for row in wrong.arg_true().head(1):
            cell = as_text(self.cells[role][row : row + 1])[0]
            raise InputError(cause.format(f"{cell!r:.60}"), place=self.place(row, role), remedy=remedy)

    def place(self, row: int, role: str) -> str:
        return f"line {self.cells['line'][row]}, column {self.name(role)!r}"

    def _arranged(self, known_as: str, role: str) -> Arrangement:
        return Arrangement(self._sheet, "lines", self.header, {known_as: self.roles[role]})

    def _check_header(self, missing: list[str]) -> None:
        if missing:
            cause = f"there is no column {missing[0]!r}, only {listing(self.header.cells)}"
            raise InputError(cause, place="header", remedy="Add it, or rename the column that holds it")
        keys = [column_key(name) for name in self.header.cells]
        for role, column in self.roles.items():
            if keys.count(keys[column]) > 1:
                cause = f"two columns are called {self.name(role)!r}"
                raise InputError(cause, place="header", remedy="Rename or remove one")

    def _body(self, sheet: Sheet) -> pl.DataFrame:
        """Without blank rows, remarks, totals and repeated headers."""
        frames = [frame for frame in Arrangement(sheet, "lines", self.header, self.roles).frames() if frame.height]
        if not frames:
            raise InputError("has a header and no rows", remedy="Add the rows")
        rows, width = pl.concat(frames, how="vertical_relaxed"), len(self.header.cells)

        def is_label(role: str) -> pl.Series:
            def matches(texts: pl.Series) -> pl.Series:
                texts = texts.str.strip_chars()
                return texts.str.contains(TOTALS) | (texts == self.name(role))

            return by_value(as_text(rows[role]), matches)

        blank = {role: by_value(as_text(rows[role]), clean_ids).is_null() for role in ("store", "date")}
        remarks = [bool(FOOTER.match(text or "")) for text in as_text(rows["store"].filter(blank["date"]))]
        skipped = (rows["cells"] == 0) | is_label("store") | is_label("date")
        skipped = skipped.scatter(blank["date"].arg_true().filter(pl.Series(remarks, dtype=pl.Boolean)), True)
        empty = pl.all_horizontal(pl.col(*self.roles).cast(pl.String).str.strip_chars().fill_null("") == "")
        rows = rows.filter(~skipped & ~(empty if (blank["store"] & blank["date"]).any() else pl.lit(False)))
        last_needed = max(column for role, column in self.roles.items() if role in ("store", "date", "sales"))
        for line, cells in rows.filter(~pl.col("cells").is_between(last_needed + 1, width))[:1, :2].iter_rows():
            remedy = f"Correct the row, with quotes round any cell that holds {sheet.separator!r}"
            raise InputError(
                f"the row has {cells} cells, not the header's {width}", place=f"line {line}", remedy=remedy
            )
        if rows.is_empty():
            raise InputError("has a header and no rows", remedy="Add the rows")
        return rows.drop("cells")


def _roles(header: Row, names: Mapping[str, Sequence[str]]) -> dict[str, int]:
    keys = [column_key(name) for name in header.cells]
    roles: dict[str, int] = {}
    for role, known in names.items():
        columns = (keys.index(key) for key in known if key in keys)
        if (column := next((one for one in columns if one not in roles.values()), None)) is not None:
            roles[role] = column
    return roles
