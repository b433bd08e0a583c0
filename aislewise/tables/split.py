"""A sheet whose rows are split into cells afresh."""

from collections.abc import Callable, Iterator

from aislewise.tables.sheet import Row, Sheet


class SplitSheet(Sheet):
    def __init__(self, whole: Sheet, separator: str, split: Callable[[str], list[str]]) -> None:
        """``split`` gets the text of each row of ``whole``."""
        self.whole, self.separator, self.split = whole, separator, split
        self.name, self.form, self.decoder = whole.name, whole.form, whole.decoder

    def rows(self) -> Iterator[Row]:
        for row in self.whole.rows():
            text = text_of(row, self.whole)
            if any(cells := [text] if text.startswith("# ") else [cell.strip() for cell in self.split(text)]):
                yield Row(row.line, cells)
        self.ends_mid_line = self.whole.ends_mid_line


def text_of(row: Row, sheet: Sheet) -> str:
    return (sheet.separator or ",").join(filter(None, row.cells))
