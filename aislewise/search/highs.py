"""The one call to HiGHS."""

import math
import time
from dataclasses import dataclass
from typing import Any

from highspy import Highs as NativeHighs
from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.contrib.solver.solvers.highs import Highs


@dataclass(frozen=True)
class Outcome:
    """``objective`` is None if no solution was found; otherwise the model's variables hold that solution."""

    objective: float | None
    bound: float | None
    proved: bool
    infeasible: bool


def run_highs(
    model: Any, seconds: float, *, threads: int = 1, warm_start: bool = False, options: dict[str, Any] | None = None
) -> Outcome:
    """Solves a Pyomo model. ``warm_start`` starts from the values of its integer variables.

    HiGHS looks at its clock rarely in presolve and at the root, so on a large model it can overrun ``seconds``. For a
    repeatable outcome, limit ``mip_max_nodes`` in ``options`` and let ``seconds`` be only a cap.
    """
    started = time.perf_counter()
    # HiGHS keeps one thread pool a process, and silently finds nothing if asked for another size.
    NativeHighs.resetGlobalScheduler(True)
    solver = Highs()
    solver.set_instance(model)
    if (left := seconds - (time.perf_counter() - started)) <= 0:
        return Outcome(None, None, proved=False, infeasible=False)
    results = solver.solve(
        model,
        time_limit=left,
        threads=threads,
        rel_gap=0.0,
        warmstart_discrete_vars=warm_start,
        solver_options=options or {},
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
    )
    if results.incumbent_objective is not None:
        results.solution_loader.load_vars()
    ended, bound = results.termination_condition, results.objective_bound
    return Outcome(
        results.incumbent_objective,
        bound if bound is not None and math.isfinite(bound) else None,
        proved=ended == TerminationCondition.convergenceCriteriaSatisfied,
        infeasible=ended in (TerminationCondition.provenInfeasible, TerminationCondition.infeasibleOrUnbounded),
    )
