"""The strips as a MIP, on the columns that the Lagrangian bound leaves. It closes most of that bound's gap."""

from collections import defaultdict
from itertools import product
from typing import Any

import numpy as np
import pyomo.environ as pyo

from aislewise.models.backroom.exact.strips import Strip, counts, frozen_pairs
from aislewise.models.backroom.geometry.spots import Spot
from aislewise.models.backroom.geometry.tracks import EPSILON
from aislewise.models.backroom.problem import BackroomProblem
from aislewise.models.backroom.search.state import Records

_MESH = 64
"""The most points along the room at which the walls are kept apart."""


def strip_model(problem: BackroomProblem, strips: list[Strip]) -> Any:
    """Its optimum is a bound: of the rules that `strips` leaves out, it restores only overlaps between walls."""
    columns = np.concatenate([strip.columns for strip in strips])
    model = pyo.ConcreteModel()
    model.stands = pyo.Var(range(len(columns)), domain=pyo.Binary)
    model.choices = pyo.VarList(domain=pyo.Binary)
    model.rules = pyo.ConstraintList()
    stands = np.array(list(model.stands.values()), dtype=object)
    _choose_doors(model, problem, columns, stands)
    for strip, own in zip(strips, np.split(stands, np.cumsum([len(s.columns) for s in strips])), strict=False):
        _keep_apart(model, strip.columns, own)
        _keep_level(model, strip, own)
    _keep_walls_apart(model, problem, strips, columns, stands)
    frozen = 2 * problem.frozen_weight * _frozen_distances(model, problem, columns, stands)
    model.cost = pyo.Objective(expr=_dot(columns["cost"], stands) + frozen)
    return model


def sketch_of(problem: BackroomProblem, strips: list[Strip], model: Any, rest: list[Spot]) -> list[Spot]:
    """The model's solution, with the departments that it leaves out taken from ``rest``."""
    spots, columns = list(rest), np.concatenate([strip.columns for strip in strips])
    for column in columns[[variable.value > 0.5 for variable in model.stands.values()]]:
        (x0, x1), (y0, y1) = (
            (column[f"{axis}0"] + column[f"{axis}1"] + column[f"{axis}_side"] * np.array([-1, 1])) / 2 for axis in "xy"
        )
        spots[column["department"]] = Spot((x0, y0, x1, y1), column["wall"], problem.doors[column["door"]].name)
    return spots


def _dot(weights: Any, variables: Any) -> Any:
    return pyo.quicksum(w * variable for w, variable in zip(weights.tolist(), variables, strict=True) if w)


def _choose_doors(model: Any, problem: BackroomProblem, columns: Records, stands: Any) -> None:
    """A variable for each choice of door, though the columns imply it, gives the solver good cuts and branches."""
    counted = [k for k, department in enumerate(problem.departments) if counts(problem, department)]
    uses = {(k, d): model.choices.add() for k in counted for d in range(len(problem.doors))}
    for (k, d), used in uses.items():
        model.rules.add(pyo.quicksum(stands[(columns["department"] == k) & (columns["door"] == d)]) == used)
    for k in counted:
        model.rules.add(sum(uses[k, d] for d in range(len(problem.doors))) == 1)
    for d, door in enumerate(problem.doors):
        if door.max_trips is not None and any(department.daily_trips for department in problem.departments):
            model.rules.add(sum(problem.departments[k].daily_trips * uses[k, d] for k in counted) <= door.max_trips)


def _keep_apart(model: Any, columns: Records, stands: Any) -> None:
    for point in np.unique(columns["start"]):
        if len(covering := stands[(columns["start"] <= point) & (point < columns["end"])]) > 1:
            model.rules.add(pyo.quicksum(covering) <= 1)


def _keep_walls_apart(model: Any, problem: BackroomProblem, strips: list[Strip], columns: Records, stands: Any) -> None:
    """At most one column covers each of a mesh of points that more than one strip can reach."""
    strip_of = np.repeat(np.arange(len(strips)), [len(strip.columns) for strip in strips])
    bounds, covers = problem.plan.outline.bounds, []
    pitch = max(problem.grid, max(bounds[2] - bounds[0], bounds[3] - bounds[1]) / _MESH)
    for i, axis in enumerate("xy"):
        mesh, half = np.arange(bounds[i] + pitch / 4, bounds[i + 2], pitch)[:, None], columns[f"{axis}_side"] / 2
        covers.append((columns[f"{axis}1"] - half + EPSILON < mesh) & (mesh < columns[f"{axis}0"] + half - EPSILON))
    cliques = {
        (i, j): frozenset(both.tolist())
        for (i, across), (j, up) in product(enumerate(covers[0]), enumerate(covers[1]))
        if len(both := np.flatnonzero(across & up)) and strip_of[both[0]] != strip_of[both[-1]]
    }
    for (i, j), clique in list(cliques.items()):
        if any(clique <= cliques.get(near, set()) for near in ((i - 1, j), (i + 1, j), (i, j - 1), (i, j + 1))):
            del cliques[i, j]
        else:
            model.rules.add(pyo.quicksum(stands[sorted(clique)]) <= 1)


def _keep_level(model: Any, strip: Strip, stands: Any) -> None:
    """The wall chooses one window. Each department's shallow formats need a shallow one, and its deep a deep one."""
    allowed = strip.allowed()
    if allowed.all(axis=1).any():
        return
    windows = [model.choices.add() for _ in allowed]
    model.rules.add(pyo.quicksum(windows) == 1)
    first, last = allowed.argmax(axis=0), len(allowed) - 1 - allowed[::-1].argmax(axis=0)
    spans: dict[int, set[tuple[int, int]]] = defaultdict(set)
    for k, low, high in zip(strip.columns["department"], first, last, strict=True):
        spans[k] |= {(low, high), (0, high), (low, len(allowed) - 1)}
    for k, own in spans.items():
        for low, high in sorted(own - {(0, len(allowed) - 1)}):
            within = (strip.columns["department"] == k) & (first >= low) & (last <= high)
            model.rules.add(pyo.quicksum(stands[within]) <= pyo.quicksum(windows[low : high + 1]))


def _frozen_distances(model: Any, problem: BackroomProblem, columns: Records, stands: Any) -> Any:
    pairs = frozen_pairs(problem)
    model.apart = pyo.Var(list(pairs), ["x", "y"], domain=pyo.NonNegativeReals)

    def centre(k: int, edge: str) -> Any:
        return _dot(columns[edge] * (columns["department"] == k), stands)

    for (k, j), least in pairs.items():
        model.rules.add(model.apart[k, j, "x"] + model.apart[k, j, "y"] >= least)
        for axis in "xy":
            for a, b in ((k, j), (j, k)):
                model.rules.add(model.apart[k, j, axis] >= centre(a, f"{axis}0") - centre(b, f"{axis}1"))
    return pyo.quicksum(model.apart.values())
