"""The paths along which floor is cut into strips: round the outer ring, and round each block of the island."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from aislewise.arrays import Floats
from aislewise.models.aisles.geometry.network import Network, Span, overlaps, spanning
from aislewise.models.aisles.geometry.plan import Box, Plan
from aislewise.models.geometry import TOUCH

WIDTHS_FOR_A_WALL = 4
"""A block gets a centre wall when it is this many racetrack widths across."""


class Leg(NamedTuple):
    """A line that slides from ``cuts[0]`` to ``cuts[1]``, sweeping free floor at a constant rate."""

    cuts: Floats
    starts_afresh: bool = False
    """A new sub-area starts here, though nothing stands in the way."""


def outer_ring(plan: Plan, network: Network) -> list[Leg]:
    """Clockwise from the front left corner."""
    obstacles = _obstacles(plan, network)
    size, track, legs = (plan.width, plan.depth), network.track, []
    doors = {plan.wall_of(entrance) for entrance in plan.entrances}
    for wall, backwards in ((0, False), (3, False), (2, True), (1, True)):
        inward, along = wall % 2, 1 - wall % 2
        outer = 0.0 if wall < 2 else size[inward]
        band = min(outer, track[wall]), max(outer, track[wall])
        ends = []
        for corner, end, sign in ((track[along], 0.0, 1), (track[along + 2], size[along], -1)):
            square = spanning(along, (min(corner, end), max(corner, end)), band)
            if any(overlaps(square, box) for box in obstacles):
                # A slanted cut would meet the obstacle askew, so one wall takes the whole corner: a side wall if it
                # has a door there, whose aisle then runs with the cuts.
                side_door = any(overlaps(square, aisle.box) and aisle.across for aisle in network.aisles)
                ends.append([(end, end) if inward != side_door else (corner, corner)])
                continue
            # Cuts fan out from a stretch of the racetrack, so that strips in the corner reach it too.
            stretch = min((band[1] - band[0]) / 2, (track[along + 2] - track[along]) / 4)
            for box in obstacles:
                if overlaps(spanning(along, (0, size[along]), band), box):
                    near = sign * (box[along if sign > 0 else along + 2] - corner)
                    stretch = min(stretch, max(near, 0)) if near > -TOUCH else stretch
            ends.append([(corner, end), (corner + sign * stretch,) * 2])
        span, middle = (ends[0][-1][0], ends[1][-1][0]), size[along] / 2
        halved = wall not in doors and span[0] < middle < span[1]
        stops = _stops(along, span, band, obstacles, [middle] * halved)
        lines = [*ends[0][:-1], *((stop, stop) for stop in stops), *ends[1][:-1]][:: -1 if backwards else 1]
        for start, stop in pairwise(lines):
            cuts = np.array([[(track[wall], on_track), (outer, on_wall)] for on_track, on_wall in (start, stop)])
            legs.append(Leg(cuts[:, :, ::-1] if inward else cuts, halved and abs(start[0] - middle) < TOUCH))
    return legs


def island_blocks(plan: Plan, network: Network) -> Iterator[tuple[list[Leg], Floats | None]]:
    """Each block's legs and centre wall. The blocks come in a serpentine, from the front left."""
    obstacles = _obstacles(plan, network)
    for i, row in enumerate(network.rows):
        for column in network.columns[:: -1 if i % 2 else 1]:
            along = int(row[1] - row[0] >= column[1] - column[0])
            span, band = (row, column) if along else (column, row)
            if band[1] - band[0] < WIDTHS_FOR_A_WALL * plan.racetrack_width:
                yield _straight(along, _stops(along, span, band, obstacles), band), None
                continue
            middle = sum(band) / 2
            out, home = (band[0], middle), (middle, band[1])
            legs = _straight(along, _stops(along, span, out, obstacles), out)
            legs += _straight(along, _stops(along, span, home, obstacles)[::-1], home)
            wall = np.array([(span[0], middle), (span[1] - plan.racetrack_width, middle)])
            yield legs, wall[:, ::-1] if along else wall


def _obstacles(plan: Plan, network: Network) -> list[Box]:
    return [*(aisle.box for aisle in network.aisles), *(area.bounds for area in plan.fixed_areas)]


def _stops(along: int, span: Span, band: Span, obstacles: list[Box], others: list[float] | None = None) -> list[float]:
    """The ends of a lane, and the places between them at which its free width changes."""
    lane = spanning(along, span, band)
    sides = [side for box in obstacles if overlaps(lane, box) for side in box[along::2]] + (others or [])
    return [span[0], *sorted({side for side in sides if span[0] + TOUCH < side < span[1] - TOUCH}), span[1]]


def _straight(along: int, stops: list[float], band: Span) -> list[Leg]:
    lines = np.array([[(stop, side) for side in band] for stop in stops])
    return [Leg(np.array(cuts)) for cuts in pairwise(lines[:, :, ::-1] if along else lines)]
