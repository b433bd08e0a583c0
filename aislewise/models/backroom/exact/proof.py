"""Raising the bound with the two MIPs, as far as the budget allows."""

import math
from typing import Any

from aislewise.errors import InputError
from aislewise.models.backroom.exact.bound import Bound
from aislewise.models.backroom.geometry.formats import formats_of
from aislewise.models.backroom.geometry.spots import Spot
from aislewise.models.backroom.problem import BackroomProblem
from aislewise.models.backroom.search.runs import Incumbent
from aislewise.search.budget import Budget, Clock

SMALL_ROOM = 6
"""Departments. Up to here the paper's MIP is tried."""
THOROUGH_EFFORT, THOROUGH_SECONDS = 10, 3.0
"""What it takes for the strips' MIP to be tried: an effort, or else the seconds left for it."""
EXACTLY = {"mip_feasibility_tolerance": 1e-9}
"""With HiGHS's own tolerance, a room can end up a hair off its wall."""
_MOST_FORMATS = 400
_COLUMNS_A_SECOND = 1500
_MOST_COLUMNS = 40_000
# The search has the layout already, so HiGHS need not look for one; and these models have nothing to presolve.
_ONLY_PROVE = {"presolve": "off", "mip_heuristic_effort": 0.0, "mip_pscost_minreliable": 0} | {
    f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
}


def is_proved(cost: float, bound: float) -> bool:
    return cost - bound <= 1e-6 * max(1.0, cost)


def is_small(problem: BackroomProblem) -> bool:
    departments = problem.departments
    return len(departments) <= SMALL_ROOM and sum(len(formats_of(problem, d)) for d in departments) <= _MOST_FORMATS


def solve_paper_model(incumbent: Incumbent, budget: Budget) -> float:
    """Returns a bound, and offers the MIP's layout to the incumbent. Raises InputError if no layout can exist."""
    clock = budget.start(2000)
    if clock.remaining < 1:
        return -math.inf
    from aislewise.models.backroom.exact.paper_mip import PaperModel
    from aislewise.search.highs import run_highs

    paper = PaperModel(incumbent.problem)
    outcome = run_highs(paper.model, clock.remaining, options=EXACTLY | _node_limit(clock))
    if outcome.infeasible and incumbent.spots is None:
        cause = "the room is too small: the departments cannot all stand along level walls with the doors clear"
        raise InputError(cause, place="room", remedy="Raise max_aspect or max_wall_step, or take a department out")
    if outcome.objective is not None:
        incumbent.offer(paper.spots())
    return -math.inf if outcome.bound is None else outcome.bound


def solve_strips(incumbent: Incumbent, bound: Bound, budget: Budget) -> tuple[float, list[Spot] | None]:
    """A bound that is at least ``bound.value``, and a sketch of a cheaper layout if the MIP has found one."""
    clock, columns = budget.start(20), sum(len(strip.columns) for strip in bound.strips)
    thorough = clock.remaining >= THOROUGH_SECONDS and (budget.effort or math.inf) >= THOROUGH_EFFORT
    if not thorough or not 0 < columns <= min(_MOST_COLUMNS, _COLUMNS_A_SECOND * clock.seconds):
        return bound.value, None
    from aislewise.models.backroom.exact.strip_mip import sketch_of, strip_model
    from aislewise.search.highs import run_highs

    model, known = strip_model(incumbent.problem, bound.strips), incumbent.cost
    options = _ONLY_PROVE | _node_limit(clock) | {"objective_bound": known * (1 - 1e-7)}
    outcome = run_highs(model, clock.remaining, options=options)
    # Columns and branches were dropped only where they cannot beat the known layout.
    value = known if outcome.infeasible else max(bound.value, min(known, outcome.bound or bound.value))
    if outcome.objective is None or is_proved(known, outcome.objective) or incumbent.spots is None:
        return value, None
    return value, sketch_of(incumbent.problem, bound.strips, model, incumbent.spots)


def _node_limit(clock: Clock) -> dict[str, Any]:
    return {"mip_max_nodes": min(clock.iterations, 2**31 - 1)} if clock.iterations else {}
