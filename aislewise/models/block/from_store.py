"""A store's block problem, from its plan, its baskets and what the planner wrote."""

import math

from aislewise.documents import Document, validate
from aislewise.errors import InputError, listing, suggest
from aislewise.models.block.assortment import Assortment
from aislewise.models.block.charting import Charting, ties
from aislewise.models.block.problem import BlockProblem, Place, places_in, places_of
from aislewise.models.block.sales import per_day, sales_by_period, spending_of
from aislewise.models.block.section import Section
from aislewise.models.block.stocking import Part, Stocking, stocking_of
from aislewise.models.store_data import StoreData


def derive(document: Document, data: StoreData) -> Document:
    section, baskets = validate(Section, document, within="block"), data.demand.baskets
    assortment = Assortment(baskets, section.departments)
    stocking = stocking_of(section, data.floor, assortment)
    _require_known(section, stocking, assortment)
    now = places_of(stocking.standing) if stocking.is_current else {}
    now = places_in(section.current_layout) if section.current_layout else now
    rows = [_department(part, now.get(part.name), section, stocking, assortment) for part in stocking.parts]
    problem: Document = {
        "model": "block",
        "bays": stocking.bays,
        "departments": rows,
        "current": stocking.standing if stocking.is_current else None,
        "current_layout": section.current_layout,
        "floor": data.floor if all(bay.slots for bay in stocking.bays) else None,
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
        kept = ties(unrated, places_of(stocking.standing))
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


def _department(
    part: Part, now: Place | None, section: Section, stocking: Stocking, assortment: Assortment
) -> Document:
    keys = written(part.name, part.whole, assortment)
    row: Document = {"name": part.name, "elasticity": section.elasticity, "impulse_rate": section.impulse_rate}
    if part.place:
        # The range stays round the plan's own length, or each adoption would invite one more step the same way.
        planned = part.place.length
        slack = min(planned - 1, math.ceil(planned * section.length_range - 1e-9))
        lengths = planned - slack, planned + slack, now.length if now else planned
        row["min_length"] = min(*lengths, keys.get("max_length", planned))
        row["max_length"] = max(*lengths, keys.get("min_length", planned))
    types = {bay.name: bay.type for bay in stocking.bays}
    home = part.place if stocking.is_current and part.place else now
    if home and types.get(home.bay) and len(set(types.values())) > 1 and not isinstance(keys.get("pinned"), dict):
        row["bays"] = [types[home.bay]]
    return row | {"part_of": part.whole if part.whole != part.name else None, "sells": part.sells} | keys


def _require_known(section: Section, stocking: Stocking, assortment: Assortment) -> None:
    names = [part.name for part in stocking.parts]
    split = {part.name for part in stocking.parts if part.whole != part.name}
    for entry in section.departments:
        name, key = assortment.spelling(entry.name), f"block.departments[{entry.name!r}]"
        has_revenue = assortment.covered_by(name) or entry.sells or entry.unit_revenue is not None
        if not has_revenue and name not in split:
            remedy = f"{suggest(name, [*names, *assortment.names])} Or say what it `sells`, or give its unit_revenue"
            raise InputError(f"{name!r} is no category or subcategory of the products", place=key, remedy=remedy)
        parts = [part.name for part in stocking.parts if part.whole == name != part.name]
        if parts and (entry.min_length or entry.max_length or isinstance(entry.pinned, Place)):
            cause = f"it stands in {len(parts)} places, each a department with its own length and pin"
            raise InputError(cause, place=key, remedy=f"Give these for {listing(parts)} instead")


def _defaults_used(section: Section, stocking: Stocking, assortment: Assortment) -> list[str]:
    keys = [written(part.name, part.whole, assortment) for part in stocking.parts]
    defaults = (
        ("elasticity", "elasticity", f"an elasticity of {section.elasticity:g}"),
        ("length_range", "min_length", f"lengths within {section.length_range:.0%} of the plan's, rounded outwards"),
        ("impulse_rate", "impulse_rate", f"an impulse rate of {section.impulse_rate}"),
    )
    used = [
        text for own, key, text in defaults if own not in section.model_fields_set and any(key not in k for k in keys)
    ]
    notes = [f"Where the store file is silent, these defaults are assumed: {'; '.join(used)}."] if used else []
    if split := list(dict.fromkeys(part.whole for part in stocking.parts if part.whole != part.name)):
        notes.append(f"A department takes one unbroken run, so these are split into numbered parts: {listing(split)}.")
    return notes
