"""What the warehouse holds for each store, from the indexes alone."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import polars as pl

from aislewise.files import digest
from aislewise.intake.lines import DECIMALS
from aislewise.warehouse.manifest import snapshot
from aislewise.warehouse.months import entries
from aislewise.warehouse.parts import INDEX_SCHEMA, read_index
from aislewise.workspace import Workspace


@dataclass(frozen=True)
class Holding:
    """All that is held of one store. Products that the catalogue lacks were sold too, and count here."""

    baskets: int
    sales: float | None
    first_day: date | None
    last_day: date | None


@dataclass(frozen=True, eq=False)
class Holdings:
    by_day: pl.DataFrame
    """``store``, ``day``, ``lines``, ``baskets``, ``sales`` and ``mark``, for each day with sales, sorted by store."""

    @classmethod
    def of(cls, indexes: list[pl.DataFrame]) -> "Holdings":
        index = pl.concat([INDEX_SCHEMA.to_frame(), *indexes]).select("store", "days")
        return cls(entries(index.sort("store", maintain_order=True), "days"))

    @cached_property
    def stores(self) -> dict[str, Holding]:
        sales = pl.when(pl.col("sales").count() > 0).then(pl.sum("sales").round(DECIMALS))
        totals = self.by_day.group_by("store").agg(pl.sum("baskets"), sales, first=pl.min("day"), last=pl.max("day"))
        return {store: Holding(*rest) for store, *rest in totals.sort("store").iter_rows()}

    @cached_property
    def last_day(self) -> date | None:
        return max((holding.last_day for holding in self.stores.values() if holding.last_day), default=None)

    def fingerprint(self, store: str, first: date | None = None, last: date | None = None) -> str:
        """Of the kept lines in the window, whichever files they came in."""
        days = self._window(store, first, last)
        return fingerprint_of(days["lines"].to_list(), days["mark"].to_list())

    def days(self, store: str, first: date | None = None, last: date | None = None) -> tuple[date | None, date | None]:
        """The first and last days with sales in the window."""
        days = self._window(store, first, last)["day"].drop_nulls()
        return (days[0], days[-1]) if len(days) else (None, None)

    def baskets(self, store: str, first: date | None = None, last: date | None = None) -> int:
        return int(self._window(store, first, last)["baskets"].sum())

    def receipts_by_day(self, store: str) -> dict[date, int]:
        days = self.by_day.slice(*self._spans.get(store, (0, 0)))
        return {day: count for day, count in zip(days["day"].to_list(), days["baskets"].to_list(), strict=True) if day}

    @cached_property
    def _spans(self) -> dict[str, tuple[int, int]]:
        spans = self.by_day.with_row_index().group_by("store").agg(pl.min("index"), pl.len())
        return {store: (start, length) for store, start, length in spans.iter_rows()}

    def _window(self, store: str, first: date | None, last: date | None) -> pl.DataFrame:
        return self.by_day.slice(*self._spans.get(store, (0, 0))).filter(in_window(first, last))


def fingerprint_of(lines: list[int], marks: list[int]) -> str:
    """Of the kept lines on some of a store's days, from each day's count and mark."""
    return digest(sum(lines), sum(marks) % 2**64)


def in_window(first: date | None, last: date | None) -> pl.Expr:
    """Both ends count, and undated lines are in every window."""
    return pl.col("day").is_between(first or date.min, last or date.max).fill_null(True)


def is_in_window(day: date | None, first: date | None, last: date | None) -> bool:
    """`in_window` for one day."""
    return day is None or (first or date.min) <= day <= (last or date.max)


def holdings(ws: Workspace) -> Holdings:
    return snapshot(
        ws, lambda manifest: Holdings.of([read_index(ws.warehouse, month.index) for month in manifest.months.values()])
    )
