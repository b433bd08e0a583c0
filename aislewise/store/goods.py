"""What is known of one subcategory: where it may stand, how much space it may have, and what it earns."""

import re
from typing import Annotated, Self

from pydantic import Field, model_validator

from aislewise.documents import Strict
from aislewise.names import folded
from aislewise.store.guesses import Temperature

PROMO = "Promo"
"""The name of space that is kept for promotions."""
MIN_SPACE, MAX_SPACE = 0.65, 1.5
"""The default limits on space, before they are rounded outwards to whole slots."""
FIXTURE_TYPES = ("wall", "aisle", "endcap", "chiller", "freezer", "table", "counter", "kiosk")
"""Goods may name these even where the store has none, so that one list serves a chain."""
SHELVING = frozenset({"wall", "aisle"})

Share = Annotated[float, Field(ge=0, le=1)]


class Goods(Strict):
    """A subcategory, with the values of the goods sheet. None stands for a default that depends on the floor."""

    name: str
    category: str = ""
    fixtures: list[str] | None = Field(None, min_length=1)
    """The types of fixture that it may stand on."""
    pinned: bool | None = None
    min_space: float | None = Field(None, ge=0)
    max_space: float | None = Field(None, gt=0)
    margin: Share = 0.25
    unplanned: Share = 0.2
    elasticity: Share = 0.17
    within: list[str] | None = Field(None, min_length=1)
    """The only slots that it may use."""
    slots: int | None = Field(None, ge=1)
    """A size that the store file asks for, which the default limits on space then allow."""
    new: bool = False
    """It is not among the products, so it has no sales yet."""
    sources: dict[str, str] = Field(default_factory=dict, exclude=True)
    """Where each value that is not a default was set, by its key."""

    @property
    def parent(self) -> str:
        """Its category. Goods with none are their own."""
        return self.category or self.name

    @model_validator(mode="after")
    def _limits_are_in_order(self) -> Self:
        if self.min_space is not None and self.max_space is not None and self.min_space > self.max_space:
            raise ValueError(f"{self.name!r} has a min_space above its max_space. Lower the one or raise the other")
        return self


def temperature_of(fixture_type: str) -> Temperature:
    """From the words in a type's name, so that a "produce chiller" is cold too."""
    if re.search(r"freez|frozen", folded(fixture_type)):
        return "frozen"
    return "chilled" if re.search(r"chill|fridge|refrigerat|cooler|\bcold", folded(fixture_type)) else "ambient"


def is_built_in(fixture_type: str) -> bool:
    """Whether what stands on it is pinned unless the goods sheet says otherwise."""
    return bool(re.search(r"counter|kiosk|promo", folded(fixture_type)))
