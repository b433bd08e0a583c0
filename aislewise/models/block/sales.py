"""Baskets and sales by department."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from aislewise.arrays import Floats
from aislewise.baskets import Baskets
from aislewise.demand import Demand, NoAmounts
from aislewise.models.block.problem import Spending

Shares = Sequence[Mapping[str, float]]
"""What each department `sells`."""


def amounts_of(baskets: Baskets) -> Floats:
    if baskets.sales is None:
        remedy = "Name the log's amount column under [columns] in aislewise.toml, or give each unit_revenue yourself"
        raise NoAmounts("the block model needs revenue, and the log has no amounts", remedy=remedy)
    return baskets.sales


def share_matrix(baskets: Baskets, sells: Shares) -> Floats:
    """Subcategories by departments."""
    return np.array([[shares.get(name, 0.0) for shares in sells] for name in baskets.subcategories])


def sales_by_period(baskets: Baskets, sells: Shares) -> Floats:
    """Periods by departments."""
    shape = baskets.periods, len(baskets.subcategories)
    cells = baskets.period[baskets.basket] * shape[1] + baskets.item
    sums = np.bincount(cells, amounts_of(baskets), shape[0] * shape[1]).reshape(shape)
    return np.asarray(sums @ share_matrix(baskets, sells), dtype=np.float64)


def per_day(demand: Demand, by_period: Floats) -> Floats:
    """Never negative, though returns can outweigh a small department's sales."""
    return np.maximum(0, demand.weights @ by_period / demand.days)


def spend_by_basket(baskets: Baskets, sells: Shares) -> Any:
    """Sparse, baskets by departments. Goods that stand in several departments are bought in one, drawn by its share."""
    reach = share_matrix(baskets, sells).cumsum(axis=1)
    draws = np.random.default_rng(0).random(len(baskets.item))
    department = np.zeros(len(draws), dtype=np.int64)
    for column in reach.T:
        department += draws >= column[baskets.item]
    entries = amounts_of(baskets), (baskets.basket, department)
    return sparse.csr_array(entries, shape=(len(baskets), len(sells) + 1))[:, :-1]


def spending_of(baskets: Baskets, sells: Shares) -> list[Spending]:
    """Of each department, then of all together. Errors allow for baskets of one period being alike."""
    sales, counts = sales_by_period(baskets, sells), np.bincount(baskets.period)
    sales = np.c_[sales, sales.sum(axis=1)]
    mean = sales.sum(axis=0) / len(baskets)
    spread = ((sales - np.outer(counts, mean)) ** 2).sum(axis=0) * len(counts) / max(1, len(counts) - 1)
    visits = spend_by_basket(baskets, sells) != 0
    visitors = [*visits.sum(axis=0), np.count_nonzero(visits.sum(axis=1))]
    return [
        Spending(visit_share=n / len(baskets), per_shopper=max(0, m), standard_error=np.sqrt(s) / len(baskets))
        for n, m, s in zip(visitors, mean, spread, strict=True)
    ]
