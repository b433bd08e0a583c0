"""Packing the row of departments along one wall, keeping their order."""

from typing import NamedTuple

import numpy as np

from aislewise.arrays import Floats, Ints
from aislewise.models.backroom.geometry.tracks import EPSILON
from aislewise.models.backroom.search.state import DOOR, FORMAT, WALL, Instance, State
from aislewise.search.compiled import inner

OFFSET, EARLIEST, LATEST, BEST = range(4)
"""The columns of `Row.places`. The last three are positions less the offset, so a row without overlap ascends."""
_FEATHER = 1e-6


class Row(NamedTuple):
    """Working space."""

    members: Ints
    hindrances: Ints
    places: Floats
    kinks: Floats
    """Positions, ascending, at which the slope of the row's cost changes, and by how much."""

    @classmethod
    def of(cls, departments: int, boxes: int) -> "Row":
        kinks = departments * (departments + 2)
        return cls(
            np.zeros(departments, np.int64), np.zeros(boxes, np.int64), np.zeros((departments, 4)), np.zeros((kinks, 2))
        )


class Packing(NamedTuple):
    pull: bool
    """Whether departments close up towards their doors and frozen neighbours, or move as little as they can."""
    clearance: float
    """Kept from departments on other walls. If it is negative they are ignored."""
    mover: int
    insistence: float
    """How hard the ``mover`` holds its place, where the others hold theirs with 1."""


@inner
def stand(instance: Instance, state: State, k: int, middle: float) -> None:
    """Puts a department on its wall, in its format, as near as the room allows to ``middle`` along the wall."""
    wall = instance.walls[state.choices[k, WALL]]
    track = instance.tracks[state.choices[k, WALL], state.choices[k, FORMAT]]
    start = max(track.low, min(track.high, middle - track.along / 2))
    across = track.across + wall.slope * start
    state.boxes[k, wall.axis], state.boxes[k, wall.axis + 2] = start, start + track.along
    state.boxes[k, 1 - wall.axis], state.boxes[k, 3 - wall.axis] = across, across + track.depth


@inner
def middle_of(boxes: Floats, k: int, axis: int) -> float:
    return float(boxes[k, axis] + boxes[k, axis + 2]) / 2


@inner
def pack(instance: Instance, state: State, w: int, packing: Packing, row: Row) -> None:
    """Slides the departments of wall ``w`` clear of each other and of what is in their way, if there is room.

    The least sum of weighted distances to where each would like to be is an isotonic regression.
    """
    members, places, axis = row.members, row.places, instance.walls[w].axis
    count = _gather(state, w, axis, members)
    _find_leeway(instance, state, w, packing.clearance, row, count)
    _regress(instance, state, axis, packing, row, count)
    position = np.inf
    for i in range(count - 1, -1, -1):
        k = members[i]
        position = min(position, places[i, BEST])
        start = min(max(position, places[i, EARLIEST]), places[i, LATEST]) + places[i, OFFSET]
        if abs(start - state.boxes[k, axis]) > EPSILON / 100:
            stand(instance, state, k, start + (state.boxes[k, axis + 2] - state.boxes[k, axis]) / 2)


@inner
def _gather(state: State, w: int, axis: int, members: Ints) -> int:
    count = 0
    for k in range(len(state.choices)):
        if state.choices[k, WALL] == w:
            i = count
            while i > 0 and middle_of(state.boxes, members[i - 1], axis) > middle_of(state.boxes, k, axis):
                members[i] = members[i - 1]
                i -= 1
            members[i] = k
            count += 1
    return count


@inner
def _collision(boxes: Floats, k: int, j: int, axis: int, slope: float, margin: float) -> tuple[float, float]:
    """The stretch of positions of ``k`` along its wall at which it comes within ``margin`` of box ``j``."""
    below = boxes[j, 1 - axis] - margin - boxes[k, 3 - axis]
    above = boxes[j, 3 - axis] + margin - boxes[k, 1 - axis]
    if slope == 0 and (below > -EPSILON or above < EPSILON):
        return 0.0, 0.0
    start = boxes[k, axis]
    first, last = boxes[j, axis] - margin - (boxes[k, axis + 2] - start), boxes[j, axis + 2] + margin
    if slope != 0:
        first = max(first, start + min(below / slope, above / slope))
        last = min(last, start + max(below / slope, above / slope))
    return first, last


