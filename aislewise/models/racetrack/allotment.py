"""Sharing out the floor for the most revenue, and the bounds that follow."""

import numpy as np

from aislewise.arrays import Floats
from aislewise.errors import InputError
from aislewise.models.geometry import TOUCH
from aislewise.models.racetrack.problem import RacetrackProblem


def require_areas_fit(problem: RacetrackProblem) -> None:
    least, most = problem.area_limits()
    floor = f"the floor of {problem.width:g} by {problem.depth:g} has {problem.floor_area:,.8g}"
    if (excess := least.sum() - problem.floor_area) > TOUCH / 2:
        aisle = f" and the aisle {least[-1]:,.8g}" if least[-1] else ""
        cause = f"the areas do not fit: the departments need at least {least[:-1].sum():,.8g}{aisle}, and {floor}"
        raise InputError(cause, place="departments", remedy=f"Take {excess:,.6g} off their areas")
    if problem.method == "mip":
        return
    if (spare := problem.floor_area - most.sum()) > TOUCH / 2:
        cause = f"the areas do not fill the floor: the departments take at most {most.sum():,.8g}, and {floor}"
        remedy = f"Add {spare:,.6g} to their areas, give one a min_area in place of its area, or add an aisle"
        raise InputError(cause, place="departments", remedy=remedy)
    # The shortest aisle goes round a square island of the two smallest departments.
    width = problem.aisle.min_width if problem.aisle else 0.0
    shortest = 4 * width * (width + np.sqrt(np.sort(least[:-1])[:2].sum()))
    if (left := problem.floor_area - least[:-1].sum()) < shortest - TOUCH:
        cause = (
            f"the departments leave {left:,.6g} for the aisle, and a loop {width:g} wide takes {shortest:,.4g} or more"
        )
        raise InputError(cause, place="aisle", remedy="Lower min_width, or the departments' areas")


def allot(problem: RacetrackProblem) -> Floats:
    """The areas, the aisle's last, that earn the most when every department is in a zone that suits it.

    Revenue is concave in area, so at the optimum all that are not at a limit earn the same from one more unit of floor.
    That marginal revenue is found by bisection.
    """
    least, most = problem.area_limits()
    unit_revenue, elasticity = problem.revenue_curves()
    slope = unit_revenue * elasticity

    def wanted(log_price: float) -> Floats:
        with np.errstate(over="ignore", under="ignore"):
            areas = (slope / np.exp(log_price)) ** (1 / np.maximum(1 - elasticity, 1e-15))
        return np.asarray(np.clip(areas, least, most), dtype=np.float64)

    cheap, dear, over, under = -200.0, 200.0, most, least
    for _ in range(64):
        middle = (cheap + dear) / 2
        if (areas := wanted(middle)).sum() > problem.floor_area:
            cheap, over = middle, areas
        else:
            dear, under = middle, areas
    # Linear or zero revenue makes the demand for floor jump at the final price. Any split of the jump earns the same.
    return _between(under, over, problem.floor_area)


def fitted(areas: Floats, problem: RacetrackProblem) -> Floats:
    """``areas`` brought within their limits, and then stretched or shrunk to fill the floor."""
    least, most = problem.area_limits()
    areas = np.clip(areas, least, most)
    return _between(areas, least if areas.sum() > problem.floor_area else most, problem.floor_area)


def _between(start: Floats, end: Floats, total: float) -> Floats:
    span = (end - start).sum()
    return start + (end - start) * float(np.clip((total - start.sum()) / span, 0, 1)) if span else start


def revenue_bound(problem: RacetrackProblem) -> float:
    unit_revenue, elasticity = problem.revenue_curves()
    return float(unit_revenue @ allot(problem) ** elasticity)


def adjacency_bound(problem: RacetrackProblem) -> float:
    """Adjacencies form a planar graph, so at best the ``3n - 6`` best pairs meet and no negative pair does."""
    count = len(problem.departments)
    scores = np.sort(problem.score_matrix(problem.names)[np.triu_indices(count, 1)])[::-1]
    total = np.abs(scores).sum()
    return float(1 - scores[3 * count - 6 :].clip(min=0).sum() / total) if total else 1.0
