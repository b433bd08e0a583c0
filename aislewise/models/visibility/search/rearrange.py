"""The moves of the annealing search. Each keeps every category unbroken and no slot doubly filled.

A piece is a subcategory's slots side by side, and a block is a category's pieces side by side. An empty slot is treated
as a block of its own. Windows are a first slot and the slot after the last.
"""

from typing import NamedTuple

import numpy as np

from aislewise.arrays import Bools, Ints
from aislewise.search.compiled import inlined
from aislewise.search.random import Stream, below, uniform

EMPTY = -1
MOST_REPACKED = 9


class Shapes(NamedTuple):
    """The sizes of the pieces and blocks, and where they may stand."""

    size: Ints
    """Of each piece."""
    block: Ints
    """Of each piece, and last of `EMPTY`."""
    first: Ints
    """Block ``b`` has the pieces ``first[b]:first[b + 1]``."""
    fits: Bools
    """Whether a piece may start at a slot."""
    run: Ints
    """Of each slot: the window of its run."""
    home_start: Ints
    homes: Ints
    """Block ``b`` may stand on the slots ``homes[home_start[b]:home_start[b + 1]]``."""
    mobile: Ints
    """The blocks that have more than one place to stand."""
    loose: Ints
    """The pieces that may change places within their block."""


class Placing(NamedTuple):
    """A layout, by piece and by slot."""

    start: Ints
    """Of each piece."""
    at: Ints
    """The piece on each slot."""


class Draft(NamedTuple):
    """A move: the first ``filled[0]`` of ``pieces`` go to ``starts``. The rest is working space."""

    filled: Ints
    pieces: Ints
    starts: Ints
    windows: Ints
    queue: Ints

    @classmethod
    def of(cls, pieces: int) -> "Draft":
        shapes = 1, pieces, pieces, (3, 2), (MOST_REPACKED, 2)
        return cls(*(np.zeros(shape, dtype=np.int64) for shape in shapes))


@inlined
def _chance(state: Stream, probability: float) -> bool:
    return uniform(state) < probability


@inlined
def _extent(shapes: Shapes, placing: Placing, slot: int) -> tuple[int, int]:
    """The window of the block on ``slot``."""
    block = shapes.block[placing.at[slot]]
    low, high = slot, slot + 1
    if block != EMPTY:
        for piece in range(shapes.first[block], shapes.first[block + 1]):
            low, high = min(low, placing.start[piece]), max(high, placing.start[piece] + shapes.size[piece])
    return low, high


@inlined
def _carry(shapes: Shapes, placing: Placing, draft: Draft, low: int, high: int, to: int, flip: bool) -> bool:
    """Adds to the draft that a window's goods go to ``to``, mirrored if ``flip``. False if they may not."""
    slot = low
    while slot < high:
        piece = placing.at[slot]
        if piece == EMPTY:
            slot += 1
            continue
        end = slot + shapes.size[piece]
        start = to + high - end if flip else to + slot - low
        if not shapes.fits[piece, start]:
            return False
        if start != slot:
            draft.pieces[draft.filled[0]], draft.starts[draft.filled[0]] = piece, start
            draft.filled[0] += 1
        slot = end
    return True


@inlined
def _flips(shapes: Shapes, state: Stream, probability: float) -> bool:
    """Where subcategories keep their order, nothing is mirrored."""
    return len(shapes.loose) > 0 and _chance(state, probability)


@inlined
def _reorder(shapes: Shapes, placing: Placing, draft: Draft, state: Stream, cuts: tuple[int, int, int, int]) -> bool:
    """Of two windows in one run: swaps them, takes one past the other, or mirrors them with all between."""
    low, first_end, second, high = cuts
    if _flips(shapes, state, 0.2):
        return _carry(shapes, placing, draft, low, high, low, True)
    kind = uniform(state)
    if kind < 0.25:
        second = first_end
    elif kind < 0.5:
        first_end = second
    return (
        _carry(shapes, placing, draft, second, high, low, _flips(shapes, state, 0.2))
        and _carry(shapes, placing, draft, first_end, second, low + high - second, False)
        and _carry(shapes, placing, draft, low, first_end, high - first_end + low, _flips(shapes, state, 0.2))
    )


@inlined
def move_pieces(shapes: Shapes, placing: Placing, draft: Draft, state: Stream) -> bool:
    """Drafts a change of order inside one block. False if the draw gave no move."""
    draft.filled[0] = 0
    a = shapes.loose[below(state, len(shapes.loose))]
    first, end = shapes.first[shapes.block[a]], shapes.first[shapes.block[a] + 1]
    b = first + below(state, end - first - 1)
    b += b >= a
    if placing.start[b] < placing.start[a]:
        a, b = b, a
    cuts = placing.start[a], placing.start[a] + shapes.size[a], placing.start[b], placing.start[b] + shapes.size[b]
    return _reorder(shapes, placing, draft, state, cuts) and draft.filled[0] > 0


@inlined
def _grown(shapes: Shapes, placing: Placing, state: Stream, low: int, high: int) -> tuple[int, int]:
    """The window with one more block, on either side; unchanged if it is a whole run."""
    left, right = low > shapes.run[low, 0], high < shapes.run[low, 1]
    if left and (not right or _chance(state, 0.5)):
        return _extent(shapes, placing, low - 1)[0], high
    return (low, _extent(shapes, placing, high)[1]) if right else (low, high)


