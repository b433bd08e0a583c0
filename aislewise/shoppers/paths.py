"""Sums over all equally short walks, without listing them.

From each source the shortest walks form an acyclic graph. If ``n[v]`` of them reach node ``v``, a share
``n[u] / n[v]`` arrive by the arc from ``u``. One sweep along the arcs then gives the mean of anything that adds up
along a walk, and one sweep against them gives the traffic, as in Brandes's algorithm for betweenness.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from aislewise.arrays import Floats, Ints
from aislewise.search.compiled import kernel
from aislewise.shoppers.network import Network

TIE = 1.5e-3
"""Metres by which walks may differ and still be equally short."""
LAST_RESORT = 2.0**17
"""Metres added to the way round outside while walks are chosen, so that it is taken only where there is no other."""


@kernel
def _sweep(values: Floats, origins: Ints, targets: Ints, shares: Floats, backwards: bool) -> None:
    for step in range(len(origins)):
        arc = len(origins) - 1 - step if backwards else step
        values[targets[arc]] += shares[arc] * values[origins[arc]]


def _arcs(network: Network) -> tuple[Ints, Ints, Ints]:
    """The tail, head and edge of each step that a shopper may take."""
    edges = np.arange(len(network.edges))
    forward, back = np.c_[network.edges, edges], np.c_[network.edges[:, ::-1], edges]
    inside = np.concatenate([forward[network.one_way >= 0], back[network.one_way <= 0]])
    outside = [[*pair, len(edges)] for pair in network.returns if not (inside[:, :2] == pair).all(axis=1).any()]
    tail, head, edge = np.concatenate([inside, np.array(outside, np.int64).reshape(-1, 3)]).T
    return tail, head, edge


@dataclass(frozen=True, eq=False)
class ShortestWalks:
    """Between the ``sources``: the distinct nodes at which shoppers stop."""

    sources: Ints
    distance: Floats
    """Sources by nodes, in metres."""
    tails: Ints
    heads: Ints
    """Of each arc, as flat positions in ``distance``. An arc comes after all those into its tail."""
    shares: Floats
    edges: Ints
    """The edge of the network that each arc runs along, or the number of edges for the way round outside."""

    @classmethod
    def over(cls, network: Network) -> "ShortestWalks":
        count, sources = len(network.points), np.union1d(network.stops, network.other_sides[:, 1])
        tail, head, edge = _arcs(network)
        length = np.linalg.norm(network.points[tail] - network.points[head], axis=1)
        cost = length + LAST_RESORT * (edge == len(network.edges))
        distance = dijkstra(coo_array((cost, (tail, head)), shape=(count, count)).tocsr(), indices=sources)
        with np.errstate(invalid="ignore"):  # no walk leads to a node that lies only before a gate
            source, arc = np.nonzero(distance[:, tail] + cost - distance[:, head] < np.minimum(TIE, length))
        order = np.lexsort((distance[source, head[arc]], source))
        source, arc = source[order], arc[order]
        tails, heads = source * count + tail[arc], source * count + head[arc]
        ways = np.zeros(distance.size)
        ways[np.arange(len(sources)) * count + sources] = 1
        _sweep(ways, tails, heads, np.ones(len(arc)), False)
        np.fmod(distance, LAST_RESORT, out=distance, where=np.isfinite(distance))
        return cls(sources, distance, tails, heads, ways[tails] / ways[heads], edge[arc])

    def collected(self, value: Floats) -> Floats:
        """Sources by sources: the mean sum of the nodes' ``value`` on the way, with the last node and not the first."""
        sums = np.tile(value, (len(self.sources), 1))
        sums[np.arange(len(self.sources)), self.sources] = 0
        _sweep(sums.reshape(-1), self.tails, self.heads, self.shares, False)
        return sums[:, self.sources]

    def meeting(self, nodes: Ints) -> Floats:
        """Sources by sources: the chance that the walk reaches any of the ``nodes``. Its first node does not count."""
        count = self.distance.shape[1]
        avoiding = np.zeros(self.distance.shape)
        avoiding[np.arange(len(self.sources)), self.sources] = 1
        elsewhere = ~np.isin(np.arange(count), nodes)
        _sweep(avoiding.reshape(-1), self.tails, self.heads, self.shares * elsewhere[self.heads % count], False)
        return np.asarray((1 - avoiding[:, self.sources]).clip(0, 1))

    def arrivals(self, flow: Floats) -> Floats:
        """Sources by nodes: how many of the walks in ``flow``, sources by sources, arrive at or go through each."""
        through = np.zeros(self.distance.shape)
        through[:, self.sources] = flow
        _sweep(through.reshape(-1), self.heads, self.tails, self.shares, True)
        through[np.arange(len(self.sources)), self.sources] = 0
        return through

    def nodes_between(self, source: int, target: int) -> list[int]:
        """One of the shortest walks between two sources."""
        count = self.distance.shape[1]
        own = slice(*np.searchsorted(self.heads // count, [source, source + 1]))
        previous = dict(zip((self.heads[own] % count).tolist(), (self.tails[own] % count).tolist(), strict=True))
        nodes = [int(self.sources[target])]
        while nodes[-1] in previous:
            nodes.append(previous[nodes[-1]])
        return nodes[::-1]
