"""Step 2: search, MIP and enumeration."""

import csv
from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

from aislewise.models.aisles.allocation import Allocation
from aislewise.models.aisles.exact.mip import homes_in, proof_of, quick_bound, tightened_model
from aislewise.models.aisles.search.anneal import annealed, moves_per_run, packed
from aislewise.models.aisles.search.stage import exposure_field
from aislewise.models.aisles.terms import Terms
from aislewise.search.budget import Budget
from aislewise.search.highs import run_highs
from tests.aisles.builders import CASES, case, small

AREAS = (330, 260, 240, 150, 120)


def allocation_of(problem):
    return Allocation.of(Terms.of(problem), exposure_field(problem).site)


def searched(allocation, runs):
    return max(allocation.value(annealed(allocation, moves_per_run(allocation), seed)) for seed in range(runs))


def enumerated(allocation):
    return max(allocation.value(np.array(homes)) for homes in product(range(5), repeat=len(allocation.least)))


@pytest.mark.parametrize("seed", range(4))
def test_search_mip_and_enumeration_agree(seed):
    allocation = allocation_of(small(AREAS, seed, area_flex=0.2))
    best, model = enumerated(allocation), tightened_model(allocation)
    assert run_highs(model, 60).proved
    assert allocation.value(homes_in(model)) == pytest.approx(best)
    assert searched(allocation, 3) == pytest.approx(best)
    assert quick_bound(allocation) >= best


def test_the_solver_improves_on_a_poor_start_and_proves_it():
    allocation = allocation_of(small(AREAS, 7))
    start, best = packed(allocation.least, allocation.sizes), enumerated(allocation)
    proof = proof_of(allocation, start, Budget())
    assert allocation.value(start) < best
    assert (allocation.value(proof.homes), proof.bound) == pytest.approx((best, best))


def test_the_relaxation_bounds_the_optimum(monkeypatch):
    allocation = allocation_of(small(AREAS, 1, area_flex=0.2))
    monkeypatch.setattr("aislewise.models.aisles.exact.mip.BRANCH_UP_TO", 0)
    proof = proof_of(allocation, packed(allocation.least, allocation.sizes), Budget())
    assert enumerated(allocation) <= proof.bound < quick_bound(allocation)


def test_the_areas_are_those_of_a_linear_programme():
    allocation, homes = allocation_of(small(AREAS, area_flex=0.3)), np.array([4, 4, 1, 1, 0])
    bounds = list(zip(allocation.least, allocation.most, strict=True))
    best = linprog(-allocation.earns[homes, range(5)], np.eye(5)[homes].T, allocation.sizes, bounds=bounds)
    assert allocation.areas(homes) == pytest.approx(best.x)


def test_packing_finds_the_fit_that_best_fit_misses():
    least, sizes = np.array([5.0, 4, 4, 3, 2, 2]), np.array([10.0, 10])
    assert np.bincount(packed(least, sizes), least).tolist() == [10, 10]


@pytest.mark.parametrize("weight", [0.04, 0.25])
def test_the_search_beats_the_published_allocation(weight):
    problem = case("kohls", racetrack_corner=[32, 26], adjacency_weight=weight)
    with (CASES / "kohls.published.csv").open(encoding="utf-8") as file:
        rows = {row["department"]: row for row in csv.DictReader(file) if float(row["adjacency_weight"]) == weight}
    allocation = allocation_of(problem)
    published = allocation.value(np.array([int(rows[name]["sub_area"]) - 1 for name in problem.names]))
    assert 0 < published < searched(allocation, 3)
