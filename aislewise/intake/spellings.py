"""A number for each product id as it is written, so that lines can wait and be counted without their text."""

import threading

import numpy as np
import polars as pl

from aislewise.arrays import Keys
from aislewise.intake.keys import fold, text_keys


class Spellings:
    """Shared by the exports of one delivery. The numbers mean nothing beyond it. A missing id has one too.

    Like products, spellings are told apart by 64-bit hashes. A join would go through all the known ones for each small
    file, and a dict would hold the GIL for long on a large one.
    """

    def __init__(self) -> None:
        self._hashes, self._numbers = np.zeros(0, np.uint64), np.zeros(0, np.uint32)
        """Sorted by hash."""
        self._products, self._keys = pl.Series("product", [], pl.String), np.zeros(0, np.uint64)
        """By number."""
        self._turn = threading.Lock()  # a refused export may still be read ahead while the next is begun

    def numbered(self, products: pl.Series) -> list[pl.Series]:
        """``product_key`` and the number of the ``spelling``, for each of these clean ids."""
        hashes, place = np.unique(products.hash().to_numpy(), return_inverse=True)
        with self._turn:
            at = np.searchsorted(self._hashes, hashes)
            is_new = self._hashes.take(at, mode="clip") != hashes if len(self._hashes) else np.ones(len(at), bool)
            if is_new.any():
                row = np.empty(len(hashes), np.int64)
                row[place] = np.arange(len(place))
                self._add(hashes[is_new], products[row[is_new]])
                at += np.cumsum(is_new) - is_new
            numbers = self._numbers[at][place]
            return [pl.Series("product_key", self._keys[numbers]), pl.Series("spelling", numbers)]

    def table(self) -> pl.DataFrame:
        """``product`` and ``product_key``. A spelling's number is its row."""
        with self._turn:
            self._products = self._products.rechunk()
            return pl.DataFrame([self._products.clone(), pl.Series("product_key", self._keys)])

    def _add(self, hashes: Keys, products: pl.Series) -> None:
        at, numbers = np.searchsorted(self._hashes, hashes), len(self._keys) + np.arange(len(hashes))
        self._hashes, self._numbers = np.insert(self._hashes, at, hashes), np.insert(self._numbers, at, numbers)
        self._keys = np.append(self._keys, text_keys(fold(products)))
        self._products.append(pl.Series(products.to_list(), dtype=pl.String))  # a copy, so that its block can be freed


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
