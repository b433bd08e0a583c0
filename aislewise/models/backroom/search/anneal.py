"""Simulated annealing over layouts that may break rules at a price."""

from typing import NamedTuple

import numpy as np

from aislewise.arrays import Floats, Ints
from aislewise.models.backroom.search import costs, edits
from aislewise.models.backroom.search.aisle import Sweep, aisle_shortfall
from aislewise.models.backroom.search.costs import CROWDED, CUT_OFF, OVERLAP, OVERLOAD, UNEVEN
from aislewise.models.backroom.search.edits import chance, one_of
from aislewise.models.backroom.search.rows import Packing, Row, pack
from aislewise.models.backroom.search.state import WALL, Instance, Passage, State
from aislewise.search.compiled import inner, lean_kernel
from aislewise.search.cooling import tolerated_loss

_STICKINESS = 5.0
"""What moving a department that makes no trips costs, in temperatures. It so fades as the search cools."""
_BITS = 32
_PER_MOVE = 1e-7
"""Of two layouts that cost the same, the one that moves fewer departments is the better."""


class Chain(NamedTuple):
    """One annealing run."""

    now: State
    trial: State
    best: State
    best_cost: Floats
    """One number: infinite until a valid layout has been seen."""
    home: State
    """The current layout, with no rows if there is none."""
    busy: Ints
    """The departments that count in the objective."""
    prices: Floats
    breaches: Floats
    """Of ``now`` and of ``trial``, by rule."""
    broken: Floats
    """By rule: the share of the last batch for which it was broken."""
    same_cost: bool
    """Whether only changes that leave the cost alone are tried."""


@lean_kernel
def seed_kernels(seed: int) -> None:
    np.random.seed(seed)


@inner
def _scatter(instance: Instance, state: State) -> None:
    """Stands every department that has no wall somewhere at random."""
    for k in range(len(state.choices)):
        while state.choices[k, WALL] < 0:
            w = one_of(len(instance.walls))
            if edits.put(instance, state, k, w, edits.anywhere(instance, k, w)):
                edits.take_nearest_door(instance, state, k)


@lean_kernel
def anneal(
    instance: Instance, passage: Passage, chain: Chain, row: Row, sweep: Sweep, steps: int, temperature: float
) -> None:
    now, trial, breaches, broken = chain.now, chain.trial, chain.breaches, chain.broken
    _scatter(instance, now)
    for rule in range(len(broken)):
        broken[rule] = 0.0
    energy, valid = np.inf, False
    for step in range(steps + 1):
        _copy(now, trial)
        # The first step only prices the layout afresh, since temperature and prices change between batches.
        if step > 0 and not _propose(instance, chain, row, valid):
            continue
        if chain.same_cost and abs(costs.cost(instance, trial) - costs.cost(instance, now)) > _PER_MOVE:
            continue
        limit = energy + tolerated_loss(temperature, 1 - np.random.random())
        found = _energy(instance, passage, chain, sweep, temperature, limit)
        if found <= limit:
            _copy(trial, now)
            energy, valid = found, True
            for rule in range(len(broken)):
                breaches[0, rule] = breaches[1, rule]
                valid &= breaches[0, rule] == 0
        for rule in range(len(broken)):
            broken[rule] += (breaches[0, rule] > 0) / (steps + 1)


@inner
def _copy(source: State, target: State) -> None:
    for k in range(len(source.choices)):
        for side in range(4):
            target.boxes[k, side] = source.boxes[k, side]
        for column in range(3):
            target.choices[k, column] = source.choices[k, column]


