"""A floor while it is being read: the things understood so far, the faults found, and what was left out."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from aislewise.documents import Document, Strict
from aislewise.errors import InputError
from aislewise.store.floor.faults import Fault, faults_in, validate_all
from aislewise.store.floor.fixtures import SLOT_LENGTH_M, Corners, Door, Gate, Obstacle, rectangle
from aislewise.store.floor.typed import typed_fixtures

_KINDS: dict[str, type[Strict]] = {
    "obstacles": Obstacle,
    "entrances": Door,
    "tills": Door,
    "exits": Door,
    "gates": Gate,
}
LISTS = ("fixtures", *_KINDS)
"""The keys of a floor that list things."""


class _Outlined(Strict):
    outline: Corners


@dataclass
class Draft:
    """What one of the three readers made of a ``[floor]`` table."""

    unit: str = "m"
    source: Path | None = None
    """The table or drawing, if the fixtures have a file of their own."""
    outline: list[list[float]] | None = None
    things: dict[str, list[Any]] = field(default_factory=lambda: {key: [] for key in LISTS})
    faults: list[Fault] = field(default_factory=list)
    incomplete: set[str] = field(default_factory=set)
    """The lists that lost something to a fault. That such a list is empty is no further fault."""
    ignored: list[str] = field(default_factory=list)
    """What the file has that is no part of the floor, in words."""
    notes: list[str] = field(default_factory=list)
    """What was assumed, in words."""

    @contextmanager
    def attempt(self, *lists: str, at: BaseGeometry | None = None, place: str = "") -> Iterator[None]:
        """An input error inside becomes a fault, marked ``at`` a shape, and leaves those ``lists`` incomplete.

        ``place`` goes before the error's own in the message.
        """
        try:
            yield
        except InputError as error:
            for fault in faults_in(error):
                fault.place = ", ".join(filter(None, (place, fault.place)))
                self.faults.append(Fault.of(fault, at))
            self.incomplete.update(lists)

    def add(self, key: str, typed: Any, slot_length: float = SLOT_LENGTH_M, place: str = "") -> None:
        """Adds a thing, given by its keys, to the list ``key``. A double-sided gondola adds two."""
        with self.attempt(key, at=position_of(typed)):
            if key == "fixtures":
                self.things[key] += typed_fixtures(typed, slot_length, place)
            else:
                self.things[key].append(validate_all(_KINDS[key], typed, place))

    def add_written(self, key: str, things: Iterable[Any], slot_length: float = SLOT_LENGTH_M) -> None:
        """Adds a list that stands in the ``[floor]`` table itself."""
        for number, typed in enumerate(things, 1):
            name = typed.get("name") if isinstance(typed, Mapping) else None
            self.add(key, typed, slot_length, f"floor.{key}[{name or number!r}]")

    def set_outline(self, corners: Any, place: str) -> None:
        with self.attempt("outline"):
            self.outline = validate_all(_Outlined, {"outline": corners}, place).outline

    def document(self) -> Document:
        """The keys of a floor. Where the outline was not understood, a box round everything stands in."""
        return {"unit": self.unit, "outline": self.outline or self._box(), **self.things}

    def _box(self) -> list[list[float]]:
        shapes = [thing.geometry for things in self.things.values() for thing in things]
        shapes += [fault.at for fault in self.faults if fault.at is not None]
        x0, y0, x1, y1 = shapely.total_bounds(shapes).tolist() if shapes else (0, 0, 0, 0)
        margin = max(x1 - x0, y1 - y0, 20) / 20
        return rectangle(x0 - margin, y0 - margin, x1 + margin, y1 + margin)


def position_of(typed: Any) -> BaseGeometry | None:
    """The point that a thing's ``x`` and ``y`` give, if they are numbers."""
    xy = [typed.get("x"), typed.get("y")] if isinstance(typed, Mapping) else [None]
    return shapely.Point(xy) if all(isinstance(v, int | float) and math.isfinite(v) for v in xy) else None
