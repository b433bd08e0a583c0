"""The layout models, by name. A new model is one folder here and one entry in `MODELS`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from aislewise.errors import InputError, suggest

if TYPE_CHECKING:
    from aislewise.models.model import Model

MODELS: dict[str, tuple[str, ...]] = {
    "visibility": ("transition_counts", "exposure_matrix", "rel_chart", "department_sales", "store_groups"),
    "block": ("rel_chart", "department_sales", "exposure_matrix"),
    "racetrack": ("rel_chart", "department_sales"),
    "aisles": ("rel_chart", "department_sales", "exposure_field"),
    "backroom": ("department_sales", "sales_floor"),
}
"""Each model with the assets that it reads. ``sales_floor`` stands for the layouts of the models without it."""

SALES_FLOOR_MODELS = tuple(name for name, inputs in MODELS.items() if "sales_floor" not in inputs)


def get_model(name: str) -> "Model[Any]":
    """Imports the model on first use: its solver libraries are slow to load."""
    if name not in MODELS:
        raise InputError(f"there is no model {name!r}", place="model", remedy=suggest(name, MODELS))
    model: Model[Any] = import_module(f"{__name__}.{name}").MODEL
    return model
