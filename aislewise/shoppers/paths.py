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


@kernel
def _sweep(values: Floats, origins: Ints, targets: Ints, shares: Floats, backwards: bool) -> None:
    for step in range(len(origins)):
        arc = len(origins) - 1 - step if backwards else step
        values[targets[arc]] += shares[arc] * values[origins[arc]]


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
    """The edge of the network that each arc runs along."""

    @classmethod
    def over(cls, network: Network) -> "ShortestWalks":
        count, sources = len(network.points), np.unique(network.stops)
        tail, head = np.concatenate([network.edges, network.edges[:, ::-1]]).T
        length = np.linalg.norm(network.points[tail] - network.points[head], axis=1)
        distance = dijkstra(coo_array((length, (tail, head)), shape=(count, count)).tocsr(), indices=sources)
        source, arc = np.nonzero(distance[:, tail] + length - distance[:, head] < np.minimum(TIE, length))
        order = np.lexsort((distance[source, head[arc]], source))
        source, arc = source[order], arc[order]
        tails, heads = source * count + tail[arc], source * count + head[arc]
        ways = np.zeros(distance.size)
        ways[np.arange(len(sources)) * count + sources] = 1
        _sweep(ways, tails, heads, np.ones(len(arc)), False)
        return cls(sources, distance, tails, heads, ways[tails] / ways[heads], arc % max(len(network.edges), 1))

    def collected(self, value: Floats) -> Floats:
        """Sources by sources: the mean sum of the nodes' ``value`` on the way, with the last node and not the first."""
        sums = np.tile(value, (len(self.sources), 1))
        sums[np.arange(len(self.sources)), self.sources] = 0
        _sweep(sums.reshape(-1), self.tails, self.heads, self.shares, False)
        return sums[:, self.sources]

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
