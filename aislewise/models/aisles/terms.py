"""The departments as arrays, and the objective that steps 2 and 3 share."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from aislewise.arrays import Floats, Ints
from aislewise.models.aisles.current import current_site, pinned_polygons
from aislewise.models.aisles.geometry.site import Site
from aislewise.models.aisles.problem import AislesProblem


@dataclass(frozen=True, eq=False)
class Terms:
    area: Floats
    unit_revenue: Floats
    impulse_share: Floats
    scores: Floats
    area_shares: Floats
    """The least and the most floor of each department, as shares of ``area``."""
    pinned: Ints
    rules: Floats
    """See `RebuildProblem.pair_rules`."""
    adjacency_weight: float
    usual_exposure: float | None = None
    """Today's mean exposure, at which the unit revenues hold. With no current layout, each site's own mean serves."""

    @classmethod
    def of(cls, problem: AislesProblem) -> "Terms":
        departments, today = problem.departments, current_site(problem)
        shares = np.array([department.area_shares(problem.area_flex) for department in departments])
        for i, polygon in zip(problem.pinned, pinned_polygons(problem), strict=True):
            shares[i] = polygon.area / departments[i].area
        return cls(
            np.array([department.area for department in departments]),
            np.array([department.unit_revenue for department in departments]),
            np.array([department.impulse_share for department in departments]),
            problem.score_matrix(problem.names),
            shares,
            np.array(problem.pinned, dtype=np.int64),
            problem.pair_rules(),
            problem.adjacency_weight,
            today.field.mean if today else None,
        )

    @cached_property
    def least(self) -> Floats:
        return self.area * self.area_shares[:, 0]

    @cached_property
    def most(self) -> Floats:
        return self.area * self.area_shares[:, 1]

    @cached_property
    def pair(self) -> Floats:
        """What each pair earns at closeness 1: ``adjacency_weight * score * (r1 * s1 + r2 * s2) / 2``."""
        revenue = self.unit_revenue * self.area
        return self.adjacency_weight * self.scores * (revenue[:, None] + revenue) / 2

    @cached_property
    def ruled_pair(self) -> Floats:
        """`pair`, in which keeping a pair apart or together is worth more than anything else."""
        return np.asarray(self.pair - self.rules * 10 * (self.unit_revenue @ self.area + np.abs(self.pair).sum() + 1))

    def relative_exposure(self, site: Site, polygons: Any) -> Floats:
        """E / mean E."""
        return site.field.mean_over(polygons) / (self.usual_exposure or site.field.mean or 1)

    def uplift(self, relative_exposure: Floats) -> Floats:
        """``1 + impulse_share * (E / mean E - 1)``, with the departments on the last axis."""
        return 1 + self.impulse_share * (relative_exposure - 1)

    def revenues(self, site: Site, polygons: Any) -> Floats:
        uplift = self.uplift(self.relative_exposure(site, polygons))
        return np.asarray(self.unit_revenue * shapely.area(polygons) * uplift, dtype=np.float64)

    def adjacency(self, closeness: Floats) -> float:
        return float((self.pair * closeness).sum() / 2)

    def objective(self, site: Site, polygons: Any) -> float:
        return float(self.revenues(site, polygons).sum()) + self.adjacency(site.closeness(polygons, polygons))
