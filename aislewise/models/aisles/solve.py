"""The three steps, and the side studies."""

from dataclasses import replace
from typing import Any

import polars as pl

from aislewise.models.aisles.exact.mip import Proof, proof_of
from aislewise.models.aisles.geometry.site import site_of
from aislewise.models.aisles.layout import homes_of, layout_of
from aislewise.models.aisles.problem import AislesProblem
from aislewise.models.aisles.score import score
from aislewise.models.aisles.search.candidates import Position
from aislewise.models.aisles.search.feedback import Feedback
from aislewise.models.aisles.search.position import stride_within
from aislewise.models.aisles.search.robustness import robustness
from aislewise.models.aisles.search.sensitivity import sensitivity
from aislewise.models.aisles.search.stage import exposure_field
from aislewise.models.aisles.search.warm_up import warm_up
from aislewise.models.result import Result
from aislewise.search.budget import Budget, Clock

WORTH_MOVING = 0.001
"""The least gain for which departments are moved."""
SENSITIVITY_SECONDS = 3
"""Kept back from a time budget."""


def solve(problem: AislesProblem, budget: Budget, seed: int, field: pl.DataFrame | None = None) -> Result:
    """``field`` is step 1's, as the pipeline stored it.

    The result has no ``bound``: step 2's bound is on step 2's objective, and goes into the metrics.
    """
    warm_up()
    clock = Clock(None, budget.seconds * 0.9)  # The rest is for starting up and writing out.
    stride = (
        1
        if budget.effort or problem.built_track or problem.pinned
        else stride_within(problem.plan, budget.seconds * 0.35)
    )
    stage = exposure_field(problem, stride)
    if field is not None and stride == 1:
        stage = stage.with_field(field)
    feedback = Feedback(problem, stage)
    final = feedback.run(replace(budget, seconds=clock.remaining * 0.4), seed)
    searched = final.homes
    proof = proof_of(final.allocation, searched, replace(budget, seconds=clock.remaining * 0.8))
    final.offer(proof.homes)
    if proof.homes is not searched:
        final.lay_out(1, clock)
    if budget.effort is None:
        spare = clock.remaining - min(SENSITIVITY_SECONDS, clock.remaining * 0.8)
        feedback.deepen(final, replace(budget, seconds=spare), seed)
    cases = sensitivity(feedback.terms, final.site, final.homes, seed, clock)
    best, today = final.best, feedback.today
    assert best, "the leader has a layout"
    layout = score(problem, layout_of(final.site, problem.names, best.arranged.polygons))
    if (
        today
        and final is feedback.as_built
        and layout.objective - today.objective <= WORTH_MOVING * abs(today.objective)
    ):
        layout = today
    allocation = _allocation(problem, final, proof)
    metrics = layout.metrics | {f"allocation_{key}": allocation[key] for key in ("best", "bound", "gap")}
    details = {
        "exposure": robustness(stage, final.site),
        "allocation": allocation,
        "feedback": feedback.summary(),
        "sensitivity": cases,
    }
    notes = []
    if stride > 1:
        notes.append(f"To keep to the time, step 1 tried the racetrack on one grid line in {stride}.")
    if not best.arranged.exact:
        notes.append("A sub-area has too many departments to try every order, so its order is not proved best.")
    layouts = [layout.model_copy(update={"metrics": metrics})]
    return Result(model="aisles", seconds=clock.elapsed, layouts=layouts, details=details, notes=notes)


def _allocation(problem: AislesProblem, position: Position, proof: Proof) -> dict[str, Any]:
    site, homes = position.site, position.homes
    numbers = homes_of(site_of(site.plan, site.network.track), site.outlines)
    best = position.allocation.value(homes)
    bound = max(best, proof.bound)
    return {
        "best": best,
        "bound": bound,
        "gap": round((bound - best) / (abs(best) or 1), 9),
        "bound_by": proof.method,
        "sub_areas": dict(zip(problem.names, (numbers[homes] + 1).tolist(), strict=True)),
        "areas": dict(zip(problem.names, position.allocation.areas(homes).tolist(), strict=True)),
    }
