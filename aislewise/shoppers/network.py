"""The walkways as a graph, with a node wherever lanes meet or a shopper stops."""

from typing import NamedTuple

import numpy as np
import shapely

from aislewise.arrays import Bools, Floats, Ints
from aislewise.shoppers.access import bridge, door_links, slot_stops
from aislewise.shoppers.gates import gate_links, one_way_edges, trap_faults
from aislewise.shoppers.lanes import find_lanes
from aislewise.store.floor.checks import door_name, unreachable
from aislewise.store.floor.faults import Fault, as_one_error
from aislewise.store.floor.fixtures import Side
from aislewise.store.floor.space import clusters, components, ray_distances, unit_vectors
from aislewise.store.floor.unchecked import UncheckedFloor

# In metres: points that are one node, and the dead end in a corner that nobody needs to walk into.
SAME_POINT, NOOK = 0.0301, 1.001


class Network(NamedTuple):
    """The walkways of a floor."""

    points: Floats
    """In metres."""
    edges: Ints
    stops: Ints
    """The node of each slot, then of each entrance, then of each till."""
    other_sides: Ints
    """Pairs of a slot on an island and a further node from which it is shopped."""
    one_way: Ints
    """For each edge: 0 if it is walked both ways, 1 if only from its first node, -1 if only towards it."""
    returns: Ints
    """Pairs of a till's node and an entrance's: the way round outside, where a gate bars the way back."""


class _Graph(NamedTuple):
    """A network under construction. Its stops are every side of every slot, then the doors."""

    points: Floats
    edges: Ints
    stops: Ints


def build_network(floor: UncheckedFloor) -> Network:
    """Raises an error with every slot or door that cannot be reached, and every gate that traps shoppers."""
    count = len(floor.slots)
    others = [(i, side) for i, slot in enumerate(floor.slots) for side in slot.other_sides]
    sides = [slot.sides[0] for slot in floor.slots] + [side for _, side in others]
    owners = np.array([*range(count), *(i for i, _ in others)])
    points, edges, stops = _joined(floor, sides, owners)
    entrances, tills = np.split(stops[len(sides) :], [len(floor.entrances)])
    crossings = one_way_edges(floor, points, edges)
    if faults := trap_faults(floor, crossings, edges, stops, owners):
        raise as_one_error(faults)
    returns = [(till, door) for till in tills for door in entrances if crossings.any() and till != door]
    return Network(
        points,
        edges,
        np.r_[stops[:count], entrances, tills],
        np.c_[owners, stops[: len(sides)]][count:],
        np.sign(crossings.sum(axis=0)),
        np.unique(np.array(returns, np.int64).reshape(-1, 2), axis=0),
    )


def _joined(floor: UncheckedFloor, sides: list[Side], owners: Ints) -> _Graph:
    """The lanes, with every stop joined to them. ``owners`` gives the slot of each of the ``sides``."""
    space, lanes = floor.space, find_lanes(floor.space)
    lanes = np.concatenate([lanes, gate_links(floor, lanes)])
    doors = [("entrance", door) for door in floor.entrances] + [("till", door) for door in floor.tills]
    links = [door_links(np.array([door.x, door.y]) * floor.metres, lanes, space) for _, door in doors]
    stops = np.concatenate([slot_stops(*Side.arrays(sides, floor.metres), lanes, space), [place for place, _ in links]])
    segments = np.concatenate([lanes, *(own for _, own in links)])
    for _ in stops:
        network = _noded(segments, stops)
        part = components(len(network.points), network.edges)
        main = np.bincount(part[network.stops]).argmax()
        if not len(apart := np.flatnonzero(part[network.stops] != main)):
            return _without_nooks(_pruned(network), len(sides))
        stranded = dict.fromkeys(part[network.stops[apart]].tolist())
        ways = (bridge(network.points[part == own], network.points[part == main], space) for own in stranded)
        if (way := next((way for way in ways if len(way)), None)) is None:
            break
        segments = np.concatenate([segments, way])
    shut = [floor.slots[i] for i in np.unique(owners[apart[apart < len(sides)]])]
    faults = [unreachable(shut)] if shut else []
    for kind, door in (doors[stop - len(sides)] for stop in apart if stop >= len(sides)):
        cause = f"{door_name(kind, door)} cannot be reached"
        faults.append(Fault(cause, remedy="Leave a way at least 0.6 m wide", at=door.geometry))
    raise as_one_error(faults)


def _noded(segments: Floats, stops: Floats) -> _Graph:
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
    return _Graph(places, edges, node[: len(stops)])


def _pruned(network: _Graph) -> _Graph:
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
    return _Graph(points[kept], np.searchsorted(kept, edges), np.searchsorted(kept, stops))


def _without_nooks(network: _Graph, slots: int) -> _Graph:
    """A slot in a corner is passed by whoever turns that corner, so its stop moves from its stub to the turn."""
    points, edges, stops = network
    degree, moved = np.bincount(edges.ravel(), minlength=len(points)), stops.copy()
    for tip in np.setdiff1d(np.flatnonzero(degree == 1), stops[slots:]):
        trail = [tip]
        while len(trail) == 1 or degree[trail[-1]] == 2:
            trail.append(np.setdiff1d(edges[(edges == trail[-1]).any(axis=1)], trail)[0])
        if degree[trail[-1]] > 2 and shapely.linestrings(points[trail]).length <= NOOK:
            moved[:slots][np.isin(stops[:slots], trail)] = trail[-1]
    return _pruned(_Graph(points, edges, moved))
