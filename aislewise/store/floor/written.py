"""The keys of a ``[floor]`` table that lists its fixtures or names a drawing."""

from pathlib import Path
from typing import Any

from pydantic import Field

from aislewise.documents import Strict
from aislewise.store.floor.draft import LISTS, Draft
from aislewise.store.floor.fixtures import Unit, rectangle


class Written(Strict):
    """The keys that may stand beside a table of fixtures or a drawing."""

    outline: Any = None
    width: float | None = Field(default=None, gt=0)
    depth: float | None = Field(default=None, gt=0)
    obstacles: list[Any] = Field(default_factory=list)
    entrances: list[Any] = Field(default_factory=list)
    tills: list[Any] = Field(default_factory=list)
    exits: list[Any] = Field(default_factory=list)
    gates: list[Any] = Field(default_factory=list)
    slot_length: float | None = Field(default=None, gt=0)

    @property
    def corners(self) -> Any:
        """Of the outline, if one is written."""
        if self.outline is None and self.width and self.depth:
            return rectangle(0, 0, self.width, self.depth)
        return self.outline

    def add_things(self, draft: Draft) -> None:
        """Adds the obstacles, doors and gates."""
        for key in LISTS[1:]:
            draft.add_written(key, getattr(self, key))


class Listed(Written):
    """A floor whose fixtures are listed, in the document or in a table."""

    unit: Unit = "m"
    fixtures: Any


class Drawn(Written):
    """A floor in a DXF file."""

    drawing: Path
    unit: Unit | None = None
    layers: dict[str, str] = Field(default_factory=dict)
