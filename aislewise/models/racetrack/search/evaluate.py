"""A walker's revenue, adjacency and faults in time linear in the departments, with no polygons.

Distances run anticlockwise along the racetrack's outer edge from the entrance. Across the aisle, two departments are
adjacent where their stretches of that one line overlap.
"""

from typing import NamedTuple

import numpy as np

from aislewise.models.racetrack.search.state import (
    ACROSS,
    ALONG,
    AREA,
    BACK,
    EARNS,
    FRONT,
    LEFT,
    LEG,
    LOWER,
    PER_PERIMETER,
    RIGHT,
    UPPER,
    WIDTH,
    Aim,
    Instance,
    Outline,
    Walker,
    breaks,
    fitness,
)
from aislewise.search.compiled import inlined_exactly

RING, RIM, UPPER_ROW = range(3)
"""The runs of an `Outline`: the ring, the island's rim, and the upper bay where it meets the lower."""
UNCLEAR = 0.01
"""The fault of a contact that is too close to the minimum."""


class Track(NamedTuple):
    left: float
    front: float
    width: float
    depth: float
    side_leg: float
    front_leg: float
    upper_depth: float
    lower_depth: float
    fault: float


@inlined_exactly
def place_track(instance: Instance, walker: Walker) -> Track:
    """Every frame gives a racetrack inside the store, with the entrance on its front leg."""
    order, sizes, frame, count = walker.order, walker.sizes, walker.frame, len(walker.order) - 2
    upper = lower = 0.0
    for slot in range(order[count], order[count + 1]):
        upper += sizes[order[slot], AREA]
    for slot in range(order[count + 1], count):
        lower += sizes[order[slot], AREA]
    island = upper + lower
    enclosed = island + sizes[count, AREA]
    width = enclosed / instance.depth * (1 - frame[WIDTH]) + instance.width * frame[WIDTH]
    depth = enclosed / width
    play = min(width, instance.width - width)
    left = (instance.width - width) / 2 + (frame[ACROSS] - 0.5) * play
    front = (instance.depth - depth) * frame[ALONG]
    leg = fault = 0.0
    held = instance.held_track
    if len(held):
        left, front, width, depth, leg = held[0], held[1], held[2], held[3], held[4]
    elif instance.min_leg > 0:
        widest_island = max(width - 2 * instance.min_leg, 0.0)
        room = widest_island * max(depth - 2 * instance.min_leg, 0.0)
        if island > room:
            leg, fault = depth * (1 - np.sqrt(island / enclosed)) / 2, 8 * (island - room) / enclosed
        else:
            widest_leg = min(instance.max_leg, (depth - island / widest_island) / 2)
            leg = instance.min_leg + frame[LEG] * (widest_leg - instance.min_leg)
    per_width = (depth - 2 * leg) / island
    upper, lower = upper * per_width, lower * per_width
    thinnest = min(left, front, instance.width - left - width, instance.depth - front - depth, upper, lower)
    fault += _too_short(instance, thinnest)
    return Track(left, front, width, depth, (width - 1 / per_width) / 2, leg, upper, lower, fault)


@inlined_exactly
def _too_short(instance: Instance, length: float) -> float:
    return 0.0 if length > instance.touching else 1 + UNCLEAR - length / instance.touching


@inlined_exactly
def _frontage(instance: Instance, leg: int, length: float) -> tuple[int, float]:
    """The side that a stretch of one of the ring's five legs gives a department, and its fault."""
    if length > instance.touching:
        return 1 << (leg & 3), 0.0
    return 0, UNCLEAR if length > instance.apart else 0.0


