"""A store's problem from its description and its sales, and a layout's measures on held-out sales."""

import numpy as np

from aislewise.arrays import Floats
from aislewise.demand import Demand
from aislewise.documents import Document, validate
from aislewise.errors import Refusal
from aislewise.models.model import Trial
from aislewise.models.racetrack.allotment import fitted
from aislewise.models.racetrack.current import current_geometry
from aislewise.models.racetrack.from_floor import on_floor
from aislewise.models.racetrack.geometry import Geometry
from aislewise.models.racetrack.problem import Department, RacetrackProblem
from aislewise.models.racetrack.score import area_yields
from aislewise.models.rebuild.floor import in_table
from aislewise.models.rebuild.rules import DepartmentGoods, under_rules
from aislewise.models.rebuild.sales import DepartmentSales
from aislewise.models.rel import efficiency
from aislewise.models.store_data import StoreData

ELASTICITY = 0.18
"""Of a department with no goods: the middle of the range that Yapicioglu quotes for moderately responsive goods."""
RANK_STEPS = (0.35, 0.25)
"""The least unplanned shares of impulse ranks 1 and 2. Goods of which nothing is known lose nothing to a zone."""
CONTACT = 0.02
"""The default ``min_contact`` of a store, as a share of the side of a square with its area."""


def derive(section: Document, data: StoreData) -> Document:
    with in_table("racetrack"):
        document, goods = under_rules(on_floor(section, data.store), data.store)
        if str(section.get("method")).strip().lower() != "mip":
            document.setdefault("objective", "front")
        if goods:
            document["departments"] = [
                _defaults(own) | row for own, row in zip(goods, document["departments"], strict=True)
            ]
        draft = validate(RacetrackProblem, document)
        document.setdefault("min_contact", float(f"{CONTACT * draft.floor_area**0.5:.2g}"))
        for row, department, own in zip(document["departments"], draft.departments, goods, strict=True):
            row |= _on_wall(department, own)
            if not department.area:
                row |= own.area_keys(department, department.current_area, draft.area_flex, "area_flex" in section)
        problem = validate(RacetrackProblem, document)
        sales = DepartmentSales(problem, section, data, _yields_now(problem))
    scores = {**data.demand.rules.scores, **section.get("rel_scores", {})}
    return sales.filled(document, data.demand) | {"rel_scores": scores}


def trial(geometry: Geometry, section: Document, held_out: StoreData) -> Trial:
    """Revenue curves are fitted afresh to each resample. ``by_area`` leaves every department in its current zone."""
    problem, now, yields = geometry.problem, current_geometry(geometry.problem), area_yields(geometry)
    sales = DepartmentSales(problem, section, held_out, _yields_now(problem))
    aisle = problem.revenue_curves()[0][-1] * yields[-1]
    here, unmoved = yields[:-1] * geometry.zone_shares, yields[:-1] * (now or geometry).zone_shares

    def measure(demand: Demand) -> dict[str, float]:
        unit_revenue = sales.unit_revenues(demand)
        return {
            "revenue": float(unit_revenue @ here + aisle),
            "adjacency": efficiency(problem.score_matrix(problem.names, sales.chart(demand)), geometry.adjacent),
            "by_area": float(unit_revenue @ unmoved + aisle),
        }

    return measure


def _defaults(own: DepartmentGoods) -> Document:
    if not own.goods:
        return {"unit_revenue": 0.0, "elasticity": ELASTICITY}
    rank = 1 + sum(own.mean("unplanned") < step for step in RANK_STEPS)
    return {"unit_revenue": 0.0, "elasticity": own.mean("elasticity"), "impulse_rank": rank}


def _on_wall(department: Department, own: DepartmentGoods) -> Document:
    if department.pinned or not (name := own.wall_only()):
        return {}
    if not department.may_stand_in("outer"):
        cause = f"{name!r} may stand only on wall fixtures, and its department is held to {department.bay!r}"
        raise Refusal(cause, place=f"departments[{department.name!r}].bay", remedy="Remove this key")
    return {"bay": "outer"}


def _yields_now(problem: RacetrackProblem) -> Floats:
    """What a unit revenue of 1 earns today. With no current layout, each department is taken to be in its own zone."""
    if now := current_geometry(problem):
        return area_yields(now)[:-1] * now.zone_shares
    least = problem.area_limits()[0]
    scaled = least if problem.method == "mip" else fitted(least * problem.floor_area / least.sum(), problem)
    areas = [d.current_area or guess for d, guess in zip(problem.departments, scaled, strict=False)]
    return np.asarray(np.array(areas) ** problem.revenue_curves()[1][:-1], dtype=np.float64)
