"""The ``[block]`` table of a store file: a problem with anything left out that the store's data and plan can give."""

from typing import Annotated, Any

from pydantic import Field, model_validator

from aislewise.documents import Strict
from aislewise.models.block.problem import Bay, Elasticity, ImpulseRate, Length, Place, Rows, Spending
from aislewise.models.problem import Problem, require_distinct
from aislewise.models.rel import Chart
from aislewise.settings.rules import Letter


class Entry(Strict):
    """What the planner says of one department. See `Department`."""

    name: str
    min_length: Length | None = None
    max_length: Length | None = None
    unit_revenue: float | None = Field(None, ge=0)
    elasticity: Elasticity | None = None
    impulse_rate: ImpulseRate | None = None
    bays: list[str] | None = None
    pinned: Place | bool | None = None
    part_of: str | None = None
    sells: list[str] | dict[str, Annotated[float, Field(ge=0, le=1)]] | None = None
    """A list may name categories too."""
    spending: Spending | None = None

    @property
    def has_lengths(self) -> bool:
        return self.min_length is not None and self.max_length is not None


class Section(Problem):
    """The table's keys."""

    elasticity: Elasticity | None = None
    impulse_rate: ImpulseRate | None = None
    """Each is for the departments that give none. By default it follows from their goods."""
    length_range: float = Field(0.25, ge=0, lt=1)
    bays: list[Bay] = Field(default_factory=list)
    departments: list[Entry] = Field(default_factory=list)
    current: Rows | None = None
    rel: Chart = Field(default_factory=list)
    rel_scores: dict[Letter, float] = Field(default_factory=dict)
    notes: list[str] = Field(default_factory=list)
    # These go to the problem as they are, and are checked there.
    min_adjacency: Any = None
    shoppers: Any = None
    spending: Any = None

    @property
    def has_own_bays(self) -> bool:
        """Whether it lays out other shelves than those of the store's floor."""
        return bool(self.bays or self.current)

    @model_validator(mode="after")
    def _names_differ(self) -> "Section":
        require_distinct((entry.name for entry in self.departments), "department")
        return self
