"""Step 2's problem: departments to sub-areas, a multiple knapsack with flexible sizes and rewards for pairs."""

from typing import NamedTuple

import numpy as np

from aislewise.arrays import Bools, Floats, Ints
from aislewise.models.aisles.geometry.site import Site
from aislewise.models.aisles.terms import Terms

SLACK = 1e-9
"""The share by which rounding may overfill a sub-area."""
NOBODY = np.zeros(0, dtype=np.int64)


class Allocation(NamedTuple):
    """A solution is ``homes``, the sub-area of each department: the best areas follow from it."""

    earns: Floats
    """For a unit of floor, by sub-area and department."""
    least: Floats
    most: Floats
    sizes: Floats
    pair: Floats
    closeness: Floats
    pinned: Ints = NOBODY
    """The departments that each fill one of the last sub-areas, and never leave it."""

    @classmethod
    def of(cls, terms: Terms, site: Site) -> "Allocation":
        earns = terms.unit_revenue * terms.uplift(terms.relative_exposure(site, site.outlines)[:, None])
        least, most, pinned = terms.least.copy(), terms.most.copy(), terms.pinned if site.kept else NOBODY
        least[pinned] = most[pinned] = site.sizes[len(site.sub_areas) :]
        return cls(earns, least, most, site.sizes, terms.pair, site.sub_area_closeness, pinned)

    def fits(self) -> Bools:
        """Departments by sub-areas: whether the one may be in the other."""
        fits: Bools = self.least[:, None] <= self.sizes * (1 + SLACK)
        own = np.arange(len(self.sizes) - len(self.pinned), len(self.sizes))
        fits[self.pinned], fits[:, own] = False, False
        fits[self.pinned, own] = True
        return fits

    def overflow(self, homes: Ints) -> Floats:
        """By how much the least areas overfill each sub-area."""
        return np.maximum(np.bincount(homes, self.least, len(self.sizes)) - self.sizes * (1 + SLACK), 0)

    def areas(self, homes: Ints) -> Floats:
        areas = np.zeros(len(homes))
        for home in np.unique(homes):
            here = homes == home
            areas[here] = shared_out(self.sizes[home], self.least[here], self.most[here], self.earns[home, here])
        return areas

    def value(self, homes: Ints) -> float:
        """The objective with the best areas; minus infinity if the departments do not fit."""
        if self.overflow(homes).any():
            return -np.inf
        revenue = self.earns[homes, np.arange(len(homes))] @ self.areas(homes)
        return float(revenue + (self.pair * self.closeness[np.ix_(homes, homes)]).sum() / 2)


def shared_out(size: float, least: Floats, most: Floats, earns: Floats) -> Floats:
    """Each gets its least area, and what is left goes to those that earn most from it."""
    order = np.argsort(-earns, kind="stable")
    wanted = (most - least)[order]
    areas = least.copy()
    areas[order] += np.clip(size - least.sum() - (np.cumsum(wanted) - wanted), 0, wanted)
    return areas


def best_fit(least: Floats, sizes: Floats, pinned: Ints = NOBODY) -> Ints:
    """Largest first, each into the fullest sub-area that takes it, or else the emptiest."""
    room, homes = sizes[: len(sizes) - len(pinned)] * (1 + SLACK), np.zeros(len(least), dtype=np.int64)
    homes[pinned] = np.arange(len(room), len(sizes))
    for department in (d for d in np.argsort(-least, kind="stable") if d not in pinned):
        fits = room >= least[department]
        homes[department] = np.where(fits, room, np.inf).argmin() if fits.any() else room.argmax()
        room[homes[department]] -= least[department]
    return homes
