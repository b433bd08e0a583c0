"""A store's plan, and what follows from its geometry alone."""

from typing import Any

import dagster as dg
import numpy as np
import polars as pl

from aislewise.pictures.floor import draw_floor
from aislewise.runs import tables
from aislewise.runs.store_file import content_digest
from aislewise.runs.store_run import StoreRun
from aislewise.shoppers.walks import walks_of
from assets.metadata import picture, preview, schema_of
from assets.store_asset import Made, made_table, store_asset, table_asset


@store_asset(
    "store_plan",
    deps=["store_files"],
    group_name="floor",
    kinds={"shapely"},
    metadata=schema_of(tables.STORE_PLAN.columns),
)
def store_plan(run: StoreRun) -> Made:
    """The store file, read and checked: the fixed floor, what stands on it, the planner's rules and the models."""
    plan, floor = run.inputs.plan, run.inputs.description.stocked_floor
    metadata: dict[str, Any] = {
        "path": dg.MetadataValue.path(run.night.workspace.store_file(run.store)),
        "models": ", ".join(plan.models) or "none: the store has no plan",
        "ratings": len(run.inputs.rules.ratings),
    }
    if floor:
        slots = pl.DataFrame(
            [(s.name, s.type, s.holds) for s in floor.slots],
            ["slot", "type", "holds"],
            orient="row",
            infer_schema_length=None,
        )
        metadata |= {"slots": slots.height, "preview": preview(slots), "drawing": picture(draw_floor(floor))}
    return Made(content_digest(dict(plan)), metadata)


@table_asset(tables.EXPOSURE_MATRIX, "floor", {"numpy"})
def exposure_matrix(run: StoreRun) -> Made:
    floor = run.inputs.description.floor
    if floor is None:
        return Made("none", {"no_matrix": "The store file has no [floor]."})
    walks = walks_of(floor)
    names = pl.Series(walks.names)
    source, target = np.indices(walks.exposure.values.shape).reshape(2, -1)
    values = {"slots_passed": walks.exposure.values.ravel(), "walk_m": walks.distance.values.ravel() * walks.metres}
    return made_table(
        run, tables.EXPOSURE_MATRIX, pl.DataFrame({"source": names[source], "target": names[target], **values})
    )


@table_asset(tables.EXPOSURE_FIELD, "floor", {"numpy"})
def exposure_field(run: StoreRun) -> Made:
    aisles = run.model("aisles")
    if aisles is None:
        return Made("none", {"no_field": run.why_not("aisles")})
    from aislewise.models.aisles.problem import AislesProblem
    from aislewise.models.aisles.search.stage import exposure_field as field_of

    assert isinstance(aisles.problem, AislesProblem)
    field = field_of(aisles.problem)
    made = made_table(run, tables.EXPOSURE_FIELD, field.frame)
    made.metadata.update(
        drawing=picture(field.drawing), total=float(field.total), racetrack_corner=str(list(field.corner))
    )
    return made
