"""Rows grouped by some columns' values, which shows how the other columns depend on those."""

from functools import cached_property

import numpy as np

from aislewise.arrays import Bools, Floats, Ints

ALWAYS = 0.97
"""Real logs have a few exceptions to any rule."""


class Groups:
    """Dependencies are measured on pairs: each row and the next one of its group."""

    def __init__(self, key: Ints, *context: Ints) -> None:
        """Rows are together if they agree in all of these codes. Those with a blank ``key`` are in no group."""
        self.key = key
        for codes in context:
            joint = np.unique(self.key * (len(key) + 2) + codes + 1, return_inverse=True)[1]
            self.key = np.where(key < 0, -1, joint)
        order = np.argsort(self.key, kind="stable")
        order = order[self.key[order] >= 0]
        same = self.key[order[1:]] == self.key[order[:-1]]
        self.earlier, self.later = order[:-1][same], order[1:][same]
        self.rows, self.pairs = len(order), int(same.sum())
        self.count = self.rows - self.pairs
        self._leaders = order[np.maximum.accumulate(np.where(same, 0, np.arange(1, max(1, len(order)))))][same]

    def within(self, codes: Ints) -> "Groups":
        return Groups(self.key, codes)

    @property
    def size(self) -> float:
        return self.rows / max(1, self.count)

    @cached_property
    def together(self) -> float:
        """The share of pairs that are neighbours in the file."""
        return float((self.later - self.earlier == 1).mean()) if self.pairs else 0.0

    @cached_property
    def firsts(self) -> Bools:
        """Whether each row is the first of its group."""
        firsts = self.key >= 0
        firsts[self.later] = False
        return firsts

    def agreement(self, codes: Ints) -> float:
        """The share of later rows with their group's first value. Blanks say nothing, and no pairs give 0."""
        earlier, later = codes[self._leaders], codes[self.later]
        known = (earlier >= 0) & (later >= 0)
        return float((earlier == later)[known].mean()) if known.any() else 0.0

    def determines(self, codes: Ints) -> bool:
        return self.agreement(codes) >= ALWAYS

    def only_first(self, codes: Ints) -> bool:
        """Whether the column is blank on all rows of a group but its first."""
        return self.pairs > 0 and bool((codes[self.later] < 0).all())

    def is_like(self, other: "Groups") -> bool:
        """Whether the two group the rows alike, or all but."""
        return 2 * self.within(other.key).count - self.count - other.count <= max(self.count > 9, 0.02 * self.count)

    def sums(self, values: Floats) -> Floats:
        """For each row, the sum over its group."""
        found: Floats = np.bincount(self.key + 1, np.nan_to_num(values)).astype(np.float64)[self.key + 1]
        return found


def chance(codes: Ints) -> float:
    """How often two filled cells, drawn at random, agree."""
    counts = np.bincount(codes[codes >= 0])
    return float((counts**2).sum() / counts.sum() ** 2) if len(counts) else 1.0


def closeness(one: Floats, other: Floats, slack: float = 0.011) -> float:
    """The share of rows in which two columns of money agree, up to rounding."""
    known = np.isfinite(one) & np.isfinite(other)
    return float((np.abs(one - other)[known] <= slack + 0.002 * np.abs(one[known])).mean()) if known.any() else 0.0
