"""The goods as the search moves them: blocks of pieces."""

from typing import NamedTuple

from aislewise.models.visibility.data import ProblemData


class Piece(NamedTuple):
    """Slots of one subcategory, side by side. ``now`` is its first slot in the current layout, or -1."""

    subcategory: int
    size: int
    now: int


class Block(NamedTuple):
    """Pieces of one category, side by side, in the order in which they stand now."""

    category: int
    pieces: list[Piece]

    @property
    def length(self) -> int:
        return sum(piece.size for piece in self.pieces)


def blocks_of(data: ProblemData) -> list[Block]:
    """One block for each category, or one for each stretch that a ``split`` category has now."""
    current = data.current or [[] for _ in data.names]
    blocks = []
    for index, category in enumerate(data.problem.categories):
        pieces = []
        for member in data.members(index):
            slots, size = current[member], int(data.size[member])
            if category.split and len(slots) == size:
                pieces += [Piece(member, len(part), part[0]) for part in data.shelves.stretches(slots)]
            else:
                pieces.append(Piece(member, size, slots[0] if slots else -1))
        pieces.sort(key=lambda piece: piece.now)
        stretches = data.shelves.stretches(data.slots_of(current, index)) if category.split else []
        stretch_of = {slot: number for number, stretch in enumerate(stretches) for slot in stretch}
        for number in range(max(1, len(stretches))):
            if own := [piece for piece in pieces if stretch_of.get(piece.now, 0) == number]:
                blocks.append(Block(index, own))
    return blocks
