"""Joining slots and doors to the lanes, and lanes to one another where they fail to meet."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from aislewise.arrays import Floats
from aislewise.store.floor.space import WIDEST_AISLE, Space, cast, edges_of, grown, segments_of, unit_vectors


def slot_stops(fronts: Floats, normals: Floats, lanes: Floats, space: Space) -> Floats:
    """Where a shopper stands for each slot: on the first lane straight ahead of it, or else the nearest in sight."""
    origins = fronts + 0.01 * normals
    to_lane, to_wall = cast(origins, normals, lanes)[0], cast(origins, normals, edges_of(space.free))[0]
    ahead = to_lane <= np.minimum(to_wall, WIDEST_AISLE)
    stops: Floats = origins + normals * np.where(ahead, to_lane, 0.3)[:, None]
    for slot in np.flatnonzero(~ahead):
        if len(found := nearest_in_sight(stops[slot], lanes, space.free)):
            stops[slot] = found[0]
    return stops


def door_links(door: Floats, lanes: Floats, space: Space) -> tuple[Floats, Floats]:
    """Where a door's walks begin or end, and the segments from there to the lanes."""
    point, free = shapely.points(door), grown(space.free, 1e-3)
    if not free.covers(point):
        door = shapely.get_coordinates(shapely.shortest_line(space.walkable, point))[0]
    edges = edges_of(space.free)
    walls = edges[shapely.dwithin(shapely.linestrings(edges), shapely.points(door), 0.05)]
    if len(walls) == 1:
        inward = unit_vectors(walls[:, 1] - walls[:, 0])[:, ::-1] * [-1, 1]
        end = door + inward[0] * min(cast(door[None], inward, lanes)[0][0], 1e3)
        if free.covers(shapely.linestrings([door, end])):
            return door, np.array([[door, end]])
    return door, np.array([[door, end] for end in nearest_in_sight(door, lanes, free)]).reshape(-1, 2, 2)


def nearest_in_sight(point: Floats, lanes: Floats, free: BaseGeometry) -> Floats:
    """The nearest points of the lanes that a straight walk reaches. There are several if they tie."""
    links = shapely.shortest_line(shapely.points(point), shapely.linestrings(lanes))
    links = links[shapely.covers(free, links) | (shapely.length(links) < 1e-9)]
    lengths = shapely.length(links)
    return np.asarray(shapely.get_coordinates(links[lengths <= lengths.min(initial=np.inf) + 1e-6])[1::2])


def bridge(here: Floats, there: Floats, space: Space) -> Floats:
    """Segments of the shortest way on foot from any point ``here`` to any ``there``. None if there is no way."""
    from scipy.sparse.csgraph import dijkstra

    room = grown(space.walkable, 0.02)
    shapely.prepare(room)
    points = np.concatenate([here, there, np.unique(shapely.get_coordinates(space.walkable), axis=0)])
    # Points off the walkable floor, such as a door in its wall, step onto it first.
    landed = shapely.get_coordinates(shapely.shortest_line(space.walkable, shapely.points(points)))[::2]
    lengths = np.linalg.norm(landed[:, None] - landed, axis=-1) + 1e-9
    a, b = np.triu_indices(len(points))
    blocked = ~shapely.covers(room, shapely.linestrings(np.stack([landed[a], landed[b]], axis=1)))
    lengths[a[blocked], b[blocked]] = lengths[b[blocked], a[blocked]] = 0
    distance, previous, _ = dijkstra(lengths, indices=range(len(here)), min_only=True, return_predecessors=True)
    path = [len(here) + int(distance[len(here) : len(here) + len(there)].argmin())]
    if np.isinf(distance[path[0]]):
        return np.empty((0, 2, 2))
    while previous[path[-1]] >= 0:
        path.append(previous[path[-1]])
    return segments_of(shapely.linestrings([points[path[0]], *landed[path], points[path[-1]]]))