@inlined
def _exchange(shapes: Shapes, placing: Placing, draft: Draft, state: Stream, cuts: tuple[int, int, int, int]) -> bool:
    """Grows two windows until they are equally long, and swaps their goods."""
    a, a_end, b, b_end = cuts
    further = _chance(state, 0.1)
    while further or a_end - a != b_end - b:
        if b_end - b < a_end - a:
            a, a_end, b, b_end = b, b_end, a, a_end
        length, further = a_end - a, False
        a, a_end = _grown(shapes, placing, state, a, a_end)
        if a_end - a == length or (a < b_end and b < a_end):
            return False
    return _carry(shapes, placing, draft, a, a_end, b, _flips(shapes, state, 0.5)) and _carry(
        shapes, placing, draft, b, b_end, a, _flips(shapes, state, 0.5)
    )


@inlined
def _open_window(shapes: Shapes, placing: Placing, draft: Draft, state: Stream, index: int, slot: int) -> bool:
    """Makes one to three blocks round ``slot`` the draft's window ``index``. False if it meets an earlier one."""
    low, high = _extent(shapes, placing, slot)
    for _ in range(below(state, 3)):
        low, high = _grown(shapes, placing, state, low, high)
    draft.windows[index, 0], draft.windows[index, 1] = low, high
    clashes = 0
    for earlier in range(index):
        clashes += low < draft.windows[earlier, 1] and draft.windows[earlier, 0] < high
    return clashes == 0


@inlined
def _repack(shapes: Shapes, placing: Placing, draft: Draft, state: Stream, windows: int) -> bool:
    """Shuffles the blocks of the open windows and deals them out again. Tight packings are joined by no other move."""
    queue, waiting = draft.queue, 0
    for index in range(windows):
        slot = draft.windows[index, 0]
        while slot < draft.windows[index, 1]:
            other, end = below(state, waiting + 1), _extent(shapes, placing, slot)[1]
            queue[waiting, 0], queue[waiting, 1] = queue[other, 0], queue[other, 1]
            queue[other, 0], queue[other, 1] = slot, end
            slot, waiting = end, waiting + 1
    for index in range(windows):
        slot, end = draft.windows[index, 0], draft.windows[index, 1]
        while slot < end:
            pick = 0
            while pick < waiting and queue[pick, 1] - queue[pick, 0] > end - slot:
                pick += 1
            if pick == waiting:
                return False
            low, high, waiting = queue[pick, 0], queue[pick, 1], waiting - 1
            if not _carry(shapes, placing, draft, low, high, slot, low != slot and _flips(shapes, state, 0.5)):
                return False
            queue[pick, 0], queue[pick, 1] = queue[waiting, 0], queue[waiting, 1]
            slot += high - low
    return True


@inlined
def _some_home(shapes: Shapes, state: Stream, block: int) -> int:
    first = shapes.home_start[block]
    return int(shapes.homes[first + below(state, shapes.home_start[block + 1] - first)])


@inlined
def move_blocks(shapes: Shapes, placing: Placing, draft: Draft, state: Stream) -> bool:
    """Drafts a move of whole blocks. False if the draw gave no move."""
    draft.filled[0] = 0
    block = shapes.mobile[below(state, len(shapes.mobile))]
    a, a_end = _extent(shapes, placing, placing.start[shapes.first[block]])
    kind = uniform(state)
    if kind < 0.1:
        slot = shapes.run[a, 0] + below(state, shapes.run[a, 1] - shapes.run[a, 0])
    else:
        slot = _some_home(shapes, state, block)
    b, b_end = _extent(shapes, placing, slot)
    if a == b:
        return False
    if kind > 0.75:
        windows = 2 + below(state, 2)
        for index in range(windows):
            around = a if index == 0 else b if index == 1 else _some_home(shapes, state, block)
            if not _open_window(shapes, placing, draft, state, index, around):
                return False
        valid = _repack(shapes, placing, draft, state, windows)
    elif shapes.run[a, 0] == shapes.run[b, 0] and kind < 0.5:
        valid = _reorder(shapes, placing, draft, state, (a, a_end, b, b_end) if a < b else (b, b_end, a, a_end))
    else:
        valid = _exchange(shapes, placing, draft, state, (a, a_end, b, b_end))
    return valid and draft.filled[0] > 0


@inlined
def carry_out(shapes: Shapes, placing: Placing, draft: Draft) -> None:
    """Makes the move, and leaves in the draft the move that takes it back."""
    for i in range(draft.filled[0]):
        piece = draft.pieces[i]
        for slot in range(placing.start[piece], placing.start[piece] + shapes.size[piece]):
            placing.at[slot] = EMPTY
    for i in range(draft.filled[0]):
        piece = draft.pieces[i]
        placing.start[piece], draft.starts[i] = draft.starts[i], placing.start[piece]
        for slot in range(placing.start[piece], placing.start[piece] + shapes.size[piece]):
            placing.at[slot] = piece
