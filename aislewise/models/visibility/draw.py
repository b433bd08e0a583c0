"""A layout on its floor, or as a schematic where the problem has only locations."""

from collections.abc import Iterator

import numpy as np
from shapely import box

from aislewise.arrays import Floats
from aislewise.drawing import Drawing, Shape
from aislewise.drawing.colours import EMPTY, GREY, INK, fills
from aislewise.models.visibility.measures import Gauge
from aislewise.models.visibility.shelves import Shelves
from aislewise.models.visibility.store import Spots
from aislewise.pictures.floor import draw_floor
from aislewise.shoppers.walks import walks_of

SLOT_WIDTH, NAME_WIDTH, ROW_PITCH = 3.0, 3.0, 1.4


def draw(gauge: Gauge, spots: Spots) -> Drawing:
    store, shelves = gauge.store, gauge.store.shelves
    standing, details = store.standing(spots), _details(gauge, spots)
    marked = np.flatnonzero(standing != store.standing(store.current)).tolist() if store.current else []
    if shelves.floor is None:
        return _schematic(gauge, spots, details, marked)
    walks = walks_of(shelves.floor)

    def traffic(layout: Spots) -> Floats:
        return walks.stretch_traffic(shelves.in_floor_order(gauge.slot_flow(layout))) / store.baskets

    owned = [(shelves.names[slot], goods) for slot, goods in enumerate(standing) if goods >= 0]
    return draw_floor(
        shelves.floor,
        goods={slot: (store.names[goods], store.categories[store.parent[goods]]) for slot, goods in owned},
        details={slot: details[goods] for slot, goods in owned},
        traffic=traffic(spots),
        # The scale follows from the problem alone, so that all its layouts share it.
        traffic_max=float(traffic(store.current or spots).max(initial=0)),
        marked={shelves.names[slot] for slot in marked},
    )


def positions(gauge: Gauge, spots: Spots) -> dict[str, tuple[float, float]]:
    """The middle of each subcategory and category. A category wins over a subcategory of the same name."""
    store, shelves = gauge.store, gauge.store.shelves
    if shelves.floor is None:
        points = _corners(shelves) + np.array([SLOT_WIDTH / 2, 0.5])
    else:
        points = np.array([slot.geometry.centroid.coords[0] for slot in shelves.floor.slots])[shelves.floor_index]
    named = dict(zip(store.names, spots, strict=True))
    named |= {name: store.slots_of(spots, category) for category, name in enumerate(store.categories)}
    return {
        name: (float(points[slots, 0].mean()), float(points[slots, 1].mean())) for name, slots in named.items() if slots
    }


def _details(gauge: Gauge, spots: Spots) -> list[str]:
    store, describe = gauge.store, gauge.store.shelves.describe
    passed = gauge.slot_traffic(spots) / store.baskets if store.shelves.floor else None
    texts = []
    for goods, (name, slots) in enumerate(zip(store.names, spots, strict=True)):
        lines = [f"{name} ({store.categories[store.parent[goods]]}): {describe(slots)}"]
        lines.append(f"In {store.flow[goods].sum() / store.baskets:.1%} of baskets")
        if passed is not None and slots:
            lines.append(f"Passed {passed[slots].mean():.2f} times a visit")
        if store.current and store.current[goods] not in (slots, []):
            lines.append(f"Now on {describe(store.current[goods])}")
        texts.append("\n".join(lines))
    return texts


def _corners(shelves: Shelves) -> Floats:
    """Of each slot in the schematic: a row for each location, in as many columns as make the whole about square."""
    width = NAME_WIDTH + SLOT_WIDTH * max(map(len, shelves.runs.values())) + 1
    columns = max(1, round((len(shelves.runs) * ROW_PITCH * 2 / width) ** 0.5))
    rows = -(-len(shelves.runs) // columns)
    return np.array(
        [
            (number // rows * width + NAME_WIDTH + SLOT_WIDTH * step, (rows - 1 - number % rows) * ROW_PITCH)
            for number, run in enumerate(shelves.runs.values())
            for step in range(len(run))
        ]
    )


def _schematic(gauge: Gauge, spots: Spots, details: list[str], marked: list[int]) -> Drawing:
    store, shelves = gauge.store, gauge.store.shelves
    corners, colours = _corners(shelves), fills(store.categories)

    def boxes(slots: list[int]) -> Iterator[tuple[list[int], object]]:
        for part in shelves.stretches(slots):
            x, y = corners[part[0]]
            yield part, box(x, y, x + SLOT_WIDTH * len(part), y + 1)

    shapes = []
    for name, run in shelves.runs.items():
        (x, y), label = corners[run[0]], f"{name} {shelves.types[run[0]]}"
        shapes.append(Shape(box(x - NAME_WIDTH, y, x, y + 1), "locations", label, stroke="none"))
        shapes += [
            Shape(shape, "slots", detail=f"{name}: empty here", fill=EMPTY, stroke=GREY)
            for _, shape in boxes(list(run))
        ]
    for goods, (name, slots) in enumerate(zip(store.names, spots, strict=True)):
        category = store.categories[store.parent[goods]]
        for part, shape in boxes(slots):
            properties = {"category": category, "slots": [shelves.names[slot] for slot in part]}
            shapes.append(Shape(shape, "goods", name, details[goods], colours[category], EMPTY, properties=properties))
    shapes += [Shape(shape, "changed", stroke=INK, width=1.5) for _, shape in boxes(marked)]
    return Drawing(shapes, [("none", "changed")] * bool(marked), unit="")
