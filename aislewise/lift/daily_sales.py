"""Daily sales by store and category, over all that a workspace holds."""

import glob
from contextlib import suppress
from pathlib import Path

import polars as pl

from aislewise.database import Columns, query_arrays
from aislewise.errors import InputError
from aislewise.files import atomic, digest
from aislewise.intake.lines import DECIMALS
from aislewise.lift.panel import Panel
from aislewise.warehouse import holdings
from aislewise.warehouse.catalogue import catalogue_of
from aislewise.warehouse.manifest import UNDATED, Manifest, snapshot
from aislewise.warehouse.parts import files_of, read_index
from aislewise.warehouse.storage import DamagedWarehouse, damaged
from aislewise.workspace import Workspace

SCHEMA = pl.Schema({"store": pl.String(), "day": pl.Date(), "category": pl.String(), "sales": pl.Float64()})


def daily_sales(ws: Workspace, kept: Path | None = None) -> pl.DataFrame:
    """One row per store, day and category with sales, in that order. ``category`` is null for unknown products.

    Lines that are set aside, undated or without an amount do not count. Months are ``kept`` in that folder, if one
    is given, so that only those that changed are summed again.
    """

    def read(manifest: Manifest) -> pl.DataFrame:
        known = catalogue_of(ws, manifest)
        products = known.products
        names = products["category"].unique().sort()
        catalogue = {
            "product_key": products["product_key"].to_numpy(),
            "category": names.search_sorted(products["category"]).cast(pl.Int64).to_numpy(),
        }
        labels = pl.concat([names, pl.Series([None], dtype=pl.String)])  # -1 is the last

        def summed(name: str) -> pl.DataFrame:
            index = read_index(ws.warehouse, manifest.months[name].index)
            sums = _month(ws.warehouse, index, catalogue)
            columns = index["store"].gather(sums["part"]), sums["day"], labels.gather(sums["category"]), sums["sales"]
            return pl.DataFrame(dict(zip(SCHEMA, columns, strict=True))).cast(SCHEMA)

        def month(name: str) -> pl.DataFrame:
            if kept is None:
                return summed(name)
            path = kept / f"{name}-{digest(manifest.months[name].model_dump(), known.fingerprint)}.parquet"
            with suppress(OSError, pl.exceptions.PolarsError):
                return pl.read_parquet(path, glob=False, hive_partitioning=False)
            for old in kept.glob(f"{name}-*.parquet"):
                old.unlink(missing_ok=True)
            with atomic(path) as scratch:
                (frame := summed(name)).write_parquet(scratch)
            return frame

        months = [SCHEMA.to_frame(), *map(month, manifest.months.keys() - {UNDATED})]
        return pl.concat(months).sort("store", "day", "category")

    return snapshot(ws, read)


def workspace_panel(ws: Workspace, sales: pl.DataFrame | None = None) -> Panel:
    """With each day's baskets. ``sales`` is `daily_sales`, if that is at hand."""
    sales = daily_sales(ws) if sales is None else sales
    if not (sales["sales"] > 0).any():
        remedy = "Put logs with dates and amounts in the inbox, and take them in with `aislewise run`"
        raise InputError("the warehouse holds no dated sales", file=ws.root, remedy=remedy)
    return Panel.of(sales, baskets=holdings(ws).by_day.select("store", "day", "baskets"))


def _month(folder: Path, index: pl.DataFrame, catalogue: Columns) -> pl.DataFrame:
    import duckdb

    def check() -> None:
        for name in sorted(damaged(folder, files_of(index))):
            raise DamagedWarehouse(file=folder / name)

    check()  # DuckDB checks no sums
    files = [glob.escape(str(folder / name)) for name in index["name"]]
    try:
        return pl.DataFrame(query_arrays("daily_sales", {"catalogue": catalogue}, files=files, decimals=DECIMALS))
    except duckdb.Error:
        check()  # a commit may have taken a part away since
        raise
