"""Random small profit problems."""

import numpy as np

from aislewise.documents import validate
from aislewise.models.profit.problem import ProfitProblem
from aislewise.shoppers.lists import Lists
from tests.builders import random_baskets
from tests.store.shops import fixture, floor_of


def tiny(seed, **keys):
    """Five goods in three categories, on seven slots of three unequal fixtures."""
    rng = np.random.default_rng(seed)
    rows = (
        [["a1", "a2", "a2"], ["b1", "b2"], ["c1", ""]] if seed % 2 else [["a1", "a2", ""], ["c1", "c1"], ["b1", "b2"]]
    )
    places = [("wall", 0.3, 6, "right"), ("aisle", 6, 7, "left"), ("wall", 11.7, 8, "left")]
    lengths = rng.choice([1.8, 2.0], 3)
    fixtures = [fixture(f"F{i}", *places[i], rows[i], lengths[i]) for i in range(3)]
    names = ["a1", "a2", "b1", "b2", "c1"]
    goods = [
        {"name": n, "category": n[0], "unplanned": rng.uniform(0, 0.6), "elasticity": rng.uniform(0, 0.3)}
        for n in names
    ]
    document = {
        "floor": floor_of(fixtures),
        "goods": goods,
        "baskets": Lists(random_baskets(names, 120, seed, chance=0.3)),
        "sales": dict(zip(names, rng.lognormal(11, 1, 5), strict=True)),
        "max_moves": int(rng.integers(3, 8)),
        "walk_cap": float(rng.choice([0.0, 0.05, 0.3])),
    }
    return validate(ProfitProblem, document | keys)


def grocery(seed, **keys):
    """Four aisles, with two categories of one to three goods on most faces."""
    rng, holds, goods = np.random.default_rng(seed), {}, []
    for face in range(1, 7):
        names = [f"{category}{face}{n}" for category in "xy" for n in range(rng.integers(1, 3))]
        goods += [{"name": name, "category": name[:2], "unplanned": rng.choice([0.05, 0.2, 0.4])} for name in names]
        holds[f"A{face}"] = sorted([*names, *rng.choice(names, 5 - len(names), replace=len(names) < 3).tolist()])
    names = [own["name"] for own in goods]
    document = {
        "floor": {
            "aisles": 4,
            "aisle_length": 9,
            "slot_length": 1.5,
            "perimeter": False,
            "endcaps": False,
            "holds": holds,
        },
        "goods": goods,
        "baskets": Lists(random_baskets(names, 800, seed, chance=0.15)),
        "sales": dict(zip(names, rng.lognormal(12, 1, len(names)), strict=True)),
        "max_moves": 14,
    }
    return validate(ProfitProblem, document | keys)
