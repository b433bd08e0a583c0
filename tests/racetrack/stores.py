"""Racetrack problems for the tests."""

from pathlib import Path

import numpy as np

from aislewise.documents import validate
from aislewise.models.problem_file import load_problem
from aislewise.models.racetrack.problem import RacetrackProblem
from aislewise.search.budget import Budget

CASES = Path(__file__).parents[2] / "benchmarks" / "cases" / "racetrack"
QUICK = Budget(0.1)


def changed(problem, **keys):
    return validate(RacetrackProblem, problem.model_dump() | keys)


def case(name, **keys):
    return changed(load_problem(CASES / f"{name}.toml"), **keys)


def with_department(problem, name, **keys):
    return changed(
        problem, departments=[d.model_dump() | (keys if d.name == name else {}) for d in problem.departments]
    )


def by_name(layout):
    return {placement["name"]: placement for placement in layout.placements}


def by_hand(**keys):
    """A store of 12 by 10, with an aisle 1 wide round an island from (3, 3) to (9, 7).

    +------+------+    a, b, c and d each take a quarter of the ring, which is 2 deep.
    |  c   |   b  |
    |  +-------+  |    e is 2 wide and f is 4, each 2 deep. g is the whole lower bay.
    +--| e| f  |--+
    |  |   g   |  |
    |  +-------+  |
    |  d   |   a  |
    +------+------+
    """
    areas = {"a": 18, "b": 18, "c": 18, "d": 18, "e": 4, "f": 8, "g": 12}
    document = {
        "width": 12,
        "depth": 10,
        "max_shape": 1.4,
        "aisle": {"min_width": 1, "max_width": 1, "unit_revenue": 0.5},
        "departments": [{"name": n, "area": area, "unit_revenue": 1, "impulse_rank": 1} for n, area in areas.items()],
        "current": {"outer": list("abcd"), "upper": ["e", "f"], "lower": ["g"], "proportions": 8 / 6},
    }
    return validate(RacetrackProblem, document | keys)


def random_problem(seed, count=None, **keys):
    """With or without an aisle, flexible areas, a second entrance and a long minimum contact, as the seed has it."""
    rng = np.random.default_rng(seed)
    count, has_aisle = count or int(rng.integers(4, 15)), bool(rng.integers(2))
    areas, size = rng.uniform(4, 14, count), "min_area" if rng.integers(2) else "area"
    floor, ratio = areas.sum() * (1.3 if has_aisle or size == "min_area" else 1), rng.uniform(0.7, 1.8)
    aisle = {"min_width": 0.3, "max_width": 0.8, "unit_revenue": 3, "elasticity": 0.2}
    document = {
        "width": (floor * ratio) ** 0.5,
        "depth": (floor / ratio) ** 0.5,
        "max_shape": rng.uniform(1.3, 1.8),
        "min_contact": rng.choice([1e-4, 0.5]),
        "aisle": aisle if has_aisle else None,
        "second_entrance": rng.choice([None, "left", "back"]),
        "rel_scores": {"O": 1},
        "departments": [
            {"name": f"d{i}", size: area, "unit_revenue": rng.uniform(1, 9), "elasticity": rng.uniform(0.1, 1)}
            | {"impulse_rank": int(rng.integers(1, 4))}
            for i, area in enumerate(areas)
        ],
        "rel": [
            {"a": f"d{i}", "b": f"d{j}", "rating": rng.choice(list("AEIOX"))} for i in range(count) for j in range(i)
        ],
    }
    return validate(RacetrackProblem, document | keys)
