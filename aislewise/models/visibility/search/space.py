"""The layouts that a search may visit under some rules, as the kernels' arrays."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from aislewise.arrays import Bools, Ints
from aislewise.models.visibility.blocks import Block, Piece, blocks_of
from aislewise.models.visibility.data import ProblemData, Spots
from aislewise.models.visibility.rules import Confinement, Contact, MoveBudget, Rule
from aislewise.models.visibility.search.costs import Contacts
from aislewise.models.visibility.search.rearrange import EMPTY, Placing, Shapes
from aislewise.store.stretch_limits import StretchLimits, stretch_limits


@dataclass(frozen=True, eq=False)
class Space:
    """A layout in it is the first slot of each piece. With ``keep_order``, only whole blocks move."""

    data: ProblemData
    rules: Sequence[Rule]
    keep_order: bool = False

    def within(self, budget: MoveBudget) -> "Space":
        """With one more rule. It has no bearing on where a piece fits, so what is known of that is kept."""
        other = copy(self)
        vars(other)["rules"] = [*self.rules, budget]
        return other

    @cached_property
    def blocks(self) -> list[Block]:
        return blocks_of(self.data)

    @cached_property
    def pieces(self) -> list[Piece]:
        return [piece for block in self.blocks for piece in block.pieces]

    @cached_property
    def members(self) -> Bools:
        """Pieces by subcategories."""
        return np.array([np.isin(np.arange(len(self.data.names)), piece.lot) for piece in self.pieces])

    @cached_property
    def categories(self) -> Bools:
        """Pieces by categories."""
        return np.asarray(self.members @ (self.data.parent[:, None] == np.arange(len(self.data.categories))))

    @cached_property
    def first(self) -> Ints:
        """Block ``b`` has the pieces ``first[b]:first[b + 1]``."""
        return np.cumsum([0, *(len(block.pieces) for block in self.blocks)])

    @cached_property
    def limits(self) -> list[StretchLimits]:
        """Of each piece: the store's, if the problem has one, within the problem's own confinements."""
        data, store = self.data, self.data.problem.description
        allowed = np.ones((len(data.categories), len(data.shelves)), dtype=np.bool_)
        for rule in self.rules:
            if isinstance(rule, Confinement):
                allowed[rule.category] &= rule.slots
        rows = [allowed[own].all(axis=0) for own in self.categories]
        if store:
            stretches = [(tuple(data.names[member] for member in piece.lot), piece.slots) for piece in self.pieces]
            pairs = zip(stretch_limits(store, stretches), rows, strict=True)
            return [replace(limits, slots=limits.slots & row) for limits, row in pairs]
        types = np.array(data.shelves.types)
        for block, own in zip(self.blocks, pairwise(self.first), strict=True):
            # The chilled part of a split category must not trade places with the part on dry shelves.
            now = [slot for piece in block.pieces for slot in piece.slots]
            for row in rows[slice(*own)]:
                if data.problem.categories[block.categories[0]].split and now and row[now].all():
                    row &= np.isin(types, types[now])
        return [StretchLimits(row) for row in rows]

    @cached_property
    def piece_starts(self) -> Bools:
        """Where each piece may begin, whatever stands beside it."""
        pairs = zip(self.limits, self.pieces, strict=True)
        return np.array([limits.starts(self.data.shelves, piece.size) for limits, piece in pairs])

    @cached_property
    def eligible(self) -> Bools:
        """The slots on which some piece of each block may stand."""
        return np.logical_or.reduceat([limits.slots for limits in self.limits], self.first[:-1])

    def starts_for(self, eligible: Bools, length: int) -> Bools:
        """Where a stretch of ``length`` eligible slots begins."""
        return StretchLimits(eligible).starts(self.data.shelves, length)

    @cached_property
    def offsets(self) -> list[dict[int, list[int]]]:
        """For each block, by the slots at which it may begin: how far from there each of its pieces then begins."""
        found = []
        for block, row, own in zip(self.blocks, self.eligible, pairwise(self.first), strict=True):
            fits = self.piece_starts[slice(*own)]
            corners = np.flatnonzero(self.starts_for(row, block.length)).tolist()
            ways = ((c, block.arranged(fits[:, c : c + block.length], keep_order=self.keep_order)) for c in corners)
            found.append({corner: way for corner, way in ways if way is not None})
        return found

    @cached_property
    def block_starts(self) -> list[Ints]:
        return [np.array(list(ways), dtype=np.int64) for ways in self.offsets]

    @cached_property
    def shapes(self) -> Shapes:
        counts, rigid = np.diff(self.first), np.array([block.rigid for block in self.blocks])
        block = np.repeat(np.arange(len(counts)), counts)
        homes = [
            np.unique(starts[:, None] + np.arange(one.length))
            for starts, one in zip(self.block_starts, self.blocks, strict=True)
        ]
        covered = [self.data.shelves.mask(slots) for slots in homes]
        return Shapes(
            size=np.array([piece.size for piece in self.pieces]),
            block=np.r_[block, EMPTY],
            first=self.first,
            fits=self.piece_starts
            & [self.starts_for(covered[b], p.size) for b, p in zip(block, self.pieces, strict=True)],
            run=self.data.shelves.run,
            home_start=np.cumsum([0, *map(len, homes)]),
            homes=np.concatenate(homes),
            mobile=np.flatnonzero([len(starts) > 1 for starts in self.block_starts]),
            loose=np.flatnonzero((counts[block] > 1) & ~rigid[block] & (not self.keep_order)),
        )

    @cached_property
    def contacts(self) -> Contacts:
        count = len(self.pieces) + 1
        apart, together = np.zeros((count, count), dtype=np.bool_), []
        rules = [rule for rule in self.rules if isinstance(rule, Contact)]
        for rule in rules:
            one, other = (np.append(self.members @ side, False) for side in (rule.one, rule.other))
            if not rule.wanted:
                apart |= np.outer(one, other) | np.outer(other, one)
            elif not (one & other).any():
                together.append((one, other))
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
            for member in piece.lot:
                spots[member] += range(first, first + piece.size)
        return [sorted(slots) for slots in spots]

    def corners(self, start: Ints) -> Ints:
        """The first slot of each block."""
        return np.minimum.reduceat(start, self.shapes.first[:-1])

    def laid_from(self, corners: Ints) -> Ints:
        """The layout with each block at its corner, and its pieces in their present order if that fits there."""
        return np.concatenate(
            [np.add(ways[corner], corner) for ways, corner in zip(self.offsets, corners, strict=True)]
        )
