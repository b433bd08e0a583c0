"""Between problems and layouts on one side, and the kernels' arrays on the other."""

from collections.abc import Sequence

import numpy as np

from aislewise.arrays import Floats
from aislewise.models.geometry import ROUNDING
from aislewise.models.racetrack.allotment import adjacency_bound, allot, fitted, revenue_bound
from aislewise.models.racetrack.geometry import Geometry
from aislewise.models.racetrack.problem import BAYS, SIDES, RacetrackProblem
from aislewise.models.racetrack.search.construct import construct
from aislewise.models.racetrack.search.evaluate import place_track
from aislewise.models.racetrack.search.state import AREA, FRAME_MARGIN, PLACES, Instance, Walker
from aislewise.models.racetrack.tiling import Box, Encoding

BROKEN_RULE = 0.3
"""The fault of a broken hold or of no frontage, on the scale of a shape's excess over its limit."""
BROKEN_PAIR = 0.25
"""The fault of a pair that is not kept apart or together. A power of two, so that sums of it cancel exactly."""
UPHEAVAL = 0.02
"""The share of its revenue that a department must win back before it is worth moving to another bay or side."""


def instance_of(problem: RacetrackProblem, current: Geometry | None = None) -> Instance:
    scores = problem.score_matrix(problem.names)
    total = np.abs(scores).sum() / 2
    unit_revenue, elasticity = problem.revenue_curves()
    shares, barred = _places(problem, current)
    rules, (least, most) = problem.pair_rules() * BROKEN_PAIR, problem.area_limits()
    max_shapes, anchors, held_track = np.full(len(least), problem.max_shape), np.full(len(least) + 2, -1.0), []
    if current and problem.pinned:
        left, front, right, back = current.track
        held_track, anchors = [left, front, right - left, back - front, current.island.front - front], _anchors(current)
        least[-1] = most[-1] = current.aisle_area
        # With no perimeter to spare, a pinned department cannot take over the bend of a neighbour in a corner.
        max_shapes[problem.pinned] = current.shapes[problem.pinned] + ROUNDING
    return Instance(
        width=problem.width,
        depth=problem.depth,
        min_leg=problem.aisle.min_width if problem.aisle else 0.0,
        max_leg=problem.aisle.max_width if problem.aisle else 0.0,
        apart=max(problem.min_contact - problem.clearance, 1e-9),
        touching=problem.min_contact + problem.clearance,
        none_adjacent=float(-scores.clip(max=0).sum() / 2 / total) if total else 1.0,
        best_adjacency=adjacency_bound(problem),
        departments=np.column_stack(
            [least, most, unit_revenue / (revenue_bound(problem) or 1), elasticity, max_shapes]
        ),
        scores=np.array([scores / (total or 1), *([rules] if rules.any() else [])]),
        unmet_fault=float(-rules.clip(max=0).sum() / 2),
        shares=shares,
        barred=barred,
        held_track=np.array(held_track, dtype=np.float64),
        anchors=anchors,
    )


def _anchors(current: Geometry) -> Floats:
    problem, bays = current.problem, [current.in_order(bay) for bay in BAYS]
    order = [i for bay in bays for i in bay]
    before, anchors = np.r_[0, np.cumsum(current.areas[order])], np.full(len(order) + 3, -1.0)
    anchors[problem.pinned] = before[[order.index(i) for i in problem.pinned]]
    # A pin on the island also fixes the depth of its rows.
    rows_are_held = any(current.bays[i] != "outer" for i in problem.pinned)
    anchors[-3:] = before[len(bays[0])], before[len(bays[0] + bays[1])] if rows_are_held else -1, before[-1]
    return anchors


def _places(problem: RacetrackProblem, current: Geometry | None) -> tuple[Floats, Floats]:
    shares, barred = np.zeros((2, len(problem.departments), PLACES))
    ranks = problem.ranks
    for place in range(PLACES):
        bay, sides = BAYS[place // 16], {side for k, side in enumerate(SIDES) if place >> k & 1}
        zone = min((ranks[side] for side in sides), default=max(ranks.values()))
        for i, department in enumerate(problem.departments):
            stays = current is None or (bay == current.bays[i] and bool(sides & set(current.frontages[i])))
            shares[i, place] = department.zone_share(zone) * (1 if stays else 1 - UPHEAVAL)
            fronts = department.side in sides if department.side else bool(sides) or department.pinned
            barred[i, place] = BROKEN_RULE * ((not fronts) + (not department.may_stand_in(bay)))
    return shares, barred


def walker_of(instance: Instance, bays: Sequence[Sequence[int]], areas: Floats, frame: Sequence[float]) -> Walker:
    outer, upper, lower = bays
    order = np.array([*outer, *upper, *lower, len(outer), len(outer) + len(upper)], dtype=np.uint32)
    _, _, unit_revenue, elasticity, max_shape = instance.departments.T
    per_perimeter = 0.25 / (max_shape * np.sqrt(np.maximum(areas, 1e-12)))
    sizes = np.column_stack([areas, unit_revenue * areas**elasticity, per_perimeter])
    return Walker(order, sizes, np.clip(np.array(frame, dtype=np.float64), FRAME_MARGIN, 1 - FRAME_MARGIN))


def constructed(problem: RacetrackProblem, instance: Instance) -> Walker:
    """The constructive heuristic's order with the allotted areas, and room for an aisle round a middling island."""
    areas = allot(problem)
    areas[-1] = max(areas[-1], instance.min_leg * (problem.width + problem.depth))
    return walker_of(instance, construct(problem), fitted(areas, problem), (0.4, 0.5, 0.5, 0.5))


def walker_near(geometry: Geometry, instance: Instance) -> Walker | None:
    """The walker nearest to a layout, if the layout has its three bays."""
    problem, track, bays = geometry.problem, geometry.track, [geometry.in_order(bay) for bay in BAYS]
    if len(bays[0]) < 2 or not all(bays):
        return None

    def share(value: float, low: float, high: float) -> float:
        return (value - low) / (high - low) if high > low else 0.5

    width, depth = track.right - track.left, track.back - track.front
    play, centred = min(width, problem.width - width), (problem.width - width) / 2
    widest_leg = min(instance.max_leg, (depth - geometry.island.area / max(width - 2 * instance.min_leg, 1e-9)) / 2)
    frame = (
        share(width, track.area / problem.depth, problem.width),
        0.5 if problem.centred else share(track.left, centred - play / 2, centred + play / 2),
        0.5 if problem.centred else share(track.front, 0, problem.depth - depth),
        share(geometry.island.front - track.front, instance.min_leg, widest_leg),
    )
    areas = np.r_[geometry.areas, geometry.aisle_area]
    return walker_of(instance, bays, areas if problem.pinned else fitted(areas, problem), frame)


def encoding_of(instance: Instance, walker: Walker) -> Encoding:
    *order, upper, lower = walker.order.tolist()
    at = place_track(instance, walker)
    track = Box(at.left, at.front, at.left + at.width, at.front + at.depth)
    island = track.inset(at.side_leg, at.front_leg) if instance.min_leg else track
    return Encoding(order[:upper], order[upper:lower], order[lower:], walker.sizes[:, AREA], track, island)
