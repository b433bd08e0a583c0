"""The keys that the racetrack and aisles problems share: pins, and pairs that must or must not be neighbours."""

from collections.abc import Iterator, Sequence
from typing import Self

import numpy as np
from pydantic import Field, PositiveFloat, model_validator
from shapely.geometry.base import BaseGeometry

from aislewise.arrays import Bools, Floats
from aislewise.documents import Strict
from aislewise.errors import InvalidLayout, Refusal, listing
from aislewise.models.geometry import TOUCH
from aislewise.models.problem import require_distinct
from aislewise.models.rel import RelProblem, indexed
from aislewise.names import Names

APART, TOGETHER = 1, -1
SPACE_HINT = "In a store, the min_space and max_space of the goods limit areas too"


class BaseDepartment(Strict):
    name: str = Field(min_length=1)
    unit_revenue: float = Field(ge=0)
    min_area: PositiveFloat | None = None
    max_area: PositiveFloat | None = None
    pinned: bool = False
    """It keeps its polygon of the current layout, and the aisles stay where they are."""

    def require_room_for_pin(self, area: float) -> None:
        """``area`` is that of its current polygon."""
        if not (self.min_area or 0) - TOUCH <= area <= (self.max_area or area) + TOUCH:
            limit = (
                f"min_area of {self.min_area:g}" if area < (self.min_area or 0) else f"max_area of {self.max_area:g}"
            )
            cause = f"{self.name!r} is pinned at an area of {area:.6g}, which breaks its {limit}"
            remedy = "Unpin it, or remove that limit or the min_space or max_space of its goods"
            raise Refusal(cause, place=f"departments[{self.name!r}]", remedy=remedy)


class RebuildProblem(RelProblem):
    """Departments as polygons on a rectangular floor. Each model narrows ``departments`` to its own kind."""

    width: PositiveFloat
    depth: PositiveFloat
    departments: Sequence[BaseDepartment]
    apart: list[tuple[str, str]] = Field(default_factory=list)
    together: list[tuple[str, str]] = Field(default_factory=list)

    @property
    def names(self) -> list[str]:
        return [department.name for department in self.departments]

    @property
    def pinned(self) -> list[int]:
        return [i for i, department in enumerate(self.departments) if department.pinned]

    def pair_rules(self) -> Floats:
        """Departments by departments: `APART`, `TOGETHER` or 0."""
        names, rules = Names(self.names, "department"), np.zeros((len(self.departments),) * 2)
        for key, pairs, rule in (("apart", self.apart, APART), ("together", self.together, TOGETHER)):
            for a, b in pairs:
                i, j = names.find(a, key), names.find(b, key)
                if i == j or rules[i, j] == -rule:
                    cause = f"{a!r} and {b!r} must be both apart and together" if i != j else f"{a!r} is its own pair"
                    raise Refusal(cause, place=key, remedy="Remove this pair")
                rules[i, j] = rules[j, i] = rule
        return rules

    def pair_faults(self, neighbours: Bools) -> Iterator[InvalidLayout]:
        rules = self.pair_rules()
        for i, j in np.argwhere(np.triu(broken_pairs(rules, neighbours))):
            pair = f"{self.names[i]!r} and {self.names[j]!r}"
            if rules[i, j] == APART:
                remedy = "Unpin something, or take the pair's rating of X or XX away, or its entry in `apart`"
                yield InvalidLayout(f"{pair} must stay apart, and are neighbours", place="apart", remedy=remedy)
            else:
                remedy = "Unpin something, or take the pair out of `together`"
                yield InvalidLayout(f"{pair} must be neighbours", place="together", remedy=remedy)

    def require_current_for_pins(self, is_typed: bool) -> None:
        if self.pinned and not (is_typed or self.current_layout):
            cause = (
                f"there is no current layout, so the pin of {listing(self.names[i] for i in self.pinned)} has no place"
            )
            raise Refusal(cause, place="current", remedy="Write where the departments stand now, or unpin them")

    @model_validator(mode="after")
    def _names_are_known(self) -> Self:
        require_distinct(self.names, "department")
        indexed(self.rel, self.names)
        self.pair_rules()
        return self


def broken_pairs(rules: Floats, neighbours: Bools) -> Bools:
    return np.asarray(rules == np.where(neighbours, APART, TOGETHER))


def is_same_place(a: BaseGeometry, b: BaseGeometry) -> bool:
    return bool(a.symmetric_difference(b).area < TOUCH * a.length)


def moved_pin(name: str) -> InvalidLayout:
    remedy = "Give it its polygon of the current layout, or unpin it"
    return InvalidLayout(f"{name!r} is pinned, and has moved", place=f"departments[{name!r}].pinned", remedy=remedy)
