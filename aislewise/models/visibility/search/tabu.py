"""Tabu search over swaps (Taillard, 1991), for the least cost of a quadratic assignment.

The cost is ``linear[a, place(a)]`` over units plus ``flow[t, a, b] * site[t, place(a), place(b)]`` over terms and pairs
``a < b``. Term 0 is symmetric and a further term antisymmetric, so every update reads rows only.

The change by each swap is kept in a ring: ``delta[d, a]`` swaps ``a`` with the unit ``d + 1`` further on, cyclically.
That stores each pair once, in rows of one length, which suits vector instructions better than a triangle does.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aislewise.arrays import Ints
from aislewise.search.compiled import fast_kernel, inlined
from aislewise.search.random import Stream, below

Singles = NDArray[np.float32]

BARRED = 1e30
"""The cost of a swap that is not allowed. No update wears it down."""
LANES = 8


class Instance(NamedTuple):
    """Rows are padded with zeros to a multiple of `LANES`. Units swap only within their ``group``."""

    flow: Singles
    site: Singles
    linear: Singles
    group: Ints


class Memory(NamedTuple):
    """The state of one tabu search."""

    place: Ints
    cost_at: Singles
    """Of each unit at each place, with all others where they are."""
    delta: Singles
    tabu_until: NDArray[np.int32]
    flow_change: Singles
    site_change: Singles
    seen_change: Singles
    """``site_change`` at each unit's place. It and ``flow_change`` repeat, so that a ring's row is one stretch."""

    @classmethod
    def of(cls, instance: Instance) -> "Memory":
        units, width = instance.linear.shape
        ring = (units // 2, width)
        return cls(
            np.arange(units),
            np.zeros((units, width), np.float32),
            np.full(ring, BARRED, np.float32),
            np.zeros(ring, np.int32),
            np.zeros(2 * width, np.float32),
            np.zeros(width, np.float32),
            np.zeros(2 * width, np.float32),
        )


@inlined
def _renew(instance: Instance, memory: Memory, a: int) -> None:
    """Works out afresh the change by each swap of unit ``a``."""
    place, cost_at, units = memory.place, memory.cost_at, len(memory.place)
    here = np.uint64(place[a])
    flow, site, own = instance.flow[0, a], instance.site[0, here], cost_at[a]
    for b in range(units):
        there = np.uint64(place[b])
        change = own[there] - own[here] + cost_at[b, here] - cost_at[b, there] + np.float32(2) * flow[b] * site[there]
        if instance.group[a] != instance.group[b]:
            change = np.float32(BARRED)
        ahead = b - a if b >= a else b - a + units
        if 0 < 2 * ahead <= units:
            memory.delta[ahead - 1, a] = change
        if 2 * ahead >= units:
            memory.delta[units - ahead - 1, b] = change


@inlined
def reset(instance: Instance, memory: Memory) -> None:
    """Makes the memory fit ``memory.place``. It also clears the rounding that single precision gathers."""
    units, width = memory.cost_at.shape
    for a in range(units):
        row = memory.cost_at[a]
        for k in range(width):
            row[k] = instance.linear[a, k]
        for term in range(len(instance.flow)):
            for b in range(units):
                flow, site = instance.flow[term, b, a], instance.site[term, memory.place[b]]
                for k in range(width):
                    row[k] += flow * site[k]
    for a in range(units):
        _renew(instance, memory, a)
        for d in range(units // 2):
            memory.tabu_until[d, a] = 0


@inlined
def _shift(flow: Singles, site: Singles, memory: Memory, a: int, b: int) -> None:
    """One term's part in swapping ``a`` and ``b``: each table changes by a product of two vectors."""
    place, flows, sites, seen = memory.place, memory.flow_change, memory.site_change, memory.seen_change
    units, width = memory.cost_at.shape
    left, reached = site[place[a]], site[place[b]]
    for k in range(width):
        sites[k] = reached[k] - left[k]
    for c in range(units):
        flows[c] = flows[c + units] = flow[a, c] - flow[b, c]
        seen[c] = seen[c + units] = sites[np.uint64(place[c])]
    for c in range(units):
        row, scale = memory.cost_at[c], flows[c]
        for k in range(width):
            row[k] += scale * sites[k]
    for d in range(units // 2):
        row, far_flows, far_seen = memory.delta[d], flows[d + 1 :], seen[d + 1 :]
        for c in range(width):
            row[c] -= (flows[c] - far_flows[c]) * (seen[c] - far_seen[c])


@inlined
def swap(instance: Instance, memory: Memory, a: int, b: int) -> None:
    for term in range(len(instance.flow)):
        _shift(instance.flow[term], instance.site[term], memory, a, b)
    memory.place[a], memory.place[b] = memory.place[b], memory.place[a]
    _renew(instance, memory, a)
    _renew(instance, memory, b)


@inlined
def _choose(memory: Memory, now: int, record: float) -> tuple[int, int]:
    """The ring position of the best swap that is not tabu or that beats ``record``; the row is -1 if there is none."""
    least, best_row, best_unit = np.float32(BARRED / 2), -1, 0
    step, aspiring = np.int32(now), np.float32(record)
    for d in range(len(memory.delta)):
        row, until = memory.delta[d], memory.tabu_until[d]
        # Few rows hold a new best, and asking whether one does needs no branch.
        found = np.int32(0)
        for a in range(len(row)):
            found = np.int32(found | ((row[a] < least) & ((until[a] <= step) | (row[a] < aspiring))))
        if found:
            for a in range(len(row)):
                if row[a] < least and (until[a] <= step or row[a] < aspiring):
                    least, best_row, best_unit = row[a], d, a
    return best_row, best_unit


@fast_kernel
def tabu_search(instance: Instance, memory: Memory, best: Ints, steps: int, tenure: int, state: Stream) -> None:
    """Walks on from ``best`` and leaves there the cheapest places met. A swap is tabu for up to ``tenure`` steps."""
    units = len(best)
    for a in range(units):
        memory.place[a] = best[a]
    reset(instance, memory)
    above_best = 0.0
    for step in range(steps):
        d, a = _choose(memory, step, -above_best)
        if d < 0:
            continue
        b = (a + d + 1) % units
        above_best += memory.delta[d, a]
        memory.tabu_until[d, a] = step + 2 + below(state, tenure)
        if 2 * (d + 1) == units:
            memory.tabu_until[d, b] = memory.tabu_until[d, a]
        swap(instance, memory, a, b)
        if above_best < 0:
            above_best = 0.0
            for c in range(units):
                best[c] = memory.place[c]
