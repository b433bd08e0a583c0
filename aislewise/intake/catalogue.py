"""The product hierarchy, with one spelling and one place for each name."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from aislewise.arrays import Ints
from aislewise.errors import InputError
from aislewise.files import digest
from aislewise.intake.keys import combined, fold, product_keys, spaced, text_keys
from aislewise.intake.products import PRODUCT_COLUMNS
from aislewise.names import folded

GROUPS = 3_000
"""The most subcategories that a layout is made for. Matrices grow with its square."""
_STOPS = ("entrance", "exit")


@dataclass(frozen=True, eq=False)
class Catalogue:
    products: pl.DataFrame
    """``product_key``, ``product``, ``name``, ``subcategory`` and ``category``, with one row for each key."""

    @classmethod
    def of(cls, listed: pl.DataFrame | None, logged: pl.DataFrame | None) -> "Catalogue":
        """From the products file and what the log says of each product, the former first.

        With no hierarchy in either, each product is its own subcategory and category.
        """
        columns = ["product_key", *PRODUCT_COLUMNS]
        parts = [pl.DataFrame(schema={"product_key": pl.UInt64} | dict.fromkeys(PRODUCT_COLUMNS, pl.String))]
        if listed is not None:
            if not has_groups(listed) and not (logged is not None and has_groups(logged)):
                listed = listed.with_columns(subcategory=pl.coalesce("name", "product"))
            # A log may give the product's name where the file has both a number and a name.
            named = listed.drop_nulls("name")
            named = named.with_columns(product_keys(named["name"])).unique("product_key", keep="none")
            parts += [listed.select(columns), named.select(columns)]
        if logged is not None:
            if listed is None and not has_groups(logged):
                logged = logged.with_columns(subcategory=pl.coalesce("name", "product"))
            parts.append(logged.select(columns))
        frame = pl.concat(parts).with_columns(
            subcategory=pl.coalesce("subcategory", "category"), category=pl.coalesce("category", "subcategory")
        )
        frame = frame.drop_nulls("category").unique("product_key", keep="first").sort("product_key")
        return cls(_with_distinct_names(frame))

    @cached_property
    def groups(self) -> pl.DataFrame:
        """Each ``subcategory`` and its ``category``, in alphabetical order."""
        groups = self.products.select("category", "subcategory").unique()
        return groups.sort(pl.col("category").str.to_lowercase(), pl.col("subcategory").str.to_lowercase())

    @cached_property
    def hierarchy(self) -> dict[str, list[str]]:
        if self.groups.height > GROUPS:
            cause = f"the products fall into {self.groups.height:,} subcategories, and the limit is {GROUPS:,}"
            raise InputError(cause, remedy="Give a products file with coarser subcategory and category columns")
        hierarchy: dict[str, list[str]] = {}
        for category, subcategory in self.groups.iter_rows():
            hierarchy.setdefault(category, []).append(subcategory)
        return hierarchy

    @cached_property
    def fingerprint(self) -> str:
        names = (text_keys(self.products[level]) for level in ("subcategory", "category"))
        return digest(int(combined(self.products["product_key"].to_numpy(), *names).sum(dtype=np.uint64)))

    @cached_property
    def group_of(self) -> pl.DataFrame:
        """For each ``product_key``, its row in `groups` as ``group``."""
        return self.products.join(self.groups.with_row_index("group"), on="subcategory").select("product_key", "group")

    def groups_of(self, keys: pl.Series) -> Ints:
        """Each product's row in `groups`, or -1 for one that is not here."""
        index, groups = self._lookup
        found: Ints = groups[index.get_indexer(keys.to_numpy())]
        return found

    @cached_property
    def _lookup(self) -> tuple[Any, Ints]:
        """Unlike a join, an index keeps its hash table from one store to the next."""
        import pandas as pd

        keys, groups = (column.to_numpy() for column in self.group_of)
        index = pd.Index(keys)
        index.get_indexer(keys[:1])  # the table is built on first use, which is not safe across threads
        return index, np.append(groups.astype(np.int64), -1)

    def without(self, exclusions: "Exclusions") -> "Catalogue":
        if not exclusions.names:
            return self
        return Catalogue(self.products.filter(exclusions.reasons(self.products).is_null()))


