"""The yardstick as kernels: what a layout near the anchor earns, walking again only the trips that it changes."""

from typing import NamedTuple

import numpy as np

from aislewise.arrays import Floats, Ints
from aislewise.models.profit.search.ledger import CHANGED, FAULTS, Ledger, Rules, go_to
from aislewise.models.profit.search.tables import METRE
from aislewise.money.yardstick import SEEKERS
from aislewise.search.bits import count_bits, lowest_bit
from aislewise.search.compiled import fast_kernel, inlined
from aislewise.shoppers.trails import Bits, Trails
from aislewise.shoppers.trips import SHOPPERS, Scratch, Trips, Walked, follow_route, plan_route

WALK, DIP, SLOTS, ADJACENCY, BROKEN = range(SHOPPERS, SHOPPERS + 5)
FIGURES = SHOPPERS + 5
"""A layout's figures are its margin for each shopper, and then those above."""


class Worth(NamedTuple):
    """By goods, but for ``point``. Money is for the weeks in which a change must pay."""

    rate: Floats
    """Shoppers by goods: see `Yardstick.rates`."""
    elasticity: Floats
    unplanned: Floats
    dip: Floats
    """What it loses by moving altogether."""
    buyers: Ints
    original: Bits
    """Its slots in the original layout."""
    point: Ints
    """Of each slot."""
    passers: Bits
    """Shopper, point, word: the trips that pass there under the anchor."""
    trips: int
    points: Ints
    """Working space."""


class Traffic(NamedTuple):
    """The trips under the anchor, the layout from which changes are measured."""

    trails: Trails
    trips: Trips
    walked: Walked
    stops: Ints
    key: Bits
    """The ledger's, under the anchor."""
    entry_start: Ints
    entries: Ints
    """Goods ``g`` is bought at ``entries[entry_start[g]:entry_start[g + 1]]``."""
    trip_of: Ints
    """Of each entry."""


class Draft(NamedTuple):
    """Working arrays, which each kernel leaves as it found them."""

    scratch: Scratch
    stops: Ints
    marked: Ints
    chosen: Ints
    flipped: Bits
    """What changed in `Walked.passed` for each of the ``chosen`` trips."""


@fast_kernel
def transpose(walked: Walked, passers: Bits) -> None:
    """Fills in ``passers``, which must be all zero."""
    for trip in range(len(walked.passed)):
        _flip(walked.passed[trip], trip, passers)


@fast_kernel
def add_margins(worth: Worth, ledger: Ledger, goods: int, margins: Floats) -> float:
    """Adds the goods' margin for each shopper to ``margins``, and returns its dip."""
    count, kept, before = _list_points(worth, ledger, goods), 0, 0
    if count == 0 or worth.rate[0, goods] == 0:
        return 0.0
    by_space = worth.elasticity[goods] * np.log(ledger.amount[goods] / METRE)
    for shopper in range(SHOPPERS):
        passers, passes = worth.passers[shopper], -worth.buyers[goods]
        for word in range(passers.shape[1]):
            trips = passers[worth.points[0], word]
            for i in range(1, count):
                trips |= passers[worth.points[i], word]
            passes += count_bits(trips)
        reach = max(0, passes) / max(1, worth.trips - worth.buyers[goods])
        margins[shopper] += worth.rate[shopper, goods] * np.exp(
            by_space + worth.unplanned[goods] * np.log(reach + SEEKERS)
        )
    for word in range(ledger.slots.shape[1]):
        kept += count_bits(ledger.slots[goods, word] & worth.original[goods, word])
        before += count_bits(worth.original[goods, word])
    return float(worth.dip[goods] * (1 - kept / min(before, count)))


