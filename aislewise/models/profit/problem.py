"""The keys of a profit problem. docs/models/profit.md describes each."""

from datetime import date
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from aislewise.documents import Strict
from aislewise.models.rel import RelProblem
from aislewise.settings import Money
from aislewise.shoppers.lists import ListsFile
from aislewise.store.description import Store
from aislewise.store.floor import Floor
from aislewise.store.holds import typed_in

Sales = dict[str, Annotated[float, Field(ge=0)]]
"""A year's, by subcategory."""
WALK_DRIFT, ADJACENCY_DRIFT = 0.005, 0.1


class Options(RelProblem):
    """The ``[profit]`` table of a store file."""

    model: str = "profit"
    max_moves: int | None = Field(None, ge=0)
    """By default, a fifth of the slots."""
    walk_cap: float | bool = 0.02
    rest_weeks: float = Field(12, ge=0, le=520)
    adjacency_slack: float = Field(0.05, ge=0, le=1)
    """By how much adjacency efficiency may fall."""

    @field_validator("walk_cap", mode="before")
    @classmethod
    def _is_a_share(cls, value: Any) -> Any:
        if value is not False and (value is True or not (isinstance(value, int | float) and 0 <= value <= 1)):
            raise ValueError(f"{value!r} is not a share of the current walk. For 2% write 0.02; for no cap, false")
        return value if value is False else float(value)


class Earlier(Strict):
    """An earlier layout, and the part of the sales that was made under it."""

    holds: dict[str, str]
    sales: Sales


class ProfitProblem(Options, Store):
    """A store's description, with its trade and its costs."""

    floor: Floor
    baskets: ListsFile
    pick_order: bool = False
    """Whether each basket lists its goods in the order in which they were picked."""
    sales: Sales
    """Under the current layout."""
    earlier: list[Earlier] = Field(default_factory=list)
    priced: bool = True
    """Whether the sales are money. If not, nothing has a cost, and each changed slot must gain `LEAST_SLOT_GAIN`."""
    money: Money = Money()
    resting_until: date | None = None
    """Set while the last adoption settles. No change is proposed."""
    vacated: dict[str, list[str]] = Field(default_factory=dict)
    """Slots that each subcategory may not go back to."""
    group_steps: list[dict[str, str]] | None = None
    """For a store in a group: the group's steps, each as the new goods of its slots. There is then no search."""

    @cached_property
    def store(self) -> Store:
        return self.changed(current=typed_in(self.current_layout.placements) if self.current_layout else self.current)

    def but(self, **keys: Any) -> "ProfitProblem":
        """The same problem with other values for some keys."""
        return self.model_construct(**{key: getattr(self, key) for key in type(self).model_fields} | keys)

    def lenient(self) -> "ProfitProblem":
        """With room for the drift of the baskets, for a proposal that already stands."""
        return self._lenient

    @cached_property
    def _lenient(self) -> "ProfitProblem":
        cap = self.walk_cap is not False and min(1.0, self.walk_cap + WALK_DRIFT)
        return self.but(walk_cap=cap, adjacency_slack=self.adjacency_slack + ADJACENCY_DRIFT)

    @property
    def most_moves(self) -> int:
        return len(self.floor.slots) // 5 if self.max_moves is None else self.max_moves

    @model_validator(mode="after")
    def _is_stocked(self) -> Self:
        if not self.store.holds:
            raise ValueError("nothing stands on the floor, so there is nothing to improve. Give its `holds`")
        return self
