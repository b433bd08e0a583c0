"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) over the moves of `rearrange`, under limits.

The best layouts lie right at the walk cap or the move budget, so the search may cross a limit at a price. Each price
rises while its limit is broken and falls while it is kept, and only layouts that keep all limits are recorded.

numba renews a cached kernel only when its own file changes. After editing `rearrange` or `costs`, touch this file.
"""

from typing import NamedTuple

from aislewise.arrays import Floats, Ints
from aislewise.models.visibility.search.costs import (
    BREACHES,
    GAIN,
    MOVED,
    WALK,
    Contacts,
    Tables,
    Tally,
    breaches,
    change,
    linear_change,
    renew_reach,
)
from aislewise.models.visibility.search.rearrange import Draft, Placing, Shapes, carry_out, move_blocks, move_pieces
from aislewise.search.compiled import fast_kernel, inlined
from aislewise.search.cooling import tolerated_loss
from aislewise.search.random import Stream, uniform

REPRICE_EVERY = 32


class Limits(NamedTuple):
    """By measure. A unit costs ``price * (1 + kink)`` above the limit, and ``price * (1 - kink)`` below it."""

    most: Floats
    price: Floats
    kink: Floats
    usual_price: Floats
    largest: Floats
    """A change that few moves exceed."""
    move_cost: float
    """What a moved slot must gain, whatever the limits."""


class Record(NamedTuple):
    """The best layout so far that keeps the limits."""

    start: Ints
    value: Floats


class Heat(NamedTuple):
    """The temperatures for moves of blocks and of pieces, and how moves are drawn and priced."""

    blocks: float
    pieces: float
    piece_share: float
    """Of the moves tried."""
    repricing: float
    """The factor by which a price changes at a time."""


@inlined
def _charge(limits: Limits, totals: Floats, measure: int, growth: float) -> float:
    excess, kink = totals[measure] - limits.most[measure], limits.kink[measure]
    return float(
        limits.price[measure] * ((1 - kink) * growth + 2 * kink * (max(excess + growth, 0.0) - max(excess, 0.0)))
    )


@inlined
def _reprice(limits: Limits, totals: Floats, factor: float) -> None:
    for measure in range(WALK, BREACHES + 1):
        price, usual = limits.price[measure], limits.usual_price[measure]
        price = price * factor if totals[measure] > limits.most[measure] else price / factor
        limits.price[measure] = min(max(price, usual * 1e-3), usual * 1e12)


@inlined
def _note(limits: Limits, placing: Placing, totals: Floats, record: Record) -> None:
    value = totals[GAIN] - limits.move_cost * totals[MOVED]
    for measure in range(WALK, BREACHES + 1):
        if totals[measure] > limits.most[measure]:
            return
    if value > record.value[0]:
        record.value[0] = value
        for piece in range(len(record.start)):
            record.start[piece] = placing.start[piece]


@fast_kernel
def anneal(
    ground: tuple[Shapes, Tables, Contacts],
    chain: tuple[Placing, Tally, Draft, Stream],
    limits: Limits,
    record: Record,
    heat: Heat,
    steps: int,
) -> None:
    """Tries ``steps`` moves at one heat."""
    (shapes, tables, contacts), (placing, tally, draft, state) = ground, chain
    totals = tally.totals
    _note(limits, placing, totals, record)
    for step in range(steps):
        if step % REPRICE_EVERY == 0:
            _reprice(limits, totals, heat.repricing)
        inside = uniform(state) < heat.piece_share
        if not (move_pieces(shapes, placing, draft, state) if inside else move_blocks(shapes, placing, draft, state)):
            continue
        # Measures are priced cheapest first, and a move is dropped once the rest could not carry it.
        moved = linear_change(tables, placing, draft, MOVED)
        margin = tolerated_loss(heat.pieces if inside else heat.blocks, uniform(state)) - limits.move_cost * moved
        margin -= _charge(limits, totals, MOVED, moved)
        mending = -_charge(limits, totals, BREACHES, -totals[BREACHES])
        hope = mending - _charge(limits, totals, WALK, -limits.largest[WALK])
        if margin + hope + limits.largest[GAIN] <= 0:
            continue
        gain = change(shapes, tables, placing, tally, draft, GAIN)
        margin += gain
        if margin + hope <= 0:
            continue
        walk = change(shapes, tables, placing, tally, draft, WALK)
        margin -= _charge(limits, totals, WALK, walk)
        if margin + mending <= 0:
            continue
        carry_out(shapes, placing, draft)
        broken = breaches(contacts, placing.at) - totals[BREACHES]
        if margin <= _charge(limits, totals, BREACHES, broken):
            carry_out(shapes, placing, draft)
            continue
        for i in range(draft.filled[0]):
            renew_reach(shapes, tables, placing, tally, draft.pieces[i])
        for measure, growth in enumerate((gain, walk, moved, broken)):
            totals[measure] += growth
        _note(limits, placing, totals, record)


@fast_kernel
def sample_moves(
    ground: tuple[Shapes, Tables, Contacts],
    chain: tuple[Placing, Tally, Draft, Stream],
    piece_share: float,
    starts: Ints,
    changes: Floats,
) -> int:
    """Fills ``starts`` with layouts one move away and ``changes`` with what each changes. Returns how many it found."""
    (shapes, tables, contacts), (placing, tally, draft, state) = ground, chain
    found = 0
    for _ in range(8 * len(starts)):
        inside = uniform(state) < piece_share
        if not (move_pieces(shapes, placing, draft, state) if inside else move_blocks(shapes, placing, draft, state)):
            continue
        for measure in range(MOVED + 1):
            changes[found, measure] = change(shapes, tables, placing, tally, draft, measure)
        carry_out(shapes, placing, draft)
        changes[found, BREACHES] = breaches(contacts, placing.at) - tally.totals[BREACHES]
        for piece in range(len(placing.start)):
            starts[found, piece] = placing.start[piece]
        carry_out(shapes, placing, draft)
        found += 1
        if found == len(starts):
            break
    return found
