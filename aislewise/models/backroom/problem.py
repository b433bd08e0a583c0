"""A backroom's problem file."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from aislewise.documents import Strict
from aislewise.errors import InputError, listing, suggest
from aislewise.models.backroom.geometry.room import Bounds, Room, Xy, room_of
from aislewise.models.problem import Problem, require_distinct
from aislewise.store.floor.fixtures import METRES, Unit

UNITS_PER_TRIP = 100.0
_ROUND_METRE = {"cm": 100, "mm": 1000, "ft": 3, "in": 36}
"""What a metre in a default becomes in the other units."""


def _ordered(bounds: Bounds) -> Bounds:
    if bounds[0] >= bounds[2] or bounds[1] >= bounds[3]:
        raise ValueError("this is no rectangle. Write [left, front, right, back], the smaller x and y first")
    return bounds


Rectangle = Annotated[Bounds, AfterValidator(_ordered)]


class Door(Strict):
    """A door to the sales floor, with its middle ``at`` a point of a wall."""

    name: str
    at: Xy
    width: float = Field(default=2, gt=0)
    max_trips: float | None = Field(default=None, ge=0)


class Obstacle(Strict):
    """A pillar, a stairwell, or the missing corner of a room that is not convex."""

    name: str = ""
    bounds: Rectangle


class Department(Strict):
    """A room to be placed. In a store file, ``trips`` and ``sales_floor`` follow from what it ``serves``."""

    name: str
    area: float = Field(gt=0)
    kind: Literal["storage", "ambient", "chilled", "frozen", "preparation", "technical"] = "storage"
    trips: float | None = Field(default=None, ge=0)
    sales_floor: Xy | None = None
    serves: list[str] | None = Field(default=None, min_length=1)
    units_per_trip: float | None = Field(default=None, gt=0)
    current: Rectangle | None = None
    current_door: str | None = None

    @property
    def makes_trips(self) -> bool:
        return self.kind != "technical"

    @property
    def daily_trips(self) -> float:
        return (self.trips or 0.0) if self.makes_trips else 0.0


class BackroomProblem(Problem):
    """Rectangular departments along the walls of a convex room (Pires et al., 2021)."""

    model: str = "backroom"
    unit: Unit = "m"
    room: list[Xy] = Field(min_length=3)
    origin: Xy = (0, 0)
    """Where the room's point (0, 0) lies on the plan of the sales floor."""
    grid: float = Field(default=1, gt=0)
    max_aspect: float = Field(default=4, ge=1)
    area_slack: float = Field(default=0.25, ge=0)
    aisle_width: float = Field(default=2, gt=0)
    max_wall_step: float = Field(default=3, ge=0)
    min_free_area: float = Field(default=0, ge=0)
    frozen_weight: float = Field(default=1, ge=0)
    units_per_trip: float = Field(default=UNITS_PER_TRIP, gt=0)
    scenarios: bool | None = None
    """Whether to solve the four scenarios. By default, only where there is a current layout."""
    doors: list[Door] = Field(min_length=1)
    obstacles: list[Obstacle] = Field(default_factory=list)
    departments: list[Department] = Field(min_length=1)

    @property
    def names(self) -> list[str]:
        return [department.name for department in self.departments]

    @property
    def metres(self) -> float:
        """The length of the unit."""
        return METRES[self.unit]

    @property
    def plan(self) -> Room:
        return room_of(tuple(self.room), tuple(obstacle.bounds for obstacle in self.obstacles))

    def door(self, name: str | None) -> Door:
        return next(door for door in self.doors if door.name == name)

    @model_validator(mode="before")
    @classmethod
    def _defaults_follow_the_unit(cls, data: Any) -> Any:
        if not isinstance(data, dict) or (step := _ROUND_METRE.get(str(data.get("unit")))) is None:
            return data
        lengths = {key: cls.model_fields[key].default * step for key in ("aisle_width", "max_wall_step")}
        if isinstance(doors := data.get("doors"), list):
            data = data | {"doors": [{"width": 2 * step} | d if isinstance(d, dict) else d for d in doors]}
        return lengths | {"grid": 1 if data["unit"] == "ft" else step} | data

    @model_validator(mode="after")
    def _check_room(self) -> Self:
        require_distinct((door.name for door in self.doors), "door")
        plan = self.plan
        for door in self.doors:
            # A point on a sloped wall cannot be typed exactly.
            if (away := plan.nearest_wall(door.at).distance(door.at)) > door.width / 20:
                cause = f"the door is {away:.3g} away from the nearest wall"
                raise InputError(cause, place=f"doors[{door.name!r}].at", remedy="Give a point on a wall of the room")
        for position, shape in enumerate(plan.obstacles, 1):
            if shape.area == 0:
                remedy = "Give its bounds in the room's coordinates"
                raise InputError("this lies outside the room", place=f"obstacles[{position}]", remedy=remedy)
        return self

    @model_validator(mode="after")
    def _check_departments(self) -> Self:
        require_distinct(self.names, "department")
        doors = [door.name for door in self.doors]
        for department in self.departments:
            place = f"departments[{department.name!r}]"
            for key in ("trips", "sales_floor"):
                if department.makes_trips and getattr(department, key) is None:
                    remedy = 'Add it, or write kind = "technical" if nobody restocks from here'
                    raise InputError("this key is missing", place=f"{place}.{key}", remedy=remedy)
            if (door := department.current_door) is not None and door not in doors:
                cause = f"there is no door {door!r}"
                raise InputError(cause, place=f"{place}.current_door", remedy=suggest(door, doors))
        missing = [department.name for department in self.departments if department.current is None]
        if 0 < len(missing) < len(self.departments) and self.current_layout is None:
            remedy = "Give every department its `current` rectangle, or none"
            raise InputError(f"no current place for {listing(missing)}", place="departments", remedy=remedy)
        return self