@inlined_exactly
def fill_ring(instance: Instance, walker: Walker, track: Track, outline: Outline) -> tuple[float, float]:
    """The ring's revenue and fault.

    A cut in a corner leaves one neighbour a straight end and the other an L, with more perimeter. ``straight`` and
    ``bent`` are the least excess of shape so far if the next department starts straight, or with the L.
    """
    right, back, door = track.left + track.width, track.front + track.depth, instance.width / 2
    depths = (track.front, instance.width - right, instance.depth - back, track.left, track.front)
    lengths = (right - door, track.depth, track.width, track.depth, door - track.left)
    leg, depth, length, per_depth = 0, depths[0], lengths[0], 1 / depths[0]
    # `start` is measured along the current leg, and is negative in the corner before it.
    start = passed = head = straight = bent = revenue = fault = 0.0
    for slot in range(walker.order[len(walker.order) - 2]):
        department, first_leg = walker.order[slot], leg
        end = start + walker.sizes[department, AREA] * per_depth
        perimeter, tail, next_head, place = depth, 0.0, 0.0, 0
        while True:
            side, unclear = _frontage(instance, leg, min(end, length) - max(start, 0.0))
            place, fault = place | side, fault + unclear
            if end <= length or leg == 4:
                perimeter += 2 * (end - start) + depth
                break
            into_corner, last_depth, travelled = end - length, depth, length - start
            leg, passed = leg + 1, passed + length
            depth, length, per_depth = depths[leg], lengths[leg], 1 / depths[leg]
            start, end = 0.0, (into_corner - depth) * last_depth * per_depth
            if end < 0:
                perimeter += 2 * (travelled + into_corner) + last_depth
                tail, next_head = 2 * (depth - into_corner), 2 * (last_depth + end)
                break
            perimeter += 2 * travelled + last_depth + depth
        scale = walker.sizes[department, PER_PERIMETER]
        straight, bent = (
            _least_excess(straight, bent, (perimeter + tail) * scale, head * scale),
            _least_excess(straight, bent, perimeter * scale, head * scale),
        )
        revenue += walker.sizes[department, EARNS] * instance.shares[department, place]
        fault += instance.barred[department, place] + (leg - first_leg == 4)
        outline.owners[RING, slot], outline.ends[RING, slot] = department, passed + max(end, 0.0)
        start, head = end, next_head
    return revenue, fault + bent


@inlined_exactly
def _least_excess(straight: float, bent: float, shape: float, head: float) -> float:
    return min(straight + max(shape - 1, 0.0), bent + max(shape + head - 1, 0.0))


@inlined_exactly
def fill_bay(instance: Instance, walker: Walker, first: int, stop: int, depth: float, bay: int) -> tuple[float, float]:
    """The revenue and fault of an island bay."""
    facing, first_side, last_side = (BACK, LEFT, RIGHT) if bay == UPPER else (FRONT, RIGHT, LEFT)
    revenue, fault, per_depth = 0.0, 0.0, 1 / depth
    for slot in range(first, stop):
        department = walker.order[np.uint32(slot)]
        width = walker.sizes[department, AREA] * per_depth
        place = np.uint32(bay + facing + first_side * (slot == first) + last_side * (slot == stop - 1))
        revenue += walker.sizes[department, EARNS] * instance.shares[department, place]
        fault += max(2 * (width + depth) * walker.sizes[department, PER_PERIMETER] - 1, 0.0)
        fault += instance.barred[department, place] + _too_short(instance, width)
    return revenue, fault


@inlined_exactly
def _line_up(
    walker: Walker, outline: Outline, run: int, at: int, slots: tuple[int, int, int], start: float, depth: float
) -> int:
    """Appends a bay's departments to a run, from position ``at``. Returns the next position."""
    per_depth = 1 / depth
    for slot in range(slots[0], slots[1], slots[2]):
        department = walker.order[np.uint32(slot)]
        start += walker.sizes[department, AREA] * per_depth
        outline.owners[run, np.uint32(at)], outline.ends[run, np.uint32(at)] = department, start
        outline.last_met[department] = department
        at += 1
    return at


@inlined_exactly
def _turn_corners(outline: Outline, at: int, corner: float, split: float, depth: float, beyond: int) -> int:
    """Stretches the rim's last department to the corner, and appends the side leg, shared with ``beyond``."""
    outline.ends[RIM, at - 1] = corner
    outline.owners[RIM, at], outline.ends[RIM, at] = outline.owners[RIM, at - 1], corner + split
    outline.owners[RIM, at + 1], outline.ends[RIM, at + 1] = beyond, corner + depth
    return at + 2


