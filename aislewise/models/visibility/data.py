"""A problem with its names looked up: the goods, their flows and where they stand."""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict

from aislewise.arrays import Bools, Floats, Ints
from aislewise.documents import validate
from aislewise.errors import InputError, InvalidLayout, suggest
from aislewise.matrix import ENTRANCE, EXIT, Matrix
from aislewise.models.result import Layout
from aislewise.models.visibility.problem import VisibilityProblem
from aislewise.names import Names
from aislewise.shoppers.walks import walks_of
from aislewise.store.holds import Holds
from aislewise.store.shelves import Shelves

Spots = list[list[int]]
"""The slots of each subcategory. In a current layout, one may have none. Goods that share a slot each list it."""


class Placement(BaseModel):
    """One row of a layout, as it may have been edited."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    name: str
    slot: str | None = None
    slots: list[str] | None = None

    @classmethod
    def read(cls, row: dict[str, Any]) -> "Placement":
        return validate(cls, row, within=f"placements[{row.get('name', '')!r}]")

    @property
    def disagrees(self) -> bool:
        return self.slot is not None and bool(self.slots) and self.slot != (self.slots or [""])[0]

    def on(self, shelves: Shelves, size: int) -> list[int]:
        """``slots``; or, where they are left out or ``slot`` was changed without them, a stretch from ``slot``."""
        place = f"placements[{self.name!r}]"
        if self.slots and not self.disagrees:
            return sorted({shelves.index.find(name, place) for name in self.slots})
        if self.slot is None:
            raise InvalidLayout("no slot is given", place=place, remedy="Add slot")
        first = shelves.index.find(self.slot, place)
        return list(range(first, min(first + size, shelves.run[first, 1])))


@dataclass(frozen=True, eq=False)
class ProblemData:
    """A problem as arrays. Matrices over slots are in shelf order, with the entrance and the exit last."""

    problem: VisibilityProblem
    shelves: Shelves
    names: list[str]
    """Of the subcategories, category by category."""
    parent: Ints
    size: Ints

    @classmethod
    def of(cls, problem: VisibilityProblem) -> "ProblemData":
        categories = problem.categories
        return cls(
            problem,
            problem.shelves,
            [name for category in categories for name in category.members],
            np.array([i for i, category in enumerate(categories) for _ in category.members]),
            np.array([size for category in categories for size in category.needs]),
        )

    @cached_property
    def categories(self) -> list[str]:
        return [category.name for category in self.problem.categories]

    @cached_property
    def flow(self) -> Floats:
        """Transitions between subcategories, then the entrance and the exit."""
        return self.problem.transitions.over([*self.names, ENTRANCE, EXIT])

    @cached_property
    def exposure(self) -> Floats:
        if self.problem.exposure:
            return self.over(self.problem.exposure)
        assert self.problem.floor is not None
        return self.over(walks_of(self.problem.floor).exposure)

    @cached_property
    def distance(self) -> Floats | None:
        floor = self.problem.floor
        matrix = self.problem.distance or (walks_of(floor).distance if floor else None)
        return None if matrix is None else self.over(matrix)

    def over(self, matrix: Matrix) -> Floats:
        return matrix.over([*self.shelves.names, ENTRANCE, EXIT])

    def in_floor_order(self, values: Floats) -> Floats:
        """Values by slot, or a matrix over slots and doors, as the floor numbers them."""
        order = np.argsort(self.shelves.floor_index)
        if values.ndim == 1:
            return values[order]
        order = np.r_[order, len(order), len(order) + 1]
        return np.asarray(values[np.ix_(order, order)])

    @cached_property
    def hierarchy(self) -> dict[str, list[str]]:
        return {category.name: category.members for category in self.problem.categories}

    @cached_property
    def baskets(self) -> float:
        return float(self.flow[-2].sum()) or 1.0

    @cached_property
    def impulse(self) -> Floats | None:
        """The value of passing one slot of each subcategory. A subcategory's own entry wins over its category's."""
        if not self.problem.impulse:
            return None
        entries = [(self.goods(name, "impulse"), value) for name, value in self.problem.impulse.items()]
        values = np.ones(len(self.names))
        for goods, value in sorted(entries, key=lambda entry: -entry[0].sum()):
            values[goods] = value
        return values

    @cached_property
    def current(self) -> Spots | None:
        if self.problem.current_layout:
            return self.spots(self.problem.current_layout)
        spots: Spots = []
        for category in self.problem.categories:
            slots = (
                self.shelves.index.find(s, f"categories[{category.name!r}].current") for s in category.current or []
            )
            spots += [sorted(islice(slots, size)) for size in category.needs]
        self._require_single_use(spots, "current")
        return spots if any(spots) else None

    @cached_property
    def _goods(self) -> Names:
        return Names([*self.names, *self.categories], "category or subcategory")

    def goods(self, name: str, place: str) -> Bools:
        """The subcategories that a name stands for. A category wins over a subcategory of the same name."""
        index = self._goods.find(name, place)
        return np.asarray((np.arange(len(self.names)) == index) | (self.parent == index - len(self.names)))

    def members(self, category: int) -> list[int]:
        return [int(member) for member in np.flatnonzero(self.parent == category)]

    def slots_of(self, spots: Spots, category: int) -> list[int]:
        return sorted({slot for member in self.members(category) for slot in spots[member]})

    def lots(self, spots: Spots) -> list[tuple[int, ...]]:
        """The subcategories on each slot."""
        lots: list[tuple[int, ...]] = [()] * len(self.shelves)
        for subcategory, slots in enumerate(spots):
            for slot in slots:
                lots[slot] += (subcategory,)
        return lots

    def holds(self, spots: Spots) -> Holds:
        pairs = zip(self.shelves.names, self.lots(spots), strict=True)
        return {slot: tuple(self.names[member] for member in lot) for slot, lot in pairs if lot}

    @cached_property
    def current_lots(self) -> list[tuple[int, ...]]:
        return self.lots(self.current or [])

    def changed(self, spots: Spots) -> list[int]:
        """The slots whose goods differ from the current layout's, emptied ones too."""
        return [slot for slot, lot in enumerate(self.lots(spots)) if self.current and lot != self.current_lots[slot]]

    def spots(self, layout: Layout) -> Spots:
        """Reads a layout, which may leave goods out or break rules."""
        known = Names(self.names, "subcategory")
        spots: Spots = [[] for _ in self.names]
        for row in layout.placements:
            placement = Placement.read(row)
            if (index := known.get(name := placement.name)) is None:
                raise InvalidLayout(
                    f"{name!r} is not in the problem", place="placements", remedy=suggest(name, self.names)
                )
            if spots[index]:
                raise InvalidLayout(f"{name!r} is placed twice", place="placements", remedy="Remove one")
            try:
                spots[index] = placement.on(self.shelves, self.size[index])
            except InputError as error:
                raise InvalidLayout(error.cause, place=error.place, remedy=error.remedy) from None
        self._require_single_use(spots, "placements")
        return spots

    def placements(self, spots: Spots) -> list[dict[str, Any]]:
        slot_names = self.shelves.names
        return [
            {"name": name, "slot": slot_names[slots[0]], "slots": [slot_names[s] for s in slots], "category": category}
            for name, slots, category in zip(self.names, spots, (self.categories[p] for p in self.parent), strict=True)
            if slots
        ]

    def _require_single_use(self, spots: Spots, place: str) -> None:
        """Only goods that share a slot in the store's description may share one."""
        store = self.problem.description
        shared = set(map(frozenset, store.holds.values())) if store else set()
        for slot, lot in self.holds(spots).items():
            if len(lot) > 1 and frozenset(lot) not in shared:
                cause = f"{lot[0]!r} and {lot[1]!r} share slot {slot!r}"
                raise InvalidLayout(cause, place=place, remedy="Give each slot to one subcategory")
