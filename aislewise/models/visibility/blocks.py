"""The goods as the search moves them: blocks of pieces."""

from itertools import accumulate
from typing import NamedTuple

from aislewise.arrays import Bools
from aislewise.models.visibility.data import ProblemData

MOST_DEAD_ENDS = 300
"""In the search for an order of a block's pieces that fits at one place."""


class Piece(NamedTuple):
    """Slots side by side that hold one subcategory, or the several of ``lot`` that share them."""

    lot: tuple[int, ...]
    size: int
    slots: tuple[int, ...]
    """Those that it has in the current layout."""

    @property
    def now(self) -> int:
        return self.slots[0] if self.slots else -1


class Block(NamedTuple):
    """Pieces side by side, in the order in which they stand now. Categories that share a slot share a block."""

    categories: list[int]
    pieces: list[Piece]

    @property
    def length(self) -> int:
        return sum(piece.size for piece in self.pieces)

    @property
    def rigid(self) -> bool:
        """Whether its pieces keep their order, because a shared slot joins goods that must not be parted."""
        members = [member for piece in self.pieces for member in piece.lot]
        shared = [member for piece in self.pieces if len(piece.lot) > 1 for member in piece.lot]
        return len(self.categories) > 1 or any(members.count(member) > 1 for member in shared)

    def arranged(self, fits: Bools, *, keep_order: bool) -> list[int] | None:
        """Each piece's offset in an order that ``fits``, which is pieces by offsets: the present order if it can be."""
        sizes = [piece.size for piece in self.pieces]
        present = list(accumulate(sizes[:-1], initial=0))
        if fits[range(len(sizes)), present].all():
            return present
        if keep_order or self.rigid or not fits.any(axis=1).all():
            return None
        dead_ends: set[frozenset[int]] = set()

        def fill(left: frozenset[int], offset: int) -> dict[int, int] | None:
            if not left:
                return {}
            if left not in dead_ends and len(dead_ends) < MOST_DEAD_ENDS:
                for piece in sorted(left):
                    if fits[piece, offset] and (rest := fill(left - {piece}, offset + sizes[piece])) is not None:
                        return rest | {piece: offset}
                dead_ends.add(left)
            return None

        found = fill(frozenset(range(len(sizes))), 0)
        return None if found is None else [found[piece] for piece in range(len(sizes))]


def blocks_of(data: ProblemData) -> list[Block]:
    """One block for each category, or one for each stretch that a ``split`` category has now."""
    blocks: list[Block] = []
    for index, category in enumerate(data.problem.categories):
        pieces = [piece for member in data.members(index) for piece in _pieces(data, member, split=category.split)]
        pieces = sorted(dict.fromkeys(pieces), key=lambda piece: piece.now)
        stretches = data.shelves.stretches(slot for piece in pieces for slot in piece.slots) if category.split else []
        stretch_of = {slot: number for number, stretch in enumerate(stretches) for slot in stretch}
        for number in range(max(1, len(stretches))):
            if own := [piece for piece in pieces if stretch_of.get(piece.now, 0) == number]:
                joined = [block for block in blocks if set(own) & set(block.pieces)]
                own = sorted(dict.fromkeys([*own, *(p for b in joined for p in b.pieces)]), key=lambda piece: piece.now)
                blocks = [block for block in blocks if block not in joined]
                blocks.append(Block(sorted({index, *(c for block in joined for c in block.categories)}), own))
    return blocks


def _pieces(data: ProblemData, member: int, *, split: bool) -> list[Piece]:
    """A change of size goes to the longest stretch that the subcategory has to itself."""
    slots, lots, size = data.current[member] if data.current else [], data.current_lots, int(data.size[member])
    parts = [
        Piece(lot, len(part), tuple(part))
        for lot in dict.fromkeys(lots[slot] for slot in slots)
        for part in data.shelves.stretches(slot for slot in slots if lots[slot] == lot)
    ]
    if parts and (split or any(len(part.lot) > 1 for part in parts)):
        main = max(parts, key=lambda part: (len(part.lot) == 1, part.size))
        if size == len(slots) or (len(main.lot) == 1 and main.size + size > len(slots)):
            return [main._replace(size=main.size + size - len(slots)) if part is main else part for part in parts]
    shared = [part for part in parts if len(part.lot) > 1]
    left, alone = size - sum(part.size for part in shared), tuple(slot for slot in slots if len(lots[slot]) == 1)
    return shared + [Piece((member,), left, alone)] * (left > 0)
