"""A grid of cells, whatever file it came from."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from aislewise.tables.encoding import Decoder

if TYPE_CHECKING:
    import polars as pl

SAMPLE_ROWS = 500
CELLS_A_FRAME = 2_000_000
TOTALS = (
    r"(?i)^\W*(grand |sub ?-?)?(totals?|totale?s?|totaux|totaal|totalt|sum|summe|summa|suma|somme|gesamt(summe)?"
    r"|razem|celkem|yhteensä|i alt|итого)( (général|general|generale|geral|result))?\W*$"
)
FOOTER = re.compile(r"(?i)#(\D|$)|\W*(end of|generated|exported|printed|source:|page \d|\d+ (rows?|records?)\b)")


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))


class Sheet(ABC):
    """A text file, a worksheet or an archive's member. It can be read many times, and in pieces."""

    name: str = ""
    """Within its file; empty if the file is the sheet."""
    form: str = ""
    separator: str | None = None
    """None where the file itself marks its cells."""
    ends_mid_line = False
    """Known once the sheet has been read through."""
    decoder: Decoder | None = None
    """Of text."""

    @property
    def is_hidden(self) -> bool:
        return False

    @abstractmethod
    def rows(self) -> Iterator[Row]:
        """The rows that are not blank, with their cells trimmed."""

    @cached_property
    def sample(self) -> list[Row]:
        sample, cells = [], 0
        for row in islice(self.rows(), SAMPLE_ROWS):
            sample.append(row)
            if (cells := cells + len(row.cells)) > CELLS_A_FRAME:
                break
        return sample

    def frames(self, header: Row, columns: Sequence[int]) -> Iterator["pl.DataFrame"]:
        """The rows below ``header``: ``line``, ``cells`` (how many it has) and the ``columns``, named by number.

        Cells may be untrimmed, and are null where the row stops short of them. A remark has 0 ``cells``.
        """
        rows = (row for row in self.rows() if row.line > header.line)
        while batch := list(islice(rows, max(1, CELLS_A_FRAME // len(header.cells)))):
            yield frame_of(batch, len(header.cells), columns)


def frame_of(rows: Iterable[Row], width: int, columns: Sequence[int]) -> "pl.DataFrame":
    import polars as pl

    def size(cells: list[str]) -> int:
        if len(cells) == width or (len(cells) > width and not any(cells[width:])):
            return width
        first = next(filter(None, cells))
        return 0 if FOOTER.match(first) or re.match(TOTALS, first) else len(cells)

    rows = list(rows)
    sizes = [size(row.cells) for row in rows]
    return pl.DataFrame(
        [
            pl.Series("line", [row.line for row in rows], pl.Int64),
            pl.Series("cells", sizes, pl.Int32),
            *(pl.Series(str(i), [c[i] if i < len(c) else None for _, c in rows], pl.String) for i in columns),
        ]
    )
