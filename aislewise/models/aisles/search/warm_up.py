"""Compiling or loading the kernels, which a time budget should not pay for."""

from functools import cache

import numpy as np

from aislewise.models.aisles.allocation import Allocation
from aislewise.models.aisles.geometry.plan import CrossAisles, Plan
from aislewise.models.aisles.geometry.site import site_of
from aislewise.models.aisles.search.anneal import annealed
from aislewise.models.aisles.search.ordering import Ordering, best_order


@cache
def warm_up() -> None:
    site = site_of(Plan(10, 10, 1, CrossAisles(), (), (), False, "linear", 4, 0.3, 1, "m"), (2, 2, 8, 8))
    site.field.grid.tally(site.network)
    site.field.mean_over([site.floor])
    site.closeness([site.floor], [site.floor])
    ones = np.ones(2)
    annealed(Allocation(np.ones((2, 2)), ones, ones, ones, np.zeros((2, 2)), np.eye(2)), 1, 0)
    best_order(Ordering(np.zeros((1, 1, 1)), np.ones(1, dtype=np.int64), np.zeros((1, 1)), 1))
