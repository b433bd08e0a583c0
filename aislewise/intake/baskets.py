"""From kept lines to baskets."""

import polars as pl

from aislewise.intake.catalogue import Catalogue
from aislewise.intake.lines import DECIMALS


def group_lines(lines: pl.DataFrame, catalogue: Catalogue) -> pl.DataFrame:
    """One row per receipt and subcategory, from lines that have the catalogue's ``group``."""
    ordered = "pick" in lines.columns and lines["pick"].null_count() == 0
    entries = (
        lines.lazy()
        .group_by("receipt", "group")
        .agg(pl.first("day"), pl.sum("units"), _sales(lines), *([pl.col("pick").sort()] if ordered else []))
        .sort("day", "receipt", "group")
        .collect()
    )
    return entries.select(
        "day",
        "receipt",
        *(catalogue.groups[level].gather(entries["group"]) for level in ("subcategory", "category")),
        pl.col("units", "sales").round(DECIMALS),
        picks=pl.col("pick") if ordered else pl.lit(None, pl.List(pl.Int64)),
    )


def unknown_products(lines: pl.DataFrame) -> pl.DataFrame:
    """``product``, ``lines`` and ``sales`` of the products on these lines, by sales."""
    products = lines.group_by("product_key").agg(pl.min("product"), _sales(lines).round(DECIMALS), lines=pl.len())
    products = products.select("product", pl.col("lines").cast(pl.Int64), "sales")
    return products.sort("sales", "lines", "product", descending=[True, True, False], nulls_last=True)


def _sales(lines: pl.DataFrame) -> pl.Expr:
    """The sum of no amounts is unknown, not 0."""
    return (
        pl.when(pl.col("sales").count() > 0).then(pl.sum("sales")) if lines["sales"].null_count() else pl.sum("sales")
    )
