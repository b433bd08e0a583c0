"""What stands on a floor. x runs along the front wall and y towards the back."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
import shapely
from pydantic import AfterValidator, BeforeValidator, Field, StringConstraints, model_validator
from shapely import Polygon

from aislewise.arrays import Floats
from aislewise.documents import Strict
from aislewise.errors import suggest
from aislewise.names import folded

Unit = Literal["m", "cm", "mm", "ft", "in"]
METRES: dict[str, float] = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
SLOT_LENGTH_M = 1.25
PILLAR_DIAGONAL_M = 1.75
MOST_SLOTS = 2000
SIDES = {"right": 0.0, "back": 90.0, "left": 180.0, "front": 270.0}
_COMPASS = {"east": 0.0, "north": 90.0, "west": 180.0, "south": 270.0}
_DIRECTIONS = SIDES | _COMPASS | {word[0]: angle for word, angle in _COMPASS.items()}


def _degrees(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if folded(value) in _DIRECTIONS:
        return _DIRECTIONS[folded(value)]
    try:
        return float(value.strip().removesuffix("°").replace(",", "."))
    except ValueError:
        raise ValueError(f"{value!r} is neither a side nor an angle. {suggest(value, SIDES)}") from None


def _simple_polygon(corners: list[list[float]]) -> list[list[float]]:
    polygon = Polygon(corners)
    if not polygon.is_valid or not polygon.area:
        raise ValueError("these corners enclose nothing, or the line through them crosses itself. List them in order")
    return corners


Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
Facing = Annotated[float, BeforeValidator(_degrees), AfterValidator(lambda angle: angle % 360)]
Corners = Annotated[
    list[Annotated[list[float], Field(min_length=2, max_length=2)]],
    Field(min_length=3),
    AfterValidator(_simple_polygon),
]


class Obstacle(Strict):
    """Something to walk round that holds no goods: a pillar, a counter, a stairwell."""

    name: str = ""
    outline: Corners

    @property
    def geometry(self) -> Polygon:
        return Polygon(self.outline)

    def is_pillar(self, metres: float) -> bool:
        """Whether it is small enough to step round without leaving the aisle."""
        return bool(2 * shapely.minimum_bounding_radius(self.geometry) * metres <= PILLAR_DIAGONAL_M)


class Door(Strict):
    """Where walks begin (an entrance) or end (a till). Shares are relative to the others of its kind."""

    name: str = ""
    x: float
    y: float
    share: float = Field(default=1.0, ge=0)


@dataclass(frozen=True)
class Slot:
    """One length of shelf, which holds one subcategory."""

    name: str
    fixture: str
    type: str
    geometry: Polygon
    holds: str | None
    length: float
    front: tuple[float, float]
    """The middle of the edge that faces the aisle."""
    normal: tuple[float, float]
    """The unit vector from the shelf into the aisle."""
    height: float | None = None


class Fixture(Strict):
    """A rectangle with one face, centred on (x, y). A double-sided gondola is two, back to back."""

    name: Name
    type: Annotated[Name, AfterValidator(folded)] = "aisle"
    x: float
    y: float
    length: float = Field(gt=0)
    depth: float = Field(gt=0)
    height: float | None = Field(default=None, gt=0)
    facing: Facing
    """Degrees anticlockwise from the x axis."""
    slots: int = Field(default=1, ge=1, le=MOST_SLOTS)
    holds: list[Annotated[str, StringConstraints(strip_whitespace=True)]] | None = None
    """One entry for each slot, empty where the slot is."""

    @model_validator(mode="after")
    def _one_entry_a_slot(self) -> "Fixture":
        if self.holds is not None and len(self.holds) != self.slots:
            raise ValueError(
                f"`holds` has {len(self.holds)} entries for {self.slots} slots. "
                "Give one name for the whole fixture, or one for each slot"
            )
        return self

    @property
    def slot_names(self) -> list[str]:
        return [f"{self.name}-{number + 1}" for number in range(self.slots)]

    @property
    def normal(self) -> Floats:
        angle = math.radians(self.facing)
        return np.array([math.cos(angle), math.sin(angle)]).round(15)

    @property
    def along(self) -> Floats:
        return numbering_direction(self.normal)

    @property
    def geometry(self) -> Polygon:
        return self.part(0, self.slots)

    @property
    def face(self) -> Floats:
        """The ends of the front edge, at the first slot and at the last."""
        middle = np.array([self.x, self.y]) + self.normal * self.depth / 2
        return middle + np.outer([-0.5, 0.5], self.along) * self.length

    def part(self, start: int, stop: int) -> Polygon:
        """The rectangle of slots ``start`` up to ``stop``, counted from 0."""
        first, last = self.face
        a, b = (first + (last - first) * at / self.slots for at in (start, stop))
        back = -self.normal * self.depth
        return shapely.polygons(np.round([a, b, b + back, a + back], 9))

    def cut_into_slots(self) -> list[Slot]:
        first, last = self.face
        fronts = first + np.outer((np.arange(self.slots) + 0.5) / self.slots, last - first)
        holds, normal = self.holds or [""] * self.slots, tuple(self.normal.tolist())
        length = self.length / self.slots
        return [
            Slot(
                name,
                self.name,
                self.type,
                self.part(i, i + 1),
                holds[i] or None,
                length,
                tuple(front),
                normal,
                self.height,
            )
            for i, (name, front) in enumerate(zip(self.slot_names, fronts.tolist(), strict=True))
        ]


def numbering_direction(normal: Floats) -> Floats:
    """Slots are numbered from left to right on the plan, or from front to back where the face runs more that way."""
    along = np.array([-normal[1], normal[0]])
    leading = along[0] if abs(along[0]) > abs(along[1]) - 1e-4 else along[1]
    return along if leading > 0 else -along


def rectangle(x0: float, y0: float, x1: float, y1: float) -> list[list[float]]:
    return [[round(x, 6), round(y, 6)] for x, y in ((x0, y0), (x1, y0), (x1, y1), (x0, y1))]


def slots_in(length: float, slot_length: float) -> int:
    """The nearest whole number. A half rounds up, even if measuring has left it a little short."""
    return max(1, math.floor(length / slot_length + 0.501))


def with_slots(fixture: Any, slot_length: float) -> Any:
    """A fixture as typed, with ``slots`` filled in and a single name in ``holds`` spread over them all."""
    if not isinstance(fixture, dict):
        return fixture
    holds, slots, length = fixture.get("holds"), fixture.get("slots"), fixture.get("length")
    holds = holds if holds is None or isinstance(holds, list | tuple) else [holds]
    if slots is None and holds and len(holds) > 1:
        slots = len(holds)
    elif slots is None:
        measured = isinstance(length, int | float) and math.isfinite(length)
        slots = slots_in(fixture["length"], slot_length) if measured else 1
    if holds and len(holds) == 1 and isinstance(slots, int | float) and 0 < slots <= MOST_SLOTS:
        holds = list(holds) * int(slots)
    return fixture | {"slots": slots, "holds": holds if holds and any(name != "" for name in holds) else None}


def split_holds(text: str) -> list[str]:
    """Names typed in one cell, with ``|`` or else ``;`` between them. Nothing between two is an empty slot."""
    return [name.strip() for name in text.split("|" if "|" in text else ";")]
