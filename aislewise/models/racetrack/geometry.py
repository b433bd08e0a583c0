"""What a layout's polygons amount to: the racetrack, frontages, zones and adjacencies. No rule is enforced here."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
import shapely
from pydantic import BaseModel

from aislewise.arrays import Bools, Floats
from aislewise.documents import validate
from aislewise.errors import InvalidLayout
from aislewise.models.geometry import ROUNDING, TOUCH, GeoJsonPolygon, contact
from aislewise.models.problem import placed
from aislewise.models.racetrack.problem import SIDES, Bay, RacetrackProblem, Side
from aislewise.models.racetrack.tiling import Box
from aislewise.models.result import Layout

Span = tuple[float, float]


class Placement(BaseModel):
    bay: Bay
    geometry: GeoJsonPolygon


class _Extras(BaseModel):
    racetrack: tuple[float, float, float, float] | None = None


@dataclass(frozen=True, eq=False)
class Geometry:
    """A layout's polygons and what follows from them. Lists and arrays follow the problem's departments."""

    problem: RacetrackProblem
    bays: list[Bay]
    polygons: list[Any]
    track: Box
    island: Box
    tiled: bool
    """False for a layout of the MIP, which leaves floor empty and so must say where its racetrack is."""

    @classmethod
    def of(cls, problem: RacetrackProblem, layout: Layout) -> "Geometry":
        placements = placed(layout, problem.names, Placement).values()
        bays, polygons = [p.bay for p in placements], [p.geometry for p in placements]
        if given := validate(_Extras, layout.model_extra or {}).racetrack:
            leg = problem.aisle.min_width if problem.aisle else 0.0
            return cls(problem, bays, polygons, Box(*given), Box(*given).inset(leg, leg), tiled=False)
        ring = [p.geometry.buffer(ROUNDING, join_style="mitre") for p in placements if p.bay == "outer"]
        inside = [p.geometry for p in placements if p.bay != "outer"]
        hole = shapely.box(0, 0, problem.width, problem.depth).difference(shapely.union_all(ring))
        if not ring or not inside or hole.is_empty:
            cause = "there is no ring round an island"
            raise InvalidLayout(cause, place="placements", remedy="Put departments in the outer bay and inside it")
        track = Box(*max(shapely.get_parts(hole), key=shapely.area).bounds).inset(-ROUNDING, -ROUNDING)
        return cls(problem, bays, polygons, track, Box(*shapely.total_bounds(inside).tolist()), tiled=True)

    @cached_property
    def areas(self) -> Floats:
        return np.asarray(shapely.area(self.polygons), dtype=np.float64)

    @property
    def aisle_area(self) -> float:
        return max(0.0, self.track.area - self.island.area)

    @cached_property
    def shapes(self) -> Floats:
        """1 for a square."""
        return np.asarray(shapely.length(self.polygons) / (4 * np.sqrt(self.areas)), dtype=np.float64)

    @cached_property
    def frontages(self) -> list[dict[Side, Span]]:
        """The stretch of each side of the racetrack that a department lies along."""
        ring_edges, island_edges = edges(self.track), edges(self.island)
        lines = [ring_edges if bay == "outer" else island_edges for bay in self.bays]
        pieces = shapely.intersection(lines, shapely.buffer(self.polygons, ROUNDING, join_style="mitre")[:, None])
        spans, fronts = shapely.bounds(pieces).tolist(), shapely.length(pieces) > self.problem.min_contact
        return [
            {side: (spans[i][k][k % 2], spans[i][k][k % 2 + 2]) for k, side in enumerate(SIDES) if fronts[i, k]}
            for i in range(len(self.bays))
        ]

    @cached_property
    def zones(self) -> list[int]:
        """A department that fronts no side counts as being in the quietest zone."""
        ranks = self.problem.ranks
        return [min((ranks[side] for side in sides), default=max(ranks.values())) for sides in self.frontages]

    @cached_property
    def zone_shares(self) -> Floats:
        return np.array([d.zone_share(zone) for d, zone in zip(self.problem.departments, self.zones, strict=True)])

    @cached_property
    def adjacent(self) -> Bools:
        outer = np.array(self.bays) == "outer"
        adjacent = np.zeros((len(outer), len(outer)), dtype=np.bool_)
        for i, j in shapely.STRtree(self.polygons).query(self.polygons, "dwithin", 2 * ROUNDING).T:
            if i < j and outer[i] == outer[j]:
                adjacent[i, j] = contact(self.polygons[i], self.polygons[j]) > self.problem.min_contact
        for i, j in product(np.flatnonzero(outer).tolist(), np.flatnonzero(~outer).tolist()):
            adjacent[i, j] = any(self._faces(i, j, side) for side in self.frontages[i] if side in self.frontages[j])
        return adjacent | adjacent.T

    def _faces(self, outside: int, inside: int, side: Side) -> bool:
        """An island department at a corner reaches to the aisle's outer corner."""
        axis = SIDES.index(side) % 2
        (start, end), (low, high) = self.frontages[outside][side], self.frontages[inside][side]
        low = self.track[axis] if low < self.island[axis] + TOUCH else low
        high = self.track[axis + 2] if high > self.island[axis + 2] - TOUCH else high
        return min(end, high) - max(start, low) > self.problem.min_contact

    def has_racetrack_of(self, other: "Geometry") -> bool:
        return np.allclose([self.track, self.island], [other.track, other.island], rtol=0, atol=TOUCH)

    def in_order(self, bay: Bay) -> list[int]:
        """The bay's departments in the order in which it fills."""
        members = [i for i, own in enumerate(self.bays) if own == bay]
        if bay != "outer":
            return sorted(members, key=lambda i: self.polygons[i].centroid.x, reverse=bay == "lower")
        left, front, right, back = self.track
        door = (self.problem.width / 2, front)
        loop = shapely.LineString([door, (right, front), (right, back), (left, back), (left, front), door])

        def position(i: int) -> float:
            frontage = self.polygons[i].buffer(2 * ROUNDING, join_style="mitre").intersection(loop)
            return float(loop.project((frontage if frontage.length > TOUCH else self.polygons[i]).centroid))

        return sorted(members, key=position)


def edges(box: Box) -> list[Any]:
    """A rectangle's edges, in the order of `SIDES`."""
    corners = [(box.left, box.front), (box.right, box.front), (box.right, box.back), (box.left, box.back)]
    return [shapely.LineString([corners[k], corners[(k + 1) % 4]]) for k in range(4)]
