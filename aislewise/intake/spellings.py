"""A number for each product id as it is written, so that lines can wait and be counted without their text."""

import threading
from collections import defaultdict
from itertools import count

import numpy as np
import polars as pl

from aislewise.intake.keys import fold, text_keys


class Spellings:
    """Shared by the exports of one delivery. The numbers mean nothing beyond it. A missing id has one too."""

    def __init__(self) -> None:
        # A join would go through all the known spellings for each small file.
        self._numbers: dict[str | None, int] = defaultdict(count().__next__)
        self._keys = np.zeros(0, np.uint64)
        self._table: pl.DataFrame | None = None
        self._turn = threading.Lock()  # a refused export may still be read ahead while the next is begun

    def numbered(self, products: pl.Series) -> list[pl.Series]:
        """``product_key`` and the number of the ``spelling``, for each of these clean ids."""
        with self._turn:
            numbers = np.fromiter(map(self._numbers.__getitem__, products.to_list()), np.uint32, len(products))
            if len(new := np.flatnonzero(numbers >= len(self._keys))):
                self._keys, self._table = np.pad(self._keys, (0, len(self._numbers) - len(self._keys))), None
                self._keys[numbers[new]] = text_keys(fold(products[new]))
            return [pl.Series("product_key", self._keys[numbers]), pl.Series("spelling", numbers)]

    def table(self) -> pl.DataFrame:
        """``product`` and ``product_key``. A spelling's number is its row."""
        with self._turn:
            if self._table is None:
                products = pl.Series("product", list(self._numbers), pl.String)
                self._table = pl.DataFrame([products, pl.Series("product_key", self._keys)])
            return self._table


class Tally:
    """Counts lines by product as sql/month_products.sql does, without reading them back. Threads may share it."""

    def __init__(self, spellings: Spellings) -> None:
        self._table = spellings.table()
        self._lines, self._set_aside = np.zeros((2, self._table.height), np.int64)
        self._turn = threading.Lock()

    def add(self, lines: pl.DataFrame) -> None:
        """For settled lines, with their ``spelling`` and ``reason``."""
        set_aside = lines["spelling"].filter(lines["reason"].is_not_null())
        with self._turn:
            np.add.at(self._lines, lines["spelling"].to_numpy(), 1)
            np.add.at(self._set_aside, set_aside.to_numpy(), 1)

    def products(self) -> pl.DataFrame:
        """``product_key``, its first spelling in order as ``product``, and its kept ``lines``."""
        counted = self._table.with_columns(lines=self._lines - self._set_aside).filter(self._lines > 0)
        return counted.group_by("product_key").agg(pl.min("product"), pl.sum("lines"))
