"""Step 1's tables, as plain values for a result's ``details``."""

from typing import Any

import numpy as np

from aislewise.arrays import Bools
from aislewise.models.aisles.geometry.decay import FUNCTIONS, decay
from aislewise.models.aisles.geometry.field import Grid
from aislewise.models.aisles.geometry.site import Site
from aislewise.models.aisles.search.position import Survey
from aislewise.models.aisles.search.stage import FieldStage


def robustness(stage: FieldStage, final: Site) -> dict[str, Any]:
    """Where the aisles are given as built, there is only the exposure of that position under each function."""
    plan, survey, allowed = final.plan, stage.survey, stage.allowed
    grid = Grid(plan)
    tally = grid.tally(final.network)[0]
    functions = [
        {"function": name, "total": float(decay(name, grid.gaps, plan.distance, plan.retained) @ tally)}
        for name in FUNCTIONS
    ]
    if survey is None or allowed is None:
        return {"functions": functions}
    totals, anywhere = survey.totals[:, 0], np.ones_like(allowed)
    for i, row in enumerate(functions):
        for key, among in (("best", allowed), ("best_anywhere", anywhere)):
            best = survey.ranked(FUNCTIONS[i], among)[0]
            row[key] = {"corner": survey.corners[best].tolist(), "total": float(totals[best, i])}
    winners = [survey.ranked(name, allowed)[0] for name in ("robust", *FUNCTIONS)]
    ours = np.flatnonzero((survey.corners == final.corner).all(axis=1))
    return {
        "step_one_corner": list(stage.corner),
        "positions_tried": len(survey.corners),
        "functions": functions,
        "positions": [_position(survey, allowed, int(i), 0) for i in dict.fromkeys([*winners, *ours])],
        "sweep": [
            {"distance": distance, "retained": retained}
            | _position(survey, allowed, int(survey.ranked("robust", allowed, setting)[0]), setting)
            for setting, (distance, retained) in enumerate(survey.settings)
            if setting
        ],
    }


def _position(survey: Survey, allowed: Bools, position: int, setting: int) -> dict[str, Any]:
    """Li's three measures of robustness."""
    totals, regrets = survey.totals[:, setting], survey.regrets(allowed, setting)[position]
    return {
        "corner": survey.corners[position].tolist(),
        "summed_exposure": float(totals[position].sum()),
        "largest_regret": float((totals[allowed].max(axis=0) - totals[position]).max()),
        "summed_relative_regret": float(regrets.sum()),
    }
