"""Finding the cells of a block of delimited text and numbering their values, many bytes at a time."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aislewise.arrays import SPREAD, Ints, u64
from aislewise.search.bits import lowest_bit, places_of_byte
from aislewise.search.compiled import inlined_exactly, lean_kernel

Bytes = NDArray[np.uint8]
Places = NDArray[np.uint32]
QUOTE, LINE_END = ord('"'), ord("\n")
SPAN = 64
"""The bytes that are searched at once."""
i64: Any = np.int64


class Text(NamedTuple):
    """Whole lines, at least `SPAN` bytes in all."""

    bytes: Bytes
    words: NDArray[np.uint64]
    """The same memory: the eight bytes from each place on, the first lowest."""


class Values(NamedTuple):
    """One column's, in the order that they first appear."""

    keys: NDArray[np.uint64]
    """The bytes of a value that has up to eight, and a hash of any other."""
    starts: Places
    sizes: Places
    slots: Places
    """A hash table of places in the above, from 1. Once it is half full, a new value may be listed several times."""


@lean_kernel
def find_cells(text: Text, separator: int, width: int, starts: Places) -> bool:
    """Fills in where each cell starts. ``starts`` has ``width`` places for each line, and one for the text's end.

    False unless each line has ``width`` cells, and each quote that opens a cell closes at that cell's end.
    """
    at = 0
    for row in range(len(starts) // width):
        seen, ends = at, _cell_ends(text.bytes, at, separator)
        for cell in range(width):
            starts[u64(row * width + cell)] = at
            if text.bytes[u64(at)] == QUOTE:
                at = _after_quotes(text.bytes, at)
                seen, ends = at + 1 - SPAN, u64(0)
            else:
                while not ends:
                    seen += SPAN
                    ends = _cell_ends(text.bytes, seen, separator)
                at, ends = seen + lowest_bit(ends), ends & ends - u64(1)
            if at < 0 or text.bytes[u64(at)] != (LINE_END if cell == width - 1 else separator):
                return False
            at += 1
    starts[-1] = at
    return True


@lean_kernel
def number_cells(text: Text, starts: Places, width: int, values: Values, codes: Places) -> int:
    """Fills in one column's ``values`` and each row's code among them, and counts them.

    ``starts`` begins at the column's first cell.
    """
    count, slots = 0, values.slots
    mask, start, size = u64(len(slots) - 1), 0, 0
    for row in range(len(codes)):
        above, size_above, start = start, size, i64(starts[u64(row * width)])
        size = i64(starts[u64(row * width + 1)]) - 1 - start
        if size > 8 and size == size_above and _are_equal(text, above, start, size):
            codes[row] = codes[u64(row - 1)]
            continue
        key = _key(text, start, size)
        slot = ((key ^ key >> u64(29)) * SPREAD >> u64(40)) & mask
        while slots[slot] and not _is_value(text, values, u64(slots[slot] - 1), key, start, size):
            slot = (slot + u64(1)) & mask
        if slots[slot]:
            codes[row] = slots[slot] - 1
            continue
        codes[row], values.keys[count], values.starts[count], values.sizes[count] = count, key, start, size
        count += 1
        if 2 * count < len(slots):
            slots[slot] = count
    return count


@lean_kernel
def copy_values(text: Text, starts: Places, sizes: Places, content: Text, ends: Ints) -> None:
    """Puts the values end to end in ``content``, without their quoting. It needs eight bytes to spare."""
    free = 0
    for value in range(len(ends)):
        at = i64(starts[value])
        end = at + sizes[value]
        if text.bytes[u64(at)] == QUOTE:
            at += 1
            while at < end - 1:
                content.bytes[u64(free)] = text.bytes[u64(at)]
                at, free = at + 1 + (text.bytes[u64(at)] == QUOTE), free + 1
        else:
            while at < end:
                content.words[u64(free)] = _word(text, at)
                at, free = at + 8, free + min(8, end - at)
        ends[value] = free


@inlined_exactly
def _cell_ends(text: Bytes, start: int, separator: int) -> np.uint64:
    """A bit for each separator and line end in the `SPAN` bytes from ``start`` on."""
    within = min(start, len(text) - SPAN)
    ends = places_of_byte(text, within, separator) | places_of_byte(text, within, LINE_END)
    return u64(ends) >> u64(start - within)


@inlined_exactly
def _after_quotes(text: Bytes, start: int) -> int:
    """The place after the closing quote, or -1 if the line has none."""
    at = start + 1
    while text[u64(at)] != LINE_END:
        if text[u64(at)] == QUOTE:
            at += 1
            if text[u64(at)] != QUOTE:
                return at
        at += 1
    return -1


@inlined_exactly
def _word(text: Text, start: int) -> np.uint64:
    """With zeros past the text's end."""
    within = min(start, len(text.words) - 1)
    word: np.uint64 = text.words[u64(within)] >> u64(8 * (start - within))
    return word


@inlined_exactly
def _key(text: Text, start: int, size: int) -> np.uint64:
    if size <= 8:
        return _word(text, start) << u64(64 - 8 * size) if size else u64(0)
    key: np.uint64 = text.words[u64(start + size - 8)]
    while size > 8:
        key = (key ^ key >> u64(29)) * SPREAD ^ text.words[u64(start)]
        start, size = start + 8, size - 8
    return key


@inlined_exactly
def _is_value(text: Text, values: Values, value: np.uint64, key: np.uint64, start: int, size: int) -> bool:
    if values.keys[value] != key or values.sizes[value] != size:
        return False
    return size <= 8 or _are_equal(text, i64(values.starts[value]), start, size)


@inlined_exactly
def _are_equal(text: Text, one: int, other: int, size: int) -> bool:
    """For two cells of more than eight bytes."""
    while size > 8 and text.words[u64(one + size - 8)] == text.words[u64(other + size - 8)]:
        size -= 8
    return size <= 8 and bool(text.words[u64(one)] == text.words[u64(other)])
