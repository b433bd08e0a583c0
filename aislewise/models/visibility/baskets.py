"""A store's baskets in the terms of a layout, whose goods may be fewer or more than the products'."""

from dataclasses import replace

import numpy as np
import polars as pl

from aislewise.arrays import Ints
from aislewise.baskets import Baskets
from aislewise.demand import Demand
from aislewise.matrix import Matrix
from aislewise.traffic.transitions import transitions

Hierarchy = dict[str, list[str]]


def regrouped(baskets: Baskets, hierarchy: Hierarchy) -> Baskets:
    """Only the goods in ``hierarchy``. Baskets left empty are dropped, and periods keep their numbers."""
    if hierarchy == baskets.hierarchy:
        return baskets
    names = tuple(name for members in hierarchy.values() for name in members)
    index = {name: i for i, name in enumerate(names)}
    item = np.array([index.get(name, -1) for name in baskets.subcategories])
    kept = item[baskets.item] >= 0
    keys, entry = np.unique((baskets.basket * len(names) + item[baskets.item])[kept], return_inverse=True)
    owners, first = np.unique(keys // len(names), return_index=True)
    picks = None
    if baskets.picks is not None:
        frame = pl.DataFrame({"entry": entry, "picks": baskets.picks.filter(kept)}).explode("picks")
        picks = frame.group_by("entry").agg("picks").sort("entry")["picks"]
    return replace(
        baskets,
        subcategories=names,
        categories=tuple(hierarchy),
        parent=np.repeat(np.arange(len(hierarchy)), [len(members) for members in hierarchy.values()]),
        start=np.r_[first, len(keys)],
        item=keys % len(names),
        units=np.bincount(entry, baskets.units[kept]).astype(np.float64),
        sales=None,
        period=baskets.period[owners],
        held_out=baskets.held_out[owners],
        picks=picks,
        day=None if baskets.day is None else baskets.day[owners],
    )


def transitions_of(demand: Demand, hierarchy: Hierarchy) -> tuple[Matrix, Matrix]:
    """Between subcategories, and between categories."""
    baskets = regrouped(demand.baskets, hierarchy)
    if baskets is demand.baskets:
        return demand.transitions("subcategory"), demand.transitions("category")
    weights = demand.weights[baskets.period].astype(np.float64)
    return transitions(baskets, "subcategory", weights), transitions(baskets, "category", weights)


def sampled(baskets: Baskets, most: int) -> tuple[Baskets, Ints]:
    """At most ``most`` baskets, the same each time, and the period that each had."""
    chosen = np.zeros(len(baskets), dtype=np.bool_)
    chosen[np.random.default_rng(0).permutation(len(baskets))[:most]] = True
    return baskets.select(chosen), baskets.period[chosen]
