"""A store's bays, and the departments that stand in them.

The model gives a department one unbroken run, so one that stands in several places becomes that many parts.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from aislewise.errors import InputError, listing, suggest
from aislewise.models.block.assortment import Assortment
from aislewise.models.block.floor_bays import bays_of, with_contacts
from aislewise.models.block.problem import Bay, Place, Rows, places_in
from aislewise.models.block.section import Section
from aislewise.names import folded
from aislewise.store.description import Store
from aislewise.store.floor import Floor
from aislewise.store.holds import Holds, Lot

Modules = dict[str, list[tuple[str, Lot]]]
"""For each module of each bay: its department, and the subcategories on it where those are known."""


@dataclass(frozen=True)
class Part:
    """One run of modules that the department ``whole`` has."""

    name: str
    whole: str
    place: Place | None
    sells: dict[str, float]
    planned: int = 0
    """The modules that the store file gives its goods."""


@dataclass(frozen=True)
class Stocking:
    """A store's bays, and what stands in them."""

    bays: list[Bay]
    parts: list[Part]
    is_current: bool
    """False if the places were only dealt out, to have lengths to start from."""
    notes: list[str] = field(default_factory=list)

    @property
    def rows(self) -> Rows:
        places = sorted(((p.place, p.name) for p in self.parts if p.place), key=lambda pair: pair[0].start)
        rows = {bay.name: [(name, p.length) for p, name in places if p.bay == bay.name] for bay in self.bays}
        return {bay: row for bay, row in rows.items() if row}


def assortment_of(section: Section, store: Store) -> Assortment:
    """The products, and the new goods that stand somewhere and are not pinned there as promotions are."""
    entries = {folded(entry.name) for entry in section.departments}

    def counts(name: str) -> bool:
        is_free = any(slot not in store.pinned for slot in store.now.get(name, ()))
        return not store.by_name[name].new or is_free or (name in store.now and folded(name) in entries)

    hierarchy = {name: list(filter(counts, members)) for name, members in store.hierarchy.items()}
    return Assortment({name: members for name, members in hierarchy.items() if members}, section.departments)


def stocking_of(section: Section, store: Store, assortment: Assortment) -> Stocking:
    floor, held = store.floor, {} if section.current else store.holds
    holds = {slot: own for slot, lot in held.items() if (own := tuple(filter(assortment.subcategory, lot)))}
    free = [name for slot, name in enumerate(store.shelves.names) if slot not in store.pinned] if floor else []
    bays, notes = _bays(section, floor, None if section.current else holds or free), []
    modules, is_current = _current_modules(section, bays, holds, assortment), True
    if modules is None:
        modules, is_current = _dealt(section, bays, assortment), False
        if modules and not section.current_layout:
            notes.append(
                "The plan does not say what stands where. Lengths start from each department's number of "
                "subcategories, and only `fixtures` and `bays` keep chilled goods in chillers."
            )
    if floor and not section.bays and (unused := len(floor.slots) - sum(bay.length for bay in bays)):
        notes.append(f"Slots that hold no department stay as they are: {unused} of {len(floor.slots)}.")
    parts = _parts(modules, assortment, store)
    placed = {name for part in parts for name in (part.name, part.whole)}
    for entry in section.departments:
        name = assortment.spelling(entry.name)
        if entry.has_lengths and name not in placed and name.rpartition(" (")[0] not in placed:
            parts.append(Part(name, name, None, dict.fromkeys(assortment.sold_by(name), 1.0)))
    return Stocking(bays, parts, is_current, notes)


def _bays(section: Section, floor: Floor | None, usable: Collection[str] | None) -> list[Bay]:
    if floor is None and not section.bays:
        raise InputError("there are no bays", place="block", remedy="Describe the store's [floor], or write `bays`")
    if floor is None:
        return section.bays
    bays = section.bays or bays_of(floor, usable)
    if section.current and not section.bays:
        _require_bays(section.current, bays)
        bays = [bay for bay in bays if bay.name in section.current]
    return with_contacts(floor, bays)


