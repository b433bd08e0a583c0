"""The first rows of a sheet, by column."""

import re
from dataclasses import dataclass
from itertools import islice, zip_longest

from aislewise.intake.roles.column import Column
from aislewise.intake.roles.headings import USUAL, hint_of
from aislewise.tables.sheet import CELLS_A_FRAME, FOOTER, SAMPLE_ROWS, TOTALS, Row, Sheet

ROWS = 1500
_TOTALS = re.compile(TOTALS)


@dataclass(frozen=True, eq=False)
class Sample:
    header: Row
    columns: list[Column]
    rows: int
    is_whole: bool
    """The sheet has no more rows."""
    overlong: float
    """The share of rows with more cells than the header."""

    @classmethod
    def of(cls, sheet: Sheet, header: Row) -> "Sample":
        """The rows below ``header``, without totals, remarks and repeated headers.

        The few hundred rows that the sheet has in hand are enough to check usual headings. Others take more.
        """
        most = max(50, min(ROWS, CELLS_A_FRAME // 10 // len(header.cells)))
        is_short = len(sheet.sample) < SAMPLE_ROWS and sum(len(row.cells) for row in sheet.sample) <= CELLS_A_FRAME
        hints = [hint_of(heading) for heading in header.cells[:100]]
        is_usual = all(any(hint[role] >= USUAL for hint in hints) for role in ("receipt", "product"))
        source = sheet.sample if is_short or is_usual else sheet.rows()
        rows = list(islice((row for row in source if row.line > header.line), most))
        is_whole = len(rows) < most and (is_short or not is_usual)
        body = [cells for _, cells in rows if cells != header.cells and not _is_remark(cells, len(header.cells))]
        cells = list(zip_longest(*body, fillvalue=""))
        cells += [("",) * len(body)] * (len(header.cells) - len(cells))
        columns = [Column(i, heading, cells[i]) for i, heading in enumerate(header.cells)]
        overlong = sum(any(row[len(header.cells) :]) for row in body) if len(cells) > len(columns) else 0
        return cls(header, columns, len(body), is_whole, overlong / max(1, len(body)))


def _is_remark(cells: list[str], width: int) -> bool:
    if len(cells) == width and all(cells):
        return False
    first, *others = filter(None, cells)
    return bool(_TOTALS.match(first) or (not others and width > 1 and FOOTER.match(first)) or first.startswith("# "))
