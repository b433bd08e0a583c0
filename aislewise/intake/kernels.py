"""Compiled loops over a store's lines. They are imported where they are used, since numba is slow to import."""

import numpy as np
from numpy.typing import NDArray

from aislewise.arrays import SPREAD, Ints, Keys, u64
from aislewise.search.bits import lowest_bit
from aislewise.search.compiled import lean_kernel


@lean_kernel
def number_views(views: Keys, slots: NDArray[np.uint32], firsts: Ints, codes: Ints) -> int:
    """Numbers pairs of words in the order that they first appear, and returns how many there are.

    ``slots`` is an empty hash table, whose size is a power of two. Once it is half full, a new pair may get several
    numbers. ``firsts`` gets the row that each number was first given to.
    """
    count, last_slot = 0, u64(len(slots) - 1)
    for row in range(len(codes)):
        low, high = views[u64(2 * row)], views[u64(2 * row + 1)]
        slot = ((low * SPREAD ^ high) * SPREAD >> u64(40)) & last_slot
        while slots[slot]:
            first = firsts[slots[slot] - u64(1)]
            if views[u64(2 * first)] == low and views[u64(2 * first + 1)] == high:
                codes[row] = slots[slot] - 1
                break
            slot = (slot + u64(1)) & last_slot
        else:
            firsts[count], codes[row] = row, count
            count += 1
            if 2 * count <= len(slots):
                slots[slot] = count
    return count


@lean_kernel
def number_entries(starts: Ints, rows: Ints, group: Ints, held: Keys, place: Ints, entries: Ints, entry: Ints) -> int:
    """Numbers each basket's groups, in order, and returns how many such entries there are.

    Basket ``b`` has the lines ``rows[starts[b]:starts[b + 1]]``. ``entry`` gets each line's number, and the two rows of
    ``entries`` get each number's basket and group. ``held`` is a cleared bit for each group, and ``place`` a number.
    """
    count = 0
    for basket in range(len(starts) - 1):
        for i in range(starts[basket], starts[basket + 1]):
            own = u64(group[u64(rows[u64(i)])])
            held[own >> u64(6)] |= u64(1) << (own & u64(63))
        for word in range(len(held)):
            bits, held[word] = held[word], u64(0)
            while bits:
                found, bits = 64 * word + lowest_bit(bits), bits & bits - u64(1)
                entries[0, u64(count)], entries[1, u64(count)], place[u64(found)] = basket, found, count
                count += 1
        for i in range(starts[basket], starts[basket + 1]):
            row = u64(rows[u64(i)])
            entry[row] = place[u64(group[row])]
    return count
