"""The free floor, in metres whatever the plan's unit."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from aislewise.arrays import Bools, Floats, Ints

CLEARANCE = 0.29
"""How near a shopper's centre comes to anything, so that a gap of 0.6 m lets one through."""
WIDEST_AISLE = 4.5
"""Anything wider is open floor, with a walkway along each side."""
DOOR_REACH = 1.5
"""Metres from the walkable floor within which a door may lie: in the wall, say, or on its counter."""


@dataclass(frozen=True, eq=False)
class Space:
    """Where shoppers can see and walk."""

    free: BaseGeometry
    """The outline less the fixtures and large obstacles. Pillars neither bound an aisle nor hide a shelf."""
    pillars: list[BaseGeometry]
    roomy: BaseGeometry
    """Where a shopper's centre could be but for the pillars."""
    walkable: BaseGeometry
    """Where it can be."""

    @classmethod
    def of(cls, outline: BaseGeometry, solid: list[BaseGeometry], pillars: list[BaseGeometry]) -> "Space":
        # Growing each solid before the union closes the hairline gaps between rotated neighbours.
        free = outline.difference(shapely.union_all(grown(solid, 1e-4)))
        roomy = grown(outline, -CLEARANCE).difference(shapely.union_all(grown(solid, CLEARANCE))).simplify(1e-3)
        return cls(free, pillars, roomy, roomy.difference(shapely.union_all(grown(pillars, CLEARANCE))))

    def busiest_part(self, fronts: Floats, normals: Floats) -> BaseGeometry:
        """The connected part of the walkable floor that lies before most of these edges of shelves."""
        standing = shapely.points(fronts + normals * CLEARANCE)
        parts = shapely.get_parts(self.walkable)
        return max(parts, key=lambda p: (shapely.dwithin(p, standing, CLEARANCE).sum(), p.area), default=self.walkable)

    def can_stand(self, fronts: Floats, normals: Floats, part: BaseGeometry) -> Bools:
        """Whether a shopper on that ``part`` of the walkable floor can stand before each of these edges."""
        standing = shapely.points(fronts + normals * CLEARANCE)
        clear = shapely.covers(self.free, shapely.linestrings(fronts[:, None] + normals[:, None] * [[0.05], [0.4]]))
        by_pillar = shapely.dwithin(shapely.union_all(self.pillars), standing, CLEARANCE)
        return np.asarray(clear & shapely.dwithin(part, standing, np.where(by_pillar, DOOR_REACH, 1.5 * CLEARANCE)))

    def line_across(self, centre: Floats, normal: Floats, length: float | None) -> Floats:
        """The ends of a line square to ``normal``. With no ``length`` it runs to the nearest thing on each side.

        With one, it is still carried on over a gap too narrow to walk through.
        """
        ways = np.outer([-1, 1], normal[::-1] * [-1, 1])
        walls = edges_of(self.free.difference(shapely.union_all(self.pillars)))
        # A gate in line with the end of a rail would graze it, so look from a little before and behind as well.
        room = np.min(
            [cast(np.tile(centre + normal * step, (2, 1)), ways, walls)[0] for step in (-0.1, 0, 0.1)], axis=0
        )
        room = np.where(np.isfinite(room), room, DOOR_REACH)
        if length:
            room = np.where(room < length / 2 + 2 * CLEARANCE, np.maximum(room, length / 2), length / 2)
        return np.asarray(centre + ways * room[:, None])


def grown(geometry: Any, distance: float) -> Any:
    """With square corners."""
    return shapely.buffer(geometry, distance, join_style="mitre", mitre_limit=2.0)


def segments_of(geometry: Any) -> Floats:
    """The straight pieces of lines, as (pieces, 2 ends, 2)."""
    points, line = shapely.get_coordinates(shapely.get_parts(geometry), return_index=True)
    pieces: Floats = np.stack([points[:-1], points[1:]], axis=1)[line[:-1] == line[1:]]
    return np.compress(np.linalg.norm(pieces[:, 1] - pieces[:, 0], axis=1) > 1e-6, pieces, axis=0)


def edges_of(area: BaseGeometry) -> Floats:
    """The straight pieces of an area's boundary, each with the area on its left."""
    return segments_of(shapely.get_rings(shapely.get_parts(shapely.orient_polygons(area))))


def cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def unit_vectors(vectors: Floats) -> Floats:
    lengths: Floats = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return vectors / lengths


def ray_distances(origins: Floats, directions: Floats, segments: Floats) -> Floats:
    """Rays by segments: how far along the ray they meet, or infinity."""
    spans, offsets = segments[:, 1] - segments[:, 0], segments[:, 0] - origins[:, None]
    lengths, turn = np.linalg.norm(spans, axis=1), cross(directions[:, None], spans)
    with np.errstate(divide="ignore", invalid="ignore"):
        distance, along = cross(offsets, spans) / turn, cross(offsets, directions[:, None]) / turn * lengths
    meets = (np.abs(turn) > 1e-4 * lengths) & (distance > 1e-6) & (along > -1e-5) & (along < lengths + 1e-5)
    return np.where(meets, distance, np.inf)


def cast(origins: Floats, directions: Floats, segments: Floats) -> tuple[Floats, Ints]:
    """For each ray, the distance to the first segment that it meets, and which that is."""
    distance, which = np.full(len(origins), np.inf), np.zeros(len(origins), np.int64)
    for start in range(0, len(origins) if len(segments) else 0, 256):
        rows = slice(start, start + 256)
        distances = ray_distances(origins[rows], directions[rows], segments)
        distance[rows], which[rows] = distances.min(axis=1), distances.argmin(axis=1)
    return distance, which


def clusters(points: Floats, radius: float) -> Ints:
    """A label for each point, shared by those within ``radius`` of one another. It does not depend on their order."""
    from scipy.spatial import KDTree

    return components(len(points), KDTree(points).query_pairs(radius, output_type="ndarray"))


def components(count: int, edges: Ints) -> Ints:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(edges)), (edges[:, 0], edges[:, 1])), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1], dtype=np.int64)
