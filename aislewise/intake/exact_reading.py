"""Reading 1: a column's role comes from a list of exact headings.

Workspaces that began with it go on with it, so what it makes of a file must never change.
"""

import re
from collections import Counter

from aislewise.errors import InputError, listing, suggest
from aislewise.intake.arrangement import RECEIPT_ROLES, Arrangement, NotALog
from aislewise.intake.columns import match_columns, refuse_twins
from aislewise.intake.values import NO, YES
from aislewise.names import folded
from aislewise.settings.intake import Columns, Formats
from aislewise.tables.sheet import TOTALS, Row, Sheet
from aislewise.tables.table import TITLE_ROWS, column_key, find_header

_DATE = re.compile(r"\d{1,4}[-./ ]+\w{1,9}[-./ ,]+\d{2,4}|^\d{5}(\.\d+)?$|^\d{8,}")
_VALUE = re.compile(r"\d{1,4}[-./]\d\d?[-./]\d{2,4}.*|\d\d?:\d\d.*|-?\d+[.,]\d\d")
_INDEX_KEYS = ("", "unnamed0", "index", "indexlevel0", "id", "row")


def arrange_exactly(sheet: Sheet, columns: Columns, formats: Formats) -> Arrangement:
    """For a sheet that is not empty."""
    rows = sheet.sample
    if formats.header is False and formats.shape != "baskets":
        header = Row(0, [str(i + 1) for i in range(len(rows[0].cells))])
        return _as_lines(sheet, header, match_columns(header.cells, columns), columns)
    matches = []
    for row in rows[:TITLE_ROWS]:
        matches.append((row, found := match_columns(row.cells, columns)))
        if len(found) > 2 and {"product", "receipt"} <= found.keys():
            break
    header, roles = max(matches, key=lambda match: len(set(match[1].values())) + ("product" in match[1]))
    if "product" in roles and len(roles) > 1:
        return _as_lines(sheet, header, roles, columns)
    expected = formats.shape or ("lines" if columns.product else None)
    wide = find_header(sheet, set())
    keys = {role: i for role, i in match_columns(wide.cells, columns).items() if role in RECEIPT_ROLES}
    if formats.shape == "wide" or _is_wide(rows, wide, keys):
        _settle_date(sheet, wide, keys, columns)
        return Arrangement(
            sheet, "wide", wide, keys, frozenset(range(len(wide.cells))) - set(_product_columns(wide, keys))
        )
    if (expected == "baskets" or (len(roles) < 2 and not expected)) and _is_baskets(rows, expected == "baskets"):
        return Arrangement(sheet, "baskets", Row(0, []), {})
    header = header if len(roles) > 1 else wide
    if not roles and any(_VALUE.fullmatch(cell) or cell.isdigit() for cell in header.cells):
        remedy = "Add one, or set `header = false` under [formats] and number the columns under [columns]"
        raise NotALog("there is no header", place=f"line {header.line}", remedy=remedy)
    remedy = "Name the `product` and `receipt` columns under [columns], or set `reading = 2` under [formats]"
    cause = f"no product and receipt columns are recognised among {listing(c[:40] for c in header.cells)}"
    raise NotALog(cause, place=f"line {header.line}", remedy=remedy)


def _as_lines(sheet: Sheet, header: Row, roles: dict[str, int], columns: Columns) -> Arrangement:
    place = f"line {header.line}" if header.line else "header"
    refuse_twins(header.cells, roles, header.line)
    _settle_date(sheet, header, roles, columns)
    missing = [role for role in ("product", "receipt", "store", "date", "till") if getattr(columns, role)]
    missing = [role for role in missing if role not in roles]
    if "amount" not in roles and "price" not in roles:
        missing += [role for role in ("amount", "price") if getattr(columns, role)]
    if missing:
        name = getattr(columns, missing[0])
        remedy = f"Correct the file, or `{missing[0]}` under [columns]. {suggest(name, header.cells)}"
        raise InputError(f"there is no {missing[0]} column {name!r}", place=place, remedy=remedy)
    timed = "time" in roles or ("date" in roles and _share(sheet, header, roles["date"], re.compile(r":\d\d")) > 0.5)
    if "product" not in roles or not ("receipt" in roles or "customer" in roles or (timed and "date" in roles)):
        role = "receipt" if "product" in roles else "product"
        cause = f"no {role} column is recognised among {listing(header.cells, 12)}"
        raise NotALog(cause, place=place, remedy=f"Name it as `{role}` under [columns]")
    return Arrangement(sheet, "lines", header, roles)


