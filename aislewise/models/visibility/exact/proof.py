"""The proof of one level, by the linearisation of Adams and Johnson (1994).

There is a variable for each option and one for each unordered pair of compatible options. With one option of a pair
held, its pairs with the options of any other unit sum to that option, and so do its pairs with the options that cover
any other slot. The relaxation is often exact already, and an interior-point method solves it far sooner than branch
and bound gets past its root. So the relaxation comes first, and branching only if it leaves a gap.
"""

from typing import Any, NamedTuple

import numpy as np

from aislewise.arrays import Bools, Floats, Ints
from aislewise.models.visibility.exact.options import Options
from aislewise.models.visibility.search.costs import GAIN, MOVED, WALK
from aislewise.models.visibility.search.tables import sums_of
from aislewise.search.budget import Budget, Clock

MOST_OPTIONS = 260
"""About 30,000 columns. Beyond it the relaxation alone takes minutes."""
CLOSED = 2e-7
"""The relative gap that counts as none: a little above the interior-point method's own accuracy."""
SCALE = 1e4
NODES, BRANCHING_SECONDS = 200, 20.0
"""At effort 1."""
BUILDING_SECONDS_PER_COLUMN, ROOT_SECONDS_PER_COLUMN = 1.5e-4, 6e-3
"""Generous guesses at the steps during which no clock is read."""


class Proof(NamedTuple):
    start: Ints
    bound: float | None
    optimal: bool


def prove(options: Options, start: Ints, budget: Budget) -> Proof:
    """Bounds the goal's gain, and improves on ``start`` if branching finds better."""
    goal, clock = options.goal, Clock(None, budget.seconds)
    gain = goal.totals(start)[GAIN]
    if len(options.unit) == options.unit[-1] + 1:
        return Proof(start, gain, optimal=True)
    columns = options.compatible.sum() / 2
    if clock.remaining < 0.5 + BUILDING_SECONDS_PER_COLUMN * columns:
        return Proof(start, None, optimal=False)
    import pyomo.environ as pyo

    from aislewise.search.highs import run_highs

    # Slow imports show a busy machine, on which building would overrun too.
    if clock.remaining < max(1.0, clock.elapsed) * BUILDING_SECONDS_PER_COLUMN * columns:
        return Proof(start, None, optimal=False)
    unit = (abs(gain) or 1.0) / SCALE
    model = _model(options, unit)
    relaxed = run_highs(model, clock.remaining, options={"solver": "ipm", "run_crossover": "off"})
    bound = relaxed.objective * unit if relaxed.proved and relaxed.objective is not None else None
    # HiGHS reads its clock rarely at the root, so branching starts only if the root should fit the budget.
    allowed = min(clock.remaining, BRANCHING_SECONDS * budget.effort) if budget.effort else clock.remaining
    if not _closes(bound, gain) and allowed > ROOT_SECONDS_PER_COLUMN * columns:
        for option, taken in enumerate(options.taken(start)):
            model.chosen[option].domain = pyo.Binary
            model.chosen[option].set_value(int(taken))
        limit = {"mip_max_nodes": max(1, round(NODES * budget.effort))} if budget.effort else {}
        outcome = run_highs(model, 0.9 * clock.remaining, threads=budget.threads, warm_start=True, options=limit)
        if outcome.objective is not None:
            found = options.layout(np.array([model.chosen[option].value > 0.5 for option in range(len(options.unit))]))
            start = max(start, found, key=goal.value)
            gain = goal.totals(start)[GAIN]
        if outcome.bound is not None:
            bound = min(outcome.bound * unit, np.inf if bound is None else bound)
    return Proof(start, gain, optimal=True) if _closes(bound, gain) else Proof(start, bound, optimal=False)


def _closes(bound: float | None, gain: float) -> bool:
    return bound is not None and bound - gain <= CLOSED * (abs(gain) or 1.0)


def _model(options: Options, unit: float) -> Any:
    """``chosen`` has the options first, then the pairs. The gain is counted in ``unit``."""
    import pyomo.environ as pyo

    goal, count = options.goal, len(options.unit)
    first, second = np.concatenate([np.diag_indices(count), np.nonzero(np.triu(options.compatible, 1))], axis=1)
    column = np.full((count, count), -1)
    column[first, second] = column[second, first] = np.arange(len(first))
    model = pyo.ConcreteModel()
    model.chosen = pyo.Var(range(len(first)), bounds=(0, 1))
    model.rows = pyo.ConstraintList()
    chosen = list(model.chosen.values())

    def total(columns: Ints) -> Any:
        return pyo.quicksum(chosen[i] for i in columns.tolist() if i >= 0)

    def weighted(worth: Floats, constant: float, scale: float) -> Any:
        weights = (worth[first, second] / scale).tolist()
        return pyo.quicksum(
            (w * x for w, x in zip(weights, chosen, strict=True) if w), 0 * chosen[0] + constant / scale
        )

    for members, exactly_one in _families(options):
        taken = total(np.flatnonzero(members))
        model.rows.add(taken == 1 if exactly_one else taken <= 1)
        for held in np.flatnonzero(~members):
            pairs = total(column[held, members]) - chosen[held]
            model.rows.add(pairs == 0 if exactly_one else pairs <= 0)
    for option in np.flatnonzero(~options.compatible.diagonal()):
        chosen[option].setub(0)
    for one, other in goal.space.contacts.together:
        touching = options.touching(np.outer(one, other) | np.outer(other, one))
        model.rows.add(weighted(touching.astype(np.float64), 0, 1) >= 1)
    sums = sums_of(goal.space, goal.gain)
    if WALK in sums and goal.most[WALK] > 0:
        model.rows.add(weighted(*options.worth(sums[WALK]), goal.most[WALK] / SCALE) <= SCALE)
    if np.isfinite(goal.most[MOVED]):
        model.rows.add(weighted(*options.moved(), 1) <= goal.most[MOVED])
    model.gain = pyo.Objective(expr=weighted(*options.worth(sums[GAIN]), unit), sense=pyo.maximize)
    return model


def _families(options: Options) -> list[tuple[Bools, bool]]:
    """The sets of options of which at most one is taken, a unit's or a slot's, and whether exactly one is."""
    families = {
        row.tobytes(): (row, bool(full)) for row, full in zip(options.covers.T, options.always_filled, strict=True)
    }
    families |= {row.tobytes(): (row, True) for row in options.unit == np.unique(options.unit)[:, None]}
    return [family for family in families.values() if family[0].any()]
