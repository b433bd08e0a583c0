"""Simulated annealing inside a few bays, with the traffic held still but for each goods' own side effects."""

from typing import NamedTuple

import numpy as np

from aislewise.arrays import SPREAD, Floats, Ints
from aislewise.models.profit.search.ledger import CHANGED, FAULTS, Ledger, Rules, go_to, place
from aislewise.models.profit.search.traffic import Worth, add_margins
from aislewise.search.bits import lowest_bit
from aislewise.search.compiled import fast_inner, fast_kernel, inlined
from aislewise.search.cooling import temperature, tolerated_loss
from aislewise.search.random import Stream, below, uniform
from aislewise.shoppers.trails import Bits
from aislewise.shoppers.trips import SHOPPERS

WIDEST = 12
"""The most slots that one move spans."""
MEMORY = 1 << 12


class Guide(NamedTuple):
    """How a change is valued. All is in the money of `Worth`."""

    shoppers: Floats
    """The weight of each."""
    side_effect: Floats
    """Goods by slots: what the others' margins and the walk come to if the goods' buyers go there."""
    least_adjacency: float
    fault_price: float
    known_key: Bits
    known_value: Floats
    """A memory of `_value`, by the hash of the goods and its slots."""
    margins: Floats
    """Working space."""


class Records(NamedTuple):
    """For each number of changed slots in the whole store, the best layout met."""

    value: Floats
    layouts: Ints


@fast_kernel
def anneal(
    rules: Rules,
    ledger: Ledger,
    worth: Worth,
    guide: Guide,
    bays: Ints,
    goods: Ints,
    schedule: tuple[int, float, float, float],
    work: tuple[Stream, Ints, Ints],
    records: Records,
) -> None:
    """``bays`` has the first slot of each and the slot after its last, and ``goods`` is all that stands in them.

    ``schedule`` is the steps, the first and last temperatures, and the price of a changed slot.
    """
    (steps, hot, cold, slot_price), (state, old, new) = schedule, work
    value, faults = _total(ledger, worth, guide, goods), _all_faults(ledger, guide)
    energy, heat = value - slot_price * ledger.totals[CHANGED] - guide.fault_price * faults, hot
    for step in range(steps):
        if step % 32 == 0:
            heat = temperature(hot, cold, step / steps)
        first, count = _window(bays, state)
        if not _draft(rules, ledger.at, first, count, state, old, new):
            continue
        _lay(rules, ledger, first, count, new)
        broken = _all_faults(ledger, guide)
        if broken <= faults:
            value, changed = _total(ledger, worth, guide, goods) - guide.fault_price * broken, ledger.totals[CHANGED]
            if value > records.value[changed]:
                records.value[changed] = value
                for slot in range(len(ledger.at)):
                    records.layouts[changed, slot] = ledger.at[slot]
            if energy - (value - slot_price * changed) < tolerated_loss(heat, uniform(state)):
                energy, faults = value - slot_price * changed, broken
                continue
        _lay(rules, ledger, first, count, old)


@fast_kernel
def glance(rules: Rules, ledger: Ledger, worth: Worth, guide: Guide, layouts: Ints, every: Ints, found: Floats) -> None:
    """Each layout's value with the traffic held still, its changed slots and its faults."""
    for i in range(len(layouts)):
        go_to(rules, ledger, layouts[i])
        found[i, 0], found[i, 1] = _total(ledger, worth, guide, every), ledger.totals[CHANGED]
        found[i, 2] = ledger.totals[FAULTS]


@fast_kernel
def neighbours(
    rules: Rules, ledger: Ledger, bays: Ints, most: int, work: tuple[Stream, Ints, Ints], found: Ints
) -> None:
    """Changes rows of ``found``, which begin as the ledger's layout, by one move that keeps the rules and ``most``."""
    (state, old, new), faults, row = work, ledger.totals[FAULTS], 0
    for _ in range(30 * len(found)):
        first, count = _window(bays, state)
        if row < len(found) and _draft(rules, ledger.at, first, count, state, old, new):
            _lay(rules, ledger, first, count, new)
            if ledger.totals[FAULTS] <= faults and ledger.totals[CHANGED] <= most:
                for i in range(count):
                    found[row, first + i] = new[i]
                row += 1
            _lay(rules, ledger, first, count, old)


