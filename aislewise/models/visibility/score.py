"""A layout's objective and metrics, and the rules that it breaks."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from aislewise.errors import InvalidLayout, listing
from aislewise.models.result import Layout
from aislewise.models.visibility.blocks import blocks_of
from aislewise.models.visibility.measures import Gauge
from aislewise.models.visibility.rules import rules_of
from aislewise.models.visibility.store import Placement, Spots, Store


def score(gauge: Gauge, layout: Layout) -> Layout:
    spots = gauge.store.spots(layout)
    if broken := faults(gauge, spots):
        raise InvalidLayout("; ".join(broken[:5]), place="placements", remedy="Change the layout or the problem")
    scored = measured(gauge, spots)
    if edited := [row["name"] for row in layout.placements if Placement.read(row).disagrees]:
        scored.metrics["note"] = f"slot and slots disagree for {listing(edited)}, so slot was used"
    return scored


def measured(gauge: Gauge, spots: Spots) -> Layout:
    """The layout with its figures, whether or not it keeps the rules."""
    store, distance = gauge.store, gauge.store.shelves.distance
    parts = gauge.parts(spots)
    metrics: dict[str, Any] = {**parts, "exposure_per_basket": parts["exposure"] / store.baskets}
    if store.problem.level in ("strategic", "pooled") or store.problem.location_exposure:
        metrics["category_exposure"] = gauge.category_exposure(spots)
    if distance is not None:
        metrics["walk_per_basket"] = gauge.total(spots, distance) / store.baskets
    if store.current:
        metrics["gain"] = growth(gauge.objective(store.current), gauge.mixed(parts))
        if distance is not None:
            metrics["walk_change"] = growth(gauge.total(store.current, distance), gauge.total(spots, distance))
        metrics["slots_moved"] = gauge.moved(spots)
    return Layout(objective=gauge.mixed(parts), metrics=metrics, placements=store.placements(spots))


def growth(before: float, after: float) -> float:
    return (after - before) / abs(before) if before else 0.0


def faults(gauge: Gauge, spots: Spots) -> list[str]:
    broken = [f"it breaks the rule that {rule.text}" for rule in rules_of(gauge) if not rule.kept(gauge, spots)]
    return [*_misshapen(gauge.store, spots), *broken]


def _misshapen(store: Store, spots: Spots) -> Iterator[str]:
    blocks, shelves = blocks_of(store), store.shelves
    pieces = Counter(piece.subcategory for block in blocks for piece in block.pieces)
    for index, (name, slots) in enumerate(zip(store.names, spots, strict=True)):
        if not slots:
            yield f"{name!r} has no place"
        elif len(slots) != store.size[index]:
            yield f"{name!r} has {len(slots)} slots and needs {store.size[index]}"
        elif len(shelves.stretches(slots)) > pieces[index]:
            yield f"{name!r} is split over {shelves.describe(slots)}"
    for index, allowed in Counter(block.category for block in blocks).items():
        if len(shelves.stretches(slots := store.slots_of(spots, index))) > allowed:
            yield f"the category {store.categories[index]!r} is split over {shelves.describe(slots)}"
