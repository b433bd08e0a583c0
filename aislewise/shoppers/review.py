"""Everything that can be said about a described floor: what was understood, what is wrong and what was left out."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from shapely import LineString

from aislewise.errors import InputError
from aislewise.shoppers.lanes import find_lanes
from aislewise.shoppers.network import build_network
from aislewise.shoppers.walks import walks_of
from aislewise.store.floor.checks import all_faults, size_faults
from aislewise.store.floor.faults import Fault, faults_in
from aislewise.store.floor.plan import Floor
from aislewise.store.floor.sources import read_draft
from aislewise.store.floor.unchecked import UncheckedFloor


@dataclass(frozen=True)
class Review:
    """The outcome of reading a ``[floor]`` table, checking it and walking it."""

    floor: UncheckedFloor
    """A `Floor` if there are no faults, and otherwise as much as was understood."""
    faults: list[Fault]
    ignored: list[str]
    notes: list[str]
    """What was assumed."""
    source: Path | None
    """The table or drawing that the fixtures are in."""
    has_outline: bool
    is_blank: bool
    """Whether there is nothing at all to draw."""


def review_floor(table: Mapping[str, Any], file: Path) -> Review:
    """``file`` is the one that has the table, and is named in the faults that lie in no other."""
    draft = read_draft(table)
    floor = UncheckedFloor.model_validate(draft.document())
    faults = all_faults(draft, floor)
    try:
        if not faults:
            walks_of(checked := Floor.model_validate(draft.document()))
            floor = checked
        elif floor.gates and draft.outline and _can_be_walked(floor, faults):
            build_network(floor)
    except InputError as error:
        faults += [Fault.of(fault.in_file(draft.source or file)) for fault in faults_in(error)]
    for fault in faults:
        fault.in_file(file)
    is_blank = not (draft.outline or any(draft.things.values()) or any(fault.at is not None for fault in faults))
    return Review(floor, faults, draft.ignored, draft.notes, draft.source, bool(draft.outline), is_blank)


def walkways_of(review: Review) -> list[LineString]:
    """Those of a sound floor, or else the lanes between what has been drawn so far."""
    floor = review.floor
    if isinstance(floor, Floor):
        return walks_of(floor).stretches
    if not (review.has_outline and floor.fixtures) or any(size_faults(floor.geometry, floor.unit)):
        return []
    return [] if floor.space.roomy.is_empty else [LineString(lane / floor.metres) for lane in find_lanes(floor.space)]


def _can_be_walked(floor: UncheckedFloor, faults: list[Fault]) -> bool:
    """Whether the floor is sound enough, despite its ``faults``, to try its gates."""
    return bool(floor.fixtures and floor.entrances and floor.tills) and not any(fault.stops_walks for fault in faults)
