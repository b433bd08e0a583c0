"""The layouts that a search may visit under some rules, as the kernels' arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aislewise.arrays import Bools, Ints
from aislewise.models.visibility.blocks import Block, Piece, blocks_of
from aislewise.models.visibility.data import ProblemData, Spots
from aislewise.models.visibility.rules import Confinement, Contact, Rule
from aislewise.models.visibility.search.costs import Contacts
from aislewise.models.visibility.search.rearrange import EMPTY, Placing, Shapes


@dataclass(frozen=True, eq=False)
class Space:
    """A layout in it is the first slot of each piece. With ``keep_order``, only whole blocks move."""

    data: ProblemData
    rules: Sequence[Rule]
    keep_order: bool = False

    @cached_property
    def blocks(self) -> list[Block]:
        return blocks_of(self.data)

    @cached_property
    def pieces(self) -> list[Piece]:
        return [piece for block in self.blocks for piece in block.pieces]

    @cached_property
    def subcategory(self) -> Ints:
        """Of each piece."""
        return np.array([piece.subcategory for piece in self.pieces])

    @cached_property
    def eligible(self) -> Bools:
        """The slots on which each block may stand."""
        data, types = self.data, np.array(self.data.shelves.types)
        allowed = np.ones((len(data.categories), len(types)), dtype=np.bool_)
        for rule in self.rules:
            if isinstance(rule, Confinement):
                allowed[rule.category] &= rule.slots
        eligible = allowed[[block.category for block in self.blocks]]
        for row, block in zip(eligible, self.blocks, strict=True):
            # The chilled part of a split category must not trade places with the part on dry shelves.
            now = [piece.now for piece in block.pieces if piece.now >= 0]
            if data.problem.categories[block.category].split and now and row[now].all():
                row &= np.isin(types, [types[p.now + k] for p in block.pieces if p.now >= 0 for k in self._span(p)])
        return eligible

    def _span(self, piece: Piece) -> range:
        return range(min(piece.size, self.data.shelves.run[piece.now, 1] - piece.now))

    def starts_for(self, eligible: Bools, length: int) -> Bools:
        """Where a stretch of ``length`` eligible slots begins."""
        slot, passed = np.arange(len(eligible)), np.r_[0, np.cumsum(eligible)]
        end = np.minimum(slot + length, self.data.shelves.run[:, 1])
        return np.asarray(passed[end] - passed[slot] == length)

    @cached_property
    def block_starts(self) -> list[Ints]:
        pairs = zip(self.eligible, self.blocks, strict=True)
        return [np.flatnonzero(self.starts_for(row, block.length)) for row, block in pairs]

    @cached_property
    def shapes(self) -> Shapes:
        counts = np.array([len(block.pieces) for block in self.blocks])
        block = np.repeat(np.arange(len(counts)), counts)
        homes = [
            np.unique(starts[:, None] + np.arange(one.length))
            for starts, one in zip(self.block_starts, self.blocks, strict=True)
        ]
        covered = [self.data.shelves.mask(slots) for slots in homes]
        return Shapes(
            size=np.array([piece.size for piece in self.pieces]),
            block=np.r_[block, EMPTY],
            first=np.r_[0, np.cumsum(counts)],
            fits=np.array([self.starts_for(covered[b], p.size) for b, p in zip(block, self.pieces, strict=True)]),
            run=self.data.shelves.run,
            home_start=np.cumsum([0, *map(len, homes)]),
            homes=np.concatenate(homes),
            mobile=np.flatnonzero([len(starts) > 1 for starts in self.block_starts]),
            loose=np.flatnonzero((counts[block] > 1) & (not self.keep_order)),
        )

    @cached_property
    def contacts(self) -> Contacts:
        count = len(self.pieces) + 1
        apart, together = np.zeros((count, count), dtype=np.bool_), []
        rules = [rule for rule in self.rules if isinstance(rule, Contact)]
        for rule in rules:
            one, other = (np.append(side[self.subcategory], False) for side in (rule.one, rule.other))
            if rule.wanted:
                together.append((one, other))
            else:
                apart |= np.outer(one, other) | np.outer(other, one)
        pairs = np.argwhere(np.triu(self.data.shelves.adjacent, 1)) if rules else np.zeros((0, 2), dtype=np.int64)
        return Contacts(np.ascontiguousarray(pairs), apart, np.array(together, dtype=np.bool_).reshape(-1, 2, count))

    def placing(self, start: Ints) -> Placing:
        at = np.full(len(self.data.shelves), EMPTY)
        for piece, (first, size) in enumerate(zip(start.tolist(), self.shapes.size.tolist(), strict=True)):
            at[first : first + size] = piece
        return Placing(start.copy(), at)

    def spots(self, start: Ints) -> Spots:
        spots: Spots = [[] for _ in self.data.names]
        for first, piece in zip(start.tolist(), self.pieces, strict=True):
            spots[piece.subcategory] += range(first, first + piece.size)
        return [sorted(slots) for slots in spots]

    def corners(self, start: Ints) -> Ints:
        """The first slot of each block."""
        return np.minimum.reduceat(start, self.shapes.first[:-1])

    def laid_from(self, corners: Ints) -> Ints:
        """The layout with each block at its corner and its pieces in their present order."""
        shapes = self.shapes
        before = np.cumsum(shapes.size) - shapes.size
        return np.asarray((corners - before[shapes.first[:-1]])[shapes.block[:-1]] + before)
