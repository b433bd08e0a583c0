"""The floor with its aisles in one position: what is left to sell on, its exposure, and what is close to what."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from aislewise.arrays import Bools, Floats
from aislewise.models.aisles.geometry.closeness import closeness_of
from aislewise.models.aisles.geometry.field import Field, Grid
from aislewise.models.aisles.geometry.lanes import Leg, island_blocks, outer_ring
from aislewise.models.aisles.geometry.network import Network, network_of, spanning
from aislewise.models.aisles.geometry.plan import Box, Plan
from aislewise.models.aisles.geometry.sub_areas import PRECISION, SubArea, sub_areas_along
from aislewise.models.geometry import ROUNDING, TOUCH
from aislewise.models.rebuild.problem import APART


@dataclass(frozen=True, eq=False)
class Site:
    plan: Plan
    network: Network
    kept: tuple[BaseGeometry, ...] = ()
    """The polygons of pinned departments. They end sub-areas, in place of the middles of the walls.

    They come after the sub-areas in `sizes` and `outlines`.
    """

    @property
    def corner(self) -> tuple[float, float]:
        return self.network.track[:2]

    @cached_property
    def field(self) -> Field:
        return Grid(self.plan).field(self.network)

    @cached_property
    def walkways(self) -> BaseGeometry:
        return shapely.union_all([shapely.box(*aisle.box) for aisle in self.network.aisles], grid_size=PRECISION)

    @cached_property
    def blocked(self) -> BaseGeometry:
        fixed = (shapely.box(*area.bounds) for area in self.plan.fixed_areas)
        blocked = shapely.union_all([self.walkways, *fixed], grid_size=PRECISION)
        shapely.prepare(blocked)
        return blocked

    @cached_property
    def floor(self) -> BaseGeometry:
        return shapely.box(0, 0, self.plan.width, self.plan.depth).difference(self.blocked)

    @cached_property
    def sub_areas(self) -> list[SubArea]:
        """The outer ring's, clockwise from the front left corner, then the island's. Users count them from 1."""
        if self.kept:
            return [part for run in self.runs(halved=False) for part in run.without(self.kept)]
        return self.runs(halved=True)

    def runs(self, *, halved: bool) -> list[SubArea]:
        """The floor between aisles and fixed areas, cut also at the middle of each wall with no door if ``halved``."""
        legs = [leg if halved else Leg(leg.cuts) for leg in outer_ring(self.plan, self.network)]
        ring, blocks = sub_areas_along(legs, self.blocked, closed=True), island_blocks(self.plan, self.network)
        return ring + [sub_area for legs, _ in blocks for sub_area in sub_areas_along(legs, self.blocked)]

    @cached_property
    def sizes(self) -> Floats:
        return np.array([*(sub_area.size for sub_area in self.sub_areas), *(polygon.area for polygon in self.kept)])

    @cached_property
    def outlines(self) -> Any:
        return np.array([*(sub_area.polygon for sub_area in self.sub_areas), *self.kept])

    @cached_property
    def sub_area_closeness(self) -> Floats:
        closeness = self.closeness(self.outlines, self.outlines)
        np.fill_diagonal(closeness, 1)
        return closeness

    @cached_property
    def centre_walls(self) -> BaseGeometry:
        return shapely.MultiLineString(self._walls.tolist())

    def fronts_an_aisle(self, polygons: Any) -> Bools:
        edge = shapely.intersection(shapely.boundary(polygons), self._beside_walkways)
        return np.asarray(shapely.length(edge) > TOUCH)

    def closeness(self, these: Any, those: Any) -> Floats:
        """1 for two polygons that share an edge other than a centre wall, 0.5 for two across an aisle, else 0."""
        return closeness_of(these, those, self._aisle_sides, self._walls)

    def neighbours(self, polygons: Any, rules: Floats) -> Bools:
        """Those that adjoin or face each other. A ribbon of floor does not part a pair that ``rules`` keeps apart."""
        distance = shapely.distance(polygons[:, None], polygons)
        is_near = (rules == APART) & (distance > TOUCH) & (distance < self.plan.racetrack_width / 2)
        return np.asarray((self.closeness(polygons, polygons) > 0) | is_near)

    @cached_property
    def _aisle_sides(self) -> Floats:
        sides = [
            spanning(across, (at, at), (box[1 - across], box[3 - across]))
            for _, box, across, _ in self.network.aisles
            for at in box[across::2]
        ]
        return np.array(sides, dtype=np.float64).reshape(-1, 2, 2)

    @cached_property
    def _walls(self) -> Floats:
        walls = [wall for _, wall in island_blocks(self.plan, self.network) if wall is not None]
        return np.array(walls, dtype=np.float64).reshape(-1, 2, 2)

    @cached_property
    def _beside_walkways(self) -> BaseGeometry:
        return self.walkways.buffer(ROUNDING, join_style="mitre")


@lru_cache(maxsize=64)
def site_of(plan: Plan, track: Box) -> Site:
    """Remembered, so that the pipeline's steps and the stores that share a plan work each field out once."""
    return Site(plan, network_of(plan, track))


@lru_cache(maxsize=8)
def keeping(site: Site, kept: tuple[BaseGeometry, ...]) -> Site:
    """``site`` with the ``kept`` polygons taken out of its sub-areas."""
    return Site(site.plan, site.network, kept) if kept else site
