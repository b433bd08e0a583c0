"""The aisles that follow from one position of the racetrack, as rectangles."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from aislewise.models.aisles.geometry.plan import Box, Entrance, Plan
from aislewise.models.geometry import ROUNDING

Span = tuple[float, float]


class Aisle(NamedTuple):
    """One straight segment."""

    name: str
    box: Box
    across: int
    """The axis along which one crosses it: 0 for x."""
    weight: float


@dataclass(frozen=True)
class Network:
    track: Box
    """The racetrack's outer edge."""
    aisles: list[Aisle]
    columns: list[Span]
    rows: list[Span]
    """With ``columns``, the blocks of the island."""

    @property
    def narrowest_block(self) -> float:
        return min(high - low for low, high in (*self.columns, *self.rows))


def network_of(plan: Plan, track: Box) -> Network:
    left, front, right, back = track
    width, cross = plan.racetrack_width, plan.cross_aisles
    aisles = [
        Aisle("racetrack, front", (left, front, right, front + width), 1, 1.0),
        Aisle("racetrack, back", (left, back - width, right, back), 1, 1.0),
        Aisle("racetrack, left", (left, front, left + width, back), 0, 1.0),
        Aisle("racetrack, right", (right - width, front, right, back), 0, 1.0),
    ]
    for entrance in plan.entrances:
        aisles += _entrance_aisles(plan, entrance, track)
    across, along = (left + width, right - width), (front + width, back - width)
    columns = _blocks(across, cross.front_to_back, cross.front_to_back_at)
    rows = _blocks(along, cross.left_to_right, cross.left_to_right_at)
    for name, axis, blocks, length in (("front to back", 0, columns, along), ("left to right", 1, rows, across)):
        for i in range(1, len(blocks)):
            gap = blocks[i - 1][1], blocks[i][0]
            aisles.append(Aisle(f"{name} {i}", spanning(axis, gap, length), axis, _weight(plan, gap[1] - gap[0])))
    return Network(track, aisles, columns, rows)


def spanning(axis: int, on_axis: Span, other: Span) -> Box:
    x, y = (other, on_axis) if axis else (on_axis, other)
    return x[0], y[0], x[1], y[1]


def overlaps(a: Box, b: Box) -> bool:
    return min(a[2], b[2]) - max(a[0], b[0]) > ROUNDING and min(a[3], b[3]) - max(a[1], b[1]) > ROUNDING


def shape_fault(plan: Plan, network: Network) -> str | None:
    """Why there can be no such racetrack on this floor, or None."""
    if min(network.track) <= 0 or network.track[2] >= plan.width or network.track[3] >= plan.depth:
        return "the racetrack does not lie inside the walls"
    if network.narrowest_block <= ROUNDING:
        return "the racetrack leaves no island, or no floor between the cross aisles"
    return None


def crossings(plan: Plan, network: Network) -> list[str]:
    """A clause for each aisle that runs through a fixed area."""
    return [
        f"the aisle {aisle.name!r} crosses the fixed area {area.name!r}"
        for area in plan.fixed_areas
        for aisle in network.aisles
        if overlaps(aisle.box, area.bounds)
    ]


def _blocks(span: Span, widths: Sequence[float], lines: Sequence[float]) -> list[Span]:
    """What the cross aisles leave of ``span``."""
    if not lines:
        block = (span[1] - span[0] - sum(widths)) / (len(widths) + 1)
        lines = [span[0] + (i + 1) * block + sum(widths[:i]) + width / 2 for i, width in enumerate(widths)]
    sides = [line + side * width / 2 for line, width in sorted(zip(lines, widths, strict=True)) for side in (-1, 1)]
    edges = [span[0], *sides, span[1]]
    return list(zip(edges[::2], edges[1::2], strict=True))


def _entrance_aisles(plan: Plan, entrance: Entrance, track: Box) -> list[Aisle]:
    """Straight in from the door. A door that misses the racetrack meets an extension of its nearest side."""
    wall = plan.wall_of(entrance) or 0
    inward, along = wall % 2, 1 - wall % 2
    door = entrance.at[along] - entrance.width / 2, entrance.at[along] + entrance.width / 2
    edge, width, name = track[wall], plan.racetrack_width, f"entrance {entrance.name}"
    run, side = ((0.0, edge), (edge, edge + width)) if wall < 2 else ((edge, entrance.at[inward]), (edge - width, edge))
    weight = _weight(plan, entrance.width)
    if entrance.traffic:
        weight = entrance.traffic * len(plan.entrances) / sum(other.traffic or 0 for other in plan.entrances)
    links = [span for span in ((door[0], track[along]), (track[along + 2], door[1])) if span[1] - span[0] > ROUNDING]
    return [
        Aisle(name, spanning(along, door, run), along, weight),
        *(Aisle(f"{name}, link", spanning(along, span, side), inward, weight) for span in links),
    ]


def _weight(plan: Plan, width: float) -> float:
    """1 at the racetrack's width. A wider aisle draws more shoppers, but never over twice as many."""
    return float(2 - 2 * 0.5 ** (width / plan.racetrack_width)) if plan.weighted_by_width else 1.0
