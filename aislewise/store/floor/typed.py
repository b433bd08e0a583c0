"""Fixtures as people type them: with the slots left out, one name for all their goods, or two sides in one row."""

import math
from typing import Any

from aislewise.documents import Document
from aislewise.names import folded
from aislewise.store.floor.faults import validate_all
from aislewise.store.floor.fixtures import ALL, BOTH, MOST_SLOTS, Fixture


def typed_fixtures(typed: Any, slot_length: float, place: str = "") -> list[Fixture]:
    """The fixture with these keys, or the two sides of one that faces both ways."""
    if isinstance(typed, dict) and folded(str(typed.get("facing"))) == BOTH:
        return _two_sides(typed, slot_length, place)
    return [validate_all(Fixture, with_slots(typed, slot_length), place)]


def _two_sides(typed: Document, slot_length: float, place: str) -> list[Fixture]:
    """Its long sides, ``a`` at the left or the front and then ``b``, which share its slots and goods in that order."""
    body = validate_all(Fixture, with_slots(typed | {"facing": ALL, "holds": None}, slot_length), place)
    if body.depth > body.length:
        body = body.model_copy(update={"length": body.depth, "depth": body.length, "angle": (body.angle or 0) + 90})
    holds, slots = typed.get("holds"), typed.get("slots")
    names = len(holds) if isinstance(holds, list | tuple) else 1
    if slots is None:
        slots = names if names > 1 else 2 * slots_in(body.length, slot_length)
    else:
        slots = names if names == 2 * body.slots else max(body.slots, 2)
    whole = validate_all(Fixture, with_slots(body.model_dump() | {"slots": slots, "holds": holds}, slot_length), place)
    half = (whole.slots + 1) // 2
    normals = sorted([whole.normal, -whole.normal], key=lambda normal: normal.round(6).tolist())
    sides = []
    for letter, normal, own in zip("ab", normals, (range(half), range(half, whole.slots)), strict=True):
        x, y = ([whole.x, whole.y] + normal * whole.depth / 4).round(9).tolist()
        side = {"name": whole.name + letter, "x": x, "y": y, "depth": whole.depth / 2, "angle": None}
        side |= {"facing": round(math.degrees(math.atan2(normal[1], normal[0])), 9), "slots": len(own)}
        side["holds"] = whole.holds and whole.holds[own.start : own.stop]
        sides.append(validate_all(Fixture, with_slots(whole.model_dump() | side, slot_length), place))
    return sides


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
