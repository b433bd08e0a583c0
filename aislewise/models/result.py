"""What every model returns."""

from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from aislewise.documents import read_json, validate


class Layout(BaseModel):
    """What stands where. Each placement has a ``name``; its other keys, and any extra keys here, are the model's."""

    model_config = ConfigDict(extra="allow", frozen=True)

    objective: float = 0.0
    metrics: dict[str, Any] = Field(default_factory=dict)
    placements: list[dict[str, Any]]


class Result(BaseModel):
    """The outcome of `solve`. ``status`` is ``optimal`` only when proved; the recommended layout is first."""

    model_config = ConfigDict(frozen=True)

    model: str
    status: Literal["optimal", "feasible"] = "feasible"
    bound: float | None = None
    seconds: float = 0.0
    layouts: list[Layout] = Field(min_length=1)
    details: dict[str, Any] = Field(default_factory=dict)
    """The model's side studies, as plain JSON values."""
    notes: list[str] = Field(default_factory=list)
    """Sentences for the user."""

    @property
    def gap(self) -> float | None:
        """The distance from the recommended layout to the bound, as a share of its objective."""
        objective = self.layouts[0].objective
        return None if self.bound is None or not objective else abs(self.bound / objective - 1)


def read_layouts(path: Path) -> list[Layout]:
    """The layouts in a result file, or the one layout that a file holds alone."""
    document = read_json(path)
    if isinstance(document, dict) and "placements" in document:
        return [validate(Layout, document, path)]
    return validate(Result, {"model": "", **document} if isinstance(document, dict) else document, path).layouts
