"""A floor as a drawing: its goods and traffic, or its bare plan for checking by eye.

The layers are those that `aislewise.store.floor.cad.read` reads, so the drawing saved as DXF is the plan again.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import groupby
from typing import TypeVar

import numpy as np
import shapely

from aislewise.arrays import Floats
from aislewise.drawing import Drawing, Shape
from aislewise.drawing.colours import BLUE, EMPTY, FIXED, FLOOR, GREEN, GREY, INK, fills, heat
from aislewise.drawing.svg import SIDE
from aislewise.pictures.legible import legible_fixtures
from aislewise.shoppers.walks import walks_of
from aislewise.store.floor.fixtures import Fixture
from aislewise.store.floor.plan import Floor
from aislewise.store.floor.space import grown

T = TypeVar("T")
Goods = Mapping[str, tuple[str, str]]
# In pixels.
HEAT_WIDTH, LABEL_SIZE = 12, 11
MOST_IN_LEGEND = 30
_TYPE_FILLS = {"wall": "#eedd88", "aisle": "#e3dccb", "endcap": "#ffaabb", "chiller": "#99ddff", "freezer": "#77aadd"}


def draw_floor(
    floor: Floor,
    *,
    goods: Goods | None = None,
    details: Mapping[str, str] | None = None,
    traffic: Floats | None = None,
    traffic_max: float | None = None,
    marked: Collection[str] = frozenset(),
) -> Drawing:
    """``goods`` gives a slot's label and colour group, ``details`` its text on hover, both by the slot's name.

    ``traffic`` is for each of `Walks.stretches`. Drawings that share a ``traffic_max`` share a scale of heat.
    """
    x0, y0, x1, y1 = floor.geometry.bounds
    pixel = max(x1 - x0, y1 - y0) / SIDE
    wall = grown(floor.geometry, 1.5 * pixel)
    shapes = [Shape(floor.geometry, "outline", fill=FLOOR, stroke=INK, width=2.4, shown_as=wall)]
    if traffic is not None:
        widest = min(HEAT_WIDTH, 0.55 / floor.metres / pixel)
        shapes += _heat(floor, traffic, traffic_max or float(traffic.max(initial=0)) or 1.0, widest)
    elif goods is None:
        shapes += _walkways(floor)
    if goods is None:
        colours = {kind: _TYPE_FILLS.get(kind, fill) for kind, fill in fills(f.type for f in floor.fixtures).items()}
        pairs = [(fixture, fixture) for fixture in floor.fixtures]
        shapes += _bare_fixtures(floor, colours)
    else:
        colours = fills(group for _, group in goods.values())
        pairs = list(zip(floor.fixtures, legible_fixtures(floor, pixel), strict=True))
        shapes += [_faces(floor, "none"), *(_empty(*pair) for pair in pairs)]
        shapes += [shape for pair in pairs for shape in _goods(*pair, goods, details or {}, marked, colours)]
    shapes += [Shape(o.geometry, "obstacles", o.name, fill=FIXED, stroke=GREY) for o in floor.obstacles]
    marks = [mark for pair in pairs for mark in _marks(*pair, marked)]
    labelled = {label for label, _ in (goods or {}).values()}
    explained = len(colours) <= MOST_IN_LEGEND and not labelled.issuperset(colours)
    legend = [("none", "changed")] * bool(marks) + [(fill, group) for group, fill in colours.items() if explained]
    heat_scale = None if traffic is None else ("quiet", "busy")
    return Drawing([*shapes, *marks, *_doors(floor)], legend, floor.unit, heat_scale, LABEL_SIZE)


def _heat(floor: Floor, traffic: Floats, most: float, width: float) -> Iterator[Shape]:
    stretches = walks_of(floor).stretches
    for i in np.argsort(traffic, kind="stable"):
        share = float(np.clip(traffic[i] / most, 0, 1))
        yield Shape(
            stretches[i],
            "traffic",
            detail=f"{share:.0%} of peak traffic",
            stroke=heat(0.1 + 0.9 * share),
            width=round(width * (0.25 + 0.75 * share**0.5), 1),
            properties={"traffic": round(float(traffic[i]), 4)},
        )


def _walkways(floor: Floor) -> Iterator[Shape]:
    walks = walks_of(floor)
    stops = walks.network.points[walks.network.stops] / floor.metres
    ticks = shapely.multilinestrings([[slot.front, stop] for slot, stop in zip(floor.slots, stops, strict=False)])
    yield Shape(ticks, "walkways", stroke="#b7cfe0")
    yield Shape(shapely.line_merge(shapely.MultiLineString(walks.stretches)), "walkways", stroke=BLUE, width=1.4)


def _body(fixture: Fixture) -> Shape:
    properties = {"fixture": fixture.name, "type": fixture.type, "slots": fixture.slots}
    return Shape(fixture.geometry, "fixtures", fill=EMPTY, stroke=GREY, properties=properties)


def _faces(floor: Floor, stroke: str) -> Shape:
    faces = shapely.multilinestrings([fixture.face for fixture in floor.fixtures])
    return Shape(faces, "facing", stroke=stroke, width=1.6)


def _bare_fixtures(floor: Floor, colours: Mapping[str, str]) -> Iterator[Shape]:
    for fixture in floor.fixtures:
        yield replace(_body(fixture), label=fixture.name, fill=colours[fixture.type])
    for slot in floor.slots:
        detail = f"{slot.name} ({slot.type}): {slot.holds or 'empty'}"
        properties = {"slot": slot.name, "holds": slot.holds or ""}
        yield Shape(slot.geometry, "slots", detail=detail, fill=EMPTY, stroke=INK, opacity=0.15, properties=properties)
    yield _faces(floor, INK)


def _empty(fixture: Fixture, shown: Fixture) -> Shape:
    """It shows wherever no goods cover it."""
    return replace(_body(fixture), detail=f"Empty: {fixture.name} ({fixture.type})", shown_as=shown.geometry)


def _goods(
    fixture: Fixture,
    shown: Fixture,
    goods: Goods,
    details: Mapping[str, str],
    marked: Collection[str],
    colours: Mapping[str, str],
) -> Iterator[Shape]:
    """Neighbours with one label are one shape, unless the outline of a mark would cut through that label."""
    slots = fixture.slot_names
    for (held, _), start, stop in _spans([(goods.get(name), name in marked) for name in slots]):
        if held:
            (label, group), names = held, slots[start:stop]
            where = f"{' to '.join(dict.fromkeys([names[0], names[-1]]))} ({fixture.type})"
            notes = dict.fromkeys(details[name] for name in names if details.get(name))
            yield Shape(
                fixture.part(start, stop),
                "goods",
                label,
                "\n".join(notes) or f"{label}{f' ({group})' * (group != label)}: {where}",
                fill=colours[group],
                stroke=EMPTY,
                width=0.9,
                shown_as=shown.part(start, stop),
                properties={"category": group, "slots": names},
            )


def _marks(fixture: Fixture, shown: Fixture, marked: Collection[str]) -> Iterator[Shape]:
    for is_marked, start, stop in _spans([name in marked for name in fixture.slot_names]):
        if is_marked:
            yield Shape(fixture.part(start, stop), "changed", stroke=INK, width=1.5, shown_as=shown.part(start, stop))


def _doors(floor: Floor) -> Iterator[Shape]:
    for word, colour, doors in (("Entrance", GREEN, floor.entrances), ("Till", INK, floor.tills)):
        total = sum(door.share for door in doors)
        for door in doors:
            yield Shape(
                shapely.Point(door.x, door.y),
                f"{word.lower()}s",
                door.name or word,
                f"{door.name or word}: {door.share / total:.0%} of shoppers",
                fill=colour,
                stroke=EMPTY,
                width=1,
                properties={"door": door.name, "share": door.share},
            )


def _spans(values: list[T]) -> Iterator[tuple[T, int, int]]:
    """Each stretch of equal values, with its start and stop."""
    start = 0
    for value, equal in groupby(values):
        stop = start + len(list(equal))
        yield value, start, stop
        start = stop
