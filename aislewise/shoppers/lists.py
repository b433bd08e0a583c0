"""Shopping lists: the baskets that a problem carries for the short-route shopper."""

import csv
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from pydantic import PlainSerializer

from aislewise.documents import read_from_file
from aislewise.errors import InputError
from aislewise.files import atomic


@dataclass(frozen=True, eq=False)
class Lists:
    """The subcategories in each basket."""

    baskets: list[list[str]]
    source: Path | None = None

    @classmethod
    def read(cls, path: Path) -> "Lists":
        from aislewise.tables import read_table

        table = read_table(path, expect=("basket", "subcategory"))
        basket, name = (table.column(key) or 0 for key in ("basket", "subcategory"))
        baskets: dict[str, list[str]] = {}
        for line, row in zip(table.lines, table.rows, strict=True):
            if not row[basket] or not row[name]:
                raise InputError("a cell is empty", file=path, place=f"line {line}", remedy="Fill it in")
            baskets.setdefault(row[basket], []).append(row[name])
        if not baskets:
            raise InputError("holds no baskets", file=path, remedy="Add a row for each subcategory in each basket")
        return cls(list(baskets.values()), path)

    def write(self, path: Path) -> None:
        with atomic(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
            writer.writerow(["basket", "subcategory"])
            writer.writerows([number, name] for number, names in enumerate(self.baskets, 1) for name in names)


ListsFile = Annotated[
    Lists, read_from_file(Lists, "with the columns basket and subcategory"), PlainSerializer(lambda lists: lists.write)
]