@inner
def _energy(
    instance: Instance, passage: Passage, chain: Chain, sweep: Sweep, temperature: float, limit: float
) -> float:
    """The trial's cost with its breaches priced in. The dear checks come last, and are skipped once past ``limit``.

    A valid trial that beats the best so far is kept.
    """
    trial, prices, breaches = chain.trial, chain.prices, chain.breaches
    moved, idle = costs.displaced(instance, trial, chain.home)
    cost = costs.cost(instance, trial) + _PER_MOVE * moved
    energy, breach = cost + _STICKINESS * temperature * idle, 0.0
    for rule in range(len(prices)):
        if energy > limit:
            return energy
        if rule == OVERLOAD:
            breaches[1, rule] = costs.overload(instance, trial)
        elif rule == UNEVEN:
            breaches[1, rule] = costs.unevenness(instance, trial)
        elif rule == CROWDED:
            breaches[1, rule] = costs.crowding(instance, trial)
        elif rule == OVERLAP:
            breaches[1, rule] = costs.overlap(trial.boxes, len(trial.choices))
        elif rule == CUT_OFF:
            breaches[1, rule] = aisle_shortfall(trial.boxes, len(trial.choices), passage, sweep)
        energy += prices[rule] * breaches[1, rule]
        breach += breaches[1, rule]
    if breach == 0 and cost < chain.best_cost[0] - _PER_MOVE / 2:
        _copy(trial, chain.best)
        chain.best_cost[0] = cost
    return energy


@inner
def _propose(instance: Instance, chain: Chain, row: Row, valid: bool) -> bool:
    """Makes an edit or two to the trial and packs the walls that they touch. False if nothing has changed."""
    now, trial, busy, count = chain.now, chain.trial, chain.busy, len(chain.now.choices)
    k, insistence = 0, 1.0
    for _ in range(2 if chance(0.15) else 1):
        k = busy[one_of(len(busy))] if chance(0.7 if valid else 0.2) else one_of(count)
        j = busy[one_of(len(busy))] if chance(0.5 if valid else 0.2) else one_of(count)
        insistence = _edit(instance, trial, chain.home, k, j)
    pull = chance(0.85 if insistence < 1 and instance.departments[k].weight > 0 else 0.25)
    clearance = 0.0 if chance(0.7) else instance.aisle_width if chance(0.4) else -1.0
    touched = _touched_walls(now, trial)
    for w in range(len(instance.walls)):
        if touched >> w % _BITS & 1:
            pack(instance, trial, w, Packing(pull, clearance, k, insistence), row)
    if clearance < 0:
        for j in range(count):
            if j != k and costs.overlap_of(trial.boxes, k, j) > 0:
                pack(instance, trial, trial.choices[j, WALL], Packing(False, 0.0, k, insistence), row)
    return _touched_walls(now, trial) != 0


@inner
def _edit(instance: Instance, state: State, home: State, k: int, j: int) -> float:
    """Returns how hard ``k`` should then hold its place against its neighbours."""
    draw = np.random.random()
    if len(home.choices) and chance(0.1):
        for other in range(len(home.choices)):
            if other == k or (draw < 0.3 and (other == j or instance.departments[other].weight == 0)):
                edits.send_home(state, home, other)
        return 100.0
    if draw < 0.3:
        edits.relocate(instance, state, k)
    elif draw < 0.58:
        edits.swap(instance, state, k, j)
    elif draw < 0.72:
        edits.reshape(instance, state, k)
    elif draw < 0.77:
        edits.relevel(instance, state, k)
    elif draw < 0.89 and instance.departments[k].walks and len(instance.doors) > 1:
        edits.change_door(instance, state, k)
    else:
        edits.slide(instance, state, k)
        return 100.0
    return 0.5


@inner
def _touched_walls(a: State, b: State) -> int:
    """A bit for each wall on which the two layouts differ."""
    walls = 0
    for k in range(len(a.choices)):
        differs = (a.boxes[k, 0] != b.boxes[k, 0]) | (a.boxes[k, 1] != b.boxes[k, 1])
        for column in range(3):
            differs |= a.choices[k, column] != b.choices[k, column]
        if differs:
            walls |= 1 << a.choices[k, WALL] % _BITS | 1 << b.choices[k, WALL] % _BITS
    return walls