@fast_kernel
def appraise(
    rules: Rules, ledger: Ledger, worth: Worth, traffic: Traffic, draft: Draft, layouts: Ints, figures: Floats
) -> None:
    """Adds up the ``figures`` of each layout. Its walk is the change in the mean. The ledger is left at the last."""
    for i in range(len(layouts)):
        go_to(rules, ledger, layouts[i])
        chosen = 0
        for goods in range(len(ledger.key)):
            if ledger.key[goods] != traffic.key[goods]:
                chosen = _send_buyers(traffic, draft, goods, worth.points[: _list_points(worth, ledger, goods)], chosen)
        figures[i, WALK] = _walk_chosen(worth, traffic, draft, chosen)
        for goods in range(len(ledger.key)):
            figures[i, DIP] += add_margins(worth, ledger, goods, figures[i])
        _take_back(worth, traffic, draft, chosen)
        figures[i, SLOTS], figures[i, BROKEN] = ledger.totals[CHANGED], ledger.totals[FAULTS]
        figures[i, ADJACENCY] = ledger.adjacency[0]


@fast_kernel
def side_effects(ledger: Ledger, worth: Worth, traffic: Traffic, draft: Draft, pairs: Ints, effects: Floats) -> None:
    """For each pair of goods and slot: the margins of the other goods and the walk, if all its buyers went there."""
    for i in range(len(pairs)):
        goods, slot = pairs[i, 0], pairs[i, 1]
        chosen = _send_buyers(traffic, draft, goods, worth.point[slot : slot + 1], 0)
        effects[i, WALK] = _walk_chosen(worth, traffic, draft, chosen)
        for other in range(len(ledger.key)):
            if other != goods:
                add_margins(worth, ledger, other, effects[i])
        _take_back(worth, traffic, draft, chosen)


@inlined
def _list_points(worth: Worth, ledger: Ledger, goods: int) -> int:
    """Puts the point of each of the goods' slots in ``worth.points``, and returns how many there are."""
    count = 0
    for word in range(ledger.slots.shape[1]):
        slots = ledger.slots[goods, word]
        while slots:
            worth.points[count], count = worth.point[64 * word + lowest_bit(slots)], count + 1
            slots &= slots - np.uint64(1)
    return count


@inlined
def _send_buyers(traffic: Traffic, draft: Draft, goods: int, points: Ints, chosen: int) -> int:
    """Gives the goods' buyers their stops among ``points``, and adds those who have a new one to the chosen trips."""
    for entry in traffic.entries[traffic.entry_start[goods] : traffic.entry_start[goods + 1]]:
        stop = points[int(traffic.trips.along[entry] * len(points))] if len(points) else -1
        if stop != draft.stops[entry]:
            draft.stops[entry], trip = stop, traffic.trip_of[entry]
            if not draft.marked[trip]:
                draft.marked[trip], draft.chosen[chosen], chosen = 1, trip, chosen + 1
    return chosen


@fast_kernel
def _walk_chosen(worth: Worth, traffic: Traffic, draft: Draft, chosen: int) -> float:
    trails, trips, walked, added = traffic.trails, traffic.trips, traffic.walked, 0.0
    for i in range(chosen):
        trip = draft.chosen[i]
        first = trips.start[trip] + 2 * trip
        before = walked.routes[first : first + walked.lengths[trip]]
        length = plan_route(trails, trips, draft.stops, trip, before, draft.scratch)
        added += follow_route(trails, trips, draft.stops, trip, length, draft.scratch) - walked.metres[trip]
        for shopper in range(SHOPPERS):
            for word in range(draft.flipped.shape[2]):
                draft.flipped[i, shopper, word] = (
                    draft.scratch.passed[shopper, word] ^ walked.passed[trip, shopper, word]
                )
        _flip(draft.flipped[i], trip, worth.passers)
    return added / worth.trips


@fast_kernel
def _take_back(worth: Worth, traffic: Traffic, draft: Draft, chosen: int) -> None:
    for i in range(chosen):
        trip = draft.chosen[i]
        _flip(draft.flipped[i], trip, worth.passers)
        draft.marked[trip] = 0
        for entry in range(traffic.trips.start[trip], traffic.trips.start[trip + 1]):
            draft.stops[entry] = traffic.stops[entry]


@inlined
def _flip(passed: Bits, trip: int, passers: Bits) -> None:
    for shopper in range(SHOPPERS):
        for word in range(passed.shape[1]):
            points = passed[shopper, word]
            while points:
                passers[shopper, 64 * word + lowest_bit(points), trip >> 6] ^= np.uint64(1) << np.uint64(trip & 63)
                points &= points - np.uint64(1)