@inner
def _gather_hindrances(state: State, w: int, axis: int, clearance: float, sloped: bool, row: Row, count: int) -> int:
    """The boxes, fixed or on other walls, that a member could run into."""
    boxes, choices = state
    near, far, found = (-np.inf, np.inf, 0) if sloped else (np.inf, -np.inf, 0)
    for i in range(count):
        near, far = min(near, boxes[row.members[i], 1 - axis]), max(far, boxes[row.members[i], 3 - axis])
    for j in range(len(choices) if clearance < 0 else 0, len(boxes)):
        row.hindrances[found] = j
        within = (boxes[j, 1 - axis] < far + max(0, clearance)) & (boxes[j, 3 - axis] > near - max(0, clearance))
        found += within & (j >= len(choices) or choices[j, WALL] != w)
    return found


@inner
def _find_leeway(instance: Instance, state: State, w: int, clearance: float, row: Row, count: int) -> None:
    """Each member stays between the two hindrances that it now stands between."""
    boxes, choices = state
    members, places, axis, slope = row.members, row.places, instance.walls[w].axis, instance.walls[w].slope
    hindrances = _gather_hindrances(state, w, axis, clearance, slope != 0, row, count)
    offset, earliest, latest = 0.0, -np.inf, np.inf
    for i in range(count):
        k = members[i]
        track = instance.tracks[w, choices[k, FORMAT]]
        low, high = track.low, track.high
        for h in range(hindrances):
            j = row.hindrances[h]
            first, last = _collision(boxes, k, j, axis, slope, clearance if j < len(choices) else 0.0)
            if first < last:
                before, after = first > track.low - EPSILON, last < track.high + EPSILON
                if before and (not after or boxes[k, axis] < (first + last) / 2):
                    high = min(high, first)
                elif after:
                    low = max(low, last)
        if i > 0:
            offset += _collision(boxes, k, members[i - 1], axis, slope, 0.0)[1] - boxes[members[i - 1], axis]
        earliest = max(earliest, low - offset)
        places[i, OFFSET], places[i, EARLIEST], places[i, LATEST] = offset, earliest, high - offset
    for i in range(count - 1, -1, -1):
        latest = places[i, LATEST] = min(latest, places[i, LATEST])


@inner
def _regress(instance: Instance, state: State, axis: int, packing: Packing, row: Row, count: int) -> None:
    """Sets each member's best position, given only the members before it."""
    boxes, places, kinks, size = state.boxes, row.places, row.kinks, 0
    for i in range(count):
        k = row.members[i]
        department, door = instance.departments[k], instance.doors[state.choices[k, DOOR]]
        shift = places[i, OFFSET] + (boxes[k, axis + 2] - boxes[k, axis]) / 2
        low, high = places[i, EARLIEST], places[i, LATEST]
        hold = (packing.insistence if k == packing.mover else 1.0) * _FEATHER
        size = _wish(kinks, size, min(max(middle_of(boxes, k, axis) - shift, low), high), hold)
        if packing.pull and department.weight > 0:
            size = _wish(kinks, size, min(max((door.y if axis else door.x) - shift, low), high), department.weight)
        if packing.pull and department.frozen:
            for j in range(len(state.choices)):
                if j != k and instance.departments[j].frozen:
                    wish = min(max(middle_of(boxes, j, axis) - shift, low), high)
                    size = _wish(kinks, size, wish, 2 * instance.frozen_weight)
        places[i, BEST] = kinks[size - 1, 0]


@inner
def _wish(kinks: Floats, size: int, position: float, weight: float) -> int:
    """Adds weight * |x - position| to the row's cost, and flattens that cost to the right of its minimum."""
    i = size
    while i > 0 and kinks[i - 1, 0] > position:
        kinks[i, 0], kinks[i, 1] = kinks[i - 1, 0], kinks[i - 1, 1]
        i -= 1
    kinks[i, 0], kinks[i, 1] = position, 2 * weight
    while kinks[size, 1] <= weight:
        weight -= kinks[size, 1]
        size -= 1
    kinks[size, 1] -= weight
    return size + 1
