"""The link to the sales floor: each department's trips and destination, from what it serves."""

from dataclasses import dataclass

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from aislewise.arrays import Floats
from aislewise.demand import Demand
from aislewise.documents import Document, validate
from aislewise.errors import InputError, listing, suggest
from aislewise.models.backroom.from_floor import beside_floor, kind_for
from aislewise.models.backroom.geometry.room import Xy
from aislewise.models.backroom.problem import UNITS_PER_TRIP, Department
from aislewise.models.store_data import SalesFloor, StoreData
from aislewise.names import folded
from aislewise.store.floor.fixtures import METRES


class _Section(BaseModel):
    """The keys of a store's section that the link reads. The problem checks the others."""

    model_config = ConfigDict(allow_inf_nan=False)

    origin: Xy = (0, 0)
    units_per_trip: float = Field(default=UNITS_PER_TRIP, gt=0)
    departments: list[Department]


@dataclass(frozen=True)
class Supply:
    """A store's section, with its departments matched to the store's subcategories."""

    section: _Section
    subcategories: tuple[str, ...]
    serves: Floats
    """By department and subcategory: 1 if it restocks that. Empty for one that the planner has filled in."""

    @classmethod
    def of(cls, section: Document, demand: Demand) -> "Supply":
        written, baskets = validate(_Section, section, within="backroom"), demand.baskets
        groups = {name: [name] for name in baskets.subcategories} | baskets.hierarchy
        known = {folded(name): members for name, members in groups.items()} | groups
        serves = np.zeros((len(written.departments), len(baskets.subcategories)))
        for row, department in zip(serves, written.departments, strict=True):
            if not department.makes_trips or None not in (department.trips, department.sales_floor):
                continue
            for name in department.serves or [department.name]:
                if (members := known.get(name) or known.get(folded(name))) is None:
                    remedy = f"{suggest(name, groups)} List what it holds in `serves`, or write trips and sales_floor"
                    cause = f"{name!r} is no category or subcategory of the products"
                    raise InputError(cause, place=_place(department), remedy=remedy)
                row[np.isin(baskets.subcategories, members)] = 1
        return cls(written, baskets.subcategories, serves)

    def units(self, demand: Demand) -> Floats:
        """A day, by subcategory. Returns make no trips."""
        return np.maximum(0.0, demand.units_per_day(self.subcategories))

    def trips(self, demand: Demand) -> Floats:
        trips = [
            units / (d.units_per_trip or self.section.units_per_trip) if d.trips is None else d.trips
            for d, units in zip(self.section.departments, self.serves @ self.units(demand), strict=True)
        ]
        return np.array(trips, np.float64)


def derive(section: Document, data: StoreData) -> Document:
    section = beside_floor(section, data)
    supply, metres = Supply.of(section, data.demand), METRES[section["unit"]]
    scale = METRES.get(data.sales_floor.drawing.unit, metres) / metres if data.sales_floor else 1.0
    trips, units, departments = supply.trips(data.demand), supply.units(data.demand), []
    for k, department in enumerate(supply.section.departments):
        derived: Document = {"kind": kind_for(department, data.store)}
        if department.makes_trips:
            derived["trips"] = round(float(trips[k]), 3)
        if department.makes_trips and department.sales_floor is None:
            x, y = _destination(department, supply.serves[k], units, data) * scale - supply.section.origin
            derived["sales_floor"] = (round(float(x), 2), round(float(y), 2))
        departments.append(derived | department.model_dump(exclude_unset=True, exclude_none=True))
    return section | {"departments": departments}


def _destination(department: Department, serves: Floats, units: Floats, data: StoreData) -> Floats:
    """The units-weighted mean position of what a department serves, on the sales floor's plan."""
    if data.sales_floor is None:
        cause = "the store has no sales-floor layout to say where this department's goods stand"
        remedy = "Add a sales-floor model to `models`, or write sales_floor = [x, y]"
        raise InputError(cause, place=_place(department), remedy=remedy)
    served = np.flatnonzero(serves)
    found = {s: at for s in served if (at := _position(int(s), data, data.sales_floor))}
    if not found:
        cause = f"the sales floor has no place for {listing(department.serves or [department.name])}"
        raise InputError(cause, place=_place(department), remedy="Place it there, or write sales_floor = [x, y]")
    weights = units[list(found)]
    return np.asarray(np.average(list(found.values()), axis=0, weights=weights if weights.any() else None))


def _position(subcategory: int, data: StoreData, floor: SalesFloor) -> Xy | None:
    """Of the subcategory where the floor places subcategories, else of its category."""
    baskets = data.demand.baskets
    name, category = baskets.subcategories[subcategory], baskets.categories[baskets.parent[subcategory]]
    # A name that is also another category's means that category.
    own = None if name != category and name in baskets.categories else floor.positions.get(name)
    return own or floor.positions.get(category)


def _place(department: Department) -> str:
    return f"backroom.departments[{department.name!r}]"
