"""Step 2 as a Pyomo model: a proof where there is time for one, and otherwise a bound."""

import time
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from aislewise.arrays import Floats, Ints
from aislewise.models.aisles.allocation import SLACK, Allocation
from aislewise.models.aisles.geometry.closeness import FACING
from aislewise.search.budget import Budget
from aislewise.search.highs import run_highs

# What effort 1 pays for, in products of two assignments.
BRANCH_UP_TO, RELAX_UP_TO, NODES = 600, 3_000, 200
_BUILD_SECONDS_A_PRODUCT = 1.5e-4


class Proof(NamedTuple):
    homes: Ints
    bound: float
    method: str


def proof_of(allocation: Allocation, homes: Ints, budget: Budget) -> Proof:
    """The tightest bound that the budget pays for, with better ``homes`` if the solver finds any."""
    deadline, value = time.perf_counter() + budget.seconds, allocation.value(homes)
    proof = Proof(homes, max(value, quick_bound(allocation)), "Gilmore-Lawler")
    size = len(_products(allocation))
    effort = np.inf if budget.effort is None else budget.effort
    if size > RELAX_UP_TO * effort or deadline - time.perf_counter() < 2 * size * _BUILD_SECONDS_A_PRODUCT:
        return proof
    model, scale = tightened_model(allocation), _scale(allocation)
    if size > BRANCH_UP_TO:
        # HiGHS cannot be stopped at the root of a large MIP, so the relaxation goes first and shows how long that is.
        started = time.perf_counter()
        model.assigned.domain = pyo.UnitInterval
        relaxed = run_highs(model, deadline - started, options={"solver": "ipm", "run_crossover": "off"})
        if not relaxed.proved or relaxed.objective is None:
            return proof
        proof = _tighter(proof, value, relaxed.objective * scale * (1 + 1e-6), "relaxation of the RLT model")
        if size > BRANCH_UP_TO * effort or deadline - time.perf_counter() < 8 * (time.perf_counter() - started):
            return proof
        model.assigned.domain = pyo.Binary
    for (department, home), assigned in model.assigned.items():
        assigned.value = int(homes[department] == home)
    nodes = {} if budget.effort is None else {"mip_max_nodes": max(1, round(NODES * budget.effort))}
    seconds = (deadline - time.perf_counter()) * 0.9
    outcome = run_highs(model, seconds, threads=budget.threads, warm_start=True, options=nodes)
    if outcome.objective is not None and allocation.value(found := homes_in(model)) > value + 1e-9 * abs(value):
        proof, value = proof._replace(homes=found), allocation.value(found)
    if outcome.bound is None:
        return proof
    bound = outcome.bound * scale
    return _tighter(proof, value, value if bound - value < 1e-5 * scale else bound, "branch and bound")


def tightened_model(allocation: Allocation) -> Any:
    """Li's formulation 8', by the reformulation-linearisation technique of Sherali and Adams.

    A variable stands for each product of two assignments that earns or costs something. Multiplying "one sub-area for
    each department" and each capacity by an assignment ties the products down. The objective is in units of `_scale`.
    """
    model, products = _knapsacks(allocation), _products(allocation)
    model.both = pyo.Var(range(len(products)), bounds=(0, 1))
    by_partner, by_home = defaultdict(list), defaultdict(list)
    for both, (a, home_a, b, home_b) in zip(model.both.values(), products, strict=True):
        for one, home, other, there in ((a, home_a, b, home_b), (b, home_b, a, home_a)):
            by_partner[one, home, other].append((there, both))
            by_home[one, home, there].append((allocation.least[other], both))
    for (one, home, other), places in by_partner.items():
        close = sum(both for _, both in places)
        model.rules.add(close <= model.assigned[one, home])
        if allocation.pair[one, other] < 0:
            model.rules.add(close >= model.assigned[one, home] + sum(model.assigned[other, t] for t, _ in places) - 1)
    for (one, home, there), loads in by_home.items():
        room = allocation.sizes[there] * (1 + SLACK) - allocation.least[one] * (home == there)
        if sum(least for least, _ in loads) > room:
            model.rules.add(sum(least / room * both for least, both in loads) <= model.assigned[one, home])
    rewards = (allocation.pair[a, b] * allocation.closeness[here, there] for a, here, b, there in products)
    adjacency = sum(reward * both for reward, both in zip(rewards, model.both.values(), strict=True))
    model.objective = pyo.Objective(expr=(model.revenue + adjacency) / _scale(allocation), sense=pyo.maximize)
    return model


