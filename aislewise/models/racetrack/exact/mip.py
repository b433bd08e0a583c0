"""The mixed-integer model of Yapicioglu (2008, chapter IV): rectangles round a racetrack, for the most revenue.

Limits on sides and perimeter stand in for area, so floor is left empty. Each department takes one berth: a side of the
racetrack, from outside or from inside. Axis 0 runs along the front wall, and end 0 of an axis is its low end.
"""

import math
import time
from itertools import combinations, product
from typing import Any

import pyomo.environ as pyo

from aislewise.errors import InputError
from aislewise.models.geometry import as_geojson
from aislewise.models.racetrack.allotment import require_areas_fit
from aislewise.models.racetrack.problem import SIDES, Bay, RacetrackProblem, Side
from aislewise.models.racetrack.score import score, side_limits
from aislewise.models.racetrack.tiling import Box
from aislewise.models.result import Layout, Result
from aislewise.search.budget import Budget
from aislewise.search.highs import run_highs

EDGES: dict[str, tuple[int, int]] = {"left": (0, 0), "front": (1, 0), "right": (0, 1), "back": (1, 1)}
"""The axis and the end of each side."""
BERTHS = list(product(SIDES, (False, True)))
"""A side, and whether it is fronted from the island."""
NODES = 20_000
"""Of branch and bound, at effort 1."""


def solve_exactly(problem: RacetrackProblem, budget: Budget, seed: int) -> Result:
    require_areas_fit(problem)
    started, model = time.perf_counter(), build(problem)
    options: dict[str, Any] = {"random_seed": seed % 2**31, "mip_feasibility_tolerance": 1e-8}
    if budget.effort is not None:
        options["mip_max_nodes"] = max(1, round(NODES * budget.effort))
    outcome = run_highs(model, budget.seconds, threads=budget.threads, options=options)
    if outcome.infeasible:
        cause = "no rectangles within max_shape can all front the racetrack, given the floor, its range and the holds"
        remedy = "The MIP leaves floor empty: make the floor 10% to 40% larger than the areas, or loosen those limits"
        raise InputError(cause, place="method", remedy=remedy)
    if outcome.objective is None:
        remedy = 'Allow more time, enlarge the floor, or use method = "tabu"'
        raise InputError("the MIP found no layout within its budget", place="method", remedy=remedy)
    layout = score(problem, _layout(problem, model))
    return Result(
        model=problem.model,
        status="optimal" if outcome.proved else "feasible",
        bound=None if outcome.bound is None else max(outcome.bound, layout.objective),
        seconds=time.perf_counter() - started,
        layouts=[layout],
        notes=["The MIP approximates areas by limits on sides and perimeter, and leaves floor empty."],
    )


def build(problem: RacetrackProblem) -> Any:
    model, departments, size = pyo.ConcreteModel(), range(len(problem.departments)), (problem.width, problem.depth)
    model.edge = pyo.Var(departments, (0, 1), (0, 1), bounds=lambda _, i, axis, end: (0, size[axis]))
    model.track = pyo.Var((0, 1), (0, 1), bounds=lambda _, axis, end: (0, size[axis]))
    model.berth = pyo.Var(departments, BERTHS, within=pyo.Binary)
    model.rules = pyo.ConstraintList()
    for side, span in problem.racetrack_range or ():
        if span:
            model.track[EDGES[side]].bounds = tuple(min(max(at, 0), size[EDGES[side][0]]) for at in sorted(span))
    for axis in (0, 1):
        model.rules.add(model.track[axis, 1] - model.track[axis, 0] >= 2 * _leg(problem) + _frontage(problem))
        if problem.centred:
            model.rules.add(model.track[axis, 0] + model.track[axis, 1] == size[axis])
    for i in departments:
        _limit_shape(problem, model, i)
        _take_a_berth(problem, model, i)
    _keep_apart(problem, model)
    unit_revenue, elasticity = problem.revenue_curves()
    earns, ranks = (unit_revenue * problem.area_limits()[0] ** elasticity).tolist(), problem.ranks
    revenue = sum(
        earns[i] * problem.departments[i].zone_share(ranks[side]) * model.berth[i, side, inside]
        for i, side, inside in model.berth
    )
    model.revenue = pyo.Objective(expr=revenue + earns[-1], sense=pyo.maximize)
    return model


