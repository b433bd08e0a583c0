"""The goods sheet: a row for any category or subcategory. docs/goods.md describes its columns."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from aislewise.documents import validate
from aislewise.errors import InputError
from aislewise.names import folded
from aislewise.spreadsheets import typed_rows, typed_text, write_sheet, yes_or_no
from aislewise.store.goods import Goods
from aislewise.store.guesses import guess_pinned, guess_temperature, guess_unplanned
from aislewise.tables import Table

SHARES = ("min_space", "max_space", "margin", "unplanned", "elasticity")
KEYS = ("fixtures", "pinned", *SHARES)
COLUMNS = {"name": ("goods", "subcategory"), "category": (), **dict.fromkeys(KEYS, ()), "guessed": ()}
_FIXTURES = {"ambient": "wall|aisle", "chilled": "chiller", "frozen": "freezer"}


@dataclass(frozen=True)
class GoodsRow:
    name: str
    category: str
    values: dict[str, Any]
    """The cells that are filled in, by their key in `Goods`."""
    guessed: frozenset[str]
    """The keys whose values are still the guesses that `init` made."""
    file: Path
    line: int

    @property
    def is_guess(self) -> bool:
        """Whether the planner has written nothing in it."""
        return self.guessed >= self.values.keys()


def read_goods_sheet(path: Path) -> list[GoodsRow]:
    table, columns = typed_rows(path, COLUMNS, required=("name",))
    shares = {key: _shares(table, columns[key]) for key in SHARES if key in columns}
    rows: dict[tuple[str, str], GoodsRow] = {}
    for i, (line, row) in enumerate(zip(table.lines, table.rows, strict=True)):
        cells = {key: typed_text(row[column]) for key, column in columns.items()}
        values: dict[str, Any] = {key: column[i] for key, column in shares.items() if column[i] is not None}
        try:
            values |= _words(cells)
            if not cells["name"]:
                raise InputError("the name is empty", remedy="Give a category or subcategory, or delete the row")
            _require_shares(values)
            validate(Goods, {"name": cells["name"], **values})
        except InputError as error:
            column = f", column {error.place!r}" if error.place else ""
            error.file, error.place = path, f"line {line} ({cells['name']}){column}"
            raise
        guessed = frozenset(key for key, guess in _guesses(cells.get("guessed", "")) if values.get(key) == guess)
        found = GoodsRow(cells["name"], cells.get("category", ""), values, guessed, path, line)
        if (first := rows.setdefault((folded(found.name), folded(found.category)), found)) is not found:
            cause = f"{found.name!r} already has a row, on line {first.line}"
            raise InputError(cause, file=path, place=f"line {line}", remedy="Keep one")
    return list(rows.values())


def write_guessed_sheet(path: Path, hierarchy: Mapping[str, Sequence[str]]) -> None:
    """A row for each category and subcategory, filled in from their names. ``guessed`` repeats each guess."""
    rows = []
    for category, members in hierarchy.items():
        if list(members) != [category]:
            rows.append({"name": category})
        for name in members:
            guesses = {
                "fixtures": _FIXTURES[guess_temperature(name, category)],
                "pinned": "yes" * guess_pinned(name),
                "unplanned": f"{guess_unplanned(name, category) or ''}",
            }
            marks = "; ".join(f"{key}: {value}" for key, value in guesses.items() if value)
            rows.append({"name": name, "category": category, **guesses, "guessed": marks})
    write_sheet(path, list(COLUMNS), [[row.get(key, "") for key in COLUMNS] for row in rows], "Goods")


def _shares(table: Table, column: int) -> list[float | None]:
    """A column of numbers, in which ``25%`` is 0.25."""
    percent = [row[column].rstrip().endswith("%") for row in table.rows]
    cells = [[row[column].rstrip("% \xa0")] for row in table.rows]
    numbers = Table(table.path, [table.header[column]], cells, table.lines, table.separator).numbers(0)
    return [n / 100 if n is not None and scaled else n for n, scaled in zip(numbers, percent, strict=True)]


def _words(cells: Mapping[str, str]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    text = cells.get("fixtures", "").replace(";", "|").replace(",", "|")
    if types := [folded(kind) for kind in text.split("|") if kind.strip()]:
        values["fixtures"] = types
    if (pinned := yes_or_no(cells.get("pinned", ""), "pinned")) is not None:
        values["pinned"] = pinned
    return values


def _require_shares(values: Mapping[str, Any]) -> None:
    for key in SHARES:
        if (value := values.get(key, 0)) > (10 if key.endswith("space") else 1):
            remedy = f"For {value:g}%, write {value:g}% or {value / 100:g}"
            raise InputError(f"{value:g} is too large for a share", place=key, remedy=remedy)


def _guesses(text: str) -> Iterator[tuple[str, Any]]:
    """The keys and values in a ``guessed`` cell. What cannot be read marks nothing."""
    for part in text.split(";"):
        key, _, value = (word.strip() for word in part.partition(":"))
        try:
            yield from ({key: float(value)} if key in SHARES else _words({key: value})).items()
        except (ValueError, InputError):
            continue
