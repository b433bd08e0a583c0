"""Which row holds the headings, if any does."""

import re
from collections import Counter

from aislewise.intake.roles.column import Column, kind_of
from aislewise.intake.roles.headings import hint_of
from aislewise.settings.intake import Columns, Formats
from aislewise.tables.sheet import Row, Sheet
from aislewise.tables.table import TITLE_ROWS, column_key, find_header


def numbered(width: int, line: int = 0) -> Row:
    """The header of a sheet that has none. Its rows start below ``line``."""
    return Row(line, [str(i + 1) for i in range(width)])


def is_numbering(cells: list[str]) -> bool:
    """0, 1, 2, as a data frame heads its columns, perhaps after an index."""
    cells = list(filter(None, cells))
    return len(cells) > 1 and any(cells == [str(first + i) for i in range(len(cells))] for first in (0, 1))


def telling_header(sheet: Sheet, named: Columns) -> Row | None:
    """The row with most headings that we know, or that the user named."""
    rows = sheet.sample[:TITLE_ROWS]
    if rows[0].line == 0:
        return rows[0]
    wanted = {column_key(name) for _, name in named if name and not name.isdigit()}
    best, most = None, 1.5
    usual = Counter(row.filled for row in rows[len(rows) // 2 :]).most_common(1)[0][0]
    for number, row in enumerate(rows):
        cells = list(dict.fromkeys(filter(None, row.cells[:200])))
        if sum(kind_of(cell) in ("date", "time", "whole", "decimal") for cell in cells) > len(cells) / 5:
            continue
        hints = [hint_of(cell) for cell in cells]
        score = sum(hint.is_telling for hint in hints) + 2 * sum(column_key(cell) in wanted for cell in cells)
        if score > most and row.filled >= usual / 2 and not is_data(row, sheet.sample[number + 1 :][:30]):
            best, most = row, score
            if score > 3 and row.filled >= usual:
                break
    return best


def header_of(sheet: Sheet, named: Columns, formats: Formats) -> Row:
    if formats.header is False:
        return numbered(Counter(len(row.cells) for row in sheet.sample).most_common(1)[0][0])
    if telling := telling_header(sheet, named):
        return telling
    first = find_header(sheet, {column_key(name) for _, name in named if name and not name.isdigit()})
    below = [row for row in sheet.sample if row.line > first.line]
    names = [name for _, name in named if name]
    by_number = bool(names) and all(map(str.isdigit, names)) and not is_numbering(first.cells)
    if formats.header or not (by_number or is_data(first, below)):
        return first
    return numbered(len(first.cells), first.line - 1)


def is_data(row: Row, below: list[Row]) -> bool:
    """Whether a row is like the rows below it, rather than their headings."""
    if is_numbering(row.cells) and (row.cells[0] != "1" or not _recurs(row, below)):
        return False
    alike = unlike = 0
    for i, cell in enumerate(row.cells[:200]):
        column = Column(
            i, "", [other.cells[i] for other in below[:100] if i < len(other.cells) and other.cells != row.cells]
        )
        if not cell or column.kind == "blank":
            alike += kind_of(cell) in ("date", "time", "decimal")
        elif column.kind != "text":
            alike, unlike = alike + (kind_of(cell) != "text"), unlike + (kind_of(cell) == "text")
        else:
            masks = {re.sub(r"\d+", "0", text) for text in column.counts}
            alike += cell in column.counts or (len(masks) == 1 and re.sub(r"\d+", "0", cell) in masks)
    return alike > unlike


def _recurs(row: Row, below: list[Row]) -> bool:
    """Whether its cells turn up again as values, other than in a repeated header."""
    seen = {cell for other in below if other.cells != row.cells for cell in other.cells}
    return sum(cell in seen for cell in row.cells if cell) > row.filled / 2
