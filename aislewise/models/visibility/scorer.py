"""A layout's exposure and walking, worked out plainly."""

from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from aislewise.arrays import Floats
from aislewise.errors import InputError
from aislewise.matrix import ENTRANCE, EXIT, Matrix
from aislewise.models.visibility.data import ProblemData, Spots
from aislewise.names import Names
from aislewise.shoppers.routes import Trips, short_routes
from aislewise.shoppers.walks import walks_of


def shares(spots: Spots, slots: int) -> Floats:
    """The chance that a stop for some goods is at each slot: any of theirs, or any at all if they have none."""
    chance = np.zeros((len(spots) + 2, slots + 2))
    places = [own or range(slots) for own in spots]
    counts = np.array([len(own) for own in places], np.int64)
    goods = np.repeat(np.arange(len(spots)), counts)
    chance[goods, np.fromiter(chain.from_iterable(places), np.int64)] = 1 / counts[goods]
    chance[-2, -2] = chance[-1, -1] = 1
    return chance


@dataclass(frozen=True, eq=False)
class Scorer:
    """Measures the layouts of one store. Totals are over all its baskets."""

    data: ProblemData

    def slot_flow(self, spots: Spots) -> Floats:
        chance = shares(spots, len(self.data.shelves))
        return np.asarray(chance.T @ self.data.flow @ chance)

    def total(self, spots: Spots, matrix: Floats) -> float:
        return float((self.slot_flow(spots) * matrix).sum())

    def slot_values(self, spots: Spots) -> Floats:
        """The impulse value on each slot. An empty slot has none, and a shared one the mean."""
        assert self.data.impulse is not None
        impulse = self.data.impulse.tolist()
        return np.array([sum(impulse[member] for member in lot) / (len(lot) or 1) for lot in self.data.lots(spots)])

    def slot_traffic(self, spots: Spots) -> Floats:
        data = self.data
        assert data.problem.floor is not None
        traffic = walks_of(data.problem.floor).slot_traffic(data.in_floor_order(self.slot_flow(spots)))
        return np.asarray(traffic[data.shelves.floor_index])

    def valued_exposure(self, spots: Spots) -> Floats:
        """The exposure matrix, each slot passed counting its impulse value where the problem gives those."""
        data = self.data
        if data.impulse is None or data.problem.floor is None:
            return data.exposure
        walks = walks_of(data.problem.floor)
        return data.over(Matrix(walks.names, walks.weighted_exposure(data.in_floor_order(self.slot_values(spots)))))

    def moved(self, spots: Spots) -> int:
        return len(self.data.changed(spots))

    @cached_property
    def trips(self) -> Trips:
        lists, known = self.data.problem.baskets, Names(self.data.names, "subcategory")
        assert lists is not None
        try:
            baskets = [sorted({known.find(name, "baskets") for name in names}) for names in lists.baskets]
        except InputError as error:
            raise (error.in_file(lists.source) if lists.source else error) from None
        return Trips.of(np.cumsum([0, *map(len, baskets)]), np.concatenate(baskets))

    def short_route_exposure(self, spots: Spots) -> float:
        assert self.data.distance is not None
        stops = self.trips.stops(spots, len(self.data.shelves))
        walked = short_routes(self.trips.start, stops, self.valued_exposure(spots), self.data.distance)
        return float(walked[:, 0].mean() * self.data.baskets)

    def parts(self, spots: Spots) -> dict[str, float]:
        """What the objective is made of."""
        parts = {"exposure": self.total(spots, self.data.exposure)}
        if self.data.impulse is not None:
            parts["impulse_exposure"] = float(self.slot_traffic(spots) @ self.slot_values(spots))
        if self.data.problem.short_route_share:
            parts["short_route_exposure"] = self.short_route_exposure(spots)
        return parts

    def mixed(self, parts: dict[str, float]) -> float:
        share, random_order = self.data.problem.short_route_share, parts.get("impulse_exposure", parts["exposure"])
        return (1 - share) * random_order + share * parts.get("short_route_exposure", 0.0)

    def objective(self, spots: Spots) -> float:
        return self.mixed(self.parts(spots))

    @cached_property
    def category_flow(self) -> Floats:
        """As given, or else the steps between the subcategories of different categories, summed."""
        data = self.data
        if data.problem.category_transitions:
            return data.problem.category_transitions.over([*data.categories, ENTRANCE, EXIT])
        count = len(data.categories)
        belongs = np.eye(count + 2)[np.r_[data.parent, count, count + 1]]
        return np.asarray((belongs.T @ data.flow @ belongs) * (1 - np.eye(count + 2)))

    @cached_property
    def category_site(self) -> Floats:
        """Exposure between slots as the strategic level sees it.

        That is the exposure between their locations, where it is given or where categories take one location each.
        Otherwise locations are not fixed, and a category is spread evenly over its slots.
        """
        data, shelves = self.data, self.data.shelves
        runs, matrix = list(shelves.runs.values()), data.problem.location_exposure
        if matrix is not None:
            between = matrix.over([*shelves.runs, ENTRANCE, EXIT])
        elif data.problem.floor is not None and self._takes_whole_runs():
            between = walks_of(data.problem.floor).location_exposure(
                [shelves.floor_index[run].tolist() for run in runs]
            )
        else:
            return data.exposure
        location = np.repeat(np.arange(len(runs) + 2), [*map(len, runs), 1, 1])
        return between[np.ix_(location, location)]

    def category_exposure(self, spots: Spots) -> float:
        data = self.data
        chance = shares([data.slots_of(spots, c) for c in range(len(data.categories))], len(data.shelves))
        return float((self.category_flow * (chance @ self.category_site @ chance.T)).sum())

    def _takes_whole_runs(self) -> bool:
        data = self.data
        lengths = sorted(sum(category.needs) for category in data.problem.categories)
        if lengths != sorted(map(len, data.shelves.runs.values())):
            return False
        # With as many categories as runs and no slot to spare, the longest must take a whole run, and so on down.
        return not any(category.split for category in data.problem.categories)
