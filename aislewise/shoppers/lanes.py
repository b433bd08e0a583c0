"""Straight walkways over the free floor: one down each aisle, carried on across junctions and open floor.

A medial axis would bend at every junction, so that walks which are equally short to a shopper would not tie.
Nothing here depends on the order of the fixtures or on left and right, so a mirrored floor gets mirrored lanes.
"""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from aislewise.arrays import Floats
from aislewise.shoppers.centre_lines import PARALLEL, CentreLine, centre_lines
from aislewise.store.floor.space import CLEARANCE, WIDEST_AISLE, Space, cast, cross, grown, segments_of, unit_vectors

# In metres.
SAME_AISLE, SHORTEST_AISLE, RUNG_SPACING, FAR = 2.005, 2.503, 0.25, 2000.0


class Lane(NamedTuple):
    """Part of a line. The core is where edges asked for it, and the chord is as far as it could run."""

    line: CentreLine
    core: tuple[float, float]
    chord: tuple[float, float]

    def between(self, start: float, stop: float) -> Floats:
        return self.line.origin + np.outer([start, stop], self.line.direction)


class Handover(NamedTuple):
    """Where a lane ends because another, a little to one side, takes over."""

    end: Floats
    onward: Floats
    approach: float
    """The lane's length from its core to its end."""
    step: BaseGeometry
    """From that end across to the other lane."""


def find_lanes(space: Space) -> Floats:
    """Segments, as (lanes, 2 ends, 2). They cross one another and have loose ends."""
    roomy = grown(space.roomy, 1e-4)
    shapely.prepare(roomy)
    lines = sorted(centre_lines(space.roomy), key=_strength, reverse=True)
    aisles = [line for line in lines if line.aisle_length >= 2 * SHORTEST_AISLE]
    # Proper aisles each get their own middle. Lesser lines come one by one, and only where no lane runs yet.
    batches = [aisles, *(list(equals) for _, equals in groupby(lines[len(aisles) :], _strength))]
    segments, handovers = np.empty((0, 2, 2)), []
    for batch in batches:
        lanes, cores = [], segments
        for _, equals in groupby(batch, _strength):
            found = [lane for line in equals for lane in _cores(line, cores, roomy)]
            lanes += found
            cores = np.concatenate([cores, *(lane.between(*lane.core)[None] for lane in found)])
        carried = [_carried_on(lane, cores, roomy) for lane in lanes]
        segments = np.concatenate([segments, *(segment[None] for segment, _ in carried)])
        handovers += [handover for _, found_here in carried for handover in found_here]
    steps = [_link(handover, segments, roomy) for handover in handovers]
    return _round_pillars(np.concatenate([segments, segments_of(steps)]), space)


def _strength(line: CentreLine) -> tuple[float, float, float]:
    return line.aisle_length, line.length, -line.remoteness


def _cores(line: CentreLine, taken: Floats, roomy: BaseGeometry) -> Iterator[Lane]:
    """The parts of a line that edges ask for and that no lane serves yet."""
    middles = line.asked.mean(axis=1)
    whole = shapely.linestrings(line.origin + np.outer([-FAR, FAR], line.direction))
    for piece in segments_of(roomy.intersection(whole)):
        low, high = np.sort((piece - line.origin) @ line.direction) + np.array([1e-6, -1e-6])
        if not (on_chord := (low < middles) & (middles < high)).any():
            continue
        served = _alongside(line, (low, high), taken, roomy)[0]
        near = (served[:, :1] - RUNG_SPACING <= middles) & (middles <= served[:, 1:] + RUNG_SPACING)
        waiting = on_chord & ~near.any(axis=0)
        # Samples with a served part between them belong to different cores.
        gap = (served[:, :1] < middles).sum(axis=0)
        for part in np.unique(gap[waiting]):
            asked = line.asked[waiting & (gap == part)]
            yield Lane(line, (max(low, asked.min()), min(high, asked.max())), (low, high))


