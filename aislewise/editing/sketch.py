"""A floor as it is drawn on a screen: in metres, with every thing listed, and perhaps unfinished."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from aislewise.documents import Document, Strict, validate
from aislewise.names import folded
from aislewise.store.floor.draft import LISTS, Draft
from aislewise.store.floor.faults import as_one_error
from aislewise.store.floor.fixtures import BOTH, METRES, MOST_SLOTS, SLOT_LENGTH_M, Door, Gate, Name, Obstacle
from aislewise.store.floor.sources import read_draft
from aislewise.store.floor.typed import slots_in, typed_fixtures

_LENGTHS = ("x", "y", "length", "depth", "height", "outline")
Length = Annotated[float, Field(gt=0, le=10_000)]


class SketchedFixture(Strict):
    """A fixture. A double-sided gondola stays one thing, whose ``slots`` and ``holds`` count both sides."""

    name: Name
    type: Name = "aisle"
    x: float
    y: float
    length: Length
    depth: Length
    height: Length | None = None
    facing: float | Literal["all", "both"]
    angle: float | None = None
    slots: int | None = Field(None, ge=1, le=MOST_SLOTS)
    """None for slots of the usual length."""
    holds: list[str] | None = None

    def typed(self) -> Document:
        """Its keys in a ``[floor]`` table. Goods are stretched over the slots if their number has changed."""
        sides = 2 if self.facing == BOTH else 1
        along = max(self.length, self.depth) if sides == 2 else self.length
        slots, old = max(sides, self.slots or sides * slots_in(along, SLOT_LENGTH_M)), self.holds or []
        holds = [old[(2 * i + 1) * len(old) // (2 * slots)] for i in range(slots)] if any(old) else None
        keys = self.model_dump() | {"slots": slots, "holds": holds, "angle": self.angle or None}
        return {key: value for key, value in keys.items() if value is not None}

    @property
    def slot_names(self) -> list[str]:
        return [name for side in typed_fixtures(self.typed(), SLOT_LENGTH_M) for name in side.slot_names]


class Sketch(Strict):
    outline: list[tuple[float, float]] | None = Field(None, max_length=2000)
    fixtures: list[SketchedFixture] = Field(default_factory=list, max_length=MOST_SLOTS)
    obstacles: list[Obstacle] = Field(default_factory=list, max_length=2000)
    entrances: list[Door] = Field(default_factory=list, max_length=200)
    tills: list[Door] = Field(default_factory=list, max_length=200)
    exits: list[Door] = Field(default_factory=list, max_length=200)
    gates: list[Gate] = Field(default_factory=list, max_length=200)

    @classmethod
    def of(cls, table: Mapping[str, Any], file: Path | None = None) -> "Sketch":
        """From a ``[floor]`` table in any form. Raises its faults if part of it cannot be read, and would be lost."""
        draft = read_draft(table)
        own_outline = draft.incomplete == {"outline"} and table.get("outline")
        if draft.incomplete and not own_outline:
            error = as_one_error(draft.faults)
            raise error.in_file(file) if file else error
        keys = _keys(draft) | ({"outline": own_outline} if own_outline else {})
        if isinstance(written := table.get("fixtures"), list):
            slot_length = table.get("slot_length") or SLOT_LENGTH_M / METRES[draft.unit]
            keys["fixtures"] = [_whole(typed, slot_length) for typed in written]
        return validate(cls, _scaled(keys, METRES[draft.unit]), file, "floor")

    @classmethod
    def understood(cls, draft: Draft) -> "Sketch":
        """As much of a floor as could be read."""
        return validate(cls, _scaled(_keys(draft), METRES[draft.unit]))

    def table(self, unit: str = "m") -> Document:
        """As a ``[floor]`` table in that unit."""
        things = {key: [thing.model_dump(exclude_defaults=True) for thing in getattr(self, key)] for key in LISTS[1:]}
        keys = {"outline": self.outline} if self.outline else {}
        table: Document = _scaled(keys | {"fixtures": [f.typed() for f in self.fixtures]} | things, 1 / METRES[unit])
        return {"unit": unit} | table

    @property
    def goods(self) -> dict[str, str]:
        """The text of each slot that has any."""
        pairs = (zip(f.slot_names, f.typed().get("holds", ()), strict=False) for f in self.fixtures)
        return {slot: text for own in pairs for slot, text in own if text}

    def holding(self, goods: Mapping[str, str]) -> "Sketch":
        """With other goods, given by slot name. The other slots are empty."""
        stocked = [f.model_copy(update={"holds": [goods.get(s, "") for s in f.slot_names]}) for f in self.fixtures]
        return self.model_copy(update={"fixtures": stocked})


def _keys(draft: Draft) -> Document:
    return {"outline": draft.outline} | {key: [t.model_dump() for t in own] for key, own in draft.things.items()}


def _whole(typed: Document, slot_length: float) -> Document:
    """A fixture as typed, with its slots worked out and a gondola's sides left together."""
    sides = typed_fixtures(typed, slot_length)
    if folded(str(typed.get("facing"))) != BOTH:
        return sides[0].model_dump()
    holds = [name for side in sides for name in side.holds or [""] * side.slots]
    return typed | {"facing": BOTH, "slots": len(holds), "holds": holds}


def _scaled(value: Any, factor: float, is_length: bool = False) -> Any:
    if isinstance(value, dict):
        return {key: _scaled(item, factor, key in _LENGTHS) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_scaled(item, factor, is_length) for item in value]
    return round(value * factor, 6) if is_length and isinstance(value, int | float) else value
