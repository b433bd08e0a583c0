"""A number for each product id as it is written, so that lines can wait and be counted without their text."""

import threading

import numpy as np
import polars as pl

from aislewise.intake.keys import fold, text_keys


class Spellings:
    """Shared by the exports of one delivery. The numbers mean nothing beyond it."""

    def __init__(self) -> None:
        self.table = pl.DataFrame(schema={"product": pl.String, "product_key": pl.UInt64})
        """A spelling's number is its row. A missing id has a row too."""
        self._turn = threading.Lock()  # a refused export may still be read ahead while the next is begun

    def numbered(self, products: pl.Series) -> pl.DataFrame:
        """``product``, ``product_key`` and the number of the ``spelling``, for each of these clean ids."""
        with self._turn:
            found = self._found(products)
            if found["spelling"].null_count():
                new = found["product"].filter(found["spelling"].is_null()).unique(maintain_order=True)
                rows = pl.DataFrame({"product": new, "product_key": text_keys(fold(new))})
                self.table = pl.concat([self.table, rows], rechunk=True)
                found = self._found(products)
        return found

    def _found(self, products: pl.Series) -> pl.DataFrame:
        known = self.table.with_row_index("spelling")
        found = products.to_frame("product").join(known, "product", "left", nulls_equal=True, maintain_order="left")
        return found.rechunk()


class Tally:
    """Counts lines by product as sql/month_products.sql does, without reading them back. Threads may share it."""

    def __init__(self, spellings: Spellings) -> None:
        self._table = spellings.table
        self._lines, self._set_aside = np.zeros((2, self._table.height), np.int64)
        self._turn = threading.Lock()

    def add(self, lines: pl.DataFrame) -> None:
        """For settled lines, with their ``spelling`` and ``reason``."""
        every, set_aside = (
            np.bincount(spellings.to_numpy(), minlength=self._table.height)
            for spellings in (lines["spelling"], lines["spelling"].filter(lines["reason"].is_not_null()))
        )
        with self._turn:
            self._lines += every
            self._set_aside += set_aside

    def products(self) -> pl.DataFrame:
        """``product_key``, its first spelling in order as ``product``, and its kept ``lines``."""
        counted = self._table.with_columns(lines=self._lines - self._set_aside).filter(self._lines > 0)
        return counted.group_by("product_key").agg(pl.min("product"), pl.sum("lines"))
