"""The tables that follow from a store's file: its plan, and the exposure on its floor."""

import numpy as np
import polars as pl

from aislewise.runs.store_inputs import StoreInputs
from aislewise.runs.tables import EXPOSURE_MATRIX, STORE_PLAN
from aislewise.settings.rules import RuleSettings
from aislewise.shoppers.walks import walks_of
from aislewise.store.floor import Floor


def store_plan(inputs: StoreInputs) -> pl.DataFrame:
    floor = inputs.description.stocked_floor
    row = floor.model_dump_json() if floor else None, inputs.rules.model_dump_json(), inputs.plan.models
    return pl.DataFrame([row], STORE_PLAN.schema, orient="row")


def rules_in(plan: pl.DataFrame) -> RuleSettings:
    return RuleSettings.model_validate_json(plan["ratings"].item())


def exposure_matrix(plan: pl.DataFrame) -> pl.DataFrame:
    """Empty for a store with no floor."""
    if plan["floor"].item() is None:
        return EXPOSURE_MATRIX.schema.to_frame()
    walks = walks_of(Floor.model_validate_json(plan["floor"].item()))
    names = pl.Series(walks.names)
    source, target = np.indices(walks.exposure.values.shape).reshape(2, -1)
    values = {"slots_passed": walks.exposure.values.ravel(), "walk_m": walks.distance.values.ravel() * walks.metres}
    return pl.DataFrame({"source": names[source], "target": names[target], **values})