def _alongside(
    line: CentreLine, chord: tuple[float, float], others: Floats, roomy: BaseGeometry
) -> tuple[Floats, Floats]:
    """From where to where along a chord one of the ``others`` shares its aisle, and which: near, parallel, in sight."""
    along = np.sort((others - line.origin) @ line.direction, axis=1)
    aside = np.abs(cross(line.direction, others - line.origin)).min(axis=1)
    parallel = np.abs(unit_vectors(others[:, 1] - others[:, 0]) @ line.direction) > PARALLEL
    overlaps = (along[:, 0] < chord[1] + CLEARANCE) & (along[:, 1] > chord[0] - CLEARANCE)
    spans, which = [], []
    for other in np.flatnonzero(parallel & overlaps & (aside <= SAME_AISLE)):
        start, stop = along[other].clip(*chord)
        places = np.linspace(start, stop, 2 + int((stop - start) / RUNG_SPACING + 0.013))
        feet = shapely.points(line.origin + np.outer(places, line.direction))
        rungs = shapely.shortest_line(feet, shapely.linestrings(others[other]))
        lengths = shapely.length(rungs)
        clear = (lengths < 1e-6) | ((lengths <= SAME_AISLE) & shapely.covers(roomy, rungs))
        changes = np.flatnonzero(np.diff(np.r_[False, clear, False])).reshape(-1, 2)
        spans += places[changes - [0, 1]].tolist()
        which += [other] * len(changes)
    return np.reshape(spans, (-1, 2)), others[which]


def _carried_on(lane: Lane, cores: Floats, roomy: BaseGeometry) -> tuple[Floats, list[Handover]]:
    """The lane from wall to wall, or until another takes over. A short one that ends first cannot."""
    spans, others = _alongside(lane.line, lane.chord, cores, roomy)
    reach, handovers = [], []
    for side, sign in ((0, -1), (1, 1)):
        tip, limit = lane.core[side], lane.chord[side]
        lasting = (spans[:, 1] - spans[:, 0] >= SHORTEST_AISLE) & (sign * (spans[:, side] - tip) > 1e-3)
        takers = np.flatnonzero(lasting | (np.abs(spans[:, side] - limit) < 1e-3))
        if len(takers):
            starts = np.maximum(sign * (spans[takers, 1 - side] - tip), 0)
            limit = tip + sign * starts.min()
            end, onward = lane.between(tip, limit)[1], sign * lane.line.direction
            firsts = shapely.linestrings(others[takers[starts < starts.min() + 1e-6]])
            steps = shapely.shortest_line(shapely.points(end), firsts)
            handovers += [Handover(end, onward, starts.min(), step) for step in steps]
        reach.append(limit)
    return lane.between(*reach), handovers


def _link(handover: Handover, segments: Floats, roomy: BaseGeometry) -> BaseGeometry:
    """Nothing if a cross aisle joins the two lanes just before, a way to it if one does just after, else the step."""
    end, onward, approach, step = handover
    lines = shapely.linestrings(segments)
    parallel = np.abs(unit_vectors(segments[:, 1] - segments[:, 0]) @ onward) > PARALLEL
    taker = parallel & shapely.dwithin(lines, shapely.get_point(step, 1), 1e-4)
    joining = segments[~parallel & shapely.intersects(lines[:, None], lines[taker]).any(axis=1)]
    behind, ahead = cast(np.array([end, end]), np.array([-onward, onward]), joining)[0]
    if behind <= min(approach, WIDEST_AISLE):
        return shapely.LineString()
    if ahead <= WIDEST_AISLE / 2 and roomy.covers(way := shapely.LineString([end, end + ahead * onward])):
        return way
    return step


def _round_pillars(segments: Floats, space: Space) -> Floats:
    """Where a pillar stands on a lane, the way goes round it, on each side that has room."""
    lines = shapely.linestrings(segments)
    surrounds = [ring for ring in grown(space.pillars, CLEARANCE) if shapely.crosses(lines, ring).any()]
    if not surrounds:
        return segments
    blocked = shapely.union_all(surrounds)
    detours = blocked.boundary.intersection(grown(space.walkable, 1e-4))
    return np.concatenate([segments_of(shapely.difference(lines, blocked)), segments_of(detours)])
