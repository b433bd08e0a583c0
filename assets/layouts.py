"""One layout asset for each registered model, and the evidence for them all."""

from typing import Any

import dagster as dg
import polars as pl

from aislewise.files import digest
from aislewise.models import MODELS, SALES_FLOOR_MODELS
from aislewise.runs.store_run import StoreRun
from assets.metadata import picture, preview
from assets.store_asset import Check, Made, store_asset

VALIDITY = Check("layout_validity", "The saved layout meets every rule of the saved problem.", blocking=True)
ILLUSTRATIVE = "The floor and the current layout are illustrative, so the gain is too."


def layout_asset(name: str) -> dg.AssetsDefinition:
    model = MODELS[name]
    deps = [key for key in model.inputs if key != "sales_floor"]
    deps += [f"{other}_layout" for other in SALES_FLOOR_MODELS if "sales_floor" in model.inputs]

    @store_asset(
        f"{name}_layout",
        description=f"{model.description} A store that does not use this model records why.",
        deps=["store_plan", *deps],
        group_name="layouts",
        kinds={"numba", "pyomo"},
        code_version=model.version,
        checks=[VALIDITY],
    )
    def layout(run: StoreRun) -> Made:
        solved = run.model(name)
        if solved is None:
            return Made(
                "none", {"no_layout": run.why_not(name)}, [dg.AssetCheckResult(passed=True, description="No layout.")]
            )
        best = solved.result.layouts[0]
        placements = [{key: str(value) for key, value in p.items() if key != "geometry"} for p in best.placements]
        metadata: dict[str, Any] = {
            "objective": float(best.objective),
            "status": solved.result.status,
            "solve_seconds": solved.solved.seconds,
            "drawing": picture(solved.model.draw(solved.problem, best)),
            "dagster/row_count": len(placements),
            "preview": preview(pl.DataFrame(placements)),
            "problem": dg.MetadataValue.path(solved.folder / "problem.toml"),
        }
        if solved.result.gap is not None:
            metadata["gap"] = solved.result.gap
        if fault := solved.fault:
            run.fail(f"The {name} layout is not valid: {fault}")
        return Made(digest(best.placements), metadata, [dg.AssetCheckResult(passed=not fault, description=fault)])

    return layout


layouts = [layout_asset(name) for name in MODELS]


@store_asset(
    "layout_evidence", deps=["baskets", *(f"{name}_layout" for name in MODELS)], group_name="reports", kinds={"numpy"}
)
def layout_evidence(run: StoreRun) -> Made:
    """Each proposal against the current layout on held-out days: the gain, its interval and the verdict."""
    proposal = run.proposal
    metadata: dict[str, Any] = {"state": proposal.state}
    for i, (name, record) in enumerate(proposal.models.items()):
        prefix, evidence = f"{name}_" if i else "", record.evidence
        metadata |= {
            f"{prefix}verdict": evidence.verdict,
            f"{prefix}reason": evidence.reason,
            f"{prefix}moves": evidence.moves,
        }
        for gain in evidence.gains[:1]:
            metadata |= {f"{prefix}gain": gain.change, f"{prefix}gain_low": gain.low, f"{prefix}gain_high": gain.high}
    if (headline := proposal.headline) and headline.payoff:
        metadata |= {f"modelled_{key}": value for key, value in headline.payoff.in_money().items() if value is not None}
    if proposal.illustrative and proposal.models:
        metadata["illustrative"] = ILLUSTRATIVE
    return Made(digest([record.evidence.model_dump() for record in proposal.models.values()]), metadata)
