"""A square matrix with named rows and columns: transitions, exposure, distance."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import numpy as np
from pydantic import PlainSerializer

from aislewise.arrays import Floats
from aislewise.documents import read_from_file
from aislewise.errors import InputError, suggest
from aislewise.files import atomic

if TYPE_CHECKING:
    import polars as pl

ENTRANCE, EXIT = "entrance", "exit"


@dataclass(frozen=True, eq=False)
class Matrix:
    """``values[i, j]`` is from ``names[i]`` to ``names[j]``."""

    names: tuple[str, ...]
    values: Floats
    source: Path | None = None

    def over(self, names: Sequence[str], *, fill: float | None = None) -> Floats:
        """The values in the order of ``names``. A name that is not here is an error, unless ``fill`` is given."""
        position = {name: i for i, name in enumerate(self.names)}
        for name in names:
            if fill is None and name not in position:
                remedy = f"Add it, or correct its spelling. {suggest(name, self.names)}"
                raise InputError(f"there is no row and column for {name!r}", file=self.source, remedy=remedy)
        order = [position.get(name, -1) for name in names]
        return np.pad(self.values, (0, 1), constant_values=fill or 0.0)[np.ix_(order, order)]

    @classmethod
    def of_pairs(cls, pairs: "pl.DataFrame", column: str, names: Sequence[str]) -> "Matrix":
        """From rows with a ``source`` and a ``target``. Pairs that have no row are 0."""
        position = {name: i for i, name in enumerate(names)}
        values = np.zeros((len(names), len(names)))
        if pairs.height:
            source, target = (pairs[end].replace_strict(position).to_numpy() for end in ("source", "target"))
            values[source, target] = pairs[column].to_numpy()
        return cls(tuple(names), values)

    @classmethod
    def read(cls, path: Path) -> "Matrix":
        """From a table whose header and first column hold the same names."""
        from aislewise.tables import read_matrix

        names, values = read_matrix(path)
        return cls(tuple(names), np.array(values, dtype=np.float64).reshape(len(names), len(names)), path)

    def write(self, path: Path) -> None:
        with atomic(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
            writer.writerow(["from", *self.names])
            writer.writerows([name, *row] for name, row in zip(self.names, self.values.tolist(), strict=True))


MatrixFile = Annotated[
    Matrix, read_from_file(Matrix, "that holds the matrix"), PlainSerializer(lambda matrix: matrix.write)
]
"""A problem's key that names a matrix file. It dumps as its writer, which `save_problem` calls."""
