"""The keys of a visibility problem. docs/models/visibility.md describes each."""

from functools import cached_property
from itertools import accumulate, pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from aislewise.documents import Strict
from aislewise.errors import InputError
from aislewise.matrix import ENTRANCE, EXIT, MatrixFile
from aislewise.models.problem import require_distinct
from aislewise.models.rel import RelProblem
from aislewise.names import Names, folded
from aislewise.shoppers.lists import ListsFile
from aislewise.store.description import Store
from aislewise.store.floor import Floor
from aislewise.store.shelves import Shelves

Level = Literal["strategic", "tactical", "pooled", "integrated"]
Size = Annotated[int, Field(ge=1, le=10_000)]
Value = Annotated[float, Field(ge=0)]

DEFAULT_WALK_CAP = 0.06


class Location(Strict):
    """Slots side by side, in shelf order."""

    name: str
    fixture: str
    slots: list[str] = Field(min_length=1)
    neighbours: list[str] = Field(default_factory=list)


class Category(Strict):
    """Subcategories that stand side by side, with their sizes and rules."""

    name: str
    subcategories: list[str] = Field(default_factory=list)
    sizes: list[Size] | None = None
    fixtures: list[str] | None = Field(None, min_length=1)
    current: list[str] | None = None
    """The slots of each subcategory in turn."""
    pinned: bool = False
    within: list[str] | None = Field(None, min_length=1)
    split: bool = False

    @property
    def members(self) -> list[str]:
        return self.subcategories or [self.name]

    @property
    def needs(self) -> list[int]:
        return self.sizes or [1] * len(self.members)


class Pool(Strict):
    """How many strategic layouts the pooled level keeps, and how far below the best."""

    size: int = Field(10, ge=1, le=1000)
    gap: float = Field(0.001, ge=0, le=1)


class Section(RelProblem):
    """The keys that a store file and a problem file share in form: all but the goods and their transitions."""

    model: str = "visibility"
    level: Level = "integrated"
    floor: Floor | None = None
    locations: list[Location] | None = Field(None, min_length=1)
    exposure: MatrixFile | None = None
    location_exposure: MatrixFile | None = None
    distance: MatrixFile | None = None
    transitions: MatrixFile | None = None
    category_transitions: MatrixFile | None = None
    categories: list[Category] = Field(default_factory=list)
    together: list[tuple[str, str]] = Field(default_factory=list)
    max_moves: int | None = Field(None, ge=0)
    move_cost: float = Field(0.0, ge=0, le=1)
    walk_cap: float | bool = True
    impulse: dict[str, Value] = Field(default_factory=dict)
    short_route_share: float = Field(0.0, ge=0, le=1)
    baskets: ListsFile | None = None
    curve_steps: int = Field(0, ge=0, le=50)
    pool: Pool = Pool()
    prove: bool = True
    notes: list[str] = Field(default_factory=list)

    @property
    def walk_growth(self) -> float | None:
        """The cap as a share of the current walk, or None if it is switched off."""
        return None if self.walk_cap is False else DEFAULT_WALK_CAP if self.walk_cap is True else self.walk_cap

    @cached_property
    def shelves(self) -> Shelves:
        if self.floor is not None and self.locations is None:
            return Shelves.of(self.floor)
        if self.floor is None and self.locations is not None and self.exposure is not None:
            return _listed_shelves(self.locations)
        cause = "the slots are described twice" if self.floor else "the slots are not described"
        raise InputError(cause, remedy="Give either a [floor], or else locations and exposure")

    @field_validator("walk_cap", mode="before")
    @classmethod
    def _is_a_share(cls, value: Any) -> Any:
        if not isinstance(value, bool) and not (isinstance(value, int | float) and -1 < value <= 1):
            raise ValueError(f"{value!r} is not a share of the current walk. For 6% write 0.06; for no cap, false")
        return value if isinstance(value, bool) else float(value)

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        require_distinct((category.name for category in self.categories), "category")
        require_distinct((location.name for location in self.locations or []), "location")
        slots = [slot for location in self.locations or [] for slot in location.slots]
        require_distinct([*slots, ENTRANCE, EXIT], "slot or door")
        return self


class VisibilityProblem(Section):
    """A problem file's keys."""

    transitions: MatrixFile
    categories: list[Category] = Field(min_length=1)
    store: Store | None = None
    """The description of the store that the problem was derived from, less its floor. Its rules bind every layout."""

    @cached_property
    def description(self) -> Store | None:
        """``store``, on the problem's slots."""
        return self.store and self.store.on(self.floor, self.shelves)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        require_distinct(
            [*(name for c in self.categories for name in c.members), ENTRANCE, EXIT], "subcategory or door"
        )
        for category in self.categories:
            _require_matching_lengths(category)
        if self.floor is None and (self.impulse or self.short_route_share):
            key = "impulse" if self.impulse else "short_route_share"
            if self.impulse or self.distance is None:
                raise ValueError(f"{key} needs to know where shoppers walk. Describe the [floor], or remove {key}")
        if self.short_route_share and self.baskets is None:
            raise ValueError('short_route_share needs baskets. Add baskets = "...", a table of basket and subcategory')
        return self


def _listed_shelves(locations: list[Location]) -> Shelves:
    """Each slot has the same space, and no length."""
    slots = [(slot, folded(location.fixture)) for location in locations for slot in location.slots]
    ends = pairwise(accumulate((len(location.slots) for location in locations), initial=0))
    runs, known = [range(*span) for span in ends], Names((location.name for location in locations), "location")
    count, adjacent = len(slots), np.zeros((len(slots), len(slots)), dtype=np.bool_)
    for location, run in zip(locations, runs, strict=True):
        adjacent[run[:-1], run[1:]] = True
        for name in location.neighbours:
            adjacent[np.ix_(run, runs[known.find(name, f"locations[{location.name!r}].neighbours")])] = True
    (names, types), by_name = map(list, zip(*slots, strict=True)), dict(zip(known.names, runs, strict=True))
    return Shelves(names, types, by_name, np.arange(count), np.zeros(count), np.ones(count), adjacent | adjacent.T)


def _require_matching_lengths(category: Category) -> None:
    name, members, slots = category.name, len(category.members), sum(category.needs)
    if category.sizes is not None and len(category.sizes) != members:
        raise ValueError(f"{name!r} has {members} subcategories and {len(category.sizes)} sizes. Give one size each")
    if category.current and len(category.current) != slots:
        raise ValueError(
            f"{name!r} needs {slots} slots, and current lists {len(category.current)}. List the slots of each "
            "subcategory in turn, and give sizes if one has more than one"
        )