def homes_in(model: Any) -> Ints:
    chosen = sorted(key for key, assigned in model.assigned.items() if assigned.value > 0.5)
    return np.array([home for _, home in chosen], dtype=np.int64)


def quick_bound(allocation: Allocation) -> float:
    """After Gilmore and Lawler: each department is credited with the best neighbours that could fit round it."""
    model = _knapsacks(allocation)
    model.assigned.domain = pyo.UnitInterval
    beside = (allocation.closeness == FACING) @ allocation.sizes + (allocation.closeness == 1) @ allocation.sizes
    within = (allocation.closeness == 1) @ allocation.sizes
    credit = 0.0
    for (department, home), assigned in model.assigned.items():
        rooms = np.array([within[home], beside[home]]) - allocation.least[department]
        near, wider = _best_fill(allocation.pair[department], allocation.least, rooms)
        credit += ((1 - FACING) * near + FACING * wider) / 2 * assigned
    model.objective = pyo.Objective(expr=(model.revenue + credit) / _scale(allocation), sense=pyo.maximize)
    best = run_highs(model, 60).objective
    assert best is not None, "the relaxation of a solved allocation has a solution"
    return best * _scale(allocation)


def _knapsacks(allocation: Allocation) -> Any:
    """Each department in one sub-area, with an area in its range. ``grown`` is the share of its play that it uses."""
    least, play, model = allocation.least, allocation.most - allocation.least, pyo.ConcreteModel()
    fits = [(d, home) for d, home in np.argwhere(allocation.fits()).tolist()]
    model.assigned, model.grown = pyo.Var(fits, domain=pyo.Binary), pyo.Var(fits, bounds=(0, 1))
    model.rules = pyo.ConstraintList()
    areas = {(d, home): least[d] * model.assigned[d, home] + play[d] * model.grown[d, home] for d, home in fits}
    for key in fits:
        model.rules.add(model.grown[key] <= model.assigned[key])
    for department in range(len(least)):
        model.rules.add(sum(model.assigned[key] for key in fits if key[0] == department) == 1)
    for home in sorted({home for _, home in fits}):
        model.rules.add(sum(areas[key] for key in fits if key[1] == home) / allocation.sizes[home] <= 1 + SLACK)
    model.revenue = pyo.Expression(expr=sum(allocation.earns[home, d] * area for (d, home), area in areas.items()))
    return model


def _products(allocation: Allocation) -> list[list[int]]:
    """Department, sub-area, department, sub-area: each that can happen together, and changes the objective."""
    least, sizes = allocation.least, allocation.sizes * (1 + SLACK)
    fits = allocation.fits()
    matters = np.triu(allocation.pair != 0)[:, None, :, None] & (allocation.closeness > 0)[None, :, None, :]
    possible = matters & fits[:, :, None, None] & fits
    for home, size in enumerate(sizes):
        possible[:, home, :, home] &= least[:, None] + least <= size
    products: list[list[int]] = np.argwhere(possible).tolist()
    return products


def _best_fill(rewards: Floats, areas: Floats, rooms: Floats) -> Floats:
    """The fractional knapsack of each of ``rooms``."""
    rewards = np.maximum(rewards, 0)
    order = np.argsort(-rewards / areas)
    return np.asarray(np.interp(rooms, np.r_[0, np.cumsum(areas[order])], np.r_[0, np.cumsum(rewards[order])]))


def _scale(allocation: Allocation) -> float:
    """A department's usual revenue, so that the solver's tolerances mean the same in any currency."""
    return float((allocation.earns * allocation.most).mean()) or 1.0


def _tighter(proof: Proof, value: float, bound: float, method: str) -> Proof:
    return Proof(proof.homes, max(value, bound), method) if bound <= proof.bound else proof
