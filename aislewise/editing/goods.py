"""Changing cells of a goods sheet, with its other rows and columns left as they are."""

import re
import shutil
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from aislewise.documents import Strict, validate
from aislewise.editing.sharing import Scope, files_of, other_stores, plan_of, require_consent
from aislewise.editing.toml_files import edited, set_key
from aislewise.editing.versions import inside, version_of
from aislewise.errors import InputError, suggest
from aislewise.files import file_digest
from aislewise.names import folded, store_key
from aislewise.spreadsheets import typed_rows, typed_text, write_sheet
from aislewise.store.describe import Sources, describe
from aislewise.store.floor import Floor
from aislewise.store.goods_sheet import COLUMNS, KEYS, read_goods_sheet
from aislewise.store.holds import Hierarchy
from aislewise.workspace import Workspace


class GoodsEdit(Strict):
    """New text for some cells of one row. ``category`` is empty for a category's own row."""

    name: str
    category: str = ""
    cells: dict[str, str]


@dataclass
class Cells:
    """A sheet as text."""

    header: list[str]
    rows: list[list[str]]
    columns: dict[str, int]
    is_plain: bool = True
    """Whether writing these cells back keeps all that the file had."""

    @classmethod
    def read(cls, path: Path | None) -> "Cells":
        if path is None or not path.exists():
            return cls(["name", "category", *KEYS], [], {key: i for i, key in enumerate(("name", "category", *KEYS))})
        table, columns = typed_rows(path, COLUMNS, required=("name",))
        is_plain = path.suffix.lower() == ".csv" and table.lines == list(range(2, len(table.rows) + 2))
        return cls(list(table.header), [list(map(typed_text, row)) for row in table.rows], columns, is_plain)

    def get(self, row: list[str], key: str) -> str:
        return row[self.columns[key]] if key in self.columns else ""

    def find(self, name: str, category: str, hierarchy: Hierarchy) -> list[str] | None:
        """Where a category has a subcategory of its own name, the row that gives a category is the subcategory's."""
        rows = [row for row in self.rows if folded(self.get(row, "name")) == folded(name)]
        if name in (members := hierarchy.get(name, ())) and len(members) > 1:
            rows = [row for row in rows if bool(self.get(row, "category")) == bool(category)]
        return rows[-1] if rows else None

    def apply(self, edit: GoodsEdit, hierarchy: Hierarchy) -> None:
        if (row := self.find(edit.name, edit.category, hierarchy)) is None:
            self.rows.append(row := [""] * len(self.header))
            self._put(row, "name", edit.name)
            if edit.category:
                self._put(row, "category", edit.category)
        for key, text in edit.cells.items():
            if key not in KEYS:
                raise InputError(f"there is no column {key!r}", remedy=suggest(key, KEYS))
            self._put(row, key, text.strip())
            if marks := self.get(row, "guessed"):
                kept = [mark for mark in marks.split(";") if mark.partition(":")[0].strip() != key]
                self._put(row, "guessed", ";".join(kept).strip())

    def _put(self, row: list[str], key: str, text: str) -> None:
        if key not in self.columns:
            self.columns[key] = len(self.header)
            self.header.append(key)
            for own in self.rows:
                own.append("")
        row[self.columns[key]] = text


@dataclass(frozen=True)
class GoodsFiles:
    """The workspace's goods sheet, which is ``shared``, and one store's own."""

    workspace: Workspace
    store: str

    def sheets(self) -> Mapping[Scope, Path | None]:
        return {"shared": self.workspace.goods_file, "store": plan_of(self.workspace, self.store).goods}

    def version(self) -> str:
        return version_of(self.sheets().values())

    def save(self, edits: Sequence[GoodsEdit], scope: Scope, hierarchy: Hierarchy, consent: Scope | None) -> None:
        """``consent`` is for stores that extend this one's file. Nothing is written unless the new sheet is valid."""
        source, path = self.sheets()[scope], inside(self.workspace, self._target(scope))
        if scope == "store":
            require_consent(self.workspace, self.store, consent)
        cells = Cells.read(source)
        for edit in edits:
            cells.apply(edit, hierarchy)
        self._check(cells, scope, path, hierarchy)
        if path.exists() and not (cells.is_plain and source and source.resolve() == path):
            shutil.copyfile(path, path.with_stem(f"{path.stem}-before-{file_digest(path)[:8]}"))
        write_sheet(path, cells.header, cells.rows, "Goods")
        if scope == "store" and (source is None or source.resolve() != path):
            with edited(inside(self.workspace, self.workspace.store_file(self.store))) as document:
                set_key(document, "goods", f"goods/{path.name}")

    def _target(self, scope: Scope) -> Path:
        """A store gets a copy of a sheet that other stores name too."""
        source = self.sheets()[scope]
        if scope == "shared":
            return source or self.workspace.root / "goods.csv"
        own = self.workspace.stores / "goods" / f"{store_key(self.store)}.csv"
        if source is None or not source.resolve().is_relative_to(self.workspace.root):
            return own
        mine = self.workspace.store_file(self.store).resolve()

        def names_it(other: str) -> bool:
            theirs = plan_of(self.workspace, other).goods
            return bool(theirs and theirs.resolve() == source.resolve() and mine not in files_of(self.workspace, other))

        is_shared = source.resolve() == self.workspace.goods_file or other_stores(self.workspace, self.store, names_it)
        return own if is_shared else source

    def _check(self, cells: Cells, scope: Scope, path: Path, hierarchy: Hierarchy) -> None:
        floor = None
        with suppress(InputError):
            floor = validate(Floor, table) if (table := plan_of(self.workspace, self.store).floor) else None
        with tempfile.TemporaryDirectory() as folder:
            write_sheet(trial := Path(folder) / path.name, cells.header, cells.rows, "Goods")
            try:
                sheets = filter(None, {**self.sheets(), scope: trial}.values())
                rows = [row for sheet in sheets for row in read_goods_sheet(sheet)]
                describe(Sources(hierarchy, floor, rows, strict=False))
            except InputError as error:
                if error.file == trial:
                    error.file = path
                    if line := re.match(r"line (\d+),", error.place):
                        name = cells.get(
                            cells.rows[typed_rows(trial, COLUMNS, ())[0].lines.index(int(line[1]))], "name"
                        )
                        error.place = error.place.replace(",", f" ({name}),", 1)
                raise