def has_groups(products: pl.DataFrame) -> bool:
    return bool(products["subcategory"].count() + products["category"].count())


def commonest(frame: pl.DataFrame, spelling: str, key: str) -> pl.Series:
    """For each row, the usual spelling of its key. ``len`` counts each row's uses."""
    uses = frame.group_by(key, spelling).agg(pl.sum("len")).sort("len", spelling, descending=[True, False])
    return frame.select(key).join(uses.unique(key, keep="first"), key, maintain_order="left")[spelling]


def _with_distinct_names(products: pl.DataFrame) -> pl.DataFrame:
    """Spellings of one name are merged. A name that two things share, or that a stop has, gets a qualifier."""
    frame = products.select(written_sub="subcategory", written_cat="category").group_by(pl.all()).len()
    frame = frame.with_columns(subcategory=spaced(frame["written_sub"]), category=spaced(frame["written_cat"]))
    frame = frame.with_columns(sub=fold(frame["subcategory"]), cat=fold(frame["category"]))
    frame = frame.with_columns(commonest(frame, "subcategory", "sub"), commonest(frame, "category", "cat"))
    category = pl.when(pl.col("cat").is_in(_STOPS)).then(pl.col("category") + " (category)").otherwise("category")
    clash = (pl.col("cat").n_unique().over("sub") > 1) | pl.col("sub").is_in(_STOPS)
    qualified = pl.format("{} ({})", "subcategory", "category")
    frame = frame.with_columns(subcategory=pl.when(clash).then(qualified).otherwise("subcategory"), category=category)
    # A qualified name can itself be taken.
    frame = frame.sort("sub", "cat")
    first = pl.col("sub", "cat") == pl.col("sub", "cat").first().over(pl.col("subcategory").str.to_lowercase())
    while (taken := frame.select(~pl.all_horizontal(first)).to_series()).any():
        frame = frame.with_columns(
            subcategory=pl.when(taken).then(pl.col("subcategory") + "+").otherwise("subcategory")
        )
    products = products.rename({"subcategory": "written_sub", "category": "written_cat"})
    products = products.join(frame, ["written_sub", "written_cat"], maintain_order="left")
    return products.select("product_key", *PRODUCT_COLUMNS)


@dataclass(frozen=True, eq=False)
class Exclusions:
    """``[intake.exclude]``: products, subcategories and categories that are no picks."""

    names: dict[str, str]
    """The reason for each folded name."""
    products: pl.DataFrame
    """``product_key`` and ``excluded``, the reason, as far as the names and the products file tell."""

    @classmethod
    def of(cls, exclude: dict[str, list[str]], listed: pl.DataFrame | None) -> "Exclusions":
        names = {folded(name): reason for reason, group in reversed(exclude.items()) for name in group}
        keys = product_keys(pl.Series(list(names), dtype=pl.String))
        parts = [pl.DataFrame([keys, pl.Series("excluded", list(names.values()), pl.String)])]
        if names and listed is not None:
            for frame in (listed, Catalogue.of(listed, None).products):
                parts.append(frame.select("product_key", excluded=_by_name(frame, names, PRODUCT_COLUMNS)).drop_nulls())
        return cls(names, pl.concat(parts).unique("product_key", keep="first").sort("product_key"))

    def reasons(self, lines: pl.DataFrame) -> pl.Expr:
        if not self.names:
            return pl.lit(None, pl.String)
        keys, reasons = self.products.get_columns()
        by_key = pl.col("product_key").replace_strict(keys, reasons, default=None, return_dtype=pl.String)
        return pl.coalesce(by_key, _by_name(lines, self.names, PRODUCT_COLUMNS[1:]))


def _by_name(frame: pl.DataFrame, names: dict[str, str], columns: tuple[str, ...]) -> pl.Expr:
    filled = [column for column in columns if column in frame.columns and frame[column].null_count() < frame.height]
    found = (fold(frame[column]).replace_strict(names, default=None, return_dtype=pl.String) for column in filled)
    return pl.coalesce(pl.lit(None, pl.String), *found)
