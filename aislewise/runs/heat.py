"""How a store's current layout does, slot by slot, on all the window's baskets."""

from dataclasses import dataclass

import numpy as np

from aislewise.arrays import Floats
from aislewise.demand import Demand
from aislewise.matrix import ENTRANCE, EXIT
from aislewise.models.store_data import StoreData
from aislewise.runs.store_inputs import StoreInputs
from aislewise.settings.rules import Rating
from aislewise.shoppers.trips import WANDERING
from aislewise.shoppers.walks import walks_of


@dataclass(frozen=True, eq=False)
class Heat:
    """Figures by slot are in shelf order, and are NaN where a slot is empty."""

    traffic: Floats
    """Times that a slot is passed for each hundred trips, on shortest walks between the baskets' stops."""
    walkways: Floats
    """The same, for each of the walks' `stretches`."""
    reach: Floats
    sales_per_metre: Floats
    margin_per_metre: Floats
    """A year's, on the store's whole trade. Lines stand in for sales unless it is ``priced``."""
    priced: bool
    ratings: list[Rating]
    """The REL chart of the subcategories."""


def heat_of(inputs: StoreInputs) -> Heat:
    data = inputs.data_with(Demand.of(inputs.baskets, inputs.rules))
    store, yardstick = data.store, data.yardstick
    assert store.floor is not None
    shelves, walks, footfall = store.shelves, walks_of(store.floor), yardstick.footfall(store.holds)
    shares = np.zeros((len(store.goods), len(shelves)))
    for row, goods in zip(shares, store.goods, strict=True):
        for slot in store.now.get(goods.name, ()):
            row[slot] = 1 / len(store.holds[shelves.names[slot]])
    empty, metres = np.where(shares.any(axis=0), 0, np.nan), shares @ shelves.length

    def per_metre(margin: Floats) -> Floats:
        earned = yardstick.margins(footfall, None, yardstick.assumptions._replace(margin=margin))[WANDERING]
        return np.asarray(earned / data.money.sample_share / np.where(metres, metres, 1) @ shares + empty)

    flow = _flow(data, walks.names) * 100 / max(1, len(inputs.baskets))
    return Heat(
        walks.slot_traffic(flow)[shelves.floor_index],
        walks.stretch_traffic(flow),
        yardstick.reach(footfall)[WANDERING] @ shares + empty,
        per_metre(np.ones(len(store.goods))),
        per_metre(yardstick.assumptions.margin),
        yardstick.trade.priced,
        data.demand.ratings(inputs.baskets.subcategories),
    )


def _flow(data: StoreData, stops: tuple[str, ...]) -> Floats:
    """Stops by stops: the transitions between subcategories, spread evenly over the slots of each."""
    store, transitions = data.store, data.demand.transitions("subcategory")
    places = np.zeros((len(transitions.names), len(stops)))
    for row, name in zip(places, transitions.names, strict=True):
        if name in (ENTRANCE, EXIT):
            row[stops.index(name)] = 1
        elif slots := store.now.get(name):
            row[store.shelves.floor_index[slots]] = 1 / len(slots)
    return np.asarray(places.T @ transitions.values @ places)