def _require_bays(current: Rows, bays: list[Bay]) -> None:
    names = [bay.name for bay in bays]
    for name in current:
        if name not in names:
            raise InputError(f"there is no bay {name!r}", place="block.current", remedy=suggest(name, names))


def _current_modules(section: Section, bays: list[Bay], holds: Holds, assortment: Assortment) -> Modules | None:
    def named(name: str, length: int) -> list[tuple[str, Lot]]:
        subcategory = assortment.subcategory(name)
        return [(str(assortment.department_of(name)), (subcategory,) if subcategory else ())] * length

    if section.current:
        _require_bays(section.current, bays)
        for name in (name for row in section.current.values() for name, _ in row):
            if not assortment.department_of(name):
                remedy = f"{suggest(name, assortment.names)} Or add it to `departments`, with what it `sells`"
                raise InputError(f"{name!r} is no category or subcategory", place="block.current", remedy=remedy)
        return {bay: [module for run in row for module in named(*run)] for bay, row in section.current.items()}
    if all(bay.slots and set(bay.slots) <= set(holds) for bay in bays):
        return {bay.name: [(assortment.seller(holds[slot][0]), holds[slot]) for slot in bay.slots] for bay in bays}
    places = places_in(section.current_layout) if section.current_layout else {}
    if not places or not all(map(assortment.department_of, places)):
        return None
    ordered = sorted(places.items(), key=lambda item: item[1].start)
    return {bay.name: [m for name, p in ordered if p.bay == bay.name for m in named(name, p.length)] for bay in bays}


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
    return {bay.name: [(next(queue), ()) for _ in range(bay.length)] for bay in bays}


def _parts(modules: Modules, assortment: Assortment, store: Store) -> list[Part]:
    """They are numbered by the store file's lengths, so that adopting a layout does not rename them."""
    runs: dict[str, list[tuple[Place, list[Lot]]]] = {}
    for bay, row in modules.items():
        start = 0
        for department, own in groupby(row, lambda module: module[0]):
            lots = [lot for _, lot in own]
            runs.setdefault(department, []).append((Place(bay=bay, start=start, length=len(lots)), lots))
            start += len(lots)
    then, now = _modules_held(store.planned_holds.values()), _modules_held(store.holds.values())
    adopted = {name: i for i, name in enumerate(then)} if store.holds != store.planned_holds else {}

    def planned(lots: list[Lot]) -> int:
        held = _modules_held(lots).items()
        return max(1, round(sum(n * then[name] / now[name] if then[name] and now[name] else n for name, n in held)))

    parts = []
    for whole, pieces in runs.items():
        pieces.sort(
            key=lambda piece: (-planned(piece[1]), min(adopted.get(name, 0) for name in _modules_held(piece[1])))
        )
        shares = _shares(assortment.sold_by(whole), [lots for _, lots in pieces])
        for number, ((place, lots), sells) in enumerate(zip(pieces, shares, strict=True), 1):
            parts.append(Part(f"{whole} ({number})" if len(pieces) > 1 else whole, whole, place, sells, planned(lots)))
    return parts


def _modules_held(lots: Iterable[Lot]) -> dict[str, float]:
    """By each subcategory, with nought for any other. Those whose goods are not known count under ``""``."""
    held: dict[str, float] = defaultdict(float)
    for lot in lots:
        for name in lot or ("",):
            held[name] += 1 / (len(lot) or 1)
    return held


def _shares(subcategories: list[str], pieces: list[list[Lot]]) -> list[dict[str, float]]:
    """A subcategory's sales go to the modules that hold it; failing that, to those that hold its department."""
    counts = [_modules_held(lots) for lots in pieces]
    shares: list[dict[str, float]] = [{} for _ in pieces]
    for name in subcategories:
        choices = [count[name] for count in counts], [count[""] for count in counts], [len(p) * 1.0 for p in pieces]
        modules = next(choice for choice in choices if any(choice))
        for share, held in zip(shares, modules, strict=True):
            share |= {name: held / sum(modules)} if held else {}
    return shares
