"""Exposure, distance and traffic on the shortest walks between stops (after Gul, Lim and Xu).

The stops are the slots, then the entrance, then the exit. A walk passes a slot when it reaches the point of the
walkway in front of it, so both sides of an aisle count. The point arrived at counts and the point left does not:
between two slots straight opposite each other there is no walk and no exposure. A slot on an island has such a point on
each open side: walks begin and end at the nearest, and pass the slot once if they reach any.
"""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import LineString

from aislewise.arrays import Floats, Ints
from aislewise.files import atomic
from aislewise.matrix import ENTRANCE, EXIT, Matrix
from aislewise.shoppers.nearest_sides import NearestSides
from aislewise.shoppers.network import Network, build_network
from aislewise.store.floor.plan import Floor

if TYPE_CHECKING:
    from aislewise.shoppers.paths import ShortestWalks


@dataclass(frozen=True, eq=False)
class Walks:
    """Every figure is the exact mean over equally short walks, and over entrances and tills by their shares."""

    slots: tuple[str, ...]
    network: Network
    entrance_shares: Floats
    till_shares: Floats
    metres: float
    """The length of the plan's unit, in which distances and shapes are given."""

    @property
    def names(self) -> tuple[str, ...]:
        return (*self.slots, ENTRANCE, EXIT)

    @cached_property
    def exposure(self) -> Matrix:
        """The number of slots passed."""
        return Matrix(self.names, self.weighted_exposure(np.ones(len(self.slots))))

    @cached_property
    def distance(self) -> Matrix:
        return Matrix(self.names, self._by_stop(self.paths.distance[:, self.paths.sources]) / self.metres)

    def weighted_exposure(self, value: Floats) -> Floats:
        """Stops by stops: the sum of ``value`` over the slots passed."""
        one_sided = np.array(value, dtype=np.float64)
        one_sided[list(self.island_nodes)] = 0
        sums = self.paths.collected(np.bincount(self._slot_nodes, one_sided, len(self.network.points)).astype(float))
        for slot, nodes in self.island_nodes.items():
            if value[slot]:
                sums += value[slot] * self.paths.meeting(nodes)
        return self._by_stop(sums)

    @cached_property
    def island_nodes(self) -> dict[int, Ints]:
        """For each slot that is shopped from several sides, the nodes of them all."""
        slots, nodes = self.network.other_sides.T
        return {slot: np.union1d(nodes[slots == slot], self.network.stops[slot]) for slot in np.unique(slots).tolist()}

    def passing(self) -> NDArray[np.float32]:
        """Stops by stops by slots: the chance that the walk passes the slot. At 300 slots it takes 110 MB."""
        return self._passing

    def slot_traffic(self, flow: Floats) -> Floats:
        """How many of the walks in ``flow``, stops by stops, pass each slot."""
        by_source = self._by_source(flow)
        traffic: Floats = self.paths.arrivals(by_source).sum(axis=0)[self._slot_nodes]
        for slot, nodes in self.island_nodes.items():
            traffic[slot] = (by_source * self.paths.meeting(nodes)).sum()
        return traffic

    def location_exposure(self, groups: list[list[int]]) -> Floats:
        """Between locations, each a list of slots in shelf order, then the entrance and the exit.

        Shoppers stop at a location's middle, and it counts all its slots when that is passed.
        """
        middles = np.zeros((len(groups) + 2, len(self.names)))
        middles[-2:, -2:] = np.eye(2)
        for row, group in zip(middles, groups, strict=False):
            np.add.at(row, [group[(len(group) - 1) // 2], group[len(group) // 2]], 0.5)
        exposure = np.zeros((len(middles), len(middles)))
        for location, group in enumerate(groups):
            chance = middles @ self.weighted_exposure(middles[location, :-2]) @ middles.T
            chance[:, location], chance[location] = 1, 0
            exposure += len(group) * chance
        np.fill_diagonal(exposure, 0)
        return exposure

    @cached_property
    def stretches(self) -> list[LineString]:
        """The walkways, cut at every junction and stop."""
        return list(shapely.linestrings((self.network.points[self.network.edges] / self.metres).round(6)))

    def stretch_traffic(self, flow: Floats) -> Floats:
        """How many of the walks in ``flow`` go along each of the `stretches`, either way."""
        along = self.paths.arrivals(self._by_source(flow)).reshape(-1)[self.paths.heads] * self.paths.shares
        count = len(self.network.edges)
        return np.bincount(self.paths.edges, along, count)[:count].astype(np.float64)

    def route(self, start: int, end: int) -> LineString:
        """One shortest walk between two stops, by the busiest entrance or till."""
        first, last = (int(self._shares[[stop]].toarray().argmax()) for stop in (start, end))
        nodes = self.paths.nodes_between(*self._sides.sources_of(first, last))
        return LineString(self.network.points[nodes if len(nodes) > 1 else nodes * 2] / self.metres)

    def save(self, path: Path) -> None:
        """As NumPy's npz. It holds the network, from which the matrices follow in milliseconds."""
        arrays: dict[str, Any] = {"entrances": self.entrance_shares, "tills": self.till_shares, "metres": self.metres}
        with atomic(path) as scratch, scratch.open("wb") as file:
            np.savez(file, slots=np.array(self.slots), **arrays, **self.network._asdict())

    @classmethod
    def load(cls, path: Path) -> "Walks":
        with np.load(path) as saved:
            network = Network(*(saved[field] for field in Network._fields))
            return cls(
                tuple(saved["slots"].tolist()), network, saved["entrances"], saved["tills"], float(saved["metres"])
            )

    @cached_property
    def paths(self) -> "ShortestWalks":
        # Imported here so that reading and drawing a floor do not wait for numba.
        from aislewise.shoppers.paths import ShortestWalks

        return ShortestWalks.over(self.network)

    @property
    def _slot_nodes(self) -> Ints:
        return self.network.stops[: len(self.slots)]

    @cached_property
    def _shares(self) -> Any:
        """Stops by places, sparse: the share of each stop's shoppers at each slot, entrance and till."""
        from scipy.sparse import csr_array

        count = len(self.slots)
        stop = np.r_[np.arange(count), [count] * len(self.entrance_shares), [count + 1] * len(self.till_shares)]
        return csr_array((np.r_[np.ones(count), self.entrance_shares, self.till_shares], (stop, np.arange(len(stop)))))

    @cached_property
    def _sides(self) -> NearestSides:
        sources = self.paths.sources
        several = {slot: np.searchsorted(sources, nodes) for slot, nodes in self.island_nodes.items()}
        return NearestSides.of(np.searchsorted(sources, self.network.stops), several, self.paths.distance[:, sources])

    @cached_property
    def _passing(self) -> NDArray[np.float32]:
        chances = np.empty((len(self.names), len(self.names), len(self.slots)), np.float32)
        for node in np.unique(self._slot_nodes):
            chance = self._by_stop(self.paths.collected((np.arange(len(self.network.points)) == node) * 1.0))
            chances[:, :, self._slot_nodes == node] = chance[:, :, None]
        for slot, nodes in self.island_nodes.items():
            chances[:, :, slot] = self._by_stop(self.paths.meeting(nodes))
        return chances

    def _by_stop(self, by_source: Floats) -> Floats:
        values: Floats = np.ascontiguousarray(self._shares @ (self._shares @ self._sides.by_place(by_source).T).T)
        np.fill_diagonal(values, 0)
        return values

    def _by_source(self, flow: Floats) -> Floats:
        moving = np.array(flow, dtype=np.float64)
        np.fill_diagonal(moving, 0)
        return self._sides.by_source(self._shares.T @ (self._shares.T @ moving.T).T)


_RECENT: dict[str, Walks] = {}
_MOST_RECENT = 4


def walks_of(floor: Floor) -> Walks:
    """Worked out once in a process for floors that differ at most in what they hold."""
    key = floor.model_dump_json(exclude={"fixtures": {"__all__": {"holds", "type", "height"}}})
    if (walks := _RECENT.pop(key, None)) is None:
        entrances, tills = (np.array([door.share for door in doors]) for doors in (floor.entrances, floor.tills))
        names = tuple(slot.name for slot in floor.slots)
        walks = Walks(names, build_network(floor), entrances / entrances.sum(), tills / tills.sum(), floor.metres)
    _RECENT[key] = walks
    for stale in list(_RECENT)[:-_MOST_RECENT]:
        _RECENT.pop(stale, None)
    return walks
