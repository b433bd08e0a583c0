"""A block problem: bays, departments, and what stands where now."""

from functools import cached_property
from itertools import product
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from aislewise.arrays import Bools
from aislewise.documents import Strict
from aislewise.errors import InputError, suggest
from aislewise.models.block.contents import Contents, lots_of
from aislewise.models.problem import placed, require_distinct
from aislewise.models.rel import RelProblem, indexed
from aislewise.models.result import Layout
from aislewise.store.description import Store
from aislewise.store.floor import Floor
from aislewise.store.holds import Holds

LONGEST_BAY = 20_000
Length = Annotated[int, Field(ge=1, le=LONGEST_BAY)]
Elasticity = Annotated[float, Field(gt=0, le=1)]
ImpulseRate = Annotated[int, Field(ge=1, le=5)]
Rows = dict[str, list[tuple[str, Length]]]
"""Each bay's departments in shelf order, with their lengths."""


class Place(BaseModel):
    """An unbroken run of shelf modules, which count from 0."""

    model_config = ConfigDict(frozen=True, coerce_numbers_to_str=True)

    bay: str
    start: int = Field(ge=0)
    length: Length

    @property
    def end(self) -> int:
        return self.start + self.length

    def shared(self, other: "Place") -> int:
        """How many modules are in both."""
        return max(0, min(self.end, other.end) - max(self.start, other.start)) if self.bay == other.bay else 0


Places = dict[str, Place]


class Contact(Strict):
    """Module ``start + i`` of a bay is next to module ``at + i`` of ``bay``, or to ``at - i`` if ``reversed``."""

    bay: str
    start: int = Field(ge=0)
    at: int = Field(ge=0)
    length: Length = 1
    reversed: bool = False

    def modules(self) -> list[tuple[int, int]]:
        return [(self.start + i, self.at - i if self.reversed else self.at + i) for i in range(self.length)]


class Bay(Strict):
    """A row of shelf modules."""

    name: str
    length: Length
    type: str = ""
    neighbours: list[str] = Field(default_factory=list)
    """Bays that run alongside from the same end."""
    contacts: list[Contact] = Field(default_factory=list)
    slots: list[str] = Field(default_factory=list)
    """The floor's slot for each module."""


class Spending(Strict):
    """What the simulation is calibrated to: sales on the fitting days."""

    visit_share: float = Field(ge=0, le=1)
    per_shopper: float = Field(ge=0)
    standard_error: float = Field(0, ge=0)


class Department(Strict):
    """Goods that take one unbroken run of modules, with what they earn there."""

    name: str
    min_length: Length
    max_length: Length
    unit_revenue: float = Field(ge=0, le=1e15)
    elasticity: Elasticity = 1
    impulse_rate: ImpulseRate = 3
    bays: list[str] = Field(default_factory=list)
    """Names or types of the bays that it may stand in. Empty means any."""
    pinned: Place | bool = False
    """``true`` pins it where it stands now."""
    part_of: str | None = None
    sells: dict[str, Annotated[float, Field(ge=0, le=1)]] = Field(default_factory=dict)
    """Its share of each subcategory's sales."""
    spending: Spending | None = None

    @model_validator(mode="after")
    def _range_is_in_order(self) -> Self:
        if self.min_length > self.max_length:
            raise ValueError(f"min_length {self.min_length} is above max_length {self.max_length}. Correct one")
        return self

    def modules_earning(self, length: int) -> float:
        """Revenue over unit revenue: ``s_min + (s - s_min) ** elasticity``, and ``s`` below the minimum."""
        return min(length, self.min_length) + float(max(0, length - self.min_length) ** self.elasticity)

    def may_use(self, bay: Bay) -> bool:
        return not self.bays or bay.name in self.bays or bay.type in self.bays


