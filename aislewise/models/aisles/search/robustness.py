"""Step 1's tables, as plain values for a result's ``details``."""

from typing import Any

import numpy as np

from aislewise.arrays import Bools
from aislewise.models.aisles.geometry.decay import FUNCTIONS, decay
from aislewise.models.aisles.geometry.field import Grid
from aislewise.models.aisles.geometry.site import Site
from aislewise.models.aisles.search.position import PositionTotals
from aislewise.models.aisles.search.stage import FieldStage


def robustness(stage: FieldStage, final: Site) -> dict[str, Any]:
    """Where the aisles are given as built, there is only the exposure of that position under each function."""
    plan, positions, allowed = final.plan, stage.positions, stage.allowed
    grid = Grid(plan)
    tally = grid.tally(final.network)[0]
    functions = [
        {"function": name, "total": float(decay(name, grid.gaps, plan.distance, plan.retained) @ tally)}
        for name in FUNCTIONS
    ]
    if positions is None or allowed is None:
        return {"functions": functions}
    totals, anywhere = positions.totals[:, 0], np.ones_like(allowed)
    for i, row in enumerate(functions):
        for key, among in (("best", allowed), ("best_anywhere", anywhere)):
            best = positions.ranked(FUNCTIONS[i], among)[0]
            row[key] = {"corner": positions.corners[best].tolist(), "total": float(totals[best, i])}
    winners = [positions.ranked(name, allowed)[0] for name in ("robust", *FUNCTIONS)]
    ours = np.flatnonzero((positions.corners == final.corner).all(axis=1))
    return {
        "step_one_corner": list(stage.corner),
        "positions_tried": len(positions.corners),
        "functions": functions,
        "positions": [_position(positions, allowed, int(i), 0) for i in dict.fromkeys([*winners, *ours])],
        "sweep": [
            {"distance": distance, "retained": retained}
            | _position(positions, allowed, int(positions.ranked("robust", allowed, setting)[0]), setting)
            for setting, (distance, retained) in enumerate(positions.settings)
            if setting
        ],
    }


def _position(positions: PositionTotals, allowed: Bools, position: int, setting: int) -> dict[str, Any]:
    """Li's three measures of robustness."""
    totals, regrets = positions.totals[:, setting], positions.regrets(allowed, setting)[position]
    return {
        "corner": positions.corners[position].tolist(),
        "summed_exposure": float(totals[position].sum()),
        "largest_regret": float((totals[allowed].max(axis=0) - totals[position]).max()),
        "summed_relative_regret": float(regrets.sum()),
    }
