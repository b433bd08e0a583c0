"""Li's table 16: step 2 solved again with its inputs 20% off."""

from dataclasses import replace
from typing import Any

import numpy as np

from aislewise.arrays import Ints
from aislewise.models.aisles.allocation import Allocation
from aislewise.models.aisles.geometry.site import Site
from aislewise.models.aisles.search.anneal import annealed, moves_per_run
from aislewise.models.aisles.terms import Terms
from aislewise.search.budget import Clock

ERROR, CASES = 0.2, 5
INPUTS = {"Unit revenue": "unit_revenue", "Area": "area", "Impulse share": "impulse_share", "Adjacency": "scores"}


def sensitivity(terms: Terms, site: Site, homes: Ints, seed: int, clock: Clock) -> list[dict[str, Any]]:
    """For each input and for all at once, cases in which every value is raised or lowered at random.

    A case has the ``change`` in step 2's objective, the number of departments ``moved`` to another sub-area, and the
    ``loss`` from keeping ``homes`` (None if they no longer fit). A case in which nothing fits is None.
    """
    random = np.random.default_rng(seed)
    groups = {label: [key] for label, key in INPUTS.items()} | {"All four": list(INPUTS.values())}
    cases: dict[str, list[dict[str, Any] | None]] = {label: [] for label in groups}
    base = Allocation.of(terms, site).value(homes)
    for number in range(CASES):
        if number and clock.remaining == 0:
            break
        for label, keys in groups.items():
            allocation = Allocation.of(perturbed(terms, keys, random), site)
            found = homes
            for heat in (1.0, 0.3):
                found = annealed(allocation, moves_per_run(allocation) // 3, int(random.integers(2**31)), found, heat)
            best, kept = allocation.value(found), allocation.value(homes)
            case = {
                "change": (best - base) / (abs(base) or 1),
                "moved": int((found != homes).sum()),
                "loss": (best - kept) / (abs(best) or 1) if np.isfinite(kept) else None,
            }
            cases[label].append(case if np.isfinite(best) else None)
    return [{"input": label, "cases": found} for label, found in cases.items() if found]


def perturbed(terms: Terms, keys: list[str], random: np.random.Generator) -> Terms:
    changed = {}
    for key in keys:
        factors = 1 + ERROR * random.choice([-1, 1], getattr(terms, key).shape)
        factors = np.triu(factors) + np.triu(factors, 1).T if factors.ndim == 2 else factors
        changed[key] = np.minimum(getattr(terms, key) * factors, 1 if key == "impulse_share" else np.inf)
    return replace(terms, **changed)