class BlockProblem(RelProblem):
    """A problem file's keys. docs/models/block.md describes each."""

    model: Literal["block"] = "block"
    bays: list[Bay] = Field(min_length=1)
    departments: list[Department] = Field(min_length=1)
    current: Rows | None = None
    min_adjacency: float | None = Field(None, ge=0, le=1)
    """Recommends the point of the front that earns most with at least this adjacency, instead of the knee."""
    shoppers: int = Field(10_000, ge=100, le=10_000_000)
    spending: Spending | None = None
    """Of all the departments together."""
    floor: Floor | None = None
    """Where the bays' slots are."""
    store: Store | None = None
    """The description of the store that the problem was derived from, less its floor. Its rules bind every layout."""
    notes: list[str] = Field(default_factory=list)
    """Shown in the report, with the assumptions."""

    @cached_property
    def names(self) -> list[str]:
        return [department.name for department in self.departments]

    @cached_property
    def bay(self) -> dict[str, Bay]:
        return {bay.name: bay for bay in self.bays}

    @cached_property
    def is_on_floor(self) -> bool:
        return self.floor is not None and all(bay.slots for bay in self.bays)

    def slots_of(self, place: Place) -> list[str]:
        return self.bay[place.bay].slots[place.start : place.end]

    @cached_property
    def contents(self) -> Contents | None:
        """The departments' goods, if the problem has a ``store``."""
        return self.contents_in(self.store.changed(floor=self.floor), self.now) if self.store else None

    def contents_in(self, store: Store, places: Places) -> Contents:
        """The goods that ``store`` has on these places. A department with none has the unplaced goods that it sells."""
        unplaced = {
            d.name: lots_of([name for name in d.sells if name in store.by_name and name not in store.now], d.min_length)
            for d in self.departments
            if d.name not in places
        }
        return Contents(store, {name: self.slots_of(place) for name, place in places.items()}, unplaced)

    def holds(self, places: Places) -> Holds:
        """What a layout puts in each slot of the problem's ``store``."""
        assert self.contents is not None
        return self.contents.holds({name: self.slots_of(place) for name, place in places.items()})

    @cached_property
    def open_places(self) -> dict[tuple[str, str], Bools]:
        """By department and bay, starts by lengths: where the store's rules let it stand. Empty with no ``store``."""
        found = {}
        for d, bay in product(self.departments, self.bays if self.contents else ()):
            assert self.contents is not None
            places = self.contents.open_places(d.name, bay.slots, min(d.max_length, max(b.length for b in self.bays)))
            places[:, : d.min_length] = False
            found[d.name, bay.name] = places
        return found

    @cached_property
    def contacts(self) -> list[tuple[str, Contact]]:
        """Every contact with the bay that it starts from, those of neighbouring bays included."""
        alongside = [
            (bay.name, Contact(bay=other, start=0, at=0, length=min(bay.length, self.bay[other].length)))
            for bay in self.bays
            for other in bay.neighbours
        ]
        return alongside + [(bay.name, contact) for bay in self.bays for contact in bay.contacts]

    @cached_property
    def now(self) -> Places:
        """The current layout, which may break rules and lack new departments. Empty if none is given."""
        if self.current_layout:
            listed = {str(placement.get("name")) for placement in self.current_layout.placements}
            return placed(self.current_layout, [name for name in self.names if name in listed], Place)
        return places_of(self.current or {})

    @cached_property
    def pins(self) -> Places:
        return {
            d.name: d.pinned if isinstance(d.pinned, Place) else self.now[d.name] for d in self.departments if d.pinned
        }

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        require_distinct((bay.name for bay in self.bays), "bay")
        require_distinct(self.names, "department")
        indexed(self.rel, self.names)
        for bay in self.bays:
            self._check_bay(bay)
        self._check_slots()
        if self.store and not self.is_on_floor:
            raise ValueError("`store` needs a [floor], and `slots` for every bay. Give them, or remove it")
        self._check_current()
        for department in self.departments:
            self._check_rules(department)
        return self

    def require_on_shelves(self, name: str, place: Place, key: str, error: type[InputError] = InputError) -> None:
        if place.bay not in self.bay:
            raise error(f"there is no bay {place.bay!r}", place=key, remedy=suggest(place.bay, self.bay))
        if place.end > (length := self.bay[place.bay].length):
            cause = f"{name!r} ends at module {place.end} of bay {place.bay!r}, which has {length}"
            raise error(cause, place=key, remedy="Shorten or move something in that bay")

    def _check_bay(self, bay: Bay) -> None:
        key = f"bays[{bay.name!r}]"
        for other in (*bay.neighbours, *(contact.bay for contact in bay.contacts)):
            if other not in self.bay:
                raise InputError(f"there is no bay {other!r}", place=key, remedy=suggest(other, self.bay))
        for contact in bay.contacts:
            if any(i >= bay.length or not 0 <= j < self.bay[contact.bay].length for i, j in contact.modules()):
                cause = f"its contact with {contact.bay!r} runs past the end of a bay"
                raise InputError(cause, place=key, remedy="Count modules from 0")
        if bay.slots and len(bay.slots) != bay.length:
            cause = f"it has {bay.length} modules and {len(bay.slots)} slots"
            raise InputError(cause, place=key, remedy="Name one slot for each module")

    def _check_slots(self) -> None:
        known = {slot.name for slot in self.floor.slots} if self.floor else None
        taken: set[str] = set()
        for bay in self.bays:
            key = f"bays[{bay.name!r}].slots"
            for slot in bay.slots:
                if known is not None and slot not in known:
                    raise InputError(f"the floor has no slot {slot!r}", place=key, remedy=suggest(slot, sorted(known)))
                if slot in taken:
                    raise InputError(f"slot {slot!r} is named twice", place=key, remedy="Give it to one module")
                taken.add(slot)

    def _check_current(self) -> None:
        key = "current_layout" if self.current_layout else "current"
        for name, place in self.now.items():
            if name not in self.names:
                raise InputError(f"{name!r} is no department", place=key, remedy=suggest(name, self.names))
            self.require_on_shelves(name, place, key)

    def _check_rules(self, department: Department) -> None:
        name, key = department.name, f"departments[{department.name!r}]"
        known = [*self.bay, *(bay.type for bay in self.bays if bay.type)]
        for limit in department.bays:
            if limit not in known:
                raise InputError(f"there is no bay or type of bay {limit!r}", place=key, remedy=suggest(limit, known))
        if department.pinned is True and name not in self.now:
            remedy = 'Add it to `current`, or write pinned = { bay = "...", start = 0, length = ... }'
            raise InputError("it is pinned where it stands, but it has no current place", place=key, remedy=remedy)
        if isinstance(department.pinned, Place):
            self.require_on_shelves(name, department.pinned, key)


