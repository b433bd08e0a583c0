"""The fixed floor and how exposure spreads over it. All of it is hashable, so work on it can be remembered."""

from dataclasses import dataclass
from typing import Literal, Self

from pydantic import Field, PositiveFloat, model_validator

from aislewise.documents import Strict

Box = tuple[float, float, float, float]
"""Left, front, right, back."""
Function = Literal["linear", "exponential_slow", "exponential_fast", "steps", "piecewise", "polynomial", "robust"]


class Entrance(Strict):
    name: str
    at: tuple[float, float]
    """The middle of the door, on a wall."""
    width: PositiveFloat
    traffic: PositiveFloat | None = None
    """Shoppers counted at this door, over any period that is the same for all doors."""


class FixedArea(Strict):
    name: str
    bounds: Box

    @model_validator(mode="after")
    def _has_area(self) -> Self:
        left, front, right, back = self.bounds
        if left >= right or front >= back:
            raise ValueError("these bounds hold no floor. Write them as [left, front, right, back]")
        return self


class CrossAisles(Strict):
    """The widths of the aisles across the island. They are evenly spaced, unless their centre lines are given."""

    front_to_back: tuple[PositiveFloat, ...] = ()
    left_to_right: tuple[PositiveFloat, ...] = ()
    front_to_back_at: tuple[float, ...] = ()
    left_to_right_at: tuple[float, ...] = ()

    @model_validator(mode="after")
    def _one_line_for_each(self) -> Self:
        for key in ("front_to_back", "left_to_right"):
            widths, lines = getattr(self, key), getattr(self, f"{key}_at")
            if lines and len(lines) != len(widths):
                raise ValueError(
                    f"{key} has {len(widths)} aisles and {key}_at has {len(lines)}. Give one line for each"
                )
        return self


class Decay(Strict):
    function: Function = "robust"
    distance: PositiveFloat | None = None
    retained: float = Field(0.3, ge=0, le=1)


@dataclass(frozen=True)
class Plan:
    width: float
    depth: float
    racetrack_width: float
    cross_aisles: CrossAisles
    entrances: tuple[Entrance, ...]
    fixed_areas: tuple[FixedArea, ...]
    weighted_by_width: bool
    function: str
    distance: float
    retained: float
    cell: float
    unit: str

    def symmetric(self, corner: tuple[float, float]) -> Box:
        """The outer edge of the racetrack that has this front left corner and lies in the middle of the floor."""
        return corner[0], corner[1], self.width - corner[0], self.depth - corner[1]

    def wall_of(self, entrance: Entrance) -> int | None:
        """The position in a `Box` of the wall that the whole door is in."""
        at, size = entrance.at, (self.width, self.depth)
        for wall, line in enumerate((0, 0, *size)):
            along = 1 - wall % 2
            if abs(at[wall % 2] - line) < 1e-6 and abs(at[along] - size[along] / 2) <= (
                (size[along] - entrance.width) / 2 + 1e-6
            ):
                return wall
        return None