def _leg(problem: RacetrackProblem) -> float:
    return problem.aisle.min_width if problem.aisle else 0.0


def _frontage(problem: RacetrackProblem) -> float:
    return problem.min_contact + problem.clearance


def _limit_shape(problem: RacetrackProblem, model: Any, i: int) -> None:
    area = float(problem.area_limits()[0][i])
    shortest, longest = side_limits(area, problem.max_shape)
    sides = [model.edge[i, axis, 1] - model.edge[i, axis, 0] for axis in (0, 1)]
    for side in sides:
        model.rules.add((max(shortest, _frontage(problem)), side, longest))
    model.rules.add((2 * math.sqrt(area), sum(sides), 2 * math.sqrt(area) * problem.max_shape))


def _take_a_berth(problem: RacetrackProblem, model: Any, i: int) -> None:
    department, leg, size = problem.departments[i], _leg(problem), (problem.width, problem.depth)
    model.rules.add(sum(model.berth[i, berth] for berth in BERTHS) == 1)
    on_island = sum(model.berth[i, side, True] for side in SIDES)
    for side, inside in BERTHS:
        (axis, end), taken = EDGES[side], model.berth[i, side, inside]
        if department.side not in (None, side) or not department.may_stand_in(_bay(side, inside, department.bay)):
            taken.setub(0)
        # How far the department's facing edge lies inward of this side of the racetrack.
        inward = (model.edge[i, axis, end if inside else 1 - end] - model.track[axis, end]) * (1 - 2 * end)
        slack = size[axis] + leg
        model.rules.add(inward <= leg * inside + slack * (1 - taken))
        model.rules.add(inward >= leg * inside - slack * (1 - (on_island if inside else taken)))
        if not inside:
            along, slack = 1 - axis, (size[1 - axis] + _frontage(problem)) * (1 - taken)
            model.rules.add(model.edge[i, along, 1] - model.track[along, 0] >= _frontage(problem) - slack)
            model.rules.add(model.track[along, 1] - model.edge[i, along, 0] >= _frontage(problem) - slack)


def _keep_apart(problem: RacetrackProblem, model: Any) -> None:
    """One of each pair lies wholly before the other on some axis."""
    pairs, size = list(combinations(range(len(problem.departments)), 2)), (problem.width, problem.depth)
    model.before = pyo.Var([*pairs, *((j, i) for i, j in pairs)], (0, 1), within=pyo.Binary)
    for i, j, axis in model.before:
        model.rules.add(model.edge[i, axis, 1] <= model.edge[j, axis, 0] + size[axis] * (1 - model.before[i, j, axis]))
    for i, j in pairs:
        model.rules.add(sum(model.before[i, j, axis] + model.before[j, i, axis] for axis in (0, 1)) == 1)


def _bay(side: Side, inside: bool, held: str | None) -> Bay:
    """The island has no real bays here. They are named after the sides."""
    if not inside:
        return "outer"
    return "upper" if side == "back" or (side != "front" and held == "upper") else "lower"


def _layout(problem: RacetrackProblem, model: Any) -> Layout:
    def box(variable: Any, *index: int) -> Box:
        return Box(*(round(variable[*index, axis, end].value, 9) for end in (0, 1) for axis in (0, 1)))

    placements = [
        {
            "name": problem.departments[i].name,
            "bay": _bay(side, inside, problem.departments[i].bay),
            "geometry": as_geojson(box(model.edge, i).polygon),
        }
        for (i, side, inside), taken in model.berth.items()
        if taken.value > 0.5
    ]
    return Layout.model_validate({"placements": placements, "racetrack": list(box(model.track))})
