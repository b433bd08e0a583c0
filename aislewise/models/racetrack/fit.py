"""A store's revenue curves from its sales, and a layout's measures on held-out sales."""

from typing import Any

import numpy as np

from aislewise.arrays import Floats
from aislewise.demand import Demand
from aislewise.documents import Document, validate
from aislewise.models.model import Trial
from aislewise.models.racetrack.allotment import fitted
from aislewise.models.racetrack.current import current_survey
from aislewise.models.racetrack.problem import RacetrackProblem
from aislewise.models.racetrack.score import area_yields
from aislewise.models.racetrack.survey import Survey
from aislewise.models.rel import RelProblem, efficiency

ELASTICITY = 0.18
"""The middle of the range for moderately responsive goods in Irion et al. (2004). Till logs cannot show it."""
CONTACT = 0.02
"""The default ``min_contact`` of a store, as a share of the side of a square with its area."""


def derive(section: Document, demand: Demand) -> Document:
    """Each ``unit_revenue`` is set so that the model gives the department its sales a day where it stands now."""
    document = dict(section)
    if isinstance(rows := section.get("departments"), list):
        defaults = {"unit_revenue": 0.0, "elasticity": ELASTICITY}
        document["departments"] = [defaults | row if isinstance(row, dict) else row for row in rows]
    if "objective" not in section and str(section.get("method")).strip().lower() != "mip":
        document["objective"] = "front"
    problem = validate(RacetrackProblem, document, within="racetrack")
    if "min_contact" not in section:
        document["min_contact"] = float(f"{CONTACT * problem.floor_area**0.5:.2g}")
        problem = problem.model_copy(update={"min_contact": document["min_contact"]})
    if not _is_written(section).all():
        unit_revenue = _unit_revenue(problem, section, demand, _yields_now(problem))
        rows = zip(document["departments"], unit_revenue.tolist(), strict=True)
        document["departments"] = [row | {"unit_revenue": value} for row, value in rows]
    return document | RacetrackProblem.derived_rel(section, demand, problem.names)


def trial(survey: Survey, section: Document) -> Trial:
    """Revenue curves are fitted afresh to each resample. ``by_area`` leaves every department in its current zone."""
    problem, now = survey.problem, current_survey(survey.problem)
    *yields, aisle_yield = area_yields(survey)
    aisle = problem.aisle.unit_revenue * aisle_yield if problem.aisle else 0.0
    here, unmoved = yields * survey.zone_shares, yields * (now or survey).zone_shares
    yields_now, names = _yields_now(problem), problem.names
    written = validate(RelProblem, {"model": problem.model, "rel": section.get("rel", [])}).rel

    def measure(demand: Demand) -> dict[str, float]:
        unit_revenue = _unit_revenue(problem, section, demand, yields_now)
        return {
            "revenue": float(unit_revenue @ here + aisle),
            "adjacency": efficiency(problem.score_matrix(names, [*demand.ratings(names), *written]), survey.adjacent),
            "by_area": float(unit_revenue @ unmoved + aisle),
        }

    return measure


def _is_written(section: Document) -> Any:
    return np.array(["unit_revenue" in row for row in section["departments"]])


def _unit_revenue(problem: RacetrackProblem, section: Document, demand: Demand, yields_now: Floats) -> Floats:
    own, is_written = np.array([d.unit_revenue for d in problem.departments]), _is_written(section)
    if is_written.all():
        return own
    return np.where(is_written, own, demand.sales_per_day(problem.names).clip(min=0) / yields_now)


def _yields_now(problem: RacetrackProblem) -> Floats:
    """What a unit revenue of 1 earns today. With no current layout, each department is taken to be in its own zone."""
    if now := current_survey(problem):
        return area_yields(now)[:-1] * now.zone_shares
    least = problem.area_limits()[0]
    scaled = fitted(least * problem.floor_area / least.sum(), problem)
    areas = [d.current_area or guess for d, guess in zip(problem.departments, scaled, strict=False)]
    return np.asarray(np.array(areas) ** problem.revenue_curves()[1][:-1], dtype=np.float64)