def _settle_date(sheet: Sheet, header: Row, roles: dict[str, int], columns: Columns) -> None:
    """A column called day may hold weekdays, and one called time may hold dates."""
    if "date" in roles and not columns.date:
        vague = column_key(header.cells[roles["date"]]) in ("day", "tag", "jour", "dia", "giorno", "dag")
        if vague and _share(sheet, header, roles["date"], _DATE) < 0.5:
            del roles["date"]
    if "date" not in roles and "time" in roles:
        column = roles.pop("time")
        if columns.date != "" and _share(sheet, header, column, _DATE) >= 0.5:
            roles["date"] = column


def _share(sheet: Sheet, header: Row, column: int, pattern: re.Pattern[str]) -> float:
    cells = [row.cells[column] for row in sheet.sample if row.line > header.line and column < len(row.cells)]
    return sum(bool(pattern.search(cell)) for cell in cells) / len(cells) if cells else 1.0


def _product_columns(header: Row, roles: dict[str, int]) -> list[int]:
    named = (i for i, name in enumerate(header.cells) if column_key(name) not in _INDEX_KEYS)
    return [i for i in named if i not in roles.values() and not re.match(TOTALS, header.cells[i])]


def _is_wide(rows: list[Row], header: Row, roles: dict[str, int]) -> bool:
    products = _product_columns(header, roles)
    body = [row.cells for row in rows if row.line > header.line and row.cells != header.cells]
    body = [cells for cells in body if not re.match(TOTALS, next(filter(None, cells)))]
    cells = Counter(cells[i].lower() for cells in body for i in products if i < len(cells))
    counts = all(cell in YES or cell in NO or re.fullmatch(r"-?\d{1,3}([.,]\d+)?", cell) for cell in cells)
    absent = sum(n for cell, n in cells.items() if cell in NO)
    present = sum(n for cell, n in cells.items() if cell in YES)
    # Baskets of numbered products, padded by a spreadsheet, have a number for each name and no gaps within a row.
    padded = all(name.isdigit() or not name for name in header.cells) and not cells["0"]
    return len(products) > 1 and counts and not padded and absent > 0 and absent + present >= cells.total() / 2


def _is_baskets(rows: list[Row], expected: bool) -> bool:
    """Rows of names with no gaps and no values, of uneven length, or else with a first row like the others."""
    baskets = [row.cells[: row.filled] for row in rows if not row.cells[0].startswith("# ")]
    if sum(any(map(_VALUE.fullmatch, cells)) for cells in baskets) > len(baskets) / 2:
        return False
    if expected or not baskets:
        return expected
    if sum("" in cells for cells in baskets) > len(baskets) / 10:
        return False
    seen = Counter(name for cells in baskets for name in set(map(folded, cells)))
    if any(seen[folded(cell)] > 1 for cell in baskets[0]):
        return len({cells[0] for cells in baskets}) > 1 or len(baskets) < 20
    # Names above numbers are a header that we do not know.
    if len(baskets) < 3 or (not baskets[0][0].isdigit() and all(cells[0].isdigit() for cells in baskets[1:])):
        return False
    return max(seen.values()) > 1 and Counter(map(len, baskets)).most_common(1)[0][1] < 0.8 * len(baskets)
