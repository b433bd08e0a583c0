"""A racetrack problem file. docs/models/racetrack.md describes every key."""

from typing import Annotated, Any, Literal, Self, get_args

import numpy as np
from pydantic import BeforeValidator, Field, PositiveFloat, model_validator
from shapely import Polygon

from aislewise.arrays import Floats
from aislewise.documents import Strict
from aislewise.errors import InputError, Refusal, listing, suggest
from aislewise.models.geometry import TOUCH, polygons_by_name
from aislewise.models.rebuild.problem import BaseDepartment, RebuildProblem


def _lowered(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


Side = Literal["front", "right", "back", "left"]
Bay = Literal["outer", "upper", "lower"]
SIDES: tuple[Side, ...] = get_args(Side)
"""Anticlockwise from the entrance."""
BAYS: tuple[Bay, ...] = get_args(Bay)
TypedSide = Annotated[Side, BeforeValidator(_lowered)]
Objective = Literal["product", "revenue", "adjacency", "front"]


class Department(BaseDepartment):
    """It earns ``unit_revenue * area ** elasticity / (1 + max(0, zone - impulse_rank))``."""

    area: PositiveFloat | None = None
    current_area: PositiveFloat | None = None
    elasticity: float = Field(1.0, ge=0, le=1)
    impulse_rank: int = Field(3, ge=1)
    side: TypedSide | None = None
    bay: Annotated[Bay | Literal["island"], BeforeValidator(_lowered)] | None = None

    @model_validator(mode="after")
    def _has_a_size_and_a_place(self) -> Self:
        if self.area and (self.min_area or self.max_area):
            raise ValueError("area fixes the size, and min_area and max_area let it vary. Keep one or the other")
        if not (self.area or self.min_area or self.current_area):
            raise ValueError("this department has no size. Give it area, min_area or current_area")
        if (self.bay, self.side) in (("upper", "front"), ("lower", "back")):
            raise ValueError(f"the {self.bay} bay does not reach the {self.side} side. Remove side or bay")
        return self

    def area_range(self, flex: float) -> tuple[float, float]:
        if self.area:
            return self.area, self.area
        now = self.current_area
        return self.min_area or (now or 0) * (1 - flex), self.max_area or (now * (1 + flex) if now else np.inf)

    def may_stand_in(self, bay: Bay) -> bool:
        return self.bay in (None, bay) or (self.bay == "island" and bay != "outer")

    def zone_share(self, zone: int) -> float:
        """The part of its revenue that it keeps in a traffic zone."""
        return 1 / (1 + max(0, zone - self.impulse_rank))


class Aisle(Strict):
    min_width: PositiveFloat
    max_width: PositiveFloat
    min_area: float = Field(0.0, ge=0)
    unit_revenue: float = Field(0.0, ge=0)
    elasticity: float = Field(1.0, ge=0, le=1)

    @model_validator(mode="after")
    def _widths_are_in_order(self) -> Self:
        if self.min_width > self.max_width:
            raise ValueError("min_width is above max_width. Lower it")
        return self


class TrafficRank(Strict):
    """1 is the busiest."""

    front: int = Field(1, ge=1)
    right: int = Field(2, ge=1)
    back: int = Field(3, ge=1)
    left: int = Field(2, ge=1)


class Current(Strict):
    """The current layout as a planner types it: each bay's departments in the order in which the bay fills."""

    outer: list[str] = Field(min_length=2)
    upper: list[str] = Field(min_length=1)
    lower: list[str] = Field(min_length=1)
    proportions: PositiveFloat | None = None
    centre: tuple[float, float] | None = None


class RacetrackRange(Strict):
    """For the MIP: the least and the greatest coordinate of each outer edge of the racetrack."""

    front: tuple[float, float] | None = None
    right: tuple[float, float] | None = None
    back: tuple[float, float] | None = None
    left: tuple[float, float] | None = None


class RacetrackProblem(RebuildProblem):
    model: Literal["racetrack"] = "racetrack"
    unit: str = "m"
    departments: list[Department]
    aisle: Aisle | None = None
    max_shape: float = Field(1.25, ge=1)
    min_contact: float = Field(TOUCH, ge=TOUCH)
    area_flex: float = Field(0.25, ge=0, lt=1)
    centred: bool = False
    traffic_rank: TrafficRank = TrafficRank()
    second_entrance: TypedSide | None = None
    objective: Annotated[Objective, BeforeValidator(_lowered)] | None = None
    min_adjacency: float | None = Field(None, ge=0, le=1)
    method: Annotated[Literal["tabu", "mip"], BeforeValidator(_lowered)] = "tabu"
    racetrack_range: RacetrackRange | None = None
    current: Current | None = None

    @property
    def floor_area(self) -> float:
        return self.width * self.depth

    @property
    def goal(self) -> Objective:
        return self.objective or ("revenue" if self.method == "mip" else "product")

    @property
    def ranks(self) -> dict[Side, int]:
        """A second entrance makes its side rank 1, and the two sides next to it no worse than 2."""
        ranks = {side: int(getattr(self.traffic_rank, side)) for side in SIDES}
        if self.second_entrance:
            door = SIDES.index(self.second_entrance)
            for steps in (-1, 0, 1):
                side = SIDES[(door + steps) % 4]
                ranks[side] = min(ranks[side], 1 + abs(steps))
        return ranks

    @property
    def clearance(self) -> float:
        """How far a contact stays from ``min_contact``, so that no rounding decides whether it counts."""
        return float(1e-3 * np.sqrt(self.floor_area))

    def pinned_areas(self) -> list[float]:
        """The current area of each pinned department."""
        if self.pinned and self.current_layout:
            polygons = polygons_by_name(self.current_layout)
            return [polygons.get(self.names[i], Polygon()).area for i in self.pinned]
        return [d.current_area or d.area or 0 for d in self.departments if d.pinned]

    def area_limits(self) -> tuple[Floats, Floats]:
        """The least and the most floor for each department and, last, for the aisle."""
        aisle = (self.aisle.min_area, np.inf) if self.aisle else (0.0, 0.0)
        least, most = np.array([*(d.area_range(self.area_flex) for d in self.departments), aisle]).T
        least[self.pinned] = most[self.pinned] = self.pinned_areas()
        return least.copy(), np.minimum(most, np.maximum(least, self.floor_area))

    def revenue_curves(self) -> tuple[Floats, Floats]:
        """The unit revenue and the elasticity of each department and, last, of the aisle."""
        aisle = (self.aisle.unit_revenue, self.aisle.elasticity) if self.aisle else (0.0, 1.0)
        unit_revenue, elasticity = np.array([*((d.unit_revenue, d.elasticity) for d in self.departments), aisle]).T
        return unit_revenue.copy(), elasticity.copy()

    def value(self, revenue: float, adjacency: float) -> float:
        """The objective. Layouts on a front carry the product."""
        return {"revenue": revenue, "adjacency": adjacency}.get(self.goal, revenue * adjacency)

    @model_validator(mode="after")
    def _departments_make_sense(self) -> Self:
        fewest = 1 if self.method == "mip" else 4
        if len(self.departments) < fewest:
            cause = f"a racetrack needs at least {fewest} departments, and there are {len(self.departments)}"
            raise InputError(cause, place="departments", remedy="Add some, or split one")
        for department in self.departments:
            least, most = department.area_range(self.area_flex)
            if least > most:
                cause = f"its smallest area, {least:g}, is above its largest, {most:g}"
                raise InputError(cause, place=f"departments[{department.name!r}]", remedy="Set min_area and max_area")
        return self

    @model_validator(mode="after")
    def _keys_go_together(self) -> Self:
        if self.method == "mip" and self.goal != "revenue":
            raise InputError("the MIP maximises revenue alone", place="objective", remedy="Remove this key")
        if self.racetrack_range and self.method != "mip":
            raise InputError("only the MIP reads this", place="racetrack_range", remedy='Add method = "mip"')
        if self.min_adjacency is not None and self.goal != "front":
            cause = "this chooses a layout on the front"
            raise InputError(cause, place="min_adjacency", remedy='Add objective = "front", or remove it')
        if self.method == "mip" and (self.pinned or self.apart or self.together):
            rules = [f"the pin of {self.names[i]!r}" for i in self.pinned]
            rules += [f"{a!r} and {b!r} {key}" for key in ("apart", "together") for a, b in getattr(self, key)]
            raise Refusal(f"the MIP cannot keep {rules[0]}", place="method", remedy="Remove this key")
        self.require_current_for_pins(self.current is not None)
        if self.second_entrance == "front":
            cause = "the first entrance is on the front wall"
            raise InputError(cause, place="second_entrance", remedy="Choose from 'right', 'back', 'left'")
        return self

    @model_validator(mode="after")
    def _current_names_each_department_once(self) -> Self:
        if self.current is None or self.current_layout:
            return self
        typed = [*self.current.outer, *self.current.upper, *self.current.lower]
        for name in typed:
            if name not in self.names:
                raise InputError(f"{name!r} is no department", place="current", remedy=suggest(name, self.names))
            if typed.count(name) > 1:
                raise InputError(f"{name!r} is listed twice", place="current", remedy="Remove one")
        if missing := [name for name in self.names if name not in typed]:
            raise InputError(f"no bay holds {listing(missing)}", place="current", remedy="Add each to its bay")
        if unsized := [d.name for d in self.departments if not (d.current_area or d.area)]:
            cause = f"the current layout needs the size of {listing(unsized)}"
            raise InputError(cause, place="departments", remedy="Give each a current_area")
        aisle = self.floor_area - sum(d.current_area or d.area or 0 for d in self.departments)
        if aisle <= 0 if self.aisle else abs(aisle) > TOUCH:
            cause = f"the current areas add up to {self.floor_area - aisle:,.8g}, on a floor of {self.floor_area:,.8g}"
            remedy = "Leave room for the aisle" if self.aisle else "With no aisle, they must fill it exactly"
            raise InputError(cause, place="departments", remedy=remedy)
        return self
