"""The objective, and by how much a layout breaks each rule, compiled."""

import numpy as np

from aislewise.arrays import Floats
from aislewise.models.backroom.geometry.tracks import EPSILON
from aislewise.models.backroom.search.rows import middle_of
from aislewise.models.backroom.search.state import DOOR, FORMAT, WALL, Instance, State
from aislewise.search.compiled import inner

OVERLOAD, UNEVEN, CROWDED, OVERLAP, CUT_OFF = RULES = range(5)
"""The positions of the rules in an array of breaches, or of their prices."""


@inner
def trip_length(instance: Instance, boxes: Floats, k: int, d: int) -> float:
    door = instance.doors[d]
    return float(abs(middle_of(boxes, k, 0) - door.x) + abs(middle_of(boxes, k, 1) - door.y) + instance.onward[k, d])


@inner
def cost(instance: Instance, state: State) -> float:
    boxes, departments, total = state.boxes, instance.departments, 0.0
    for k in range(len(departments)):
        if departments[k].weight > 0:
            total += departments[k].weight * trip_length(instance, boxes, k, state.choices[k, DOOR])
        if departments[k].frozen:
            for j in range(k):
                if departments[j].frozen:
                    for axis in range(2):
                        total += 2 * instance.frozen_weight * abs(middle_of(boxes, k, axis) - middle_of(boxes, j, axis))
    return total


@inner
def overload(instance: Instance, state: State) -> float:
    excess = 0.0
    for d in range(len(instance.doors)):
        load = 0.0
        for k in range(len(state.choices)):
            load += instance.departments[k].trips * (state.choices[k, DOOR] == d)
        if load > instance.doors[d].limit + 1e-10:
            excess += load - instance.doors[d].limit
    return excess


@inner
def depth_range(instance: Instance, state: State, w: int, without: int) -> tuple[float, float]:
    """The least and the greatest depth on a wall, leaving one department out. A sloped wall counts as empty."""
    least, most = np.inf, -np.inf
    if instance.walls[w].slope == 0:
        for k in range(len(state.choices)):
            if state.choices[k, WALL] == w and k != without:
                depth = instance.tracks[w, state.choices[k, FORMAT]].depth
                least, most = min(least, depth), max(most, depth)
    return least, most


@inner
def unevenness(instance: Instance, state: State) -> float:
    excess = 0.0
    for w in range(len(instance.walls)):
        least, most = depth_range(instance, state, w, len(state.choices))
        if most - least > instance.max_wall_step + EPSILON:
            excess += most - least - instance.max_wall_step
    return excess


@inner
def crowding(instance: Instance, state: State) -> float:
    boxes, excess = state.boxes, -instance.spare_area
    for k in range(len(state.choices)):
        excess += (boxes[k, 2] - boxes[k, 0]) * (boxes[k, 3] - boxes[k, 1])
    return excess if excess > 100 * EPSILON else 0.0


@inner
def overlap_of(boxes: Floats, k: int, j: int) -> float:
    across = min(boxes[k, 2] - boxes[j, 0], boxes[j, 2] - boxes[k, 0])
    depth: float = min(across, min(boxes[k, 3] - boxes[j, 1], boxes[j, 3] - boxes[k, 1]))
    return depth if depth > EPSILON else 0.0


@inner
def overlap(boxes: Floats, departments: int) -> float:
    """How far departments would have to move, pair by pair, to clear each other and the fixed boxes."""
    total = 0.0
    for k in range(departments):
        for j in range(k + 1, len(boxes)):
            total += overlap_of(boxes, k, j)
    return total


@inner
def displaced(instance: Instance, state: State, home: State) -> tuple[int, int]:
    """How many departments have left their current place or door: in all, and of those that make no trips."""
    moved, idle = 0, 0
    for k in range(len(home.choices)):
        away = 0.0
        for side in range(4):
            away += abs(state.boxes[k, side] - home.boxes[k, side])
        if away > 1e-4 or (instance.departments[k].walks and state.choices[k, DOOR] != home.choices[k, DOOR]):
            moved += 1
            idle += instance.departments[k].weight == 0
    return moved, idle
