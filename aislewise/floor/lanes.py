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
from aislewise.floor.centre_lines import PARALLEL, CentreLine, centre_lines
from aislewise.floor.space import CLEARANCE, Space, cross, grown, ray_distances, segments_of, unit_vectors

# In metres.
SAME_AISLE, SHORTEST_AISLE, FAR = 2.005, 3.005, 2000.0


class Lane(NamedTuple):
    """Part of a line. The core is where edges asked for it, and the chord is as far as it could run."""

    line: CentreLine
    core: tuple[float, float]
    chord: tuple[float, float]

    def between(self, start: float, stop: float) -> Floats:
        return self.line.origin + np.outer([start, stop], self.line.direction)


def find_lanes(space: Space) -> Floats:
    """Segments, as (lanes, 2 ends, 2). They cross one another and have loose ends."""
    roomy = grown(space.roomy, 1e-4)
    shapely.prepare(roomy)
    lines = sorted(centre_lines(space.roomy), key=_strength, reverse=True)
    segments = np.empty((0, 2, 2))
    # Proper aisles are carried on first, so that corners and aisle mouths need no lanes of their own.
    for _, batch in groupby(lines, lambda line: line.aisle_length >= SHORTEST_AISLE):
        lanes, cores = [], segments
        for _, equals in groupby(batch, _strength):
            found = [lane for line in equals for lane in _cores(line, cores, roomy)]
            lanes += found
            cores = np.concatenate([cores, *(lane.between(*lane.core)[None] for lane in found)])
        chords = np.concatenate([segments, *(lane.between(*lane.chord)[None] for lane in lanes)])
        carried = [piece[None] for lane in lanes for piece in _carried_on(lane, cores, chords, roomy)]
        segments = np.concatenate([segments, *carried])
    return _round_pillars(segments, space)


def _strength(line: CentreLine) -> tuple[float, float]:
    return line.aisle_length, line.length


def _cores(line: CentreLine, taken: Floats, roomy: BaseGeometry) -> Iterator[Lane]:
    """The parts of a line that edges ask for and that no lane serves yet."""
    middles = line.asked.mean(axis=1)
    served = _alongside(line, taken, roomy)[0]
    waiting = ~((served[:, :1] <= middles + 1e-6) & (middles - 1e-6 <= served[:, 1:])).any(axis=0)
    if not waiting.any():
        return
    whole = shapely.linestrings(line.origin + np.outer([-FAR, FAR], line.direction))
    # Samples with a served part between them belong to different cores.
    gap = (served[:, :1] < middles).sum(axis=0)
    for chord in segments_of(roomy.intersection(whole)):
        low, high = sorted((chord - line.origin) @ line.direction)
        here = waiting & (low < middles) & (middles < high)
        for part in np.unique(gap[here]):
            asked = line.asked[here & (gap == part)]
            yield Lane(line, (max(low, asked.min()), min(high, asked.max())), (low, high))


def _alongside(line: CentreLine, others: Floats, roomy: BaseGeometry) -> tuple[Floats, Floats]:
    """The ``others`` that share an aisle with the line: from where to where along it, and their ends in that order."""
    along, aside = (others - line.origin) @ line.direction, cross(line.direction, others - line.origin)
    parallel = np.abs(unit_vectors(others[:, 1] - others[:, 0]) @ line.direction) > PARALLEL
    near = parallel & (np.abs(aside).max(axis=1) <= SAME_AISLE)
    order = along[near].argsort(axis=1)
    along, ends = np.take_along_axis(along[near], order, 1), np.take_along_axis(others[near], order[..., None], 1)
    # Lanes with a gondola between them see each other at their ends at most. So do those of staggered aisles.
    fractions = np.array([[0.98, 0.02], [0.5, 0.5], [0.02, 0.98]])
    feet = line.origin + (along @ fractions.T)[..., None] * line.direction
    rungs = shapely.linestrings(np.stack([fractions @ ends, feet], axis=2).reshape(-1, 2, 2))
    clear = shapely.covers(roomy, rungs).reshape(-1, 3)
    on_floor = shapely.contains_xy(roomy, feet[:, 1, 0], feet[:, 1, 1])
    shared = clear[:, 1] | (clear.any(axis=1) & ~on_floor)
    return along[shared], ends[shared]


def _carried_on(lane: Lane, cores: Floats, chords: Floats, roomy: BaseGeometry) -> Iterator[Floats]:
    """The lane from wall to wall. It stops short where another lane takes over, and steps across to that one."""
    spans, ends = _alongside(lane.line, cores, roomy)
    reach = []
    for side, sign in ((0, -1), (1, 1)):
        tip, limit = lane.core[side], lane.chord[side]
        beyond = np.flatnonzero(sign * (spans[:, side] - tip) > 1e-3)
        starts = np.maximum(sign * (spans[beyond, 1 - side] - tip), 0)
        if len(beyond) and starts.min() <= sign * (limit - tip) + 1e-3:
            limit = tip + sign * starts.min()
            start, stop = lane.between(tip, limit)
            if ray_distances(start[None], sign * lane.line.direction[None], chords).min() > starts.min():
                for other in ends[beyond[starts < starts.min() + 1e-6]]:
                    step = shapely.shortest_line(shapely.points(stop), shapely.linestrings(other))
                    yield from segments_of(step) if roomy.covers(step) else ()
        reach.append(limit)
    yield lane.between(*reach)


def _round_pillars(segments: Floats, space: Space) -> Floats:
    """Where a pillar stands on a lane, the way goes round it, on each side that has room."""
    lines = shapely.linestrings(segments)
    surrounds = [ring for ring in grown(space.pillars, CLEARANCE) if shapely.crosses(lines, ring).any()]
    if not surrounds:
        return segments
    blocked = shapely.union_all(surrounds)
    detours = blocked.boundary.intersection(grown(space.walkable, 1e-4))
    return np.concatenate([segments_of(shapely.difference(lines, blocked)), segments_of(detours)])
