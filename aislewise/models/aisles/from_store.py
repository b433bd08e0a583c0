"""A store's problem from its baskets, and a layout's measures on held-out days."""

from typing import Any

import numpy as np
import shapely

from aislewise.arrays import Floats
from aislewise.demand import Demand
from aislewise.documents import Document, validate
from aislewise.models.aisles.current import current_layout
from aislewise.models.aisles.layout import polygons_by_name, site_in
from aislewise.models.aisles.problem import AislesProblem
from aislewise.models.aisles.terms import Terms
from aislewise.models.model import Trial
from aislewise.models.result import Layout


def derive(section: Document, demand: Demand) -> Document:
    """Unit revenues are daily sales over today's area and uplift, so the current layout earns what it really does."""
    rows, blanks = section.get("departments"), {}
    if isinstance(rows, list):
        blanks["departments"] = [{"unit_revenue": 0, **row} if isinstance(row, dict) else row for row in rows]
    draft = validate(AislesProblem, section | blanks, within="aisles")
    open_rows = _to_derive(section)
    revenues = _unit_revenues(draft, open_rows, _selling_power(draft)[1], demand)
    departments = [row | {"unit_revenue": float(r)} for row, r in zip(section["departments"], revenues, strict=True)]
    return section | {"departments": departments} | AislesProblem.derived_rel(section, demand, draft.names)


def trial(problem: AislesProblem, layout: Layout, section: Document) -> Trial:
    terms, names, site = Terms.of(problem), problem.names, site_in(problem, layout)
    polygons = _polygons(problem, layout)
    present = ~shapely.is_empty(polygons)
    uplift, areas = terms.uplift(terms.relative_exposure(site, polygons)), shapely.area(polygons)
    (areas_today, power), open_rows = _selling_power(problem), _to_derive(section)
    closeness = site.closeness(polygons, polygons)
    written = validate(AislesProblem, dict(problem) | {"rel": section.get("rel", [])}).rel

    def measure(demand: Demand) -> dict[str, float]:
        unit_revenue = _unit_revenues(problem, open_rows, power, demand)
        # A later rating of a pair overwrites an earlier one, so the planner's win.
        scores = problem.score_matrix(names, [*demand.ratings(names), *written])
        return {
            "revenue": float(unit_revenue @ (areas * uplift)),
            "adjacency": terms.adjacency_weight * float((unit_revenue * terms.area) @ (scores * closeness).sum(1)) / 2,
            "placement": float(unit_revenue @ (areas_today * present * uplift)),
        }

    return measure


def _to_derive(section: Document) -> list[int]:
    return [i for i, row in enumerate(section["departments"]) if "unit_revenue" not in row]


def _polygons(problem: AislesProblem, layout: Layout) -> Any:
    by_name = polygons_by_name(layout)
    return np.array([by_name.get(name, shapely.Polygon()) for name in problem.names])


def _selling_power(problem: AislesProblem) -> tuple[Floats, Floats]:
    """Each department's area today, and that times its uplift. Where that is not known, its nominal area serves."""
    terms, layout = Terms.of(problem), current_layout(problem)
    if layout is None:
        return terms.area, terms.area
    polygons = _polygons(problem, layout)
    areas = shapely.area(polygons)
    power = areas * terms.uplift(terms.relative_exposure(site_in(problem, layout), polygons))
    return np.where(areas > 0, areas, terms.area), np.where(power > 0, power, terms.area)


def _unit_revenues(problem: AislesProblem, open_rows: list[int], power: Floats, demand: Demand) -> Floats:
    revenues = np.array([department.unit_revenue for department in problem.departments], dtype=np.float64)
    if open_rows:
        # Returns can outweigh sales in a small department.
        revenues[open_rows] = np.maximum(demand.sales_per_day(problem.names) / power, 0)[open_rows]
    return revenues
