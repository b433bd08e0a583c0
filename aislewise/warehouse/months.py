"""Rewriting the parts that a delivery touches."""

import glob
from concurrent.futures import ThreadPoolExecutor
from itertools import accumulate, groupby
from pathlib import Path

import polars as pl

from aislewise.database import query
from aislewise.intake.lines import DESCRIPTIONS
from aislewise.intake.spellings import Tally
from aislewise.machine import cores
from aislewise.warehouse.manifest import Conflict, Month
from aislewise.warehouse.part_writer import PartWriter
from aislewise.warehouse.parts import INDEX_SCHEMA, Written, files_of, index_of
from aislewise.warehouse.report import merged
from aislewise.warehouse.staging import Staging
from aislewise.warehouse.storage import INDEX, get, get_frame, put_frame

WRITERS = min(4, 2 * cores())
"""Each waits for the disk a good part of its time."""
BATCH_LINES = 200_000


def rewrite_months(
    due: dict[str, set[str]], indexes: dict[str, pl.DataFrame], dropped: set[int], staging: Staging, writer: PartWriter
) -> dict[str, Month]:
    """The parts of each month's ``due`` stores lose the lines of ``dropped`` exports and gain the staged ones.

    A month with no lines left is left out. Each is summed up while the parts of the next are written.
    """
    months, pool = {}, ThreadPoolExecutor(WRITERS)
    try:
        indexes = {month: indexes.get(month, INDEX_SCHEMA.to_frame()) for month in due}
        rewrites = [_Rewrite(month, indexes[month], due[month], dropped, staging, writer) for month in due]
        written = [pool.map(rewrite.write, rewrite.batches()) for rewrite in rewrites]
        for rewrite, batches in zip(rewrites, written, strict=True):
            index = pl.concat([rewrite.untouched(), index_of([batch for batch in batches if batch])]).sort("store")
            if index.height:
                months[rewrite.month] = _summary(writer.folder, rewrite.month, index, rewrite.tally)
    finally:
        pool.shutdown(cancel_futures=True)
    return months


class _Rewrite:
    """Of one month's due ``stores``. ``index`` is empty for a month that is new."""

    def __init__(
        self, month: str, index: pl.DataFrame, stores: set[str], dropped: set[int], staging: Staging, writer: PartWriter
    ) -> None:
        self.month, self.stores, self.staging, self.writer = month, sorted(stores), staging, writer
        self.index = index
        self.tally = None if self.index.height else Tally(staging.spellings)
        """All of a new month's lines pass through memory, so they are counted there."""
        self._earlier = dict(zip(self.index["store"], files_of(self.index), strict=True))
        self._dropped = pl.Series(sorted(dropped), dtype=pl.UInt64)

    def batches(self) -> list[list[str]]:
        """The stores, in groups of about `BATCH_LINES` lines."""
        held = dict(entries(self.index, "exports").group_by("store").agg(pl.sum("lines")).rows())
        ends = accumulate(held.get(store, 0) + self.staging.size((self.month, store)) for store in self.stores)
        batches = groupby(zip(self.stores, ends, strict=True), lambda pair: pair[1] // BATCH_LINES)
        return [[store for store, _ in batch] for _, batch in batches]

    def write(self, batch: list[str]) -> Written | None:
        """None if these stores have no lines left."""
        held = [
            get_frame(self.writer.folder, self._earlier[store]).with_columns(store=pl.lit(position, pl.Int64))
            for position, store in enumerate(batch)
            if store in self._earlier
        ]
        lines = self.staging.take(self.month, batch)
        if held:
            if len(self._dropped):
                held = [part.filter(~pl.col("export").is_in(self._dropped.implode())) for part in held]
            lines = pl.concat([*held, lines], how="diagonal").sort("store", maintain_order=True).rechunk()
        return self.writer.write(self.month, batch, lines, self.tally) if lines.height else None

    def untouched(self) -> pl.DataFrame:
        """The other stores' rows of the index."""
        rows = self.index.filter(~pl.col("store").is_in(self.stores))
        for stored in files_of(rows):
            get(self.writer.folder, stored)  # DuckDB is about to read them, and checks no sums
        return rows


def entries(index: pl.DataFrame, column: str) -> pl.DataFrame:
    """A row for each entry in a list column of an index, with its ``store``."""
    return index.select("store", column).explode(column).drop_nulls(column).unnest(column)


def _summary(folder: Path, month: str, index: pl.DataFrame, tally: Tally | None) -> Month:
    files = [glob.escape(str(folder / name)) for name in index["name"]]
    products = (tally.products() if tally else query("month_products", files=files)).sort("product_key")
    if index["described"].any():
        products = products.join(query("month_descriptions", files=files), "product_key", how="left")
    else:
        products = products.with_columns(**dict.fromkeys(DESCRIPTIONS, pl.lit(None, pl.String)))
    return Month(
        index=put_frame(folder, f"{INDEX}/{month}", index),
        products=put_frame(folder, f"{INDEX}/{month}-products", products),
        kept=int(entries(index, "days")["lines"].sum()),
        set_aside=dict(entries(index, "set_aside").group_by("reason").agg(pl.sum("lines")).sort("reason").rows()),
        conflicts=merged([Conflict(*row) for row in entries(index, "conflicts").drop("store").iter_rows()]),
    )
