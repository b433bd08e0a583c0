"""The search's random changes to a layout. Each may leave overlaps, which packing the rows then removes."""

import numpy as np

from aislewise.models.backroom.geometry.tracks import EPSILON
from aislewise.models.backroom.search.costs import depth_range, trip_length
from aislewise.models.backroom.search.rows import middle_of, stand
from aislewise.models.backroom.search.state import DOOR, FORMAT, NOWHERE, WALL, Instance, State
from aislewise.search.compiled import inner


@inner
def chance(probability: float) -> bool:
    return np.random.random() < probability


@inner
def one_of(count: int) -> int:
    return int(np.random.random() * count)


@inner
def _format_within(instance: Instance, k: int, w: int, least: float, most: float) -> int:
    """A random format that fits the wall, mostly a lean one, of a depth in the range or as near to it as can be."""
    department = instance.departments[k]
    chosen, nearest, ties = NOWHERE, np.inf, 0
    for f in range(department.first, department.end if chance(0.1) else department.lean_end):
        track = instance.tracks[w, f]
        miss = max(0.0, max(least - track.depth, track.depth - most))
        if track.low <= track.high + EPSILON and miss < nearest + EPSILON:
            ties = ties + 1 if miss > nearest - EPSILON else 1
            nearest = miss
            if one_of(ties) == 0:
                chosen = f
    return chosen


@inner
def put(instance: Instance, state: State, k: int, w: int, middle: float) -> bool:
    """Stands a department on a wall in a format that mostly keeps the wall level. False if none fits the room."""
    least, most = depth_range(instance, state, w, k)
    step = instance.max_wall_step if chance(0.9) else np.inf
    f = _format_within(instance, k, w, most - step, least + step)
    if f != NOWHERE:
        state.choices[k, WALL], state.choices[k, FORMAT] = w, f
        stand(instance, state, k, middle)
    return f != NOWHERE


@inner
def take_nearest_door(instance: Instance, state: State, k: int) -> None:
    for d in range(len(instance.doors)):
        if trip_length(instance, state.boxes, k, d) < trip_length(instance, state.boxes, k, state.choices[k, DOOR]):
            state.choices[k, DOOR] = d


@inner
def anywhere(instance: Instance, k: int, w: int) -> float:
    """A random point along a wall, often an end, in whole grid steps from that end."""
    track = instance.tracks[w, instance.departments[k].first]
    length = max(0.0, track.high - track.low) + track.along
    step = one_of(int(length / instance.grid) + 1) * instance.grid if chance(0.8) else 0.0
    return float(track.low + step if chance(0.5) else track.low + length - step)


@inner
def relocate(instance: Instance, state: State, k: int) -> None:
    """To beside another department, to near a door, or to anywhere."""
    j, w = one_of(len(state.choices)), one_of(len(instance.walls))
    if chance(0.6):
        w = state.choices[j, WALL]
        middle = state.boxes[j, instance.walls[w].axis + 2 * one_of(2)]
    elif instance.departments[k].weight > 0 and chance(0.5):
        door = instance.doors[one_of(len(instance.doors))]
        middle = (door.y if instance.walls[w].axis else door.x) + (one_of(2) - 0.5) * instance.grid
    else:
        middle = anywhere(instance, k, w)
    if put(instance, state, k, w, middle) and chance(0.7):
        take_nearest_door(instance, state, k)


@inner
def swap(instance: Instance, state: State, k: int, j: int) -> None:
    boxes, choices = state
    wall_k, wall_j = choices[k, WALL], choices[j, WALL]
    middle_k, middle_j = (
        middle_of(boxes, k, instance.walls[wall_k].axis),
        middle_of(boxes, j, instance.walls[wall_j].axis),
    )
    if wall_k == wall_j and chance(0.6):
        stand(instance, state, k, middle_j)
        stand(instance, state, j, middle_k)
    elif put(instance, state, k, wall_j, middle_j):
        put(instance, state, j, wall_k, middle_k)
    if chance(0.5):
        choices[k, DOOR], choices[j, DOOR] = choices[j, DOOR], choices[k, DOOR]
    elif chance(0.6):
        take_nearest_door(instance, state, k)
        take_nearest_door(instance, state, j)


