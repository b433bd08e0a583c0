"""Which sides of islands a walk uses: the nearest pair, or an even mix of the pairs that tie."""

from dataclasses import dataclass

import numpy as np

from aislewise.arrays import Floats, Ints

SAME_LENGTH = 5e-3
"""Metres by which the walks to two sides may differ and still tie."""


@dataclass(frozen=True, eq=False)
class NearestSides:
    """Converts between figures by place (a slot, an entrance or a till) and by source (a node where shoppers stop)."""

    source: Ints
    """Of each place; of an island's slot, that of one side."""
    source_count: int
    places: Ints
    """The pairs of places that involve an island, as flat positions. A pair comes once for each of its walks."""
    sources: Ints
    """The pair of sources of each such walk, as a flat position."""
    shares: Floats

    @classmethod
    def of(cls, source: Ints, several: dict[int, Ints], distance: Floats) -> "NearestSides":
        """``several`` has all the sources of the places with more than one. ``distance`` is sources by sources."""
        own = [several.get(place, source[place : place + 1]) for place in range(len(source))]
        owner, node = np.repeat(np.arange(len(own)), [len(nodes) for nodes in own]), np.concatenate(own)
        on_island = np.isin(owner, list(several))
        start, end = np.nonzero(on_island[:, None] | on_island)
        places, sources = owner[start] * len(source) + owner[end], node[start] * len(distance) + node[end]
        pairs, pair = np.unique(places, return_inverse=True)
        lengths, least = distance.ravel()[sources], np.full(len(pairs), np.inf)
        np.minimum.at(least, pair, lengths)
        used = lengths <= least[pair] + SAME_LENGTH
        return cls(source, len(distance), places[used], sources[used], 1 / np.bincount(pair[used])[pair[used]])

    def by_place(self, by_source: Floats) -> Floats:
        """A figure for each walk between sources, as its mean for each walk between places."""
        values = np.ascontiguousarray(by_source[np.ix_(self.source, self.source)])
        values.reshape(-1)[self.places] = 0
        np.add.at(values.reshape(-1), self.places, self.shares * by_source.ravel()[self.sources])
        return values

    def by_source(self, flow: Floats) -> Floats:
        """Walks between places, shared out over the pairs of sources that they use."""
        plain = flow.flatten()
        plain[self.places] = 0
        size = self.source_count
        walks = np.bincount((self.source[:, None] * size + self.source).ravel(), plain, size * size).astype(np.float64)
        np.add.at(walks, self.sources, self.shares * flow.ravel()[self.places])
        return walks.reshape(size, size)

    def sources_of(self, start: int, end: int) -> tuple[int, int]:
        """The ends of one shortest walk between two places."""
        for pair in self.sources[self.places == start * len(self.source) + end]:
            return divmod(int(pair), self.source_count)
        return int(self.source[start]), int(self.source[end])
