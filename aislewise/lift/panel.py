"""Sales by store and day or week, as a grid."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

import numpy as np
import polars as pl

from aislewise.arrays import Floats, Ints
from aislewise.errors import InputError
from aislewise.names import folded

Cells = tuple[Ints, Floats]
"""Positions in the flattened grid, each at most once, and the sales there."""


@dataclass(frozen=True, eq=False)
class Panel:
    """A row for each store and a column for each period, which is a day or a week."""

    stores: list[str]
    first_day: date
    """The first day of the first period."""
    period_days: int
    """1 or 7."""
    sales: Floats
    """NaN where nothing was sold or nothing was reported."""
    by_category: dict[str, Cells]
    baskets: Floats | None = None

    @classmethod
    def of(cls, frame: pl.DataFrame, period_days: int = 1, baskets: pl.DataFrame | None = None) -> "Panel":
        """From ``store``, ``day``, ``sales`` and perhaps ``category``. ``day`` is the first of its period.

        Sales in no category count in the store's total. ``baskets`` has ``store``, ``day`` and ``baskets``.
        """
        frame = frame.drop_nulls(["store", "day", "sales"])
        if not (frame["sales"] > 0).any():
            raise InputError("there are no dated sales", remedy="Give sales with their store, date and amount")
        stores = sorted(frame["store"].unique(), key=lambda store: (len(store), store))
        first, last = frame.select(first=pl.min("day"), last=pl.max("day")).row(0)
        shape = len(stores), (last - first).days // period_days + 1
        row = pl.col("store").cast(pl.Enum(stores)).to_physical().cast(pl.Int64)
        cell = row * shape[1] + (pl.col("day") - first).dt.total_days() // period_days

        def grid(rows: pl.DataFrame, column: str) -> Floats:
            cells, values = rows.select(cell, pl.col(column).cast(pl.Float64))
            sums = np.bincount(cells.to_numpy(), values.to_numpy(), shape[0] * shape[1]).reshape(shape)
            return np.where(sums > 0, sums, np.nan)

        by_category = {}
        if "category" in frame.columns:
            sums = frame.drop_nulls("category").group_by("category", cell.alias("cell")).agg(pl.sum("sales"))
            for (name,), part in sorted(sums.partition_by("category", as_dict=True).items()):
                by_category[str(name)] = part["cell"].to_numpy(), part["sales"].cast(pl.Float64).to_numpy()
        if baskets is not None:
            baskets = baskets.drop_nulls().filter(pl.col("store").is_in(stores), pl.col("day").is_between(first, last))
        counts = None if baskets is None or baskets.is_empty() else grid(baskets, "baskets")
        return cls(stores, first, period_days, grid(frame, "sales"), by_category, counts)

    @property
    def periods_a_week(self) -> int:
        return 7 // self.period_days

    @cached_property
    def row_of(self) -> dict[str, int]:
        return {store: row for row, store in enumerate(self.stores)}

    def period_from(self, day: date) -> int:
        """The first period that begins on or after ``day``. It may lie outside the grid."""
        return -((self.first_day - day).days // self.period_days)

    def period_of(self, day: date) -> int:
        """The period that holds ``day``."""
        return (day - self.first_day).days // self.period_days

    def day_of(self, period: int) -> date:
        return self.first_day + timedelta(period * self.period_days)

    @cached_property
    def periods_reported(self) -> int:
        """How far the chain's data reaches, so that a few early or misdated rows do not end a pilot.

        A period is in once half as many stores have reported as in the four weeks before. The next two days may be
        holidays, so any report will do for them, and weekdays on which nearly all are shut need none.
        """
        counts, week = np.isfinite(self.sales).sum(axis=0), self.periods_a_week

        def usual(period: int) -> float:
            earlier = [counts[p] for p in range(period - 4 * week, period, week) if 0 <= p < len(counts)]
            return float(np.median(earlier or [0]))

        reported = (int(p) for p in np.flatnonzero(counts)[::-1] if 0 < usual(p) <= 2 * counts[p])
        end = next(reported, len(counts) - 1) + 1
        if self.period_days == 1:
            end += len(np.trim_zeros(counts[end : end + 2], "b"))
        fullest = max(usual(period) for period in range(end, end + week))
        return next((period for period in range(end, end + week) if usual(period) >= fullest / 10), end)

    @property
    def last_day(self) -> date:
        return self.day_of(self.periods_reported) - timedelta(1)

    def sales_of(self, categories: Iterable[str]) -> Floats:
        """The grid of these categories' sales, whatever their letter case. It is 0 where they have no row."""
        wanted, total = set(map(folded, categories)), np.zeros(self.sales.size)
        for name, (cells, sales) in self.by_category.items():
            if folded(name) in wanted:
                total[cells] += sales
        return total.reshape(self.sales.shape)
