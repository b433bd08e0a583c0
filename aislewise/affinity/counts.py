"""Counting the baskets that hold each item and each set of items."""

import math
import warnings
from dataclasses import dataclass

import numpy as np
import polars as pl

from aislewise.affinity.thresholds import exact
from aislewise.arrays import Ints
from aislewise.database import Columns, query_arrays
from aislewise.errors import InputError
from aislewise.intake.keys import distinct
from aislewise.intake.runs import for_each_row, run_starts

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
    """With ``basket``, one entry for each frequent item in each basket."""

    @classmethod
    def of(cls, frame: pl.DataFrame, level_column: str, min_support: float) -> "Counts":
        if frame.is_empty():
            return cls(0, 1, [], *(np.zeros(0, np.int64) for _ in range(3)))
        names, codes = distinct(frame[level_column].cast(pl.String))
        starts = run_starts(frame.select("receipt"))
        runs = frame["receipt"].gather(starts)
        baskets = runs.n_unique()
        numbers = np.arange(baskets) if baskets == len(runs) else runs.rank("dense").to_numpy().astype(np.int64) - 1
        # In place where it can be: fresh memory costs more than the arithmetic.
        entries = for_each_row(numbers << 32, starts, frame.height)
        entries |= codes.to_numpy()
        entries.sort()
        if (repeated := entries[1:] == entries[:-1]).any():
            entries = entries[np.r_[True, ~repeated]]
        item = entries & 0xFFFFFFFF
        basket = np.right_shift(entries, 32, out=entries)
        singles, fewest = np.bincount(item), max(1, math.ceil(exact(min_support) * baskets))
        frequent = singles >= fewest
        if not frequent.all():
            kept = frequent[item]
            basket, item = basket[kept], (np.cumsum(frequent) - 1)[item[kept]]
        return cls(baskets, fewest, names.filter(frequent).to_list(), singles[frequent], basket, item)

    def pairs(self) -> tuple[Ints, Ints, Ints]:
        """The two items of each frequent pair, and its baskets."""
        import duckdb

        sizes = np.bincount(self.basket)
        if self.fewest == 1 and math.comb(int(sizes.max(initial=0)), 2) > ITEMSETS:
            raise self.too_many(2)
        # A block of baskets meets each pair once, but also meets the pairs that none of its baskets holds.
        blocks, in_a_block = -(-self.baskets // 256), (1 - (1 - self.singles / max(1, self.baskets)) ** 256).sum()
        holds = self._bitmaps(blocks) if blocks * in_a_block**2 < sizes @ sizes else self._one_by_one()
        try:
            found = query_arrays("pair_counts", {"holds": holds}, fewest=self.fewest, most=ITEMSETS + 1)
        except duckdb.OutOfMemoryException:
            raise self.too_many(2) from None
        a, b, both = (column.astype(np.int64) for column in found.values())
        if len(both) > ITEMSETS:
            raise self.too_many(2)
        return a, b, both

    def _one_by_one(self) -> Columns:
        words = {f"bits_{i}": np.full(len(self.item), i == 0, np.uint8) for i in range(4)}
        return {"block": self.basket.astype(np.int32), "item": self.item.astype(np.int32), **words}

    def _bitmaps(self, blocks: int) -> Columns:
        cell = (self.basket >> 8) * len(self.names) + self.item
        present = np.zeros(blocks * len(self.names), bool)
        present[cell] = True
        block, item = np.divmod(np.flatnonzero(present).astype(np.int32), max(1, len(self.names)))
        row = np.cumsum(present, dtype=np.int32)[cell] - 1
        bits = np.zeros(4 * len(item), np.uint64)
        np.add.at(bits, (self.basket >> 6 & 3) * len(item) + row, (1 << (self.basket & 63)).view(np.uint64))
        words = {f"bits_{i}": word for i, word in enumerate(bits.reshape(4, -1))}
        return {"block": block, "item": item, **words}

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
