"""One store's baskets in a window."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import polars as pl

from aislewise.intake.baskets import group_lines, unknown_products
from aislewise.warehouse.catalogue import catalogue_of
from aislewise.warehouse.holdings import fingerprint_of, in_window, is_in_window
from aislewise.warehouse.manifest import Manifest, snapshot
from aislewise.warehouse.parts import PART_SCHEMA, rows_of_store
from aislewise.warehouse.storage import Stored, get
from aislewise.workspace import Workspace

_COLUMNS = ["day", "receipt", "product_key", "units", "sales"]
_NO_LINES = PART_SCHEMA.to_frame().select("product_key", "product", "sales")


@dataclass(frozen=True, eq=False)
class StoreBaskets:
    frame: pl.DataFrame
    """One row per receipt and subcategory, sorted by day, receipt and subcategory."""
    hierarchy: dict[str, list[str]]
    fingerprint: str
    lines: int
    """The kept lines in the window, those of unknown products among them."""
    unknown: pl.DataFrame
    """``product``, ``lines`` and ``sales`` of the products that are in no subcategory, by sales."""
    unknown_share: float
    """Of sales, or of lines where the log has no amounts."""


def store_baskets(ws: Workspace, store: str, first: date | None = None, last: date | None = None) -> StoreBaskets:
    def read(manifest: Manifest) -> StoreBaskets:
        catalogue = catalogue_of(ws, manifest)
        hierarchy = catalogue.hierarchy  # refuses more groups than `group_lines` is made for
        days, kept = _kept_lines(ws, manifest, store, first, last)
        lines = kept.select(*_COLUMNS, *(["pick"] if ws.settings.intake.pick_order else [])).collect().rechunk()
        groups = catalogue.groups_of(lines["product_key"])
        known, unknown = lines, _NO_LINES
        if (strange := groups < 0).any():
            known, unknown = lines.filter(~strange), kept.select(_NO_LINES.columns).collect().filter(strange)
            groups = groups[~strange]
        total = float(lines["sales"].sum())
        return StoreBaskets(
            group_lines(known, groups, catalogue),
            hierarchy,
            fingerprint_of([day["lines"] for day in days], [day["mark"] for day in days]),
            lines.height,
            unknown_products(unknown),
            round(float(unknown["sales"].sum()) / total if total else unknown.height / max(1, lines.height), 9),
        )

    return snapshot(ws, read)


def sold_products(ws: Workspace, store: str, first: date | None = None, last: date | None = None) -> pl.Series:
    """The ``product_key`` of each product on the store's kept lines in the window."""

    def read(manifest: Manifest) -> pl.Series:
        return _kept_lines(ws, manifest, store, first, last)[1].select("product_key").unique().collect().to_series()

    return snapshot(ws, read)


def _kept_lines(
    ws: Workspace, manifest: Manifest, store: str, first: date | None, last: date | None
) -> tuple[list[dict[str, Any]], pl.LazyFrame]:
    """With what the months' indexes say of their days."""
    indexes = [manifest.months[month].index for month in manifest.months_in(first, last)]
    rows = rows_of_store(ws.warehouse, indexes, store)
    days = [day for row in rows for day in row["days"] or () if is_in_window(day["day"], first, last)]
    parts = [get(ws.warehouse, Stored(row["name"], row["size"], row["checksum"])) for row in rows]
    source = pl.scan_parquet(parts) if parts else PART_SCHEMA.to_frame().lazy()
    return days, source.filter(pl.col("reason").is_null() & in_window(first, last))
