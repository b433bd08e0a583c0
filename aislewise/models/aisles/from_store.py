"""A store's problem from its description and its baskets, and a layout's measures on held-out days."""

from typing import Any

import numpy as np
import shapely

from aislewise.arrays import Floats
from aislewise.demand import Demand
from aislewise.documents import Document, validate
from aislewise.errors import InputError, Refusal
from aislewise.models.aisles.current import current_layout
from aislewise.models.aisles.from_floor import on_floor
from aislewise.models.aisles.layout import site_in
from aislewise.models.aisles.problem import AislesProblem
from aislewise.models.aisles.terms import Terms
from aislewise.models.geometry import polygons_by_name
from aislewise.models.model import Trial
from aislewise.models.rebuild.floor import in_table
from aislewise.models.rebuild.rules import under_rules
from aislewise.models.rebuild.sales import DepartmentSales
from aislewise.models.result import Layout
from aislewise.models.store_data import StoreData


def derive(section: Document, data: StoreData) -> Document:
    """Unit revenues are daily sales over today's area and uplift, so the current layout earns what it really does."""
    with in_table("aisles"):
        planned = on_floor({key: value for key, value in section.items() if key != "current_layout"}, data.store)
        document, goods = under_rules(
            planned | {key: section[key] for key in section.keys() & {"current_layout"}}, data.store
        )
        for row, own in zip(document.get("departments", []), goods, strict=True):
            row |= {"unit_revenue": 0.0} | ({"impulse_share": own.mean("unplanned")} if own.goods else {}) | row
        draft = validate(AislesProblem, document)
        areas = _planned_areas(document | {"current_layout": planned.get("current_layout")})
        for row, department, own in zip(document["departments"], draft.departments, goods, strict=True):
            if not department.pinned and (name := own.wall_only()):
                cause = (
                    f"{name!r} may stand only on wall fixtures, and this model cannot hold a department to the walls"
                )
                raise Refusal(
                    cause, place=f"departments[{department.name!r}]", remedy="Pin it, or allow other `fixtures`"
                )
            area = areas.get(department.name, department.area)
            row |= own.area_keys(department, area, draft.area_flex, "area_flex" in section)
        problem = validate(AislesProblem, document)
        return DepartmentSales(problem, section, data, _selling_power(problem)[1]).filled(document, data.demand)


def trial(problem: AislesProblem, layout: Layout, section: Document, held_out: StoreData) -> Trial:
    terms, names, site = Terms.of(problem), problem.names, site_in(problem, layout)
    polygons = _polygons(problem, layout)
    present = ~shapely.is_empty(polygons)
    uplift, areas = terms.uplift(terms.relative_exposure(site, polygons)), shapely.area(polygons)
    areas_today, power = _selling_power(problem)
    sales, closeness = DepartmentSales(problem, section, held_out, power), site.closeness(polygons, polygons)

    def measure(demand: Demand) -> dict[str, float]:
        unit_revenue, scores = sales.unit_revenues(demand), problem.score_matrix(names, sales.chart(demand))
        return {
            "revenue": float(unit_revenue @ (areas * uplift)),
            "adjacency": terms.adjacency_weight * float((unit_revenue * terms.area) @ (scores * closeness).sum(1)) / 2,
            "placement": float(unit_revenue @ (areas_today * present * uplift)),
        }

    return measure


def _planned_areas(document: Document) -> dict[str, float]:
    """Before any adoption, so that limits on space do not creep. Empty if `current` is missing or out of date."""
    try:
        layout = current_layout(validate(AislesProblem, document))
    except InputError:
        return {}
    return {name: polygon.area for name, polygon in polygons_by_name(layout).items()} if layout else {}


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