def places_of(rows: Rows) -> Places:
    places: Places = {}
    for bay, row in rows.items():
        start = 0
        for name, length in row:
            if name in places:
                remedy = "A department takes one unbroken run: give each run a department of its own"
                raise InputError(f"{name!r} stands in two places", place="current", remedy=remedy)
            places[name] = Place(bay=bay, start=start, length=length)
            start += length
    return places


def stretches_of(bays: list[Bay], pins: Places) -> list[Place]:
    """What the pinned departments leave of the bays."""
    stretches = []
    for bay in bays:
        reached = 0
        for start, end in (*sorted((p.start, p.end) for p in pins.values() if p.bay == bay.name), (bay.length, 0)):
            if start > reached:
                stretches.append(Place(bay=bay.name, start=reached, length=start - reached))
            reached = end
    return stretches


def fits(problem: BlockProblem, department: Department, stretch: Place) -> bool:
    """Whether the department can stand somewhere in the stretch."""
    if problem.contents:
        starts, lengths = problem.open_places[department.name, stretch.bay][stretch.start : stretch.end].nonzero()
        if not (starts + lengths <= stretch.length).any():
            return False
    return department.min_length <= stretch.length and department.may_use(problem.bay[stretch.bay])


def as_layout(problem: BlockProblem, places: Places) -> Layout:
    """Unscored, with the placements in shelf order."""
    rank = {name: i for i, name in enumerate(problem.bay)}
    ordered = sorted(places.items(), key=lambda item: (rank[item[1].bay], item[1].start))
    return Layout(placements=[{"name": name, **place.model_dump()} for name, place in ordered])


def places_in(layout: Layout) -> Places:
    """Whatever a layout places, with no rule enforced."""
    return placed(layout, (str(placement.get("name")) for placement in layout.placements), Place)
