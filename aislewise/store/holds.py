"""What each slot holds, and reading that from the names that people type."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from aislewise.errors import InputError
from aislewise.names import Names
from aislewise.store.shelves import Shelves

Lot = tuple[str, ...]
"""The subcategories in one slot: one, or several that share it and move together."""
Holds = dict[str, Lot]
"""A layout: the lot in each slot, by the slot's name. Empty slots are left out."""
Hierarchy = Mapping[str, Sequence[str]]


class Reading(NamedTuple):
    holds: Holds
    assumed: list[str]
    """The categories whose subcategories' places had to be assumed."""


def label(lot: Lot) -> str:
    return " + ".join(lot)


def names_in(text: str, known: Names) -> list[str]:
    """The names in one cell. A plus sign divides them, unless it is part of a known name."""
    if known.get(text) is not None:
        return [text]
    for plus in re.finditer(r"\+", text):
        first, rest = text[: plus.start()].strip(), text[plus.end() :].strip()
        if known.get(first) is not None and rest:
            return [first, *names_in(rest, known)]
    return [name.strip() for name in text.split(" + ") if name.strip()] or [text]


def read_holds(
    typed: Mapping[str, str],
    hierarchy: Hierarchy,
    shelves: Shelves,
    place: str,
    sizes: Mapping[str, float] | None = None,
) -> Reading:
    """From the text typed for each slot. ``place`` says where, with ``{}`` for the slot.

    Slots that name only a category go to those of its subcategories that stand nowhere else, in the order and in the
    proportions of ``sizes``, or else evenly in the products' order. If there are too few, the goods share them all.
    """
    category_of = {member: name for name, members in hierarchy.items() for member in members}
    known = Names([*hierarchy, *category_of], "category or subcategory")
    texts = {shelves.index.find(slot, place.format(repr(slot))): text for slot, text in typed.items() if text}
    named = {}
    for slot, text in sorted(texts.items()):
        try:
            named[shelves.names[slot]] = [known.spelt(name, "") for name in names_in(text, known)]
        except InputError as error:
            error.place = place.format(repr(shelves.names[slot]))
            error.remedy += " New goods need a row in the goods sheet."
            raise
    standing = {name for names in named.values() for name in names if name not in hierarchy}

    def is_category(name: str) -> bool:
        """A name of both kinds is the category's, unless others of that category's subcategories are named too."""
        return name in hierarchy and not (name in category_of and standing.intersection(hierarchy[category_of[name]]))

    def unplaced(category: str) -> list[str]:
        return [name for name in hierarchy[category] if name not in standing] or list(hierarchy[category])

    holds: Holds = {}
    whole: dict[str, list[str]] = {}
    for name, names in named.items():
        if len(names) == 1 and is_category(names[0]):
            whole.setdefault(names[0], []).append(name)
        else:
            holds[name] = tuple(dict.fromkeys(m for n in names for m in (unplaced(n) if is_category(n) else [n])))
    assumed = []
    for category, slots in whole.items():
        members = unplaced(category)
        if len(slots) < len(members):
            holds |= dict.fromkeys(slots, tuple(members))
            continue
        assumed += [category] * (len(members) > 1)
        shares = {name: size for name, size in (sizes or {}).items() if name in members}
        shares = shares if len(shares) == len(members) else dict.fromkeys(members, 1.0)
        holds |= spread([((name,), size) for name, size in shares.items()], slots)
    return Reading({name: holds[name] for name in shelves.names if name in holds}, assumed)


def spread(lots: Sequence[tuple[Lot, float]], slots: Sequence[str]) -> Holds:
    """``lots`` in order along ``slots``: one slot each, and the rest to those furthest below their share."""
    wanted = np.array([size for _, size in lots], dtype=np.float64)
    counts = np.ones(len(lots), dtype=np.int64)
    for _ in range(len(slots) - len(lots)):
        counts[(wanted / (counts + 0.5)).argmax()] += 1
    return dict(zip(slots, (lot for (lot, _), n in zip(lots, counts, strict=True) for _ in range(n)), strict=True))


def slots_of(holds: Holds, shelves: Shelves) -> dict[str, list[int]]:
    """The slots of each subcategory that has any, in shelf order."""
    found: dict[str, list[int]] = {}
    for slot, name in enumerate(shelves.names):
        for goods in holds.get(name, ()):
            found.setdefault(goods, []).append(slot)
    return found


def changed_slots(before: Holds, after: Holds) -> list[str]:
    """Those whose goods differ, the emptied ones among them."""
    return [slot for slot in {**before, **after} if set(before.get(slot, ())) != set(after.get(slot, ()))]


def typed_in(placements: Iterable[Mapping[str, Any]]) -> dict[str, str]:
    """The text for each slot, from a result's placements."""
    names: dict[str, list[str]] = {}
    for placement in placements:
        for slot in placement.get("slots") or filter(None, [placement.get("slot")]):
            names.setdefault(str(slot), []).append(str(placement.get("name")))
    return {slot: label(tuple(lot)) for slot, lot in names.items()}
