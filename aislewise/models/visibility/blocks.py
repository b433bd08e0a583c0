"""The goods as the search moves them: blocks of pieces."""

from typing import NamedTuple

from aislewise.models.visibility.store import Store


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


def blocks_of(store: Store) -> list[Block]:
    """One block for each category, or one for each stretch that a ``split`` category has now."""
    current = store.current or [[] for _ in store.names]
    blocks = []
    for index, category in enumerate(store.problem.categories):
        pieces = []
        for member in store.members(index):
            slots, size = current[member], int(store.size[member])
            if category.split and len(slots) == size:
                pieces += [Piece(member, len(part), part[0]) for part in store.shelves.stretches(slots)]
            else:
                pieces.append(Piece(member, size, slots[0] if slots else -1))
        pieces.sort(key=lambda piece: piece.now)
        stretches = store.shelves.stretches(store.slots_of(current, index)) if category.split else []
        stretch_of = {slot: number for number, stretch in enumerate(stretches) for slot in stretch}
        for number in range(max(1, len(stretches))):
            if own := [piece for piece in pieces if stretch_of.get(piece.now, 0) == number]:
                blocks.append(Block(index, own))
    return blocks
