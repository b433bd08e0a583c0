"""A store's baskets as arrays, and their split into fitting and held-out periods."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any, Literal

import numpy as np
import polars as pl

from aislewise.arrays import SPREAD, Bools, Floats, Ints
from aislewise.errors import InputError, suggest
from aislewise.intake.gaps import day_shares
from aislewise.intake.keys import few_distinct
from aislewise.intake.runs import filled, for_each_row, ranked_runs, sorted_with_order, starts_a_run

Level = Literal["category", "subcategory"]
LEVELS: tuple[Level, ...] = ("category", "subcategory")

HELD_OUT_EVERY = 3
"""Coprime with 7, so that each weekday is held out equally often."""
FEWEST_DAYS = 15
"""With fewer days than this, baskets are dealt into `FOLDS` periods by their receipt."""
FOLDS = 90


def day_number(day: date) -> int:
    """As `Baskets.day` counts it."""
    return (day - date(1970, 1, 1)).days


def is_split_by_day(frame: pl.DataFrame) -> bool:
    return _are_enough(frame["day"], frame["day"].n_unique())


def _are_enough(days: pl.Series, distinct: int) -> bool:
    return days.null_count() == 0 and distinct >= FEWEST_DAYS


def with_periods(frame: pl.DataFrame) -> pl.DataFrame:
    """Adds ``period``, the unit that is resampled, and ``held_out``.

    Both follow from the date or the receipt alone. A day that is held out tonight was held out every night, so a
    standing proposal is never measured on a day that it was fitted to.
    """
    period, held_out = _periods(frame["day"], frame["receipt"], is_split_by_day(frame))
    return frame.with_columns(period=period, held_out=held_out)


def _periods(days: pl.Series, receipts: pl.Series, by_day: bool) -> tuple[Ints, Bools]:
    """Each row's, and whether it is held out."""
    if by_day:
        period = days.cast(pl.Int64).to_numpy()
    else:
        period = (receipts.to_numpy().astype(np.uint64) * SPREAD >> np.uint64(33)).astype(np.int64) % FOLDS
    return period, period % HELD_OUT_EVERY == 0


@dataclass(frozen=True, eq=False)
class Baskets:
    """Basket ``b`` holds the entries ``start[b]:start[b + 1]``, one for each subcategory in it."""

    subcategories: tuple[str, ...]
    categories: tuple[str, ...]
    parent: Ints
    """The category of each subcategory."""
    start: Ints
    item: Ints
    """The subcategory of each entry."""
    units: Floats
    sales: Floats | None
    period: Ints
    """Of each basket, from 0."""
    held_out: Bools
    """Of each basket."""
    days_per_period: float
    wholeness: Floats
    """Of each period: 1, or less where days have a fraction of their usual receipts."""
    picks: pl.Series | None = None
    """The positions in the true pick order at which each entry was picked, where the log has one."""
    day: Ints | None = None
    """Of each basket, counted from 1970, where the log has dates."""

    @classmethod
    def of(cls, frame: pl.DataFrame, hierarchy: dict[str, list[str]]) -> "Baskets":
        """From rows of the ``baskets`` asset. ``hierarchy`` lists each category's subcategories, sold or not."""
        subcategories = tuple(name for names in hierarchy.values() for name in names)
        place = {name: i for i, name in enumerate(subcategories)}
        names, codes = few_distinct(frame["subcategory"].cast(pl.String))
        item = np.array([place[name] for name in names], np.int64)[codes]
        (runs, rank), bits = ranked_runs(frame["receipt"]), len(subcategories).bit_length()
        key, order = sorted_with_order(for_each_row(rank << bits, runs, frame.height) | item)
        first = np.flatnonzero(starts_a_run(key >> bits))
        heads = order[first]
        days, sales = frame["day"][heads], frame["sales"]
        dates, counts = np.unique(days.drop_nulls().cast(pl.Int32).to_numpy(), return_counts=True)
        if "period" in frame.columns:
            period, held_out = frame["period"].to_numpy()[heads], frame["held_out"][heads].to_numpy()
        else:
            period, held_out = _periods(days, frame["receipt"][heads], _are_enough(days, len(dates)))
        periods, period = np.unique(period, return_inverse=True)
        ordered = "picks" in frame.columns and frame["picks"].null_count() == 0
        day = None if days.null_count() else days.cast(pl.Int64).to_numpy()
        shares = day_shares(dict(zip(dates.astype("datetime64[D]").tolist(), counts.tolist(), strict=True)))
        by_day = day is not None and np.array_equal(periods[period], day)
        wholeness = np.array([shares[one] for one in sorted(shares)] or [1.0])
        return cls(
            subcategories,
            tuple(hierarchy),
            np.repeat(np.arange(len(hierarchy)), [len(names) for names in hierarchy.values()]),
            np.r_[first, frame.height],
            key & (1 << bits) - 1,
            frame["units"].cast(pl.Float64).to_numpy()[order],
            None if sales.null_count() == frame.height else filled(sales.cast(pl.Float64), 0)[order],
            period,
            held_out,
            max(1, len(shares) + days.has_nulls()) / max(1, len(periods)),
            wholeness if by_day and shares else np.full(len(periods), wholeness.mean()),
            frame["picks"].gather(order) if ordered else None,
            day,
        )

    def __len__(self) -> int:
        return len(self.period)

    @cached_property
    def periods(self) -> int:
        return int(self.period.max(initial=-1)) + 1

    @cached_property
    def basket(self) -> Ints:
        """The basket of each entry."""
        return np.repeat(np.arange(len(self)), np.diff(self.start))

    @property
    def hierarchy(self) -> dict[str, list[str]]:
        return {
            c: [self.subcategories[s] for s in np.flatnonzero(self.parent == i)] for i, c in enumerate(self.categories)
        }

    def names(self, level: Level) -> tuple[str, ...]:
        return self.categories if level == "category" else self.subcategories

    def groups(self, level: Level) -> Ints:
        """The category or subcategory of each entry."""
        return self.parent[self.item] if level == "category" else self.item

    def level_of(self, names: tuple[str, ...]) -> Level:
        """The level that has all of ``names``, categories first."""
        unknown = {level: [name for name in names if name not in set(self.names(level))] for level in LEVELS}
        level = min(LEVELS, key=lambda level: len(unknown[level]))
        if unknown[level]:
            name = unknown[level][0]
            raise InputError(f"{name!r} is no {level} of the products", remedy=suggest(name, self.names(level)))
        return level

    def incidence(self, level: Level) -> Any:
        """A sparse matrix of baskets by groups: how many subcategories of the group the basket holds."""
        from scipy import sparse

        entries = np.ones(len(self.item)), (self.basket, self.groups(level))
        return sparse.csr_array(entries, shape=(len(self), len(self.names(level))))

    def select(self, chosen: Bools) -> "Baskets":
        """Only the ``chosen`` baskets, with their periods numbered afresh."""
        entries = chosen[self.basket]
        return replace(
            self,
            start=np.r_[0, np.cumsum(np.diff(self.start)[chosen])],
            item=self.item[entries],
            units=self.units[entries],
            sales=None if self.sales is None else self.sales[entries],
            period=np.unique(self.period[chosen], return_inverse=True)[1],
            wholeness=self.wholeness[np.unique(self.period[chosen])],
            held_out=self.held_out[chosen],
            picks=None if self.picks is None else self.picks.filter(entries),
            day=None if self.day is None else self.day[chosen],
        )
