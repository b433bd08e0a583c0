"""The paper's section 5.3: which concern does the room as built neglect?"""

from dataclasses import replace
from statistics import fmean
from typing import Any

from aislewise.models.backroom.geometry.room import rectilinear
from aislewise.models.backroom.geometry.spots import Spot, current_spots, layout_of
from aislewise.models.backroom.objective import EVERYTHING, Concerns, daily_walk, door_loads, objective
from aislewise.models.backroom.problem import BackroomProblem

SCENARIOS = {
    "sales_floor": replace(EVERYTHING, sales_floor=False),
    "frozen_grouping": replace(EVERYTHING, frozen_grouping=False),
    "trip_counts": replace(EVERYTHING, trip_counts=False),
    "door_limits": replace(EVERYTHING, door_limits=False),
}
"""By the concern that each ignores."""


def changes_problem(problem: BackroomProblem, concerns: Concerns) -> bool:
    """False if the room has nothing to ignore: one door, one freezer, or limits that no layout could pass."""
    if not concerns.sales_floor:
        return len(problem.doors) > 1
    if not concerns.frozen_grouping:
        return problem.frozen_weight > 0 and sum(d.kind == "frozen" for d in problem.departments) > 1
    if not concerns.door_limits:
        trips = sum(department.daily_trips for department in problem.departments)
        return any(door.max_trips is not None and door.max_trips < trips for door in problem.doors)
    return True


def compared(problem: BackroomProblem, ignores: str, spots: list[Spot]) -> dict[str, Any]:
    """One scenario's layout beside the as-built room, both under that scenario's objective."""
    concerns, as_built = SCENARIOS.get(ignores, EVERYTHING), current_spots(problem)
    cost = objective(problem, spots, concerns)
    row: dict[str, Any] = {
        "ignores": ignores,
        "objective": cost,
        "full_objective": objective(problem, spots),
        "walk_m": daily_walk(problem, spots) * problem.metres,
        "door_trips": door_loads(problem, spots),
    }
    if as_built:
        built = objective(problem, as_built, concerns)
        row["as_built_objective"], row["deviation"] = built, 1 - cost / built if built else 0.0
        row["displacement_m"] = _displacement(problem, spots, as_built) * problem.metres
    return row | {"placements": layout_of(problem, spots).placements}


def _displacement(problem: BackroomProblem, spots: list[Spot], as_built: list[Spot]) -> float:
    """The mean over departments that make trips. No objective says where a technical room belongs."""
    pairs = zip(problem.departments, spots, as_built, strict=True)
    return fmean([rectilinear(a.centre, b.centre) for department, a, b in pairs if department.makes_trips] or [0])
