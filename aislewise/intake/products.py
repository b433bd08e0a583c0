"""The products file: each product's subcategory and category."""

import csv
from collections.abc import Sequence
from pathlib import Path

import polars as pl

from aislewise.errors import InputError, listing
from aislewise.files import atomic
from aislewise.intake.columns import aliases, candidates
from aislewise.intake.keys import ROUNDED_ID, clean_ids, clean_names, fold, product_keys
from aislewise.intake.roles.products_file import catalogue_columns
from aislewise.tables import Table, read_table
from aislewise.tables.table import column_key

LEVEL_ROLES = ("subcategory", "category", "department")
PRODUCT_COLUMNS = ("product", "name", "subcategory", "category")
_FORMULA = r"^[=+\-@]"


def read_products(paths: Sequence[Path], encoding: str | None = None, reading: int | None = None) -> pl.DataFrame:
    """One row a product: `PRODUCT_COLUMNS` and ``product_key``.

    A level given by number, such as ``aisle_id``, takes its names from another of ``paths``, or from an
    ``aisles`` file nearby.
    """
    expected = [name for role in ("product", "name", *LEVEL_ROLES) for name in aliases(role)]
    tables = [read_table(path, expect=expected, encoding=encoding, reading=reading or 2) for path in paths]
    table = max(tables, key=lambda table: len(table.rows))
    path, lookups = table.path, [other.path for other in tables if other is not table]
    product, name, levels = _columns(table, by_values=reading != 1)

    def cells(column: int | None) -> pl.Series:
        texts = pl.Series([None if column is None else row[column] for row in table.rows], dtype=pl.String)
        return (clean_ids if reading == 1 else clean_names)(texts.str.replace(r"^'([=+\-@])", "${1}"))

    groups = [_named(cells(column), table, column, lookups) for column in levels] or [cells(None)]
    if not _finest_first(table, levels):
        groups = sorted(groups, key=lambda group: -fold(group).n_unique())[-2:]
    frame = pl.DataFrame(
        {"line": table.lines, "product": cells(product), "name": cells(name), "subcategory": groups[0]},
        schema_overrides={"line": pl.Int64},
    )
    frame = frame.with_columns(category=groups[min(1, len(groups) - 1)]).drop_nulls("product")
    if not levels:
        frame = frame.with_columns(subcategory=pl.coalesce("name", "product"))
    frame = frame.with_columns(product_keys(frame["product"]))
    _check(frame, path)
    return frame.unique("product_key", keep="first", maintain_order=True).drop("line")


def _columns(table: Table, *, by_values: bool) -> tuple[int, int | None, list[int]]:
    keys = [column_key(name) for name in table.header]
    names = candidates(keys, "name") + [i for i, key in enumerate(keys) if key in ("name", "nom", "nombre", "naam")]
    ids = candidates(keys, "product") + [i for i, key in enumerate(keys) if key in ("id", "code")] + names
    levels = [found[0] for role in LEVEL_ROLES if (found := candidates(keys, role))]
    if by_values:
        ids, names, levels = catalogue_columns(table, ids, names)
    others = [i for i, key in enumerate(keys) if key not in ("", "unnamed0") and i not in (*ids, *levels)]
    if not ids and levels and others:
        ids = [others.pop(0)]
    if not ids or (not levels and others):
        cause = f"no {'category' if ids else 'product'} column is recognised among {listing(table.header)}"
        remedy = "Call the columns product, subcategory and category"
        raise InputError(cause, file=table.path, place="header", remedy=remedy)
    return ids[0], next((i for i in (*names, *ids) if i != ids[0]), None), levels


def _finest_first(table: Table, levels: list[int]) -> bool:
    """Columns called subcategory and category are taken at their word. Otherwise the coarser has fewer names."""
    return len(levels) < 2 or [column_key(table.header[i]) for i in levels[:2]] == ["subcategory", "category"]


def _named(ids: pl.Series, table: Table, column: int, lookups: Sequence[Path]) -> pl.Series:
    key = column_key(table.header[column])
    if not key.endswith("id"):
        return ids
    stems = (f"{key[:-2]}s", f"{key[:-3]}ies")
    nearby = sorted(path for path in table.path.parent.iterdir() if column_key(path.name.split(".")[0]) in stems)
    for path in (*lookups, *nearby):
        lookup = read_table(path, expect=[key])
        if (at := lookup.column(key, required=False)) is not None and len(lookup.header) > 1:
            label = lookup.column(key[:-2], f"{key[:-2]}name", "name", required=False)
            names = {row[at]: row[int(at == 0) if label is None else label] for row in lookup.rows}
            return ids.replace(names)
    return ids


def _check(frame: pl.DataFrame, path: Path) -> None:
    if not frame.height:
        raise InputError("lists no products", file=path, remedy="Add a row for each product")
    for line, product in frame.filter(pl.col("product").str.contains(ROUNDED_ID)).select("line", "product").iter_rows():
        cause = f"the product {product!r} is a long number that a spreadsheet has rounded"
        raise InputError(cause, file=path, place=f"line {line}", remedy="Save it again with that column as text")
    twice = frame.filter(pl.col("product_key").is_duplicated())
    twice = twice.with_columns(fold(twice["subcategory"]), fold(twice["category"]))
    twice = twice.unique(["product_key", "subcategory", "category"], keep="first", maintain_order=True)
    twice = twice.with_columns(first=pl.col("line").min().over("product_key")).filter(pl.col("line") > pl.col("first"))
    for line, product, first in twice.select("line", "product", "first").iter_rows():
        cause = f"{product!r} is in another subcategory or category on line {first}"
        raise InputError(cause, file=path, place=f"line {line}", remedy="Keep one of the two rows")


def write_products(products: pl.DataFrame, path: Path) -> None:
    columns = [name for name in PRODUCT_COLUMNS if name != "name" or products["name"].null_count() < products.height]
    write_csv(products.select(columns), path)


def write_csv(frame: pl.DataFrame, path: Path) -> None:
    """For a spreadsheet: marked as UTF-8, and with no text that would run as a formula."""
    inert = frame.with_columns(pl.col(pl.String).str.replace(_FORMULA, "'${0}"))
    with atomic(path) as scratch, scratch.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(inert.columns)
        writer.writerows(inert.iter_rows())
