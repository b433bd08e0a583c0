"""A store's block problem, from its plan, its baskets and what the planner wrote."""

import math
from statistics import fmean

from aislewise.documents import Document, validate
from aislewise.errors import InputError, Refusal, listing, suggest
from aislewise.models.block.assortment import Assortment
from aislewise.models.block.charting import Charting, ties
from aislewise.models.block.contents import Contents, lots_of
from aislewise.models.block.problem import LONGEST_BAY, BlockProblem, Place, Places, places_in, places_of
from aislewise.models.block.sales import per_day, sales_by_period, spending_of
from aislewise.models.block.section import Section
from aislewise.models.block.stocking import Part, Stocking, assortment_of, stocking_of
from aislewise.models.result import Layout
from aislewise.models.store_data import StoreData
from aislewise.names import folded
from aislewise.store.description import Store
from aislewise.store.goods import Goods
from aislewise.store.holds import Holds
from aislewise.store.stretch_limits import slots_wanted

LEAST_ELASTICITY = 0.01
"""The goods sheet allows nought, at which the revenue formula would pay for a module that is not there."""


def derive(document: Document, data: StoreData) -> Document:
    section, baskets = validate(Section, document, within="block"), data.demand.baskets
    if not section.has_own_bays:
        # On the store's floor, an adopted layout is already in the description.
        section = section.model_copy(update={"current_layout": None})
    store, assortment = data.store, assortment_of(section, data.store)
    stocking = stocking_of(section, store, assortment)
    _require_known(section, stocking, assortment, store)
    now = places_of(stocking.rows) if stocking.is_current else {}
    now = places_in(section.current_layout) if section.current_layout else now
    rows = [_department(part, now.get(part.name), section, stocking, assortment, store) for part in stocking.parts]
    problem: Document = {
        "model": "block",
        "bays": stocking.bays,
        "departments": rows,
        "current": stocking.rows if stocking.is_current else None,
        "current_layout": section.current_layout,
        "floor": data.floor if all(bay.slots for bay in stocking.bays) else None,
        "store": None if section.has_own_bays else store.changed(floor=None),
        "rel_scores": {**data.demand.rules.scores, **section.rel_scores},
        "notes": [*section.notes, *stocking.notes, *_defaults_used(section, stocking, assortment)],
    }
    if baskets.sales is not None or any("unit_revenue" not in row for row in rows):
        sells = [row["sells"] for row in rows]
        sales = per_day(data.demand, sales_by_period(baskets, sells))
        *spendings, problem["spending"] = spending_of(baskets, sells)
        for row, sold, spending in zip(rows, sales.tolist(), spendings, strict=True):
            row.setdefault(
                "unit_revenue", sold / earning_length(row["min_length"], row["max_length"], now.get(row["name"]))
            )
            row.setdefault("spending", spending if row["sells"] else None)
    problem |= {key: document[key] for key in ("min_adjacency", "shoppers", "spending") if key in document}
    try:
        unrated = validate(BlockProblem, problem, within="block")
        kept = ties(unrated, places_of(stocking.rows))
        return problem | {"rel": Charting(unrated.departments, baskets, kept, section.rel).chart(data.demand)}
    except InputError as error:
        if error.place.startswith(("bays", "current", "departments", "rel")):
            error.place = f"block.{error.place}"
        raise


def earning_length(least: int, most: int, now: Place | None) -> float:
    """The length that a department's sales were made on. With no current place, the middle of its range."""
    return now.length if now else (least + most) / 2


def written(name: str, whole: str | None, assortment: Assortment) -> Document:
    """The planner's keys for a department. A part takes those of the whole, but for its lengths and goods."""
    keys: Document = {}
    if whole and whole != name and (entry := assortment.entry(whole)):
        keys = entry.model_dump(
            exclude_none=True, include={"unit_revenue", "elasticity", "impulse_rate", "bays", "pinned"}
        )
    if entry := assortment.entry(name):
        keys |= entry.model_dump(exclude_none=True, exclude={"name", "sells"})
        if isinstance(entry.sells, dict):
            keys["sells"] = {assortment.subcategory(name): share for name, share in entry.sells.items()}
    return keys


def adopted_holds(layout: Layout, document: Document, store: Store) -> Holds:
    """What a layout of bays, starts and lengths put in each slot of ``store``, which is as its file describes it."""
    section = validate(Section, document, within="block")
    stocking = stocking_of(section, store, assortment_of(section, store))
    bays, parts, places = (
        {b.name: b.slots for b in stocking.bays},
        {p.name: p for p in stocking.parts},
        places_in(layout),
    )
    for name, place in places.items():
        if name not in parts or place.end > len(bays.get(place.bay, ())):
            cause = f"the floor has changed since {name!r} was placed in bay {place.bay!r}"
            raise InputError(cause, place="block.current_layout", remedy="Remove `current_layout`, and set `holds`")

    def slots(own: Places) -> dict[str, list[str]]:
        return {name: bays[place.bay][place.start : place.end] for name, place in own.items()}

    homes = slots(places_of(stocking.rows)) if stocking.is_current else {}
    unplaced = {name: lots_of(list(parts[name].sells), p.length) for name, p in places.items() if name not in homes}
    return Contents(store, homes, unplaced).holds(slots(places), by_the_rules=False)


