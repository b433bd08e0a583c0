"""One log read whole, with no workspace: what `inspect` and `rules` show."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import polars as pl

from aislewise.errors import listing
from aislewise.intake.baskets import unknown_products
from aislewise.intake.catalogue import Catalogue, Exclusions, commonest
from aislewise.intake.doubts import Doubt, store_spelling_doubts
from aislewise.intake.export import Export
from aislewise.intake.keys import product_keys, spaced
from aislewise.intake.lines import DECIMALS, DESCRIPTIONS, LINE_SCHEMA
from aislewise.intake.settle import settle
from aislewise.settings import Settings

_PLACEHOLDERS = ["none", "null", "na", "n/a", "unknown", "total", "subtotal", "-"]


@dataclass(frozen=True, eq=False)
class Log:
    export: Export
    lines: pl.DataFrame
    """Every line read, with ``reason`` where it is set aside."""
    listed: pl.DataFrame | None
    """The products file."""
    notes: list[str]
    advice: str = ""
    """What the newer reading would change, where a workspace keeps the older."""

    @classmethod
    def read(cls, path: Path, settings: Settings, listed: pl.DataFrame | None = None) -> "Log":
        export = Export(path, settings)
        lines = pl.concat([LINE_SCHEMA.to_frame(), *export.lines()], how="diagonal")
        if by_name := matched_by_name(export, lines, listed):
            return cls.read(path, by_name, listed)
        exclusions = Exclusions.of(settings.intake.exclude, listed)
        lines, disagreements = settle(lines.with_columns(rank=pl.col("sheet").cast(pl.Int64)), exclusions)
        names = [reader.arrangement.sheet.name for reader in export.readers]
        conflicts = [
            f"{names[d.winner]} and {names[d.loser]} disagree about {d.receipts:,} receipts, such as {d.example}. "
            "The former counts."
            for d in disagreements
        ]
        sold = lines["product"].filter(lines["reason"].is_null()).unique()
        return cls(export, lines, listed, [*export.notes, *conflicts, *placeholder_notes(sold)])

    @property
    def doubts(self) -> list[Doubt]:
        stores = (store for reader in self.export.readers for store in reader.receipts.stores)
        advice = [Doubt(self.advice)] if self.advice else []
        return advice + self.export.doubts + store_spelling_doubts(stores, self.export.settings.formats)

    def receipts(self, count: int) -> pl.DataFrame:
        """The kept lines of ``count`` receipts from all over the log, if possible those of several lines."""
        sizes = self.kept("receipt").group_by("receipt", maintain_order=True).len()
        several = sizes.filter(pl.col("len") > 1)
        keys = (several if several.height >= count else sizes)["receipt"]
        chosen = keys.gather(sorted({i * (len(keys) - 1) // (count - 1) for i in range(count) if len(keys)}))
        return self.lines.filter(pl.col("receipt").is_in(chosen.implode()) & pl.col("reason").is_null())

    def kept(self, *columns: str) -> pl.DataFrame:
        return self.lines.select(columns).filter(self.lines["reason"].is_null())

    @cached_property
    def products(self) -> pl.DataFrame:
        groups = [column for column in DESCRIPTIONS if self.lines[column].count()]
        lines = self.kept("day", "product_key", "product", *groups)
        return described(lines.sort("day", maintain_order=True) if set(groups) - {"name"} else lines)

    @cached_property
    def catalogue(self) -> Catalogue:
        return Catalogue.of(self.listed, self.products)

    @cached_property
    def unknown(self) -> pl.DataFrame:
        return unknown_products(
            self.kept("product_key", "product", "sales").join(self.catalogue.group_of, "product_key", how="anti")
        )

    def summary(self) -> dict[str, Any]:
        counts = self.lines["reason"].drop_nulls().value_counts().sort("count", "reason", descending=[True, False])
        days, sales = (
            self.kept("day").select(first=pl.min("day"), last=pl.max("day")).row(0),
            self.kept("sales")["sales"],
        )
        return {
            "lines_read": self.lines.height,
            "lines_kept": len(sales),
            "set_aside": dict(counts.rows()),
            "baskets": self.kept("receipt").n_unique(),
            "products": self.kept("product_key").n_unique(),
            "stores": self.kept("store")["store"].unique().sort().to_list(),
            "first_day": days[0] and days[0].isoformat(),
            "last_day": days[1] and days[1].isoformat(),
            "sales": round(float(sales.sum()), DECIMALS) if sales.count() else None,
            "doubts": list(map(str, self.doubts)),
        }

    def set_aside(self) -> pl.DataFrame:
        names = dict(enumerate(reader.arrangement.sheet.name for reader in self.export.readers))
        sheet = [pl.col("sheet").replace_strict(names, return_dtype=pl.String)] if any(names.values()) else []
        receipt = pl.col("number").alias("receipt")
        aside = self.lines.filter(pl.col("reason").is_not_null())
        return aside.select(*sheet, "line", "reason", "store", "day", receipt, "product", "units", "sales")

    def items(self, level: str) -> pl.DataFrame:
        """``receipt`` and the ``level``: product, subcategory or category. Unknown products are in no group."""
        if level != "product":
            groups = self.catalogue.products.select("product_key", level)
            return self.kept("receipt", "product_key").join(groups, "product_key", maintain_order="left")
        names = self.products.select("product_key", "product")
        return self.kept("receipt", "product_key").join(names, "product_key", maintain_order="left")

    def names(self) -> dict[str, str]:
        """The products' names, where the log or the products file gives one beside the id."""
        given = self.products.join(self.catalogue.products, "product_key", how="left")
        return dict(given.select("product", pl.coalesce("name_right", "name")).drop_nulls().rows())


def described(lines: pl.DataFrame) -> pl.DataFrame:
    """One row a product: its usual spelling, and the last name and groups that these rows give it."""
    products = lines.group_by("product_key", "product").len()
    products = products.select("product_key", commonest(products, "product", "product_key")).unique("product_key")
    last = lines.group_by("product_key").agg(
        pl.col(column).last(ignore_nulls=True) if column in lines.columns else pl.lit(None, pl.String).alias(column)
        for column in DESCRIPTIONS
    )
    return products.with_columns(spaced(products["product"])).join(last, "product_key").sort("product_key")


def matched_by_name(export: Export, lines: pl.DataFrame, listed: pl.DataFrame | None) -> Settings | None:
    """Other settings, if the products file knows the log's names and not its ids."""
    column = export.readers[0].arrangement.names.get("name") if export.readers else None
    if listed is None or not column or export.settings.columns.product:
        return None
    known = Catalogue.of(listed, None).products["product_key"].implode()
    products = lines.unique("product_key")
    if product_keys(products["name"]).is_in(known).sum() <= 2 * products["product_key"].is_in(known).sum():
        return None
    return export.settings.with_keys("columns", product=column)


def placeholder_notes(products: pl.Series) -> list[str]:
    found = products.filter(products.str.to_lowercase().is_in(_PLACEHOLDERS)).sort()
    remedy = "If it is none, list it under [intake.exclude], or pass --exclude"
    return [f"{listing(found)} counts as a product. {remedy}."] if len(found) else []
