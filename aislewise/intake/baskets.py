"""From kept lines to baskets."""

import numpy as np
import polars as pl

from aislewise.intake.catalogue import Catalogue
from aislewise.intake.lines import DECIMALS
from aislewise.intake.runs import filled, for_each_row, run_starts, sorted_with_order, starts_a_run

_DAY_BEFORE_ALL = -720_000
"""Counted from 1970, so before the year 1."""


def group_lines(lines: pl.DataFrame, catalogue: Catalogue) -> pl.DataFrame:
    """One row per receipt and subcategory, from lines that have the catalogue's ``group``."""
    starts = run_starts(lines["receipt"])
    runs = lines["day", "receipt"][starts]
    receipts, days = runs["receipt"].to_numpy(), filled(runs["day"].cast(pl.Int64), _DAY_BEFORE_ALL) - _DAY_BEFORE_ALL
    order = np.argsort(receipts)
    order = order[sorted_with_order(days[order])[1]]
    is_new = starts_a_run(receipts[order])
    basket = np.empty(len(starts), np.int64)
    basket[order] = np.cumsum(is_new) - 1
    bits = catalogue.groups.height.bit_length()
    key = for_each_row(basket << bits, starts, lines.height) | lines["group"].to_numpy()
    ordered = "pick" in lines.columns and lines["pick"].null_count() == 0
    if ordered:
        by_entry = np.lexsort((lines["pick"].to_numpy(), key))
        key = key[by_entry]
    else:
        key, by_entry = sorted_with_order(key)
    is_first = starts_a_run(key)
    key, entry = key[np.flatnonzero(is_first)], np.cumsum(is_first) - 1

    def sums(column: pl.Series) -> pl.Series:
        """The sum of no amounts is unknown, not 0."""
        amounts = filled(column, 0)[by_entry]
        total = pl.Series(column.name, np.bincount(entry, amounts).round(DECIMALS), dtype=pl.Float64)
        if not column.null_count():
            return total
        return total.set(pl.Series(np.bincount(entry, column.is_not_null().to_numpy()[by_entry]) == 0), None)

    picks = pl.Series("picks", dtype=pl.List(pl.Int64)).clear(len(key))
    if ordered:
        steps = lines["pick"].gather(by_entry).to_frame().with_columns(entry=entry)
        picks = steps.group_by("entry", maintain_order=True).agg(picks="pick")["picks"]
    groups = catalogue.groups["subcategory", "category"][key & (1 << bits) - 1]
    return pl.DataFrame([*runs[order[is_new][key >> bits]], *groups, sums(lines["units"]), sums(lines["sales"]), picks])


def unknown_products(lines: pl.DataFrame) -> pl.DataFrame:
    """``product``, ``lines`` and ``sales`` of the products on these lines, by sales."""
    if lines.is_empty():
        return pl.DataFrame(schema={"product": pl.String, "lines": pl.Int64, "sales": pl.Float64})
    sales = pl.when(pl.col("sales").count() > 0).then(pl.sum("sales").round(DECIMALS))
    products = lines.group_by("product_key").agg(pl.min("product"), sales, lines=pl.len())
    products = products.select("product", pl.col("lines").cast(pl.Int64), "sales")
    return products.sort("sales", "lines", "product", descending=[True, True, False], nulls_last=True)
