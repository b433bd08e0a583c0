"""Rewriting the parts that a delivery touches."""

import glob
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import accumulate, groupby
from pathlib import Path

import polars as pl

from aislewise.database import query
from aislewise.intake.lines import DESCRIPTIONS
from aislewise.machine import cores
from aislewise.warehouse.manifest import Conflict, Month
from aislewise.warehouse.parts import INDEX_SCHEMA, PartWriter, files_of
from aislewise.warehouse.report import merged
from aislewise.warehouse.staging import Staging
from aislewise.warehouse.storage import INDEX, get, get_frame, put_frame

WRITERS = min(4, cores() + 1)
"""One is mostly waiting for the disk."""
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
        rows = {month: _rewritten(month, indexes[month], due[month], dropped, staging, writer, pool) for month in due}
        for month, stores in due.items():
            untouched = indexes[month].filter(~pl.col("store").is_in(list(stores)))
            for stored in files_of(untouched):
                get(writer.folder, stored)  # DuckDB is about to read them, and checks no sums
            index = pl.concat([untouched, *rows[month]]).sort("store")
            if index.height:
                months[month] = _summary(writer.folder, month, index)
    finally:
        pool.shutdown(cancel_futures=True)
    return months


def _rewritten(
    month: str,
    index: pl.DataFrame,
    stores: set[str],
    dropped: set[int],
    staging: Staging,
    writer: PartWriter,
    pool: ThreadPoolExecutor,
) -> Iterator[pl.DataFrame]:
    """Sets the ``pool`` to work on one month, and gives the new rows of its index as they come."""
    earlier = dict(zip(index["store"], files_of(index), strict=True))
    gone = pl.Series(sorted(dropped), dtype=pl.UInt64).implode()

    def rewrite(batch: list[str]) -> pl.DataFrame:
        held = [
            get_frame(writer.folder, earlier[store]).with_columns(store=pl.lit(position, pl.Int64))
            for position, store in enumerate(batch)
            if store in earlier
        ]
        lines = staging.take(month, batch)
        if held:
            kept = [part.filter(~pl.col("export").is_in(gone)) for part in held] if dropped else held
            lines = pl.concat([*kept, lines], how="diagonal").sort("store", maintain_order=True).rechunk()
        return writer.write(month, batch, lines) if lines.height else INDEX_SCHEMA.to_frame()

    held_lines = dict(entries(index, "exports").group_by("store").agg(pl.sum("lines")).rows())
    sizes = {store: held_lines.get(store, 0) + staging.size((month, store)) for store in sorted(stores)}
    batches = groupby(zip(sizes, accumulate(sizes.values()), strict=True), lambda pair: pair[1] // BATCH_LINES)
    return pool.map(rewrite, [[store for store, _ in batch] for _, batch in batches])


def entries(index: pl.DataFrame, column: str) -> pl.DataFrame:
    """A row for each entry in a list column of an index, with its ``store``."""
    return index.select("store", column).explode(column).drop_nulls(column).unnest(column)


def _summary(folder: Path, month: str, index: pl.DataFrame) -> Month:
    files = [glob.escape(str(folder / name)) for name in index["name"]]
    products = query("month_products", files=files).sort("product_key")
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
