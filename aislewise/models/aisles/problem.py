"""The keys of an aisles problem."""

import math
from typing import ClassVar, Literal, Self

from pydantic import Field, PositiveFloat, model_validator

from aislewise.documents import Strict
from aislewise.errors import InputError, listing, suggest
from aislewise.models.aisles.geometry.plan import Box, CrossAisles, Decay, Entrance, FixedArea, Plan
from aislewise.models.problem import require_distinct
from aislewise.models.rebuild.problem import BaseDepartment, RebuildProblem

Corner = tuple[PositiveFloat, PositiveFloat]
FOOT = {"ft": 1.0, "m": 0.3}
"""Defaults are round numbers of feet, and nearly the same in metres."""
USUAL_CELLS, MOST_CELLS = 40_000, 250_000


class Department(BaseDepartment):
    area: PositiveFloat
    impulse_share: float = Field(0.42, ge=0, le=1)

    def area_shares(self, flex: float) -> tuple[float, float]:
        """Its least and most floor, as shares of ``area``."""
        return (
            self.min_area / self.area if self.min_area else 1 - flex,
            self.max_area / self.area if self.max_area else 1 + flex,
        )


class Current(Strict):
    """Today's floor as a planner types it: the departments of each numbered sub-area, in order."""

    racetrack_corner: Corner | None = None
    sub_areas: dict[str, list[str]]


class AislesProblem(RebuildProblem):
    default_scores: ClassVar[dict[str, float]] = {"A": 1, "E": 0.8, "I": 0.5, "O": 0.2, "U": 0, "X": -1, "XX": -5}

    model: str = "aisles"
    unit: Literal["ft", "m"] = "ft"
    racetrack_width: PositiveFloat
    racetrack_corner: Corner | None = None
    racetrack_far_corner: Corner | None = None
    cross_aisles: CrossAisles = CrossAisles()
    entrances: tuple[Entrance, ...] = Field(min_length=1)
    fixed_areas: tuple[FixedArea, ...] = ()
    aisle_weights: Literal["equal", "width"] = "equal"
    decay: Decay = Decay()
    cell_size: PositiveFloat | None = None
    area_flex: float = Field(0.1, ge=0, lt=1)
    strip_area: PositiveFloat | None = None
    adjacency_weight: float = Field(0.25, ge=0)
    departments: list[Department] = Field(min_length=1)
    current: Current | None = None

    @property
    def plan(self) -> Plan:
        return Plan(
            self.width,
            self.depth,
            self.racetrack_width,
            self.cross_aisles,
            self.entrances,
            self.fixed_areas,
            self.aisle_weights == "width",
            self.decay.function,
            self.decay.distance or 40 * FOOT[self.unit],
            self.decay.retained,
            self.cell_size or max(self.racetrack_width / 4, math.sqrt(self.width * self.depth / USUAL_CELLS)),
            self.unit,
        )

    @property
    def coarsest_strip(self) -> float:
        return self.strip_area or 100 * FOOT[self.unit] ** 2

    @property
    def built_track(self) -> Box | None:
        """The outer edge of the racetrack, where the aisles are given as built."""
        if self.racetrack_corner and self.racetrack_far_corner:
            return *self.racetrack_corner, *self.racetrack_far_corner
        return self.plan.symmetric(self.racetrack_corner) if self.racetrack_corner else None

    @model_validator(mode="after")
    def _departments_make_sense(self) -> Self:
        self.require_current_for_pins(self.current is not None)
        for department in self.departments:
            least, most = (department.area * share for share in department.area_shares(self.area_flex))
            if least > most:
                cause = f"its smallest area, {least:g}, is above its largest, {most:g}"
                raise InputError(cause, place=f"departments[{department.name!r}]", remedy="Set min_area and max_area")
        require_distinct((entrance.name for entrance in self.entrances), "entrance")
        if self.current and not self.current_layout:
            typed = [name for names in self.current.sub_areas.values() for name in names]
            for name in typed:
                if name not in self.names:
                    raise InputError(f"{name!r} is no department", place="current", remedy=suggest(name, self.names))
            if wrong := [name for name in self.names if typed.count(name) != 1]:
                remedy = "List each department under exactly one sub-area"
                raise InputError(f"missing or repeated: {listing(wrong)}", place="current", remedy=remedy)
            if not (self.current.racetrack_corner or self.racetrack_corner):
                remedy = "Add racetrack_corner = [x, y] to it"
                raise InputError("this does not say where the racetrack is today", place="current", remedy=remedy)
        return self

    @model_validator(mode="after")
    def _all_lies_on_the_floor(self) -> Self:
        plan, floor = self.plan, f"the {self.width:g} by {self.depth:g} floor"
        for entrance in self.entrances:
            if plan.wall_of(entrance) is None:
                remedy = f"`at` is its middle: x is 0 or {self.width:g}, or y is 0 or {self.depth:g}"
                place = f"entrances[{entrance.name!r}]"
                raise InputError(f"this door is not wholly in a wall of {floor}", place=place, remedy=remedy)
        if len({entrance.traffic is None for entrance in self.entrances}) > 1:
            raise InputError("only some doors have `traffic`", place="entrances", remedy="Give it for all or for none")
        for area in self.fixed_areas:
            if min(area.bounds) < 0 or area.bounds[2] > self.width or area.bounds[3] > self.depth:
                remedy = "Write its bounds as [left, front, right, back]"
                raise InputError(f"this lies partly off {floor}", place=f"fixed_areas[{area.name!r}]", remedy=remedy)
        if self.racetrack_far_corner and not self.racetrack_corner:
            raise InputError("this needs racetrack_corner too", place="racetrack_far_corner", remedy="Add it")
        if not 100 <= self.width * self.depth / plan.cell**2 <= MOST_CELLS:
            remedy = f"Choose a size that gives 100 to {MOST_CELLS:,} cells"
            raise InputError(f"cells of {plan.cell:g} do not suit {floor}", place="cell_size", remedy=remedy)
        return self
