"""Counting the baskets that hold each item and each set of items."""

import math
import warnings
from dataclasses import dataclass
from itertools import compress

import numpy as np
import polars as pl

from aislewise.affinity.thresholds import exact
from aislewise.arrays import Ints
from aislewise.database import query_arrays
from aislewise.errors import InputError
from aislewise.intake.catalogue import GROUPS
from aislewise.intake.keys import few_distinct
from aislewise.intake.runs import rows_by_receipt

ITEMSETS = 2_000_000
"""The most frequent sets that we look at."""
CELLS = 1_000_000_000
"""The most baskets times items that FP-growth is given."""


@dataclass(frozen=True, eq=False)
class Counts:
    """Baskets cut down to their frequent items, since no set is in more baskets than its rarest item."""

    baskets: int
    fewest: int
    """The count that meets the support threshold."""
    names: list[str]
    singles: Ints
    basket: Ints
    item: Ints
    """With ``basket``, one entry for each frequent item in each basket, in the order of the baskets."""

    @classmethod
    def of(cls, frame: pl.DataFrame, level_column: str, min_support: float) -> "Counts":
        if frame.is_empty():
            return cls(0, 1, [], *(np.zeros(0, np.int64) for _ in range(3)))
        from aislewise.affinity.kernels import list_items  # numba is slow to import

        names, codes = few_distinct(frame[level_column].cast(pl.String))
        starts, rows = rows_by_receipt(frame["receipt"])
        singles, baskets = np.zeros(len(names), np.int64), len(starts) - 1
        basket, item = np.empty((2, frame.height), np.int64)
        count = list_items(starts, codes[rows], np.full(len(names), -1), singles, basket, item)
        basket, item, fewest = basket[:count], item[:count], max(1, math.ceil(exact(min_support) * baskets))
        frequent = singles >= fewest
        if not frequent.all():
            kept = frequent[item]
            basket, item = basket[kept], (np.cumsum(frequent) - 1)[item[kept]]
        return cls(baskets, fewest, list(compress(names, frequent)), singles[frequent], basket, item)

    def pairs(self) -> tuple[Ints, Ints, Ints]:
        """The two items of each frequent pair, the lower first, and its baskets."""
        if self.fewest == 1 and math.comb(int(np.bincount(self.basket).max(initial=0)), 2) > ITEMSETS:
            raise self.too_many(2)
        a, b, both = self._pairs_by_matrix() if len(self.names) <= GROUPS else self._pairs_by_join()
        if len(both) > ITEMSETS:
            raise self.too_many(2)
        return a, b, both

    def _pairs_by_matrix(self) -> tuple[Ints, Ints, Ints]:
        from aislewise.affinity.kernels import count_pairs

        both = np.zeros((len(self.names),) * 2, np.int64)
        count_pairs(self.basket, self.item, both)
        both += both.T
        a, b = np.nonzero(np.triu(both >= self.fewest, 1))
        return a, b, both[a, b]

    def _pairs_by_join(self) -> tuple[Ints, Ints, Ints]:
        import duckdb

        holds = {"basket": self.basket.astype(np.int32), "item": self.item.astype(np.int32)}
        try:
            found = query_arrays("pair_counts", {"holds": holds}, fewest=self.fewest, most=ITEMSETS + 1)
        except duckdb.OutOfMemoryException:
            raise self.too_many(2) from None
        a, b, both = (column.astype(np.int64) for column in found.values())
        return a, b, both

    def itemsets(self, longest: int) -> dict[frozenset[int], int]:
        """Every frequent set of up to ``longest`` items, by FP-growth (Han, Pei and Yin, 2000)."""
        import pandas as pd

        with warnings.catch_warnings():  # as in `mine_rules`
            from mlxtend.frequent_patterns import fpgrowth

        a, b, _ = self.pairs()
        partners = np.bincount(np.r_[a, b], minlength=len(self.names))
        paired = partners[self.item] > 0
        if not paired.any():
            return {}
        sizes = np.bincount(np.bincount(self.basket[paired]))
        for length in range(3, longest + 1):
            by_partners = sum(math.comb(int(n), length - 1) for n in partners) // length
            by_baskets = sum(int(n) * math.comb(size, length) for size, n in enumerate(sizes)) // self.fewest
            if min(by_partners, by_baskets) > ITEMSETS:
                raise self.too_many(length)
        items, column = np.unique(self.item[paired], return_inverse=True)
        if self.baskets * len(items) > CELLS:
            raise self.too_many(longest)
        holds = np.zeros((self.baskets, len(items)), bool)
        holds[self.basket[paired], column] = True
        # Half a basket below the count, so that rounding can neither add nor lose a set.
        found = fpgrowth(pd.DataFrame(holds), (self.fewest - 0.5) / self.baskets, max_len=longest)
        return {
            frozenset(int(items[i]) for i in itemset): round(support * self.baskets)
            for support, itemset in zip(found["support"], found["itemsets"], strict=True)
        }

    def too_many(self, length: int, limit: int = ITEMSETS) -> InputError:
        cause = (
            f"a support of {self.fewest:,} in {self.baskets:,} baskets lets through more sets of {length} items than "
            f"the limit of {limit:,}"
        )
        return InputError(cause, remedy="Raise `min_support`, lower `max_length`, or mine by subcategory")
