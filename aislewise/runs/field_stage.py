"""The exposure field of a store that uses the aisles model: the first step of its search."""

from typing import TYPE_CHECKING

from aislewise.demand import NoAmounts
from aislewise.errors import Refusal
from aislewise.runs.layout_stage import Upstream, data_for, why_unused
from aislewise.runs.layouts import problem_of
from aislewise.runs.store_inputs import StoreInputs

if TYPE_CHECKING:
    from aislewise.models.aisles.search.stage import FieldStage


def exposure_field(inputs: StoreInputs, upstream: Upstream) -> "FieldStage | str":
    """The field, or why there is none. The departments, which must have room, follow from the tables ``upstream``."""
    if reason := why_unused("aisles", inputs, upstream):
        return reason
    from aislewise.models.aisles.problem import AislesProblem
    from aislewise.models.aisles.search import stage

    try:
        problem = problem_of("aisles", inputs, data_for("aisles", inputs, upstream))
        assert isinstance(problem, AislesProblem)
        return stage.exposure_field(problem)
    except (Refusal, NoAmounts) as error:
        return str(error)  # The layout meets the same, and decides whether the store fails.
