"""What a drafted move changes: exposure, walking, slots moved and broken adjacency rules.

Exposure and walking are sums over pairs of pieces, of a flow times a rectangle of a slot matrix. Running sums make a
rectangle four look-ups, and `Tally.reach` makes a piece against all the pieces that stay one pass over a few rows.
"""

from typing import NamedTuple

import numpy as np

from aislewise.arrays import Bools, Floats, Ints
from aislewise.models.visibility.search.rearrange import Draft, Placing, Shapes
from aislewise.search.compiled import fast_kernel, inlined

GAIN, WALK, MOVED, BREACHES = range(4)


class Tables(NamedTuple):
    """Running sums from which a move is priced."""

    flow: Floats
    """By term, for each pair of slots of two pieces."""
    sums: Floats
    """``sums[t, l, k]`` adds up the term's matrix from the slots before ``k`` to the slots before ``l``."""
    measure: Ints
    """What each term counts towards: `GAIN` or `WALK`."""
    linear: Floats
    """By measure, piece and start: what does not depend on other pieces."""
    constant: Floats


class Contacts(NamedTuple):
    """The adjacency rules. Pieces are followed by one entry for an empty slot."""

    pairs: Ints
    """Adjacent slots."""
    apart: Bools
    together: Bools
    """By rule, side and piece."""


class Tally(NamedTuple):
    """A layout's totals by measure, and the sums that price a move from it."""

    reach: Floats
    """``reach[t, k, b]`` adds up the term's matrix from the slots before ``k`` to piece ``b``."""
    stays: Floats
    """1 for each piece, but for those of the move being priced."""
    totals: Floats


@fast_kernel
def breaches(contacts: Contacts, at: Ints) -> float:
    """Contacts between goods that must stay apart, plus the pairs that must touch and do not."""
    count = 0
    for k in range(len(contacts.pairs)):
        count += contacts.apart[at[contacts.pairs[k, 0]], at[contacts.pairs[k, 1]]]
    for rule in range(len(contacts.together)):
        one, other = contacts.together[rule, 0], contacts.together[rule, 1]
        count += 1
        for k in range(len(contacts.pairs)):
            a, b = at[contacts.pairs[k, 0]], at[contacts.pairs[k, 1]]
            if (one[a] and other[b]) or (one[b] and other[a]):
                count -= 1
                break
    return float(count)


@inlined
def renew_reach(shapes: Shapes, tables: Tables, placing: Placing, tally: Tally, piece: int) -> None:
    start = placing.start[piece]
    for term in range(len(tables.flow)):
        low, high = tables.sums[term, start], tables.sums[term, start + shapes.size[piece]]
        for k in range(len(low)):
            tally.reach[term, k, piece] = high[k] - low[k]


@inlined
def linear_change(tables: Tables, placing: Placing, draft: Draft, measure: int) -> float:
    change, linear = 0.0, tables.linear[measure]
    for i in range(draft.filled[0]):
        piece = draft.pieces[i]
        change += linear[piece, draft.starts[i]] - linear[piece, placing.start[piece]]
    return change


@inlined
def _term_change(shapes: Shapes, tables: Tables, placing: Placing, tally: Tally, draft: Draft, term: int) -> float:
    reach, sums, stays, change = tally.reach[term], tables.sums[term], tally.stays, 0.0
    for i in range(draft.filled[0]):
        piece, start = draft.pieces[i], draft.starts[i]
        size, flow, old = shapes.size[piece], tables.flow[term, piece], placing.start[piece]
        new_low, new_high, old_low, old_high = reach[start], reach[start + size], reach[old], reach[old + size]
        for b in range(len(flow)):
            change += flow[b] * stays[b] * (new_high[b] - new_low[b] - old_high[b] + old_low[b])
        low, high = np.uint64(start), np.uint64(start + size)
        for j in range(i):
            other = np.uint64(draft.pieces[j])
            near, far = np.uint64(draft.starts[j]), np.uint64(draft.starts[j] + shapes.size[other])
            after = sums[far, high] - sums[far, low] - sums[near, high] + sums[near, low]
            change += flow[other] * (after - old_high[other] + old_low[other])
    return change


@inlined
def change(shapes: Shapes, tables: Tables, placing: Placing, tally: Tally, draft: Draft, measure: int) -> float:
    """By how much the drafted move raises `GAIN` or `WALK`."""
    total = linear_change(tables, placing, draft, measure)
    for i in range(draft.filled[0]):
        tally.stays[draft.pieces[i]] = 0.0
    for term in range(len(tables.flow)):
        if tables.measure[term] == measure:
            total += _term_change(shapes, tables, placing, tally, draft, term)
    for i in range(draft.filled[0]):
        tally.stays[draft.pieces[i]] = 1.0
    return total
