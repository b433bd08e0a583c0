"""Rewriting the parts of a month that a delivery touches."""

import glob
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import polars as pl

from aislewise.database import query
from aislewise.intake.lines import DESCRIPTIONS
from aislewise.warehouse.manifest import Conflict, Month
from aislewise.warehouse.parts import INDEX_SCHEMA, PartWriter, files_of
from aislewise.warehouse.report import merged
from aislewise.warehouse.staging import Staging
from aislewise.warehouse.storage import INDEX, get, get_frame, put_frame

WRITERS = 4


def rewrite_month(
    month: str, index: pl.DataFrame, stores: set[str], dropped: set[int], staging: Staging, writer: PartWriter
) -> Month | None:
    """The parts of ``stores`` lose the lines of ``dropped`` exports and gain the staged ones. None if none is left."""
    earlier = dict(zip(index["store"], files_of(index), strict=True))
    gone = pl.Series(sorted(dropped), dtype=pl.UInt64).implode()

    def rewrite(store: str) -> dict[str, Any] | None:
        pieces = staging.take((month, store))
        if store in earlier:
            pieces.insert(0, get_frame(writer.folder, earlier[store]).filter(~pl.col("export").is_in(gone)))
        return writer.write(month, store, pieces) if sum(map(len, pieces)) else None

    with ThreadPoolExecutor(WRITERS) as pool:
        rows = [row for row in pool.map(rewrite, sorted(stores)) if row]
    untouched = index.filter(~pl.col("store").is_in(list(stores)))
    for stored in files_of(untouched):
        get(writer.folder, stored)  # DuckDB is about to read them, and checks no sums
    index = pl.concat([untouched, pl.DataFrame(rows, INDEX_SCHEMA)]).sort("store")
    return _summary(writer.folder, month, index) if index.height else None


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