@inlined
def _window(bays: Ints, state: Stream) -> tuple[int, int]:
    """The first slot and the length of a random part of a bay."""
    bay = below(state, len(bays))
    count = 1 + below(state, min(WIDEST, bays[bay, 1] - bays[bay, 0]))
    return bays[bay, 0] + below(state, bays[bay, 1] - bays[bay, 0] - count + 1), count


@inlined
def _draft(rules: Rules, at: Ints, first: int, count: int, state: Stream, old: Ints, new: Ints) -> bool:
    """Puts a random change to ``count`` slots in ``new``. False if it changes nothing, or cuts goods in two."""
    kind, last, shift = below(state, 8), first + count - 1, 1 + below(state, max(1, count - 1))
    opens = not (rules.joined[first] and at[first] != 0 and at[first - 1] == at[first])
    closes = not (rules.joined[last + 1] and at[last] != 0 and at[last + 1] == at[last])
    for i in range(count):
        old[i] = at[first + i]
    if kind < 4:
        # One end gives up a slot, all between shifts along, and the other end grows or is left empty.
        step, end = (1, count - 1) if kind & 1 else (-1, 0)
        for i in range(count):
            new[i] = old[min(max(i + step, 0), count - 1)]
        if count == 1 or below(state, 6) == 0:
            new[end] = 0
    elif kind == 7 and below(state, 2):
        for i in range(count):
            new[i] = rules.original[first + i]
    elif not (opens and closes) or (kind < 6 and old[shift - 1] != 0 and old[shift - 1] == old[shift % count]):
        return False
    else:
        for i in range(count):
            new[i] = old[(i + shift) % count] if kind < 6 else old[count - 1 - i]
        if kind == 7 and count > 2:
            # Only the two ends change places.
            for i in range(1, count - 1):
                new[i] = old[i]
    differs = False
    for i in range(count):
        differs |= new[i] != old[i]
    return differs


@inlined
def _lay(rules: Rules, ledger: Ledger, first: int, count: int, lots: Ints) -> None:
    for i in range(count):
        if ledger.at[first + i] != lots[i]:
            place(rules, ledger, first + i, lots[i])


@inlined
def _all_faults(ledger: Ledger, guide: Guide) -> int:
    return int(ledger.totals[FAULTS]) + int(ledger.adjacency[0] < guide.least_adjacency)


@fast_inner
def _total(ledger: Ledger, worth: Worth, guide: Guide, goods: Ints) -> float:
    total = 0.0
    for one in goods:
        key = ledger.key[one] + np.uint64(one + 1) * SPREAD
        cell = key & np.uint64(MEMORY - 1)
        if guide.known_key[cell] != key:
            guide.known_key[cell], guide.known_value[cell] = key, _value(ledger, worth, guide, one)
        total += guide.known_value[cell]
    return total


@inlined
def _value(ledger: Ledger, worth: Worth, guide: Guide, goods: int) -> float:
    for shopper in range(SHOPPERS):
        guide.margins[shopper] = 0
    value, effects, count = -add_margins(worth, ledger, goods, guide.margins), 0.0, 0
    for shopper in range(SHOPPERS):
        value += guide.shoppers[shopper] * guide.margins[shopper]
    for word in range(ledger.slots.shape[1]):
        slots = ledger.slots[goods, word]
        while slots:
            effects, count = effects + guide.side_effect[goods, 64 * word + lowest_bit(slots)], count + 1
            slots &= slots - np.uint64(1)
    return value + effects / max(1, count)
