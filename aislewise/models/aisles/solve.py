"""The three steps, and the side studies."""

from dataclasses import replace
from typing import Any

from aislewise.models.aisles.candidates import Position
from aislewise.models.aisles.exact import Proof, proof_of
from aislewise.models.aisles.feedback import Feedback
from aislewise.models.aisles.layout import layout_of
from aislewise.models.aisles.position import stride_within
from aislewise.models.aisles.problem import AislesProblem
from aislewise.models.aisles.robustness import robustness
from aislewise.models.aisles.score import score
from aislewise.models.aisles.sensitivity import sensitivity
from aislewise.models.aisles.stage import exposure_field
from aislewise.models.aisles.warm_up import warm_up
from aislewise.models.budget import Budget, Clock
from aislewise.models.result import Result

WORTH_MOVING = 0.001
"""The least gain for which departments are moved."""


def solve(problem: AislesProblem, budget: Budget, seed: int) -> Result:
    """The result has no ``bound``: step 2's bound is on step 2's objective, and goes into the metrics."""
    warm_up()
    clock = Clock(None, budget.seconds * 0.92)
    stride = 1 if budget.effort or problem.built_track else stride_within(problem.plan, budget.seconds * 0.35)
    stage = exposure_field(problem, stride)
    feedback = Feedback(problem, stage)
    final = feedback.run(replace(budget, seconds=clock.remaining * 0.4), seed)
    homes = final.homes
    assert homes is not None, "the leader has a layout"
    cases = sensitivity(feedback.terms, final.site, homes, seed, Clock(None, clock.remaining * 0.6))
    proof = proof_of(final.allocation, homes, replace(budget, seconds=clock.remaining * 0.9))
    if proof.homes is not homes:
        final.offer(proof.homes)
        final.lay_out(1, clock)
    best, today = final.best, feedback.today
    assert best, "the leader has a layout"
    layout = score(problem, layout_of(final.site, problem.names, best.arranged.polygons))
    if (
        today
        and final is feedback.standing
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
    best = position.allocation.value(proof.homes)
    return {
        "best": best,
        "bound": proof.bound,
        "gap": (proof.bound - best) / (abs(best) or 1),
        "bound_by": proof.method,
        "sub_areas": dict(zip(problem.names, (proof.homes + 1).tolist(), strict=True)),
        "areas": dict(zip(problem.names, position.allocation.areas(proof.homes).tolist(), strict=True)),
    }
