"""Several products in one cell: ``tea, 2 x scone``, ``{tea,scone}`` or ``['tea', 'scone']``."""

import ast
import json
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import polars as pl

from aislewise.intake.keys import PLACEHOLDERS, distinct
from aislewise.intake.roles.headings import LIKELY, hint_of

SEPARATORS = (",", ";", "|", "\n", "+", "/", " ")
_BRACKETED = re.compile(r"(?s)(?:frozenset\()?[\[{](.*)[\]}]\)?|c?\((.*)\)")
_NUMBER = r"\d{1,3}(?:\.\d+)?"
_COUNTED = (
    re.compile(rf"(?s)(?P<count>{_NUMBER}) ?[x×*] +(?P<name>\S.*)", re.IGNORECASE),
    re.compile(rf"(?s)(?P<name>.*\S)(?: [x×] ?| ?[*:=×] ?)(?P<count>{_NUMBER})", re.IGNORECASE),
    re.compile(rf"(?s)(?P<name>.*\S) ?[(\[](?:x ?|qty:? ?)?(?P<count>{_NUMBER})x?[)\]]", re.IGNORECASE),
)
_BARE_COUNT = re.compile(rf"(?s)(?P<count>{_NUMBER}) +(?P<name>\S.*)")


class Item(NamedTuple):
    name: str
    units: str = "1"


def items_in(cell: str, separator: str) -> list[Item]:
    cell = cell.replace("\xa0", " ").strip()
    if bracketed := _BRACKETED.fullmatch(cell):
        if (written := _literal(cell)) is not None:
            return written
        cell = bracketed[1] or bracketed[2] or ""
    # A separator within brackets or quotes belongs to the name.
    between = re.escape(separator)
    part = rf"""(?:\([^()]*\)|\[[^\[\]]*\]|(?<![^\s{between}])(?:"[^"]*"|'[^']*')|[^{between}])+"""
    names = (re.sub(r"""(?s)^(["'])(.*)\1$""", r"\2", name.strip()) for name in re.findall(part, cell))
    return [_counted(name) for name in names if name.lower() not in PLACEHOLDERS]


def _counted(text: str) -> Item:
    match = next(filter(None, (pattern.fullmatch(text) for pattern in _COUNTED)), None)
    return Item(match["name"], match["count"]) if match else Item(text)


def _literal(cell: str) -> list[Item] | None:
    """JSON or Python: a list of objects that each name a product, or one object of counts by name."""
    if ":" not in cell or not re.search("[\"']", cell):
        return None
    for parse in (json.loads, ast.literal_eval):
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            value = parse(cell)
            if isinstance(value, dict) and not _field(value, "name", "product"):
                return [Item(str(name), str(count)) for name, count in value.items()]
            entries = [value] if isinstance(value, dict) else value
            if all(isinstance(entry, dict) for entry in entries):
                return [Item(_field(entry, "product", "name"), _field(entry, "quantity") or "1") for entry in entries]
    return None


def _field(entry: dict[Any, Any], *roles: str) -> str:
    strengths = {key: max(hint_of(str(key))[role] for role in roles) for key in entry}
    best = max(strengths, key=strengths.__getitem__, default=None)
    return str(entry[best]) if best is not None and strengths[best] >= LIKELY - 0.1 else ""


class Listing(NamedTuple):
    separator: str
    is_sure: bool


def listing_in(cells: Sequence[str]) -> Listing | None:
    """How these cells list products, if they seem to.

    Names may hold commas too. In lists, the same parts turn up in different places and different company.
    """
    cells = [cell for cell in cells[:400] if cell]
    if sum(bool(_BRACKETED.fullmatch(cell)) for cell in cells) > 0.9 * len(cells):
        inner = max(",;| ", key=lambda s: (s != " " and any(s in cell for cell in cells), s == " "))
        return Listing(inner if any(inner in cell for cell in cells) else ",", True)
    unsure = None
    for separator in SEPARATORS:
        if sum(separator in cell for cell in cells) < max(1, 0.15 * len(cells)):
            continue
        lists = [items_in(cell, separator) for cell in dict.fromkeys(cells)]
        uses = Counter(item.name.lower() for items in lists for item in items)
        leading = {items[0].name.lower() for items in lists if items}
        following = {item.name.lower() for items in lists for item in items[1:]}
        moves = sum(uses[name] for name in leading & following) / max(1, uses.total())
        counted = sum(item.units != "1" for items in lists for item in items) / max(1, uses.total())
        if separator in " /+":
            numbers = separator == " " and all(name.isdigit() for name in uses) and max(uses.values(), default=0) > 1
            if numbers or (moves > 0.5 and uses.total() > 2 * len(uses)):
                return Listing(separator, True)
        elif following and (moves > 0.2 or counted > 0.1):
            return Listing(separator, True)
        elif following and sum(separator in cell for cell in cells) > len(cells) / 2:
            unsure = unsure or Listing(separator, False)
    return unsure


def with_a_row_for_each_item(frame: pl.DataFrame, separator: str) -> pl.DataFrame:
    """``product`` becomes each item in turn, with its ``quantity`` and ``pick``. An empty list stays, as no product.

    A column of numbers that lists one for each item is dealt out with them.
    """
    cells, codes = distinct(frame["product"].cast(pl.String))
    lists = [items_in(cell, separator) or [Item("")] for cell in cells]
    # "2 tea" is a count only where every item starts with one, which "7 Up" among other names does not.
    bare = [[_BARE_COUNT.fullmatch(item.name) for item in items if item.name] for items in lists]
    if all(map(all, bare)) and any(match and match["count"] == "1" for matches in bare for match in matches):
        lists = [[Item(m["name"], m["count"]) for m in matches if m] or [Item("")] for matches in bare]
    names, counts = (
        pl.Series([[item[i] for item in items] for items in lists], dtype=pl.List(pl.String)) for i in (0, 1)
    )
    frame = frame.with_columns(product=names.gather(codes))
    beside = [role for role in ("quantity", "price", "amount") if role in frame.columns]
    size = pl.col("product").list.len()
    for role in beside:
        parts = pl.col(role).cast(pl.String).str.strip_chars("[]{}() ").str.split(separator)
        frame = frame.with_columns(
            pl.when(parts.list.len() == size).then(parts).otherwise(pl.lit("uneven").repeat_by(size)).alias(role)
        )
    if "quantity" not in beside:
        frame = frame.with_columns(quantity=counts.gather(codes))
    frame = frame.with_columns(pick=pl.int_ranges(size))
    return frame.explode("product", "pick", *{"quantity", *beside})
