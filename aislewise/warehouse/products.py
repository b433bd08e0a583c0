"""The products that the logs name, and how many lines the catalogue does not know."""

import polars as pl

from aislewise.files import digest
from aislewise.intake.catalogue import Exclusions
from aislewise.intake.products import PRODUCT_COLUMNS
from aislewise.warehouse.catalogue import catalogue_of
from aislewise.warehouse.manifest import Manifest
from aislewise.warehouse.storage import INDEX, Stored, get_frame, put_frame
from aislewise.workspace import Workspace


def count_products(ws: Workspace, manifest: Manifest, earlier: Manifest, exclusions: Exclusions) -> None:
    """Fills in the ``manifest``'s products and its months' counts, reading only what differs from ``earlier``."""
    tallies, earlier_tallies = ([month.products for month in one.months.values()] for one in (manifest, earlier))
    if tallies:
        unchanged = tallies[:-1] == earlier_tallies[:-1]
        manifest.older_products = earlier.older_products if unchanged else _latest(ws, "older-products", tallies[:-1])
        manifest.products = _latest(ws, "products", [*filter(None, [manifest.older_products]), tallies[-1]])
    catalogue = catalogue_of(ws, manifest)
    manifest.known = catalogue.fingerprint
    recount = (manifest.known, manifest.catalogue) != (earlier.known, earlier.catalogue)
    for month in manifest.months.values():
        if recount or month.products not in earlier_tallies:
            products = get_frame(ws.warehouse, month.products)
            month.exclusions = touching(exclusions, products)
            month.unknown = int(products["lines"].filter(catalogue.groups_of(products["product_key"]) < 0).sum())


def touching(exclusions: Exclusions, products: pl.DataFrame) -> str:
    """A fingerprint of the exclusions, as far as they bear on these products."""
    excluded = exclusions.products.join(products, "product_key", how="semi").sort("product_key")
    return digest(exclusions.names, excluded.rows())


def _latest(ws: Workspace, stem: str, tallies: list[Stored]) -> Stored | None:
    if not tallies:
        return None
    sold = pl.concat(get_frame(ws.warehouse, tally) for tally in tallies).filter(pl.col("lines") > 0)
    latest = sold.group_by("product_key").agg(pl.col(PRODUCT_COLUMNS).last(ignore_nulls=True), pl.sum("lines"))
    return put_frame(ws.warehouse, f"{INDEX}/{stem}", latest.select(sold.columns).sort("product_key"))
