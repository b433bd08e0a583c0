"""Sheets that no separator splits rightly: rows quoted whole, separated by spaces, in brackets, or after ``id:``."""

import csv
import re
from collections import Counter
from functools import partial

from aislewise.intake.item_lists import items_in, listing_in
from aislewise.settings.intake import Formats
from aislewise.tables.sheet import Sheet
from aislewise.tables.split import SplitSheet, text_of

_ID = r"[A-Za-z#]{0,12}[-_ ]?\d+"
_AFTER_COLON = re.compile(rf"(?s)({_ID}) ?(?::|->) *(\D.*|\d+[ ,;].*|\d+)")
_IN_BRACKETS = re.compile(rf"(?s)(?:({_ID})[\s:,;|]+)?([\[{{(].*[\]}})]),?")
_AFTER_SPACE = re.compile(r"(?s)([A-Za-z#]{0,12}[-_]?\d+) +(\D.*)")
_WHOLE = re.compile(r"(?s)()(.*)")


def resplit(sheet: Sheet, formats: Formats) -> Sheet:
    rows = [row for row in sheet.sample[:200] if not row.cells[0].startswith("# ")]
    if formats.list_separator == "" or not rows or rows[0].line == 0:
        return sheet
    texts, is_one_column = [text_of(row, sheet) for row in rows], not any(any(row.cells[1:]) for row in rows)
    for pattern in (_IN_BRACKETS, _AFTER_COLON, *([_AFTER_SPACE, _WHOLE] if is_one_column else [])):
        # Under a header, lists in quotes are already cells of their own.
        lists = [match[2] for text in texts if (match := pattern.fullmatch(text))]
        is_whole = pattern is _IN_BRACKETS and not is_one_column and all(row.filled == rows[0].filled for row in rows)
        if len(lists) < max(1, len(texts) - 1) or is_whole:
            continue
        listing = listing_in(lists)
        if separator := formats.list_separator or (listing and listing.is_sure and listing.separator):
            return SplitSheet(sheet, separator, partial(_as_basket, pattern, separator))
    for separator in ",;\t| " if is_one_column else "":
        size, alike = Counter(len(_as_cells(separator, text)) for text in texts).most_common(1)[0]
        has_ids = sum(any(map(str.isdigit, text.split(separator)[0])) for text in texts) >= len(texts) - 1
        if size > 1 and alike > 0.9 * len(texts) > 2 and (has_ids or (size > 2 and separator != " ")):
            return SplitSheet(sheet, separator, partial(_as_cells, separator))
    return sheet


def _as_basket(pattern: re.Pattern[str], separator: str, text: str) -> list[str]:
    """The id, if there is one, and a cell for each unit."""
    if not (match := pattern.fullmatch(text)):
        return _as_cells(separator, text)
    items = items_in(match[2], separator)
    return [
        *filter(None, [match[1]]),
        *(item.name for item in items for _ in range(int(item.units) if item.units.isdecimal() else 1)),
    ]


def _as_cells(separator: str, text: str) -> list[str]:
    text = " ".join(text.split()) if separator == " " else text.replace("\n", " ")
    return next(csv.reader([text], delimiter=separator, skipinitialspace=True))
