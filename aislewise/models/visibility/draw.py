"""A layout on its floor, or as a schematic where the problem has only locations."""

from collections.abc import Iterator

import numpy as np
from shapely import box

from aislewise.arrays import Floats
from aislewise.drawing import Drawing, Shape
from aislewise.drawing.colours import EMPTY, GREY, INK, fills
from aislewise.models.visibility.data import Spots
from aislewise.models.visibility.scorer import Scorer
from aislewise.pictures.floor import draw_floor
from aislewise.shoppers.walks import walks_of
from aislewise.store.holds import label
from aislewise.store.shelves import Shelves

SLOT_WIDTH, NAME_WIDTH, ROW_PITCH = 3.0, 3.0, 1.4


def draw(scorer: Scorer, spots: Spots) -> Drawing:
    data, shelves, floor = scorer.data, scorer.data.shelves, scorer.data.problem.floor
    details, marked = _details(scorer, spots), data.changed(spots)
    if floor is None:
        return _schematic(scorer, spots, details, marked)
    walks, holds = walks_of(floor), data.holds(spots)

    def traffic(layout: Spots) -> Floats:
        return walks.stretch_traffic(data.in_floor_order(scorer.slot_flow(layout))) / data.baskets

    lots = {slot: lot for slot, lot in zip(shelves.names, data.lots(spots), strict=True) if lot}
    return draw_floor(
        floor,
        goods={slot: (label(holds[slot]), data.categories[data.parent[lot[0]]]) for slot, lot in lots.items()},
        details={slot: "\n".join(details[member] for member in lot) for slot, lot in lots.items()},
        traffic=traffic(spots),
        # The scale follows from the problem alone, so that all its layouts share it.
        traffic_max=float(traffic(data.current or spots).max(initial=0)),
        marked={shelves.names[slot] for slot in marked},
    )


def positions(scorer: Scorer, spots: Spots) -> dict[str, tuple[float, float]]:
    """The middle of each subcategory and category. A category wins over a subcategory of the same name."""
    data, shelves = scorer.data, scorer.data.shelves
    if data.problem.floor is None:
        points = _corners(shelves) + np.array([SLOT_WIDTH / 2, 0.5])
    else:
        points = np.array([slot.geometry.centroid.coords[0] for slot in data.problem.floor.slots])[shelves.floor_index]
    named = dict(zip(data.names, spots, strict=True))
    named |= {name: data.slots_of(spots, category) for category, name in enumerate(data.categories)}
    return {
        name: (float(points[slots, 0].mean()), float(points[slots, 1].mean())) for name, slots in named.items() if slots
    }


def _details(scorer: Scorer, spots: Spots) -> list[str]:
    data, describe = scorer.data, scorer.data.shelves.describe
    passed = scorer.slot_traffic(spots) / data.baskets if data.problem.floor else None
    texts = []
    for goods, (name, slots) in enumerate(zip(data.names, spots, strict=True)):
        lines = [f"{name} ({data.categories[data.parent[goods]]}): {describe(slots)}"]
        lines.append(f"In {data.flow[goods].sum() / data.baskets:.1%} of baskets")
        if passed is not None and slots:
            lines.append(f"Passed {passed[slots].mean():.2f} times a visit")
        if data.current and data.current[goods] not in (slots, []):
            lines.append(f"Now on {describe(data.current[goods])}")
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


def _schematic(scorer: Scorer, spots: Spots, details: list[str], marked: list[int]) -> Drawing:
    data, shelves = scorer.data, scorer.data.shelves
    corners, colours = _corners(shelves), fills(data.categories)

    def boxes(slots: list[int]) -> Iterator[tuple[list[int], object]]:
        for part in shelves.stretches(slots):
            x, y = corners[part[0]]
            yield part, box(x, y, x + SLOT_WIDTH * len(part), y + 1)

    shapes = []
    for name, run in shelves.runs.items():
        (x, y), title = corners[run[0]], f"{name} {shelves.types[run[0]]}"
        shapes.append(Shape(box(x - NAME_WIDTH, y, x, y + 1), "locations", title, stroke="none"))
        shapes += [
            Shape(shape, "slots", detail=f"{name}: empty here", fill=EMPTY, stroke=GREY)
            for _, shape in boxes(list(run))
        ]
    for goods, (name, slots) in enumerate(zip(data.names, spots, strict=True)):
        category = data.categories[data.parent[goods]]
        for part, shape in boxes(slots):
            properties = {"category": category, "slots": [shelves.names[slot] for slot in part]}
            shapes.append(Shape(shape, "goods", name, details[goods], colours[category], EMPTY, properties=properties))
    shapes += [Shape(shape, "changed", stroke=INK, width=1.5) for _, shape in boxes(marked)]
    return Drawing(shapes, [("none", "changed")] * bool(marked), unit="")
