"""The neighbourhood: random changes to a walker's order, breaks, areas and racetrack."""

from aislewise.models.racetrack.search.state import (
    ACROSS,
    ALONG,
    AREA,
    FRAME_MARGIN,
    LEAST,
    LEG,
    MOST,
    WIDTH,
    Instance,
    Walker,
    breaks,
    entry,
    resize,
)
from aislewise.search.compiled import inlined_exactly
from aislewise.search.random import Stream, below

SWAP, SWAP_IN_PLACE, INSERT, EXCHANGE, REVERSE, REBREAK, ROTATE, FLIP, MOVE_CUT, TRADE, AISLE, RESHAPE, SHIFT = range(
    13
)
LAST_REORDERING = FLIP


@inlined_exactly
def _step(stream: Stream) -> float:
    """From -1 to 1, and mostly small: the same draw serves both rough and fine adjustment."""
    draw = (below(stream, 1 << 24) - (1 << 23)) / (1 << 23)
    return draw * draw * draw


@inlined_exactly
def _transfer(instance: Instance, walker: Walker, giver: int, taker: int, amount: float) -> bool:
    """Moves as much of ``amount``, which may be negative, as the limits allow."""
    limits, given, taken = instance.departments, walker.sizes[giver, AREA], walker.sizes[taker, AREA]
    amount = min(amount, given - limits[giver, LEAST], limits[taker, MOST] - taken)
    amount = max(amount, given - limits[giver, MOST], limits[taker, LEAST] - taken)
    if abs(amount) < 1e-12 * given:
        return False
    resize(instance, walker, giver, given - amount)
    resize(instance, walker, taker, taken + amount)
    return True


@inlined_exactly
def _reverse(walker: Walker, first: int, last: int) -> None:
    while first < last:
        walker.order[first], walker.order[last] = walker.order[last], walker.order[first]
        first, last = first + 1, last - 1


@inlined_exactly
def _exchange(
    source: Walker, walker: Walker, stream: Stream, early: int, early_size: int, late: int, size: int
) -> bool:
    """Swaps two runs of the order, either of which may be empty. Departments between them keep their bays."""
    count = len(walker.order) - 2
    if early + early_size > late or late + size > count:
        return False
    between, backwards = late - early - early_size, below(stream, 4)
    for k in range(size):
        walker.order[early + k] = source.order[late + (size - 1 - k if backwards & 1 else k)]
    for k in range(between):
        walker.order[early + size + k] = source.order[early + early_size + k]
    for k in range(early_size):
        walker.order[early + size + between + k] = source.order[early + (early_size - 1 - k if backwards & 2 else k)]
    # A run that lands on a break may join either bay.
    first, last = early + max(early_size, below(stream, 2)), late - (size == 0) * below(stream, 2)
    for k in range(count, count + 2):
        if first <= source.order[k] <= last:
            walker.order[k] = source.order[k] + size - early_size
    return True


@inlined_exactly
def _flip(walker: Walker, stream: Stream) -> None:
    """Mirrors the ring, the island or both from left to right, or turns the island half round."""
    (upper, lower, count), which = breaks(walker), below(stream, 5)
    if which < 2:
        _reverse(walker, 0, upper - 1)
        walker.frame[ACROSS] = 1 - walker.frame[ACROSS]
    if 0 < which < 4:
        _reverse(walker, upper, lower - 1)
        _reverse(walker, lower, count - 1)
    if which >= 3:
        _reverse(walker, upper, count - 1)
        walker.order[count + 1] = upper + count - lower


@inlined_exactly
def reorder(instance: Instance, source: Walker, walker: Walker, kind: int, stream: Stream) -> bool:
    """Changes the order or the breaks of ``walker``, a copy of ``source``. False if that leaves no layout."""
    order, count = walker.order, len(walker.order) - 2
    a, b = below(stream, count), below(stream, count - 1)
    early, late = min(a, b + (b >= a)), max(a, b + (b >= a))
    if kind <= SWAP_IN_PLACE:
        one, other = entry(walker, early), entry(walker, late)
        order[early], order[late] = other, one
        if kind == SWAP_IN_PLACE:
            _transfer(instance, walker, one, other, walker.sizes[one, AREA] - walker.sizes[other, AREA])
    elif kind <= EXCHANGE:
        early_size = below(stream, 2 if kind == INSERT else 4)
        size = 1 - early_size if kind == INSERT else 1 + below(stream, 3)
        if kind == EXCHANGE and below(stream, 2):
            early_size, size = size, early_size
        if not _exchange(source, walker, stream, early, early_size, late + (size == 0), size):
            return False
    elif kind == REVERSE:
        _reverse(walker, early, late)
    elif kind == REBREAK:
        order[count + below(stream, 2)] += 2 * below(stream, 2) - 1
    elif kind == ROTATE:
        ring = entry(walker, count)
        turn = 1 if below(stream, 2) else 1 + below(stream, ring - 1)
        turn = turn if below(stream, 2) else ring - turn
        for slot in range(ring):
            order[slot] = source.order[slot + turn - ring * (slot + turn >= ring)]
    else:
        _flip(walker, stream)
    return bool(2 <= order[count] < order[count + 1] < count)


@inlined_exactly
def adjust(instance: Instance, walker: Walker, kind: int, stream: Stream, reach: float) -> bool:
    """Moves floor from one owner to another, or changes the racetrack. False if nothing changed."""
    count, step = len(walker.order) - 2, _step(stream) * reach
    if kind >= RESHAPE:
        if kind == SHIFT:
            gene = ACROSS if below(stream, 2) else ALONG
        else:
            gene = LEG if instance.max_leg > instance.min_leg and below(stream, 4) == 0 else WIDTH
        margin, step = (0.0, 4 * step) if gene == LEG else (FRAME_MARGIN, step / 3)
        walker.frame[gene] = min(max(walker.frame[gene] + step, margin), 1 - margin)
        return True
    slot = below(stream, count)
    giver, taker = entry(walker, slot), count
    if kind != AISLE:
        slot += 1 if kind == MOVE_CUT else 1 + below(stream, count - 1)
        taker = entry(walker, slot - count * (slot >= count))
    return _transfer(instance, walker, giver, taker, step * walker.sizes[giver, AREA])
