"""A layout's objective and metrics, and the rules that it breaks."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from aislewise.errors import InvalidLayout, listing
from aislewise.models.on_floor import breaches
from aislewise.models.result import Layout
from aislewise.models.visibility.blocks import blocks_of
from aislewise.models.visibility.data import Placement, ProblemData, Spots
from aislewise.models.visibility.rules import rules_of
from aislewise.models.visibility.scorer import Scorer


def score(scorer: Scorer, layout: Layout) -> Layout:
    spots = scorer.data.spots(layout)
    if broken := faults(scorer, spots):
        raise InvalidLayout("; ".join(broken[:5]), place="placements", remedy="Change the layout or the problem")
    scored = measured(scorer, spots)
    if edited := [row["name"] for row in layout.placements if Placement.read(row).disagrees]:
        scored.metrics["note"] = f"slot and slots disagree for {listing(edited)}, so slot was used"
    return scored


def measured(scorer: Scorer, spots: Spots) -> Layout:
    """The layout with its figures, whether or not it keeps the rules."""
    data, distance = scorer.data, scorer.data.distance
    parts = scorer.parts(spots)
    metrics: dict[str, Any] = {**parts, "exposure_per_basket": parts["exposure"] / data.baskets}
    if data.problem.level in ("strategic", "pooled") or data.problem.location_exposure:
        metrics["category_exposure"] = scorer.category_exposure(spots)
    if distance is not None:
        metrics["walk_per_basket"] = scorer.total(spots, distance) / data.baskets
    if data.current:
        metrics["gain"] = growth(scorer.objective(data.current), scorer.mixed(parts))
        if distance is not None:
            metrics["walk_change"] = growth(scorer.total(data.current, distance), scorer.total(spots, distance))
        metrics["slots_moved"] = scorer.moved(spots)
    return Layout(objective=scorer.mixed(parts), metrics=metrics, placements=data.placements(spots))


def growth(before: float, after: float) -> float:
    return (after - before) / abs(before) if before else 0.0


def faults(scorer: Scorer, spots: Spots) -> list[str]:
    broken = [f"it breaks the rule that {rule.text}" for rule in rules_of(scorer) if not rule.kept(scorer, spots)]
    store = scorer.data.problem.description
    return [*_misshapen(scorer.data, spots), *(breaches(store, scorer.data.holds(spots)) if store else ()), *broken]


def _misshapen(data: ProblemData, spots: Spots) -> Iterator[str]:
    blocks, shelves = blocks_of(data), data.shelves
    pieces = Counter(member for block in blocks for piece in block.pieces for member in piece.lot)
    for index, (name, slots) in enumerate(zip(data.names, spots, strict=True)):
        if not slots:
            yield f"{name!r} has no place"
        elif len(slots) != data.size[index]:
            yield f"{name!r} has {len(slots)} slots and needs {data.size[index]}"
        elif len(shelves.stretches(slots)) > pieces[index]:
            yield f"{name!r} is split over {shelves.describe(slots)}"
    for index, name in enumerate(data.categories):
        # In a block that it shares, another category's goods may stand between two of its stretches.
        now = set(data.slots_of(data.current, index)) if data.current else set()
        allowed = sum(
            max(1, len(shelves.stretches(now & {slot for piece in block.pieces for slot in piece.slots})))
            if len(block.categories) > 1
            else 1
            for block in blocks
            if index in block.categories
        )
        if len(shelves.stretches(slots := data.slots_of(spots, index))) > allowed:
            yield f"the category {name!r} is split over {shelves.describe(slots)}"
