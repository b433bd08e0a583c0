"""What a store file says about its goods: their categories, and where they stand."""

from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from aislewise.errors import InputError, listing
from aislewise.models.visibility.data import Placement
from aislewise.models.visibility.problem import Category, Choices, require_matching_lengths
from aislewise.models.visibility.shelves import Shelves
from aislewise.names import Names

Held = dict[str, list[int]]
"""The slots of each subcategory that has any."""


@dataclass
class Goods:
    """The products' hierarchy under the planner's own categories, with every name spelt as the products spell it."""

    members: dict[str, list[str]]
    written: dict[str, Category]
    notes: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    """The categories whose subcategories' places had to be assumed."""

    @classmethod
    def of(cls, hierarchy: dict[str, list[str]], categories: list[Category], known: Names) -> "Goods":
        """``known`` are the subcategories that the planner may list."""
        names, written = Names(hierarchy, "category"), dict[str, Category]()
        for category in categories:
            place = f"categories[{category.name!r}]"
            index = names.get(category.name) if category.subcategories else names.find(category.name, place)
            name = category.name if index is None else names.names[index]
            own = [known.names[known.find(member, f"{place}.subcategories")] for member in category.subcategories]
            if name in written:
                raise InputError(f"{name!r} is listed twice", place=place, remedy="Keep one entry")
            written[name] = category.model_copy(update={"name": name, "subcategories": own})
        claimed = {member for category in written.values() for member in category.subcategories}
        members = {name: [member for member in own if member not in claimed] for name, own in hierarchy.items()}
        members |= {name: category.subcategories for name, category in written.items() if category.subcategories}
        return cls({name: own for name, own in members.items() if own}, written)

    def described(self, shelves: Shelves) -> Held:
        """From each category's ``current``, and for the other categories and slots from the floor's ``holds``."""
        held: Held = {}
        for name, category in self.written.items():
            if category.current and name in self.members:
                place, whole = (
                    f"categories[{name!r}].current",
                    category.model_copy(update={"subcategories": self.members[name]}),
                )
                slots = [shelves.index.find(slot, place) for slot in category.current]
                if category.sizes is None and len(slots) != len(whole.members):
                    held |= self._shared_out(name, slots, held)
                    continue
                try:
                    require_matching_lengths(whole)
                except ValueError as error:
                    raise InputError(str(error), place=place) from None
                left = iter(slots)
                held |= {
                    member: list(islice(left, size)) for member, size in zip(whole.members, whole.needs, strict=True)
                }
        return held | self._from_holds(shelves, {slot for slots in held.values() for slot in slots})

    def adopted(self, choices: Choices, shelves: Shelves) -> Held:
        """From ``current_layout``. Goods that have since left the products leave their slots empty."""
        assert choices.current_layout is not None
        known = {*self.members, *(member for own in self.members.values() for member in own)}
        placements = [Placement.read(row) for row in choices.current_layout.placements]
        if gone := [placement.name for placement in placements if placement.name not in known]:
            self.notes.append(f"The adopted layout places {listing(gone)}, which the products no longer list.")
        sizes = {name: size for category in self.members for name, size in self.sizes(category).items()}
        return {p.name: p.on(shelves, sizes.get(p.name, 1)) for p in placements if p.name in known}

    def sizes(self, category: str) -> dict[str, int]:
        """Those that the planner wrote."""
        sizes, members = self.written[category].sizes if category in self.written else None, self.members[category]
        if sizes is not None and len(sizes) != len(members):
            cause = f"there are {len(sizes)} sizes for the {len(members)} subcategories {listing(members)}"
            raise InputError(cause, place=f"categories[{category!r}].sizes", remedy="Give one size each")
        return dict(zip(members, sizes or [], strict=False))

    def _from_holds(self, shelves: Shelves, taken: set[int]) -> Held:
        if shelves.floor is None:
            return {}
        category_of = {member: name for name, own in self.members.items() for member in own}
        known = Names([*self.members, *category_of], "category or subcategory")
        named: dict[str, list[int]] = {}
        for slot, index in enumerate(shelves.floor_index):
            if (holds := shelves.floor.slots[index].holds) and slot not in taken:
                name = known.names[known.find(holds, f"floor, slot {shelves.names[slot]!r}")]
                category = self.written.get(category_of.get(name, name))
                if not (category and category.current):
                    named.setdefault(name, []).append(slot)
        # A name of both kinds is the category's, unless others of that category's subcategories are named too.
        held = {name: slots for name, slots in named.items() if name not in self.members}
        for name in (name for name in named if name in self.members):
            is_subcategory = name in category_of and any(other in held for other in self.members[category_of[name]])
            held |= {name: named[name]} if is_subcategory else self._shared_out(name, named[name], held)
        return held

    def _shared_out(self, category: str, slots: list[int], held: Held) -> Held:
        """Slots known only by their category go to its unplaced subcategories, or to one that stands for them all."""
        members = [member for member in self.members[category] if member not in held]
        if not members or len(slots) < len(members):
            return {category: slots}
        if len(members) > 1:
            self.assumed.append(category)
        sizes = [self.sizes(category).get(member, 0) for member in members]
        parts = (
            np.split(np.array(slots), np.cumsum(sizes)[:-1])
            if sum(sizes) == len(slots)
            else np.array_split(slots, len(members))
        )
        return {member: part.tolist() for member, part in zip(members, parts, strict=True)}
