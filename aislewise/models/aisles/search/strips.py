"""Step 3 for the whole floor: strips, their best order in each sub-area, and the departments' polygons."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from aislewise.arrays import Bools, Floats, Ints
from aislewise.models.aisles.allocation import shared_out
from aislewise.models.aisles.geometry.closeness import FACING
from aislewise.models.aisles.geometry.site import Site
from aislewise.models.aisles.layout import tidied
from aislewise.models.aisles.search.cutting import Strips, strip_counts, strips_of
from aislewise.models.aisles.search.ordering import Ordering, best_order
from aislewise.models.aisles.terms import Terms
from aislewise.models.rebuild.problem import broken_pairs

MOST_PASSES = 3


class Arranged(NamedTuple):
    objective: float
    polygons: Any
    exact: bool
    """Every order was considered in every sub-area."""


class Arranger:
    """Lays allocations out on one site, and keeps the strips for the next."""

    def __init__(self, terms: Terms, site: Site, strip_area: float) -> None:
        self.terms, self.site, self.strip_area = terms, site, strip_area
        self.stuck: Ints = np.zeros(0, dtype=np.int64)
        """The departments of the last sub-area that had no valid order."""
        self.broken: Bools = np.zeros(terms.rules.shape, dtype=np.bool_)
        """The pairs that were not kept, if that is why the last failure failed."""
        self._strips: dict[tuple[int, int], tuple[Strips, Floats]] = {}

    def arrange(self, homes: Ints, start: Any = None) -> Arranged | None:
        """Each sub-area in turn is ordered exactly, given the departments that it faces, until none gains.

        ``start`` holds polygons to improve on. Returns None if some sub-area has no valid order, or a pair is not kept
        apart or together.
        """
        polygons = np.full(len(homes), None) if start is None else start.copy()
        polygons[self.terms.pinned] = self.site.kept
        used = sorted(
            set(homes[homes < len(self.site.sub_areas)].tolist()), key=lambda home: (-(homes == home).sum(), home)
        )
        stale, exact = set(used), True
        for home in used * MOST_PASSES:
            if home not in stale:
                continue
            stale.remove(home)
            here = np.flatnonzero(homes == home)
            others = np.flatnonzero((homes != home) & ~shapely.is_missing(polygons))
            options, complete = self._options(home, here, others, polygons)
            exact &= complete
            so_far = polygons[here]
            options = [so_far] * (so_far[0] is not None) + options
            if not options:
                self.stuck, self.broken = here, np.zeros_like(self.broken)
                return None
            worth = np.array([self._worth(here, option, others, polygons) for option in options])
            # Of options that are as good, the first: nothing moves for no gain.
            chosen = options[int(np.argmax(worth >= worth.max() - 1e-4 * abs(worth.max())))]
            if chosen is not so_far:
                polygons[here] = chosen
                stale |= set(np.flatnonzero(self.site.sub_area_closeness[home]).tolist()) - {home}
        rules = self.terms.rules
        if rules.any() and (broken := broken_pairs(rules, self.site.neighbours(polygons, rules))).any():
            self.broken = broken
            return None
        return Arranged(self.terms.objective(self.site, polygons), polygons, exact)

    def _strips_of(self, home: int, count: int) -> tuple[Strips, Floats]:
        if (home, count) not in self._strips:
            strips = strips_of(self.site, home, count)
            self._strips[home, count] = strips, self.terms.relative_exposure(self.site, strips.polygons)
        return self._strips[home, count]

    def ordering(self, home: int, here: Ints, others: Ints, polygons: Any) -> Ordering:
        """The problem of the departments ``here``, with the ``others`` fixed at their ``polygons``."""
        terms = self.terms
        count, fewest, most = strip_counts(self.site.sizes[home], terms.least[here], terms.most[here], self.strip_area)
        strips, exposure = self._strips_of(home, count)
        starts = np.arange(count)[:, None]
        lengths = fewest[:, None, None] + np.arange((most - fewest).max() + 1)
        ends = np.minimum(starts + lengths, count)

        def summed(by_strip: Any) -> Any:
            running = np.cumsum(np.insert(by_strip, 0, 0, axis=0), axis=0)
            return running[ends] - running[starts]

        impulse, earns = terms.impulse_share[here, None, None], terms.unit_revenue[here, None, None] * strips.area
        gain = earns * ((1 - impulse) * lengths + impulse * summed(exposure))
        closeness = self.site.closeness(strips.polygons, polygons[others])
        for other in np.flatnonzero(closeness.any(axis=0)):
            near = np.where(summed(closeness[:, other] == 1), 1, FACING * (summed(closeness[:, other]) > 0))
            gain += terms.ruled_pair[here, others[other], None, None] * near
        # A boundary just past a turn would win a neighbour with a ribbon of floor. It is a last resort.
        places = np.linspace(0, self.site.sizes[home], count + 1, dtype=np.float64)
        slivers = self.site.sub_areas[home].leaves_a_sliver(places, self.site.plan.racetrack_width).astype(np.int64)
        gain -= (slivers[starts] + slivers[ends]) * (1 + 2 * np.abs(terms.pair[here]).sum() + earns.max() * count)
        gain[(lengths > most[:, None, None]) | (starts + lengths > count) | ~strips.holds[starts, ends]] = -np.inf
        return Ordering(gain, fewest, terms.ruled_pair[np.ix_(here, here)], count)

    def _options(self, home: int, here: Ints, others: Ints, polygons: Any) -> tuple[list[Any], bool]:
        """The best order on whole strips, and the same with its boundaries slid to use the floor that those waste."""
        ordering = self.ordering(home, here, others, polygons)
        if (ordered := best_order(ordering)) is None:
            return [], True
        terms, sub_area, order = self.terms, self.site.sub_areas[home], np.argsort(ordered.starts)
        strips, by_strip = self._strips_of(home, ordering.strips)
        starts, ends = ordered.starts * strips.area, ordered.ends * strips.area
        exposure = np.array([by_strip[a:b].mean() for a, b in zip(ordered.starts, ordered.ends, strict=True)])
        earns = terms.unit_revenue[here] * (1 + terms.impulse_share[here] * (exposure - 1))
        areas = shared_out(sub_area.size, terms.least[here], terms.most[here], earns)
        gaps = (ordered.starts[order] - np.r_[0, ordered.ends[order][:-1]]) * strips.area
        gaps *= max(0, sub_area.size - areas.sum()) / max(sub_area.size - (ends - starts).sum(), 1e-9)
        slid = np.zeros(len(here))
        slid[order] = np.cumsum(gaps + areas[order])
        spans, width = ((slid - areas, slid), (starts, ends)), self.site.plan.racetrack_width
        options = [
            (sub_area.leaves_a_sliver(np.r_[span], width).any(), tidied(sub_area.between(*span))) for span in spans
        ]
        valid = [(sliver, option) for sliver, option in options if self._is_valid(here, option)]
        return [option for sliver, option in valid if not sliver] or [option for _, option in valid], ordered.exact

    def _is_valid(self, here: Ints, polygons: Any) -> bool:
        shares, (low, high) = shapely.area(polygons) / self.terms.area[here], self.terms.area_shares[here].T
        return bool(
            ((low - 1e-6 <= shares) & (shares <= high + 1e-6)).all() and self.site.fronts_an_aisle(polygons).all()
        )

    def _worth(self, here: Ints, option: Any, others: Ints, polygons: Any) -> float:
        """The part of the objective that depends on the departments ``here``."""
        terms, site = self.terms, self.site
        uplift = 1 + terms.impulse_share[here] * (terms.relative_exposure(site, option) - 1)
        within = terms.ruled_pair[np.ix_(here, here)] * site.closeness(option, option) / 2
        across = terms.ruled_pair[np.ix_(here, others)] * site.closeness(option, polygons[others])
        return float((terms.unit_revenue[here] * shapely.area(option)) @ uplift + within.sum() + across.sum())
