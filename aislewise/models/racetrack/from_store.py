"""A store's revenue curves from its sales, and a layout's measures on held-out sales."""

from functools import lru_cache

import numpy as np

from aislewise.affinity.chart import overlay
from aislewise.affinity.settings import Rating
from aislewise.arrays import Floats
from aislewise.demand import Demand
from aislewise.documents import Document, validate
from aislewise.errors import InputError, suggest
from aislewise.models.model import Trial
from aislewise.models.racetrack.allotment import fitted
from aislewise.models.racetrack.current import current_geometry
from aislewise.models.racetrack.geometry import Geometry
from aislewise.models.racetrack.problem import RacetrackProblem
from aislewise.models.racetrack.score import area_yields
from aislewise.models.rel import RelProblem, efficiency, indexed

ELASTICITY = 0.18
"""The middle of the range that Yapicioglu quotes for moderately responsive goods. Till logs cannot show it."""
CONTACT = 0.02
"""The default ``min_contact`` of a store, as a share of the side of a square with its area."""


class Sales:
    """Ties a problem's departments to a store's baskets. A department such as the tills is in none of them."""

    def __init__(self, problem: RacetrackProblem, section: Document, demand: Demand) -> None:
        sold = {*demand.baskets.categories, *demand.baskets.subcategories}
        self.to_fit = [i for i, row in enumerate(section["departments"]) if "unit_revenue" not in row]
        self.names_to_fit = [problem.names[i] for i in self.to_fit]
        for name in self.names_to_fit:
            if name not in sold:
                remedy = f"{suggest(name, sorted(sold))} If it sells none, give it a unit_revenue"
                cause = f"{name!r} is no category or subcategory of the products"
                raise InputError(cause, place=f"departments[{name!r}]", remedy=remedy)
        self.in_baskets = tuple(name for name in problem.names if name in sold)
        self.written_revenue = problem.revenue_curves()[0][:-1]
        self.yields_now = _yields_now(problem)[self.to_fit]
        written = validate(RelProblem, {"model": problem.model, "rel": section.get("rel", [])}).rel
        self.written_chart = [
            rating.model_copy(update={"a": problem.names[i], "b": problem.names[j]})
            for i, j, rating in indexed(written, problem.names)
        ]

    def unit_revenue(self, demand: Demand) -> Floats:
        """Set so that the model gives each department its sales a day where it stands now."""
        unit_revenue = self.written_revenue.copy()
        if self.to_fit:
            unit_revenue[self.to_fit] = demand.sales_per_day(self.names_to_fit).clip(min=0) / self.yields_now
        return unit_revenue

    def chart(self, demand: Demand) -> list[Rating]:
        return overlay(_mined(demand, self.in_baskets), self.written_chart)


def derive(section: Document, demand: Demand) -> Document:
    try:
        document = _with_defaults(section)
        sales = Sales(validate(RacetrackProblem, document), section, demand)
    except InputError as error:
        if error.file is None:
            error.place = f"racetrack.{error.place}".rstrip(".")
        raise
    rows = zip(document["departments"], sales.unit_revenue(demand).tolist(), strict=True)
    return document | {
        "departments": [row | {"unit_revenue": value} for row, value in rows],
        "rel": sales.chart(demand),
        "rel_scores": {**demand.rules.scores, **section.get("rel_scores", {})},
    }


def trial(geometry: Geometry, section: Document, held_out: Demand) -> Trial:
    """Revenue curves are fitted afresh to each resample. ``by_area`` leaves every department in its current zone."""
    problem, now, yields = geometry.problem, current_geometry(geometry.problem), area_yields(geometry)
    sales, aisle = Sales(problem, section, held_out), problem.revenue_curves()[0][-1] * yields[-1]
    here, unmoved = yields[:-1] * geometry.zone_shares, yields[:-1] * (now or geometry).zone_shares

    def measure(demand: Demand) -> dict[str, float]:
        unit_revenue = sales.unit_revenue(demand)
        return {
            "revenue": float(unit_revenue @ here + aisle),
            "adjacency": efficiency(problem.score_matrix(problem.names, sales.chart(demand)), geometry.adjacent),
            "by_area": float(unit_revenue @ unmoved + aisle),
        }

    return measure


@lru_cache(maxsize=1)
def _mined(demand: Demand, names: tuple[str, ...]) -> list[Rating]:
    """Two layouts are measured on each resample in turn, and mining is most of the cost."""
    return demand.ratings(names)


def _with_defaults(section: Document) -> Document:
    document = dict(section)
    if isinstance(rows := section.get("departments"), list):
        defaults = {"unit_revenue": 0.0, "elasticity": ELASTICITY}
        document["departments"] = [defaults | row if isinstance(row, dict) else row for row in rows]
    if str(section.get("method")).strip().lower() != "mip":
        document.setdefault("objective", "front")
    side = validate(RacetrackProblem, document).floor_area ** 0.5
    return {"min_contact": float(f"{CONTACT * side:.2g}")} | document


def _yields_now(problem: RacetrackProblem) -> Floats:
    """What a unit revenue of 1 earns today. With no current layout, each department is taken to be in its own zone."""
    if now := current_geometry(problem):
        return area_yields(now)[:-1] * now.zone_shares
    least = problem.area_limits()[0]
    scaled = least if problem.method == "mip" else fitted(least * problem.floor_area / least.sum(), problem)
    areas = [d.current_area or guess for d, guess in zip(problem.departments, scaled, strict=False)]
    return np.asarray(np.array(areas) ** problem.revenue_curves()[1][:-1], dtype=np.float64)