@inner
def reshape(instance: Instance, state: State, k: int) -> None:
    """Another format, with one end staying where it is."""
    w = state.choices[k, WALL]
    axis, end = instance.walls[w].axis, one_of(2)
    edge = state.boxes[k, axis + 2 * end]
    put(instance, state, k, w, middle_of(state.boxes, k, axis))
    stand(instance, state, k, edge + (0.5 - end) * instance.tracks[w, state.choices[k, FORMAT]].along)


@inner
def slide(instance: Instance, state: State, k: int) -> None:
    """A short way along the wall: by the grid, or into line with another box or an aisle's width from its edge."""
    boxes, axis = state.boxes, instance.walls[state.choices[k, WALL]].axis
    middle, along = middle_of(boxes, k, axis), boxes[k, axis + 2] - boxes[k, axis]
    shift = (1 + one_of(3)) * instance.grid * (2 * one_of(2) - 1) if chance(0.3) else np.inf
    for _ in range(6):
        j = one_of(len(boxes))
        edge = boxes[j, axis + 2 * one_of(2)] + (one_of(3) - 1) * instance.aisle_width
        target = middle_of(boxes, j, axis) if chance(0.15) else edge + (one_of(2) - 0.5) * along
        if j != k and EPSILON < abs(target - middle) < abs(shift):
            shift = target - middle
    stand(instance, state, k, middle + shift)


@inner
def change_door(instance: Instance, state: State, k: int) -> None:
    """Up to two others give way at the new door, and all of them mostly move to the wall of the door that they get."""
    doors, newcomer, follow = len(instance.doors), k, chance(0.7)
    left, first = state.choices[k, DOOR], (state.choices[k, DOOR] + 1 + one_of(doors - 1)) % doors
    for turn in range(1 + one_of(3)):
        d = first if turn == 0 else left if chance(0.7) else one_of(doors)
        state.choices[k, DOOR], door = d, instance.doors[d]
        if follow:
            w = door.wall if chance(0.8) else one_of(len(instance.walls))
            offset = (np.random.random() - 0.5) * 4 * instance.tracks[w, state.choices[k, FORMAT]].along
            middle = (door.y if instance.walls[w].axis else door.x) + np.rint(offset / instance.grid) * instance.grid
            put(instance, state, k, w, middle)
        users = 0
        for j in range(len(state.choices)):
            if j != newcomer and instance.departments[j].walks and state.choices[j, DOOR] == first:
                users += 1
                k = j if one_of(users) == 0 else k
        if users == 0:
            return


@inner
def relevel(instance: Instance, state: State, k: int) -> None:
    """Gives a department any depth, and brings the rest of its wall level with it."""
    w = state.choices[k, WALL]
    f = _format_within(instance, k, w, 0.0, np.inf)
    if f == NOWHERE:
        return
    least = (
        instance.tracks[w, f].depth - one_of(int(instance.max_wall_step / instance.grid + EPSILON) + 1) * instance.grid
    )
    for j in range(len(state.choices)):
        if state.choices[j, WALL] != w:
            continue
        depth = instance.tracks[w, state.choices[j, FORMAT]].depth
        if j == k or not least - EPSILON < depth < least + instance.max_wall_step + EPSILON:
            chosen = f if j == k else _format_within(instance, j, w, least, least + instance.max_wall_step)
            if chosen != NOWHERE:
                state.choices[j, FORMAT] = chosen
                stand(instance, state, j, middle_of(state.boxes, j, instance.walls[w].axis))


@inner
def send_home(state: State, home: State, k: int) -> None:
    """Back to where it stands today, if that is a place that the rules allow."""
    if home.choices[k, WALL] != NOWHERE:
        for side in range(4):
            state.boxes[k, side] = home.boxes[k, side]
        for column in range(3):
            state.choices[k, column] = home.choices[k, column]