def _department(
    part: Part, now: Place | None, section: Section, stocking: Stocking, assortment: Assortment, store: Store
) -> Document:
    keys, bays = written(part.name, part.whole, assortment), {bay.name: bay for bay in stocking.bays}
    goods = [store.by_name[name] for name in part.sells] or [Goods(name=part.name)]
    row: Document = {
        "name": part.name,
        "elasticity": section.elasticity or max(LEAST_ELASTICITY, round(fmean(one.elasticity for one in goods), 6)),
        "impulse_rate": section.impulse_rate or min(5, int(1.5 + 10 * fmean(one.unplanned for one in goods) + 1e-9)),
    }
    if part.place:
        # The range stays round the plan's own length, or each adoption would invite one more step the same way.
        planned = part.planned
        slack = min(planned - 1, math.ceil(planned * section.length_range - 1e-9))
        lengths = [planned - slack, planned + slack, now.length if now else planned]
        if now and not section.has_own_bays:
            held = {name for slot in bays[now.bay].slots[now.start : now.end] for name in store.holds[slot]}
            lengths.append(max(1, now.length + sum(slots_wanted(store, n) - len(store.now[n]) for n in held)))
        row["min_length"] = min(*lengths, keys.get("max_length", planned))
        row["max_length"] = max(*lengths, keys.get("min_length", planned))
    if section.has_own_bays:
        home = part.place if stocking.is_current and part.place else now
        types = {bay.type for bay in stocking.bays}
        if home and home.bay in bays and bays[home.bay].type and len(types) > 1:
            row["bays"] = [] if isinstance(keys.get("pinned"), dict) else [bays[home.bay].type]
        row |= _from_goods_sheet(row | keys, goods, part.planned, types - {""}, is_placed=now is not None)
    elif now and all(store.shelves.index.get(s) in store.pinned for s in bays[now.bay].slots[now.start : now.end]):
        row["pinned"] = True
    return row | {"part_of": part.whole if part.whole != part.name else None, "sells": part.sells} | keys


def _from_goods_sheet(row: Document, goods: list[Goods], planned: int, types: set[str], *, is_placed: bool) -> Document:
    """In bays that are not the floor's, a rule on any of a department's goods binds the whole department."""
    rules: Document = {"pinned": True} if is_placed and any(one.pinned for one in goods) else {}
    lists = [one.fixtures for one in goods if one.fixtures and not one.sources.get("fixtures", "").endswith("guess)")]
    if lists and types:
        rules["bays"] = sorted(kind for kind in types if all(folded(kind) in own for own in lists))
        if not rules["bays"]:
            cause = f"no type of bay is among the `fixtures` of all the goods of {row['name']!r}"
            raise Refusal(cause, place="block.bays", remedy="Allow them other `fixtures`, or divide the department")
    if planned:
        least = max((math.ceil(one.min_space * planned - 1e-9) for one in goods if one.min_space), default=1)
        most = min((int(one.max_space * planned + 1e-9) for one in goods if one.max_space), default=LONGEST_BAY)
        rules |= {key: max(1, least, min(row[key], most)) for key in ("min_length", "max_length")}
    return rules


def _require_known(section: Section, stocking: Stocking, assortment: Assortment, store: Store) -> None:
    names = [part.name for part in stocking.parts]
    split = {part.name for part in stocking.parts if part.whole != part.name}
    for entry in section.departments:
        name, key = assortment.spelling(entry.name), f"block.departments[{entry.name!r}]"
        has_revenue = assortment.covered_by(name) or entry.sells or entry.unit_revenue is not None
        # An adopted layout may have joined a department's parts.
        was_part = store.current is not None and assortment.covered_by(name.rpartition(" (")[0])
        if not has_revenue and name not in split and not was_part:
            remedy = f"{suggest(name, [*names, *assortment.names])} Or say what it `sells`, or give its unit_revenue"
            raise InputError(f"{name!r} is no category or subcategory of the products", place=key, remedy=remedy)
        parts = [part.name for part in stocking.parts if part.whole == name != part.name]
        if parts and (entry.min_length or entry.max_length or isinstance(entry.pinned, Place)):
            cause = f"it stands in {len(parts)} places, each a department with its own length and pin"
            raise InputError(cause, place=key, remedy=f"Give these for {listing(parts)} instead")


def _defaults_used(section: Section, stocking: Stocking, assortment: Assortment) -> list[str]:
    keys = [written(part.name, part.whole, assortment) for part in stocking.parts]
    defaults = (
        ("elasticity", "elasticity", "the mean `elasticity` of a department's goods"),
        ("length_range", "min_length", f"lengths within {section.length_range:.0%} of the plan's, rounded outwards"),
        ("impulse_rate", "impulse_rate", "an impulse rate from their `unplanned` share"),
    )
    used = [
        text for own, key, text in defaults if own not in section.model_fields_set and any(key not in k for k in keys)
    ]
    notes = [f"Where the store file is silent, these defaults are assumed: {'; '.join(used)}."] if used else []
    if split := list(dict.fromkeys(part.whole for part in stocking.parts if part.whole != part.name)):
        notes.append(f"A department takes one unbroken run, so these are split into numbered parts: {listing(split)}.")
    return notes
