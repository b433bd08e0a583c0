"""The walkways as a graph, with a node wherever lanes meet or a shopper stops."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely

from aislewise.arrays import Bools, Floats, Ints
from aislewise.errors import InputError
from aislewise.shoppers.access import bridge, door_links, slot_stops
from aislewise.shoppers.lanes import find_lanes
from aislewise.store.floor.checks import door_name, unreachable
from aislewise.store.floor.space import clusters, components, ray_distances, unit_vectors

if TYPE_CHECKING:
    from aislewise.store.floor.plan import Floor

# In metres: points that are one node, and the dead end in a corner that nobody needs to walk into.
SAME_POINT, NOOK = 0.0301, 1.001


class Network(NamedTuple):
    points: Floats
    """In metres."""
    edges: Ints
    stops: Ints
    """The node of each slot, then of each entrance, then of each till."""


def build_network(floor: "Floor") -> Network:
    space, lanes = floor.space, find_lanes(floor.space)
    fronts = np.array([slot.front for slot in floor.slots]) * floor.metres
    doors = [door_links(np.array([d.x, d.y]) * floor.metres, lanes, space) for d in (*floor.entrances, *floor.tills)]
    standing = slot_stops(fronts, np.array([slot.normal for slot in floor.slots]), lanes, space)
    stops = np.concatenate([standing, [place for place, _ in doors]])
    segments = np.concatenate([lanes, *(links for _, links in doors)])
    for _ in stops:
        network = _noded(segments, stops)
        part = components(len(network.points), network.edges)
        main = np.bincount(part[network.stops]).argmax()
        if not len(apart := np.flatnonzero(part[network.stops] != main)):
            return _without_nooks(_pruned(network), len(fronts))
        stranded = part == part[network.stops[apart[0]]]
        if not len(way := bridge(network.points[stranded], network.points[part == main], space)):
            break
        segments = np.concatenate([segments, way])
    if apart[0] < len(fronts):
        raise unreachable(
            [floor.slots[stop].name for stop in apart if stop < len(fronts) and stranded[network.stops[stop]]]
        )
    names = [door_name("entrance", d) for d in floor.entrances] + [door_name("till", d) for d in floor.tills]
    raise InputError(f"{names[apart[0] - len(fronts)]} cannot be reached", remedy="Leave a way at least 0.6 m wide")


def _noded(segments: Floats, stops: Floats) -> Network:
    segments = segments[np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1) > 1e-6]
    starts, spans = segments[:, 0], segments[:, 1] - segments[:, 0]
    directions = unit_vectors(spans)
    distances = ray_distances(starts, directions, segments)
    ray, other = np.nonzero((distances > 1e-5) & (distances < np.linalg.norm(spans, axis=1)[:, None] - 1e-5))
    crossings = starts[ray] + directions[ray] * distances[ray, other, None]
    points = np.concatenate([stops, segments.reshape(-1, 2), crossings])
    node = clusters(points, SAME_POINT)
    # A junction keeps its place when a stop merges with it, or walks round the block would no longer tie.
    weight = np.repeat([1.0, 1e4, 1e8], [len(stops), 2 * len(segments), len(crossings)])
    places = np.stack([np.bincount(node, weight * axis) for axis in points.T], 1) / np.bincount(node, weight)[:, None]
    segment, point = shapely.STRtree(shapely.points(points)).query(shapely.linestrings(segments), "dwithin", 1e-3)
    order = np.lexsort((((points[point] - starts[segment]) * directions[segment]).sum(axis=1), segment))
    segment, visited = segment[order], node[point[order]]
    steps = (segment[:-1] == segment[1:]) & (visited[:-1] != visited[1:])
    edges = np.unique(np.sort(np.c_[visited[:-1], visited[1:]][steps], axis=1), axis=0)
    return Network(places, edges, node[: len(stops)])


def _pruned(network: Network) -> Network:
    """Without the loose ends and islands that lead to no stop."""
    points, edges, stops = network
    part = components(len(points), edges)
    edges = edges[part[edges[:, 0]] == part[stops[0]]]
    while True:
        loose: Bools = np.bincount(edges.ravel(), minlength=len(points)) == 1
        loose[stops] = False
        if not loose.any():
            break
        edges = edges[~loose[edges].any(axis=1)]
    kept = np.union1d(edges, stops)
    return Network(points[kept], np.searchsorted(kept, edges), np.searchsorted(kept, stops))


def _without_nooks(network: Network, slots: int) -> Network:
    """A slot in a corner is passed by whoever turns that corner, so its stop moves from its stub to the turn."""
    points, edges, stops = network
    degree, moved = np.bincount(edges.ravel(), minlength=len(points)), stops.copy()
    for tip in np.setdiff1d(np.flatnonzero(degree == 1), stops[slots:]):
        trail = [tip]
        while len(trail) == 1 or degree[trail[-1]] == 2:
            trail.append(np.setdiff1d(edges[(edges == trail[-1]).any(axis=1)], trail)[0])
        if degree[trail[-1]] > 2 and shapely.linestrings(points[trail]).length <= NOOK:
            moved[:slots][np.isin(stops[:slots], trail)] = trail[-1]
    return _pruned(Network(points, edges, moved))