@inlined_exactly
def trace_island(instance: Instance, walker: Walker, track: Track, outline: Outline) -> int:
    """Lists the rim from its front left corner, with the front leg twice, since the ring starts and ends on it."""
    order, (upper, lower, count) = walker.order, breaks(walker)
    corner, half = track.left - instance.width / 2, track.width + track.depth
    start = corner + track.side_leg
    _line_up(walker, outline, UPPER_ROW, 0, (upper, lower, 1), start, track.upper_depth)
    at = _line_up(walker, outline, RIM, 0, (count - 1, lower - 1, -1), start, track.lower_depth)
    corner += track.width
    at = _turn_corners(outline, at, corner, track.front_leg + track.lower_depth, track.depth, order[lower - 1])
    at = _line_up(walker, outline, RIM, at, (lower - 1, upper - 1, -1), start + half, track.upper_depth)
    at = _turn_corners(outline, at, corner + half, track.front_leg + track.upper_depth, track.depth, order[count - 1])
    for i in range(count - lower):
        outline.owners[RIM, at + i], outline.ends[RIM, at + i] = outline.owners[RIM, i], outline.ends[RIM, i] + 2 * half
    return at + count - lower


@inlined_exactly
def facing_rim(
    instance: Instance, layer: int, outline: Outline, run: int, size: int, rim: int, start: float
) -> tuple[float, float]:
    """The scores of the pairs in which a run overlaps the rim, each once, and the fault of unclear overlaps."""
    total = fault = 0.0
    i = j = np.uint64(0)
    while i < np.uint64(size) and j < np.uint64(rim):
        own_end, rim_end = outline.ends[run, i], outline.ends[RIM, j]
        own, other = outline.owners[run, i], outline.owners[RIM, j]
        end = min(own_end, rim_end)
        if end - start > instance.touching:
            total += instance.scores[layer, own, other] * (outline.last_met[other] != own)
            outline.last_met[other] = own
        elif end - start > instance.apart:
            fault += UNCLEAR
        start = max(start, end)
        i, j = i + np.uint64(own_end <= rim_end), j + np.uint64(own_end > rim_end)
    return total, fault


@inlined_exactly
def side_by_side(instance: Instance, layer: int, walker: Walker) -> float:
    """The scores of neighbours within a bay."""
    order, (upper, lower, count), total = walker.order, breaks(walker), 0.0
    for slot in range(1, count):
        total += instance.scores[layer, order[slot - 1], order[slot]]
    total -= (
        instance.scores[layer, order[upper - 1], order[upper]] + instance.scores[layer, order[lower - 1], order[lower]]
    )
    if upper > 2:
        total += instance.scores[layer, order[0], order[upper - 1]]
    return float(total)


@inlined_exactly
def evaluate(
    instance: Instance, walker: Walker, outline: Outline, aim: Aim, needed: float
) -> tuple[float, float, float]:
    """Revenue, adjacency and fault. The fault is infinite once it is clear that fitness cannot reach ``needed``."""
    upper, lower, count = breaks(walker)
    track = place_track(instance, walker)
    upper_revenue, upper_fault = fill_bay(instance, walker, upper, lower, track.upper_depth, UPPER)
    lower_revenue, lower_fault = fill_bay(instance, walker, lower, count, track.lower_depth, LOWER)
    fault = track.fault + upper_fault + lower_fault
    if fitness(aim, 1.0, instance.best_adjacency, fault) < needed:
        return 0.0, 0.0, np.inf
    ring_revenue, ring_fault = fill_ring(instance, walker, track, outline)
    revenue, fault = ring_revenue + upper_revenue + lower_revenue + walker.sizes[count, EARNS], fault + ring_fault
    if fitness(aim, revenue, instance.best_adjacency, fault) < needed:
        return 0.0, 0.0, np.inf
    island_left, adjacency = track.left + track.side_leg - instance.width / 2, 0.0
    for layer in range(len(instance.scores)):
        rim = trace_island(instance, walker, track, outline)
        across, across_fault = facing_rim(instance, layer, outline, RING, upper, rim, 0.0)
        behind, behind_fault = facing_rim(
            instance, layer, outline, UPPER_ROW, lower - upper, count - lower, island_left
        )
        beside = side_by_side(instance, layer, walker)
        if layer == 0:
            adjacency, fault = instance.none_adjacent + across + behind + beside, fault + across_fault + behind_fault
        else:
            fault += instance.unmet_fault + across + behind + beside
    return revenue, adjacency, fault
