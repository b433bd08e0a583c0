"""From kept lines to baskets."""

import numpy as np
import polars as pl

from aislewise.arrays import Ints, rows_of_runs
from aislewise.intake.catalogue import Catalogue
from aislewise.intake.lines import DECIMALS
from aislewise.intake.runs import filled, run_starts, sorted_with_order, starts_a_run

_DAY_BEFORE_ALL = -720_000
"""Counted from 1970, so before the year 1."""
_NO_PICKS = pl.Series("picks", [None], pl.List(pl.Int64))


def group_lines(lines: pl.DataFrame, group: Ints, catalogue: Catalogue) -> pl.DataFrame:
    """One row per receipt and subcategory, from lines and the row of each in the catalogue's groups."""
    from aislewise.intake.kernels import number_entries

    groups, (starts, rows) = catalogue.groups, _rows_by_basket(lines)
    held, place = np.zeros(groups.height // 64 + 1, np.uint64), np.empty(groups.height, np.int64)
    entries, entry = np.empty((2, lines.height), np.int64), np.empty(lines.height, np.int64)
    count = number_entries(starts, rows, group, held, place, entries, entry)
    first_line = pl.Series(rows[starts[:-1]][entries[0, :count]], dtype=pl.UInt32)
    own_group = pl.Series(entries[1, :count], dtype=pl.UInt32)

    def sums(column: pl.Series) -> pl.Series:
        """The sum of no amounts is unknown, not 0."""
        total = pl.Series(column.name, np.bincount(entry, filled(column, 0)).round(DECIMALS), dtype=pl.Float64)
        if not column.null_count():
            return total
        return total.set(pl.Series(np.bincount(entry, column.is_not_null().to_numpy()) == 0), None)

    picks = _NO_PICKS.new_from_index(0, count)
    if "pick" in lines.columns and lines["pick"].null_count() == 0:
        steps = lines.select("pick", entry=entry).sort("entry", "pick")
        picks = steps.group_by("entry", maintain_order=True).agg(picks="pick")["picks"]
    basket = lines["day"][first_line], lines["receipt"][first_line]
    names = groups["subcategory"][own_group], groups["category"][own_group]
    return pl.DataFrame([*basket, *names, sums(lines["units"]), sums(lines["sales"]), picks])


def _rows_by_basket(lines: pl.DataFrame) -> tuple[Ints, Ints]:
    """Where each basket starts and the last one ends, in the rows as ordered by day and receipt; and those rows."""
    runs = run_starts(lines["receipt"])
    receipts = lines["receipt"].to_numpy()[runs]
    days = filled(lines["day"][runs].cast(pl.Int64), _DAY_BEFORE_ALL) - _DAY_BEFORE_ALL
    order = np.argsort(receipts)
    order = order[sorted_with_order(days[order])[1]]
    sizes = np.diff(runs, append=lines.height)[order]
    starts = (np.cumsum(sizes) - sizes)[starts_a_run(receipts[order])]
    return np.append(starts, lines.height), rows_of_runs(runs[order], sizes)


def unknown_products(lines: pl.DataFrame) -> pl.DataFrame:
    """``product``, ``lines`` and ``sales`` of the products on these lines, by sales."""
    if lines.is_empty():
        return pl.DataFrame(schema={"product": pl.String, "lines": pl.Int64, "sales": pl.Float64})
    sales = pl.when(pl.col("sales").count() > 0).then(pl.sum("sales").round(DECIMALS))
    products = lines.group_by("product_key").agg(pl.min("product"), sales, lines=pl.len())
    products = products.select("product", pl.col("lines").cast(pl.Int64), "sales")
    return products.sort("sales", "lines", "product", descending=[True, True, False], nulls_last=True)
