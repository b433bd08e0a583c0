"""Choosing among items under linear limits, straight through highspy: a search does it too often to build in Pyomo."""

import numpy as np
from highspy import Highs, HighsLp, HighsVarType, ObjSense, SolutionStatus
from scipy.sparse import csc_array

from aislewise.arrays import Bools, Floats

MOST_NODES = 300
"""A limit on nodes, not on time, keeps the choice repeatable."""


def choose(worth: Floats, rows: Floats, most: Floats, floors: Floats) -> Bools | None:
    """The items to take for the most ``worth @ x`` with ``rows @ x <= most``, or None if no choice is found.

    The last ``len(floors)`` entries of ``x`` are no items but real numbers, each at least its floor.
    """
    items, matrix, problem = len(worth) - len(floors), csc_array(rows), HighsLp()
    problem.num_col_, problem.num_row_, problem.sense_ = len(worth), len(most), ObjSense.kMaximize
    problem.col_cost_, problem.row_lower_, problem.row_upper_ = worth, np.full(len(most), -np.inf), most
    problem.col_lower_ = np.r_[np.zeros(items), floors]
    problem.col_upper_ = np.r_[np.ones(items), np.full(len(floors), np.inf)]
    problem.integrality_ = [HighsVarType.kInteger] * items + [HighsVarType.kContinuous] * len(floors)
    problem.a_matrix_.start_, problem.a_matrix_.index_ = matrix.indptr, matrix.indices
    problem.a_matrix_.value_ = matrix.data
    # HiGHS keeps one thread pool a process, and silently finds nothing if asked for another size.
    Highs.resetGlobalScheduler(True)
    solver = Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 1e-3, "mip_max_nodes": MOST_NODES}
    for key, value in options.items():
        solver.setOptionValue(key, value)
    solver.passModel(problem)
    solver.run()
    if solver.getInfo().primal_solution_status != SolutionStatus.kSolutionStatusFeasible:
        return None
    return np.array(solver.getSolution().col_value[:items]) > 0.5
