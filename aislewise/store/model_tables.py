"""The rules and places that a store file gives in its models' tables. They bind every model.

Only those keys are read here. Each model checks the rest of its own table.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from aislewise.documents import Document, validate
from aislewise.errors import InputError, listing
from aislewise.names import Names, folded
from aislewise.store.goods import FIXTURE_TYPES
from aislewise.store.holds import Hierarchy
from aislewise.store.shelves import Shelves

REBUILDS = ("racetrack", "aisles")
"""The models whose tables can pin a department, or keep two apart or together."""


class _Keys(BaseModel):
    model_config = ConfigDict(coerce_numbers_to_str=True)


class _Category(_Keys):
    name: str
    subcategories: list[str] = Field(default_factory=list)
    sizes: list[int] | None = None
    fixtures: list[str] | None = None
    current: list[str] | None = None
    pinned: bool = False
    within: list[str] | None = None


class _Visibility(_Keys):
    categories: list[_Category] = Field(default_factory=list)
    together: list[tuple[str, str]] = Field(default_factory=list)


class _Department(_Keys):
    name: str
    min_length: int | None = None
    max_length: int | None = None
    bays: list[str] | None = None
    pinned: Any = None
    sells: list[str] | dict[str, float] | None = None


class _Block(_Keys):
    departments: list[_Department] = Field(default_factory=list)


class _RebuildTable(_Block):
    apart: list[tuple[str, str]] = Field(default_factory=list)
    together: list[tuple[str, str]] = Field(default_factory=list)


@dataclass
class TableRules:
    """What the tables say, by subcategory unless stated."""

    hierarchy: dict[str, list[str]]
    """The products' hierarchy under the planner's own categories."""
    fixtures: list[tuple[str, list[str], str]] = field(default_factory=list)
    """Each with its types and the table that gives them."""
    within: dict[str, set[str]] = field(default_factory=dict)
    pinned: dict[str, str] = field(default_factory=dict)
    """Each with the table that pins it."""
    sizes: dict[str, int] = field(default_factory=dict)
    staying: list[str] = field(default_factory=list)
    """Categories that keep their slots, though their subcategories may change places."""
    current: dict[str, str] = field(default_factory=dict)
    """By slot: the category or subcategory in it. It overrides the floor's ``holds`` for that category."""
    together: list[tuple[str, str]] = field(default_factory=list)
    apart: list[tuple[str, str]] = field(default_factory=list)
    lengths: dict[str, tuple[int | None, int | None]] = field(default_factory=dict)
    """By category."""
    departments: list[str] = field(default_factory=list)
    """The names in ``[block]``, which a floor's ``holds`` may use."""

    @classmethod
    def read(cls, tables: Mapping[str, Document], hierarchy: Hierarchy, shelves: Shelves | None) -> "TableRules":
        """``tables`` are those of the models that stand goods on the store's floor, and those in `REBUILDS`."""
        visibility = validate(_Visibility, tables.get("visibility", {}), within="visibility")
        rules = cls({name: list(members) for name, members in hierarchy.items()}, together=visibility.together)
        if shelves is not None:
            for category in rules._regroup(visibility.categories):
                rules._read_category(category, shelves)
            for department in validate(_Block, tables.get("block", {}), within="block").departments:
                rules._read_department(department, shelves, tables["block"].get("bays"))
        for name in (name for name in REBUILDS if name in tables):
            rules._read_rebuild(validate(_RebuildTable, tables[name], within=name), name)
        return rules

    def confine(self, members: list[str], slots: set[str]) -> None:
        for member in members:
            self.within[member] = self.within.get(member, slots) & slots

    def _regroup(self, categories: list[_Category]) -> list[_Category]:
        """Moves subcategories to the categories that list them. Returns those with the products' spelling."""
        names = Names(self.hierarchy, "category")
        known = Names([*(m for members in self.hierarchy.values() for m in members), *self.hierarchy], "subcategory")
        written: dict[str, _Category] = {}
        for category in categories:
            place = f"visibility.categories[{category.name!r}]"
            index = names.get(category.name) if category.subcategories else names.find(category.name, place)
            name = category.name if index is None else names.names[index]
            own = [known.spelt(member, f"{place}.subcategories") for member in category.subcategories]
            if name in written:
                raise InputError(f"{name!r} is listed twice", place=place, remedy="Keep one entry")
            written[name] = category.model_copy(update={"name": name, "subcategories": own})
        claimed = {member for category in written.values() for member in category.subcategories}
        members = {name: [member for member in own if member not in claimed] for name, own in self.hierarchy.items()}
        members |= {name: category.subcategories for name, category in written.items() if category.subcategories}
        self.hierarchy = {name: own for name, own in members.items() if own}
        return [category for name, category in written.items() if name in self.hierarchy]

    def _read_category(self, category: _Category, shelves: Shelves) -> None:
        members, place = self.hierarchy[category.name], f"visibility.categories[{category.name!r}]"
        if category.sizes is not None and len(category.sizes) != len(members):
            cause = f"there are {len(category.sizes)} sizes for the {len(members)} subcategories {listing(members)}"
            raise InputError(cause, place=f"{place}.sizes", remedy="Give one size each")
        self.sizes |= zip(members, category.sizes or [], strict=False)
        if category.fixtures:
            types = Names(dict.fromkeys([*FIXTURE_TYPES, *shelves.types]), "fixture type")
            allowed = [types.spelt(kind, f"{place}.fixtures") for kind in category.fixtures]
            self.fixtures += [(member, allowed, "[visibility]") for member in members]
        if category.within:
            self.confine(members, {shelves.index.spelt(slot, f"{place}.within") for slot in category.within})
        self.staying += [category.name] * category.pinned
        slots = [shelves.index.spelt(slot, f"{place}.current") for slot in category.current or []]
        if taken := [slot for i, slot in enumerate(slots) if slot in self.current or slot in slots[:i]]:
            raise InputError(f"slot {taken[0]!r} is listed twice", place=f"{place}.current", remedy="Keep one")
        sizes = category.sizes or [1] * len(members)
        if len(slots) == sum(sizes):
            left = iter(slots)
            self.current |= {s: member for member, size in zip(members, sizes, strict=True) for s in islice(left, size)}
        elif slots and category.sizes:
            cause = f"{category.name!r} needs {sum(sizes)} slots, and current lists {len(slots)}"
            raise InputError(cause, place=f"{place}.current", remedy="List the slots of each subcategory in turn")
        else:
            self.current |= dict.fromkeys(slots, category.name)

    def _read_rebuild(self, table: _RebuildTable, model: str) -> None:
        """A department that is no category or subcategory, such as the tills, concerns only its own model."""
        known = self._members()
        for department in table.departments:
            if department.pinned is True:
                self.pinned |= dict.fromkeys(known.get(folded(department.name), []), f"[{model}]")
        for ours, written in ((self.apart, table.apart), (self.together, table.together)):
            ours += [(a, b) for a, b in written if folded(a) in known and folded(b) in known]

    def _members(self) -> dict[str, list[str]]:
        """The subcategories that each folded name stands for."""
        known = {folded(m): [m] for members in self.hierarchy.values() for m in members}
        return known | {folded(name): members for name, members in self.hierarchy.items()}

    def _read_department(self, department: _Department, shelves: Shelves, bays: Any) -> None:
        self.departments.append(department.name)
        known = self._members()
        members = [m for name in department.sells or [department.name] for m in known.get(folded(name), [])]
        if department.pinned is True:
            self.pinned |= dict.fromkeys(members, "[block]")
        if department.bays and all(folded(bay) in (*FIXTURE_TYPES, *shelves.types) for bay in department.bays):
            self.fixtures += [(member, list(map(folded, department.bays)), "[block]") for member in members]
        elif department.bays and not bays and (slots := _slots_of_bays(department.bays, shelves)):
            self.confine(members, slots)
        category = next((name for name, own in self.hierarchy.items() if own == members), None)
        if category and not bays and (department.min_length or department.max_length):
            self.lengths[category] = (department.min_length, department.max_length)


def _slots_of_bays(bays: list[str], shelves: Shelves) -> set[str]:
    """A bay is named by a type, by a fixture, or by the first and last fixture of a run."""
    found = {slot for slot, kind in zip(shelves.names, shelves.types, strict=True) if kind in map(folded, bays)}
    for run in shelves.runs.values():
        fixtures = [shelves.names[slot].rpartition("-")[0] for slot in run]
        for ends in (bay.split(" to ") for bay in bays):
            if set(ends) <= set(fixtures):
                inside = [slot for slot, fixture in zip(run, fixtures, strict=True) if fixture in ends]
                found.update(shelves.names[inside[0] : inside[-1] + 1])
    return found
