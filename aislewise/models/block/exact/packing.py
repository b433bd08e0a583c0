"""Whether the departments' length ranges can fill the bays at all: a small MILP, for when the search finds no way."""

import time
from typing import NamedTuple

import pyomo.environ as pyo

from aislewise.models.block.problem import BlockProblem, Department, fits, stretches_of
from aislewise.search.highs import run_highs

NODES = 2000


class Packing(NamedTuple):
    rows: list[list[int]] | None
    """The departments of each stretch."""
    impossible: bool


def pack(problem: BlockProblem, seconds: float, freed: frozenset[str] = frozenset()) -> Packing:
    """Deals the departments into stretches, whoever their neighbours. The ``freed`` lose their pins and limits."""
    pins = {name: pin for name, pin in problem.pins.items() if name not in freed}
    stretches = stretches_of(problem.bays, pins)
    departments = {
        i: d.model_copy(update={"bays": []}) if d.name in freed else d
        for i, d in enumerate(problem.departments)
        if d.name not in pins
    }
    options = [[i for i, d in departments.items() if fits(problem, d, stretch)] for stretch in stretches]
    if not all(options) or set(departments) != {i for row in options for i in row}:
        return Packing(None, impossible=True)
    model = pyo.ConcreteModel()
    model.stands = pyo.Var([(i, s) for s, row in enumerate(options) for i in row], domain=pyo.Binary)
    model.rules = pyo.ConstraintList()
    for i in departments:
        model.rules.add(sum(model.stands[i, s] for s, row in enumerate(options) if i in row) == 1)
    for s, (row, room) in enumerate(zip(options, (stretch.length for stretch in stretches), strict=True)):
        model.rules.add(sum(departments[i].min_length * model.stands[i, s] for i in row) <= room)
        model.rules.add(sum(min(room, departments[i].max_length) * model.stands[i, s] for i in row) >= room)
    model.any = pyo.Objective(expr=0)
    outcome = run_highs(model, seconds, options={"mip_max_nodes": NODES})
    if outcome.objective is None:
        return Packing(None, outcome.infeasible)
    return Packing([[i for i in row if model.stands[i, s].value > 0.5] for s, row in enumerate(options)], False)


def culprits(problem: BlockProblem, seconds: float) -> list[Department]:
    """For a problem that cannot be packed: departments whose pins and limits are enough to cause that.

    Rules are lifted one at a time for as long as it stays impossible (a deletion filter), so each one
    that is left is needed, unless time ran out. None is left if the lengths alone are to blame.
    """
    ends = time.perf_counter() + seconds
    ruled = [department for department in problem.departments if department.pinned or department.bays]
    if not ruled or pack(problem, seconds, frozenset(problem.names)).impossible:
        return []
    freed: frozenset[str] = frozenset()
    for department in ruled:
        if (left := ends - time.perf_counter()) > 0 and pack(problem, left, freed | {department.name}).impossible:
            freed |= {department.name}
    return [department for department in ruled if department.name not in freed]
