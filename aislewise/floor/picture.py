"""A floor as a drawing: its goods and traffic, or its bare plan for checking by eye.

The layers are those that `aislewise.floor.cad` reads, so the drawing saved as DXF is the plan again.
"""

from collections.abc import Collection, Iterator, Mapping
from itertools import groupby
from typing import TypeVar

import numpy as np
import shapely

from aislewise.arrays import Floats
from aislewise.drawing import Drawing, Shape
from aislewise.drawing.colours import BLUE, EMPTY, FIXED, FLOOR, GREEN, GREY, INK, fills, heat
from aislewise.drawing.svg import SIDE
from aislewise.floor.fixtures import Fixture
from aislewise.floor.plan import Floor
from aislewise.floor.space import cast, edges_of
from aislewise.floor.walks import walks_of

T = TypeVar("T")
Goods = Mapping[str, tuple[str, str]]
LEGIBLE_DEPTH, MOST_OF_AISLE, HEAT_WIDTH = 23, 0.2, 12
"""Faces are shown this many pixels deep, if that takes no more than this share of their aisle. Pixels again."""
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
    deeper = _extra_depths(floor, pixel) if goods is not None else dict.fromkeys((f.name for f in floor.fixtures), 0.0)
    shapes = [Shape(floor.geometry, "outline", fill=FLOOR, stroke=INK, width=2)]
    legend: list[tuple[str, str]] = []
    if traffic is not None:
        narrowest = min(HEAT_WIDTH, 0.55 / floor.metres / pixel)
        shapes += _heat(floor, traffic, traffic_max or float(traffic.max(initial=0)) or 1.0, narrowest)
    elif goods is None:
        shapes += _walkways(floor)
    if goods is None:
        colours = fills(fixture.type for fixture in floor.fixtures) | _TYPE_FILLS
        legend += [(colours[kind], kind) for kind in dict.fromkeys(fixture.type for fixture in floor.fixtures)]
        shapes += _bare_fixtures(floor, colours)
    else:
        shapes += _stocked_fixtures(floor, goods, details or {}, deeper)
    shapes += [Shape(o.geometry, "obstacles", o.name, fill=FIXED, stroke=GREY) for o in floor.obstacles]
    if outlines := list(_marks(floor, marked, deeper)):
        shapes += outlines
        legend.append(("none", "changed"))
    shapes += _doors(floor, pixel)
    return Drawing(shapes, legend, floor.unit, heat_scale=("quiet", "busy") if traffic is not None else None)


def _extra_depths(floor: Floor, pixel: float) -> dict[str, float]:
    """A shelf to scale is too thin for its label, so it is shown reaching a little into its aisle."""
    fronts = np.array([slot.front for slot in floor.slots]) * floor.metres
    normals = np.array([slot.normal for slot in floor.slots])
    clear = cast(fronts + 0.01 * normals, normals, edges_of(floor.space.free))[0] / floor.metres
    room = np.minimum.reduceat(clear, np.cumsum([0, *(fixture.slots for fixture in floor.fixtures[:-1])]))
    return {
        f.name: float(np.clip(LEGIBLE_DEPTH * pixel * (1.3 if f.slots == 1 else 1) - f.depth, 0, MOST_OF_AISLE * space))
        for f, space in zip(floor.fixtures, room, strict=True)
    }


def _heat(floor: Floor, traffic: Floats, most: float, width: float) -> Iterator[Shape]:
    stretches = walks_of(floor).stretches
    for i in np.argsort(traffic, kind="stable"):
        share = float(np.clip(traffic[i] / most, 0, 1))
        yield Shape(
            stretches[i],
            "traffic",
            detail=f"{share:.0%} of the busiest stretch's traffic",
            stroke=heat(share),
            width=width * (0.3 + 0.7 * share**0.5),
            properties={"traffic": round(float(traffic[i]), 4)},
        )


def _walkways(floor: Floor) -> Iterator[Shape]:
    walks = walks_of(floor)
    stops = walks.network.points[walks.network.stops] / floor.metres
    ticks = shapely.multilinestrings([[slot.front, stop] for slot, stop in zip(floor.slots, stops, strict=False)])
    yield Shape(ticks, "walkways", stroke="#b7cfe0")
    yield Shape(shapely.line_merge(shapely.multilinestrings(walks.stretches)), "walkways", stroke=BLUE, width=1.4)


def _body(fixture: Fixture, **style: object) -> Shape:
    properties = {"fixture": fixture.name, "type": fixture.type, "slots": fixture.slots}
    return Shape(fixture.geometry, "fixtures", properties=properties, **style)  # type: ignore[arg-type]


def _faces(floor: Floor, stroke: str) -> Shape:
    return Shape(
        shapely.multilinestrings([fixture.face for fixture in floor.fixtures]), "facing", stroke=stroke, width=1.6
    )


def _bare_fixtures(floor: Floor, colours: Mapping[str, str]) -> Iterator[Shape]:
    for fixture in floor.fixtures:
        yield _body(fixture, label=fixture.name, fill=colours[fixture.type])
    for slot in floor.slots:
        detail = f"{slot.name} ({slot.type}): {slot.holds or 'empty'}"
        properties = {"slot": slot.name, "holds": slot.holds or ""}
        yield Shape(slot.geometry, "slots", detail=detail, fill=EMPTY, stroke=INK, opacity=0.15, properties=properties)
    yield _faces(floor, INK)


def _stocked_fixtures(
    floor: Floor, goods: Goods, details: Mapping[str, str], deeper: Mapping[str, float]
) -> Iterator[Shape]:
    colours = fills(group for _, group in goods.values())
    yield _faces(floor, "none")
    for fixture in floor.fixtures:
        shown = fixture.part(0, fixture.slots, deeper[fixture.name])
        yield _body(
            fixture, detail=f"{fixture.name} ({fixture.type}): empty here", fill=EMPTY, stroke=GREY, shown_as=shown
        )
    for fixture in floor.fixtures:
        for held, start, stop in _spans([goods.get(name) for name in _slot_names(fixture)]):
            if held:
                (label, group), names = held, _slot_names(fixture)[start:stop]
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
                    shown_as=fixture.part(start, stop, deeper[fixture.name]),
                    properties={"category": group, "slots": names},
                )


def _marks(floor: Floor, marked: Collection[str], deeper: Mapping[str, float]) -> Iterator[Shape]:
    for fixture in floor.fixtures:
        for is_marked, start, stop in _spans([name in marked for name in _slot_names(fixture)]):
            if is_marked:
                shown = fixture.part(start, stop, deeper[fixture.name])
                yield Shape(fixture.part(start, stop), "changed", stroke=INK, width=1.5, shown_as=shown)


def _doors(floor: Floor, pixel: float) -> Iterator[Shape]:
    for layer, word, colour, doors in (
        ("entrances", "Entrance", GREEN, floor.entrances),
        ("tills", "Till", INK, floor.tills),
    ):
        total = sum(door.share for door in doors)
        for door in doors:
            yield Shape(
                shapely.Point(door.x, door.y),
                layer,
                door.name or word,
                f"{door.name or word}: {door.share / total:.0%} of shoppers",
                fill=colour,
                stroke=EMPTY,
                width=1,
                properties={"door": door.name, "share": door.share},
            )


def _slot_names(fixture: Fixture) -> list[str]:
    return [f"{fixture.name}-{number + 1}" for number in range(fixture.slots)]


def _spans(values: list[T]) -> Iterator[tuple[T, int, int]]:
    """Each stretch of equal values, with its start and stop."""
    start = 0
    for value, equal in groupby(values):
        stop = start + len(list(equal))
        yield value, start, stop
        start = stop
