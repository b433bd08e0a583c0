"""The tabu search of one walker."""

from typing import NamedTuple

import numpy as np

from aislewise.arrays import Floats, Ints
from aislewise.models.racetrack.search.evaluate import evaluate
from aislewise.models.racetrack.search.moves import LAST_REORDERING, adjust, reorder
from aislewise.models.racetrack.search.pins import restore_pins
from aislewise.models.racetrack.search.state import Aim, Indices, Instance, Outline, Walker, copy, fitness
from aislewise.search.compiled import inlined_exactly, kernel
from aislewise.search.random import Stream, below


class Archive(NamedTuple):
    """The valid walker with the most revenue in each band of adjacency and, in the last row, the fittest."""

    orders: Indices
    sizes: Floats
    frames: Floats
    points: Floats
    """Revenue and adjacency. Revenue is negative in an empty row."""


class Pace(NamedTuple):
    temperature: float
    """The mean loss of fitness at which a candidate is still taken at once."""
    candidates: int
    """After this many reorderings in a row fall short, the best of them is taken."""
    reach: float
    """The scale of changes to areas and to the racetrack."""


class Scratch(NamedTuple):
    """One thread's working arrays, its table of moves and its random numbers."""

    candidate: Walker
    runner_up: Walker
    outline: Outline
    kinds: Ints
    """Kinds of move, each as often as it should be tried."""
    losses: Floats
    """Quantiles of the exponential distribution, which spare a logarithm for each candidate."""
    stream: Stream


@inlined_exactly
def _signature(walker: Walker) -> int:
    value = 0
    for i in range(len(walker.order)):
        value = value * 1_000_003 + walker.order[i]
    return value


@inlined_exactly
def _is_tabu(tabu: Ints, walker: Walker) -> bool:
    signature, found = _signature(walker), False
    for entry in tabu:
        found |= entry == signature
    return found


@inlined_exactly
def _forbid(tabu: Ints, walker: Walker) -> None:
    for i in range(len(tabu) - 1):
        tabu[i] = tabu[i + 1]
    if len(tabu):
        tabu[len(tabu) - 1] = _signature(walker)


@inlined_exactly
def _keep(archive: Archive, walker: Walker, aim: Aim, revenue: float, adjacency: float) -> None:
    points, last = archive.points, len(archive.points) - 1
    band = int(adjacency * (last - 1) + 0.5)
    is_fittest = fitness(aim, revenue, adjacency, 0.0) > fitness(aim, points[last, 0], points[last, 1], 0.0)
    for row, is_better in ((band, revenue > points[band, 0]), (last, is_fittest)):
        if is_better:
            points[row, 0], points[row, 1] = revenue, adjacency
            copy(walker, Walker(archive.orders[row], archive.sizes[row], archive.frames[row]))


@kernel
def walk(
    instance: Instance, walker: Walker, tabu: Ints, scratch: Scratch, archive: Archive, aim: Aim, pace: Pace, steps: int
) -> tuple[float, float, float]:
    """Tries ``steps`` candidates, and returns the revenue, adjacency and fault at which the walker ends.

    ``tabu`` lists the orders, breaks included, that the walker left last. It may return to one only with a fitness
    above any of this walk.
    """
    candidate, stream = scratch.candidate, scratch.stream
    here = runner_up = (0.0, 0.0, np.inf)
    current = record = second = -np.inf
    refused = 0
    for step in range(steps + 1):
        copy(walker, candidate)
        kind = scratch.kinds[below(stream, len(scratch.kinds))]
        # Step 0 only measures the walker itself.
        reordered = step > 0 and kind <= LAST_REORDERING
        if reordered:
            if not reorder(instance, walker, candidate, kind, stream):
                continue
        elif step > 0 and not adjust(instance, candidate, kind, stream, pace.reach):
            continue
        strain = restore_pins(instance, candidate) if len(instance.held_track) else 0.0
        if strain == np.inf:
            continue
        needed = current - pace.temperature * scratch.losses[below(stream, len(scratch.losses))]
        found = evaluate(instance, candidate, scratch.outline, aim, min(needed, second) if reordered else needed)
        found = found[0], found[1], found[2] + strain
        value = fitness(aim, found[0], found[1], found[2])
        if found[2] == 0:
            _keep(archive, candidate, aim, found[0], found[1])
        if reordered:
            refused += 1
            if value < min(needed, second) or (value <= record and _is_tabu(tabu, candidate)):
                value = -np.inf
            if second < value < needed:
                second, runner_up = value, found
                copy(candidate, scratch.runner_up)
            if value < needed and refused >= pace.candidates and second > -np.inf:
                copy(scratch.runner_up, candidate)
                found, value, needed = runner_up, second, second
        if value >= needed:
            if reordered and _signature(candidate) != _signature(walker):
                _forbid(tabu, walker)
                refused, second = 0, -np.inf
            copy(candidate, walker)
            here, current, record = found, value, max(record, value)
    return here
