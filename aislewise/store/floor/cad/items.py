"""The shapes and texts of a drawing, each with the role that its layer gives it."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from aislewise.drawing.dxf import LABELS
from aislewise.names import folded
from aislewise.store.floor.faults import Fault

FIXTURE, IGNORE, UNKNOWN = "fixture", "ignore", "unknown"
DOORS = ("entrance", "till", "exit", "gate")
THINGS = (FIXTURE, "obstacle", *DOORS)
"""The roles of what stands on the floor."""
_ROLES = {
    "outline": ("outline", "boundary"),
    "obstacle": ("obstacle", "pillar", "column"),
    "entrance": ("entrance",),
    "till": ("till", "checkout"),
    "exit": ("exit",),
    "gate": ("gate",),
    "facing": ("facing",),
    "goods": ("good", "hold"),
    "slot": ("slot",),
    "name": ("name",),
    IGNORE: ("ignore",),
}
_TYPES = {"fixture": "aisle", "gondola": "aisle"} | {
    word: word for word in ("aisle", "wall", "endcap", "chiller", "freezer")
}


@dataclass(frozen=True)
class Item:
    """A point, line or polygon of the drawing, or a text, which is a point with the property ``label``."""

    geometry: BaseGeometry
    layer: str
    role: str
    properties: dict[str, Any] = field(default_factory=dict)
    """From our own XDATA, a block's attributes and the layer's name."""
    form: str = "shape"
    """``shape``, ``text``, ``fill`` (a hatch or face), ``swing`` (a door's arc) or ``block`` (a footprint)."""

    @property
    def place(self) -> str:
        centre = self.geometry.centroid
        return f"layer {self.layer!r} near ({centre.x:.1f}, {centre.y:.1f})"

    def fault(self, cause: str, remedy: str) -> Fault:
        return Fault(cause, place=self.place, remedy=remedy, at=self.geometry)


@dataclass(frozen=True)
class Sheet:
    """The items of a drawing that have a role."""

    items: list[Item]

    @cached_property
    def _sorted(self) -> dict[tuple[str, bool], list[Item]]:
        found = defaultdict(list)
        for item in self.items:
            found[item.role, item.form == "text"].append(item)
        return found

    def shapes(self, role: str) -> list[Item]:
        return self._sorted[role, False]

    def texts(self, *roles: str) -> list[Item]:
        return [item for role in roles for item in self._sorted[role, True]]


def within(area: BaseGeometry, items: list[Item]) -> list[Item]:
    """The items whose centres lie in the ``area``."""
    inside = shapely.intersects(area, shapely.centroid([item.geometry for item in items]))
    return [item for item, found in zip(items, inside, strict=True) if found]


def label_in(area: BaseGeometry, texts: list[Item]) -> str:
    return str(next((text.properties["label"] for text in within(area, texts)), ""))


def own_name(layer: str) -> str:
    """A layer's name without the prefix that it gets in a reference (``Plan|``) or a bound one (``Plan$0$``)."""
    return re.split(r"\||\$\d+\$", layer)[-1]


def role_of(layer: str, meanings: Mapping[str, str]) -> tuple[str, dict[str, Any]]:
    """What a layer holds, and for fixtures their type. ``meanings`` has the user's word for a layer, by folded name.

    Any word of the user's that is not a role is a type of fixture.
    """
    given = meanings.get(folded(layer)) or meanings.get(folded(own_name(layer)))
    word = folded(given or own_name(layer)).removesuffix(LABELS.lower())
    stem = re.sub(r"[ _-]", "", word).removesuffix("s")
    if role := next((role for role, words in _ROLES.items() if stem in words), None):
        return role, {}
    # WALLS, unlike WALL, is nearly always the building.
    if stem in _TYPES and (given or word != "walls"):
        return FIXTURE, {"type": _TYPES[stem]}
    if own := re.fullmatch(r"fixtures?[ _-]+(.+)", word):
        return FIXTURE, {"type": own[1]}
    return (FIXTURE, {"type": word}) if given else (UNKNOWN, {})
