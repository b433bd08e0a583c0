"""A store's bays, and the departments that stand in them.

The model gives a department one unbroken run, so one that stands in several places becomes that many parts.
"""

from collections import Counter
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from aislewise.errors import InputError, listing, suggest
from aislewise.models.block.assortment import Assortment
from aislewise.models.block.floor_bays import bays_of, with_contacts
from aislewise.models.block.problem import Bay, Place, Rows, places_in
from aislewise.models.block.section import Section
from aislewise.store.floor import Floor

Modules = dict[str, list[str]]
"""What each module of each bay holds: a department, category or subcategory."""


@dataclass(frozen=True)
class Part:
    name: str
    whole: str
    place: Place | None
    sells: dict[str, float]


@dataclass(frozen=True)
class Stocking:
    bays: list[Bay]
    parts: list[Part]
    is_current: bool
    """False if the places were only dealt out, to have lengths to start from."""
    notes: list[str] = field(default_factory=list)

    @property
    def standing(self) -> Rows:
        places = sorted(((p.place, p.name) for p in self.parts if p.place), key=lambda pair: pair[0].start)
        rows = {bay.name: [(name, p.length) for p, name in places if p.bay == bay.name] for bay in self.bays}
        return {bay: row for bay, row in rows.items() if row}


def stocking_of(section: Section, floor: Floor | None, assortment: Assortment) -> Stocking:
    held = {slot.name: slot.holds for slot in floor.slots if slot.holds} if floor and not section.current else {}
    holds = {slot: name for slot, name in held.items() if assortment.department_of(name)}
    bays, notes = _bays(section, floor, holds), []
    modules, is_current = _current_modules(section, bays, holds, assortment), True
    if modules is None:
        modules, is_current = _dealt(section, bays, assortment), False
        if modules and not section.current_layout:
            notes.append(
                "The plan does not say what stands where. Lengths start from each department's number of "
                "subcategories, and nothing keeps chilled goods in chillers unless you limit their bays."
            )
    if unknown := sorted({name for slot, name in held.items() if slot not in holds}):
        notes.append(f"The products have no {listing(unknown)}, so the model takes no account of those goods.")
    if floor and not section.bays and (unused := len(floor.slots) - sum(bay.length for bay in bays)):
        notes.append(f"Slots that hold no department stay as they are: {unused} of {len(floor.slots)}.")
    parts = _parts(modules, assortment)
    standing = {name for part in parts for name in (part.name, part.whole)}
    for entry in section.departments:
        if entry.has_lengths and (name := assortment.spelling(entry.name)) not in standing:
            parts.append(Part(name, name, None, dict.fromkeys(assortment.sold_by(name), 1.0)))
    return Stocking(bays, parts, is_current, notes)


def _bays(section: Section, floor: Floor | None, holds: dict[str, str]) -> list[Bay]:
    if floor is None and not section.bays:
        raise InputError("there are no bays", place="block", remedy="Describe the store's [floor], or write `bays`")
    if floor is None:
        return section.bays
    bays = section.bays or bays_of(floor, holds or None)
    if section.current and not section.bays:
        _require_bays(section.current, bays)
        bays = [bay for bay in bays if bay.name in section.current]
    return with_contacts(floor, bays)


def _require_bays(current: Rows, bays: list[Bay]) -> None:
    names = [bay.name for bay in bays]
    for name in current:
        if name not in names:
            raise InputError(f"there is no bay {name!r}", place="block.current", remedy=suggest(name, names))


def _current_modules(
    section: Section, bays: list[Bay], holds: dict[str, str], assortment: Assortment
) -> Modules | None:
    if section.current:
        _require_bays(section.current, bays)
        for name in (name for row in section.current.values() for name, _ in row):
            if not assortment.department_of(name):
                remedy = f"{suggest(name, assortment.names)} Or add it to `departments`, with what it `sells`"
                raise InputError(f"{name!r} is no category or subcategory", place="block.current", remedy=remedy)
        return {bay: [name for name, length in row for _ in range(length)] for bay, row in section.current.items()}
    if all(bay.slots and set(bay.slots) <= set(holds) for bay in bays):
        return {bay.name: [holds[slot] for slot in bay.slots] for bay in bays}
    places = places_in(section.current_layout) if section.current_layout else {}
    if not places or not all(map(assortment.department_of, places)):
        return None
    ordered = sorted(places.items(), key=lambda item: item[1].start)
    return {bay.name: [name for name, p in ordered if p.bay == bay.name for _ in range(p.length)] for bay in bays}


def _dealt(section: Section, bays: list[Bay], assortment: Assortment) -> Modules:
    """The departments one after another along the bays, unless the planner gives their lengths.

    Their shares follow the products and not the sales, so that the parts are the same from night to night.
    """
    without = [entry.name for entry in section.departments if not entry.has_lengths]
    if len(without) < len(section.departments):
        if without:
            cause = f"with no current layout, nothing says how long to make {listing(without)}"
            raise InputError(cause, place="block.departments", remedy="Give each a min_length and a max_length")
        return {}
    names = [assortment.spelling(name) for name in without] or assortment.departments
    room = sum(bay.length for bay in bays)
    if room < len(names):
        cause = f"the bays have {room} modules for {len(names)} departments"
        raise InputError(cause, place="block", remedy="List the `departments` to place, or add shelving")
    breadth = np.cumsum([0, *(max(1, len(assortment.sold_by(name))) for name in names)])
    lengths = 1 + np.diff(np.round(breadth / breadth[-1] * (room - len(names)))).astype(int)
    queue = iter(name for name, length in zip(names, lengths, strict=True) for _ in range(length))
    return {bay.name: [next(queue) for _ in range(bay.length)] for bay in bays}


def _parts(modules: Modules, assortment: Assortment) -> list[Part]:
    runs: dict[str, list[tuple[Place, list[str]]]] = {}
    for bay, row in modules.items():
        start = 0
        for department, names in groupby(row, assortment.department_of):
            held = list(names)
            runs.setdefault(str(department), []).append((Place(bay=bay, start=start, length=len(held)), held))
            start += len(held)
    parts = []
    for whole, pieces in runs.items():
        pieces.sort(key=lambda piece: -piece[0].length)
        shares = _shares(assortment.sold_by(whole), [held for _, held in pieces], assortment)
        for number, ((place, _), sells) in enumerate(zip(pieces, shares, strict=True), 1):
            parts.append(Part(f"{whole} ({number})" if len(pieces) > 1 else whole, whole, place, sells))
    return parts


def _shares(subcategories: list[str], pieces: list[list[str]], assortment: Assortment) -> list[dict[str, float]]:
    """A subcategory's sales go to the modules that hold it; failing that, to those that hold its department."""
    counts = [Counter(map(assortment.subcategory, held)) for held in pieces]
    shares: list[dict[str, float]] = [{} for _ in pieces]
    for name in subcategories:
        choices = [count[name] for count in counts], [count[None] for count in counts], list(map(len, pieces))
        modules = next(choice for choice in choices if any(choice))
        for share, held in zip(shares, modules, strict=True):
            share |= {name: held / sum(modules)} if held else {}
    return shares
