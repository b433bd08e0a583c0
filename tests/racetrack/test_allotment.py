"""The exact allotment, the bounds and the constructive start."""

import numpy as np
import pytest
from scipy.optimize import minimize

from aislewise.models.racetrack.allotment import adjacency_bound, allot, revenue_bound
from aislewise.models.racetrack.search.construct import construct
from tests.racetrack.stores import by_hand, case, changed, random_problem


@pytest.mark.parametrize(
    ("name", "revenue"),
    [
        ("12-24x16", 12_827.69),
        ("12-25.5x17", 13_225.24),
        ("12-27x18", 13_555.08),
        ("20-24x16", 15_989.04),
        ("20-25.5x17", 16_502.89),
        ("20-27x18", 16_923.90),
    ],
)
def test_the_papers_stores_get_their_known_revenue(name, revenue):
    assert revenue_bound(case(f"flexible-{name}")) == pytest.approx(revenue, abs=0.005)


@pytest.mark.parametrize("seed", range(5))
def test_it_agrees_with_a_general_solver_under_upper_limits(seed):
    rng = np.random.default_rng(seed)
    rows = [
        {"name": str(i), "min_area": 10, "max_area": rng.uniform(21, 40), "unit_revenue": r, "elasticity": e}
        for i, (r, e) in enumerate(zip(rng.uniform(0, 5, 6), rng.choice([0, 0.2, 0.6, 1], 6), strict=True))
    ]
    problem = by_hand(departments=rows, aisle=None, current=None)
    unit_revenue, elasticity = (values[:-1] for values in problem.revenue_curves())
    peer = minimize(
        lambda areas: -unit_revenue @ areas**elasticity,
        np.full(6, 20.0),
        bounds=[(10, row["max_area"]) for row in rows],
        constraints={"type": "eq", "fun": lambda areas: areas.sum() - 120},
        tol=1e-12,
    )
    assert allot(problem).sum() == pytest.approx(120)
    assert revenue_bound(problem) == pytest.approx(-peer.fun, rel=1e-6)


def test_the_adjacency_bound_is_the_papers():
    assert adjacency_bound(case("flexible-12-24x16")) == pytest.approx(0.948, abs=5e-4)


@pytest.mark.parametrize(("name", "busy_bay", "quiet_bay"), [("fixed-16-front", 2, 1), ("fixed-16-back", 1, 2)])
def test_the_start_puts_impulse_departments_on_the_busy_side(name, busy_bay, quiet_bay):
    problem = case(name)
    ranks = [[problem.departments[i].impulse_rank for i in bay] for bay in construct(problem)]
    assert (ranks[busy_bay], ranks[quiet_bay]) == ([1] * 3, [3] * 2)


@pytest.mark.parametrize("rank", [1, 2, 3])
def test_the_start_fills_every_bay_when_all_have_one_rank(rank):
    problem = random_problem(0, count=4)
    problem = changed(problem, departments=[d.model_dump() | {"impulse_rank": rank} for d in problem.departments])
    outer, upper, lower = construct(problem)
    assert (len(outer), len(upper), len(lower)) == (2, 1, 1)
    assert sorted(outer + upper + lower) == [0, 1, 2, 3]
