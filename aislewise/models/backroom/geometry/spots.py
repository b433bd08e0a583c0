"""A layout as one spot for each department, and the layout that a planner types."""

from typing import NamedTuple

from pydantic import BaseModel, ConfigDict
from shapely import LineString, box

from aislewise.errors import InputError, InvalidLayout, suggest
from aislewise.models.backroom.geometry.room import Bounds, Xy, centre, rectilinear
from aislewise.models.backroom.problem import BackroomProblem, Department
from aislewise.models.geometry import TOUCH, GeoJsonPolygon, as_geojson
from aislewise.models.problem import placed
from aislewise.models.result import Layout


class Spot(NamedTuple):
    bounds: Bounds
    wall: int
    door: str | None

    @property
    def centre(self) -> Xy:
        return centre(self.bounds)

    def stands_as(self, other: "Spot") -> bool:
        return all(abs(a - b) < TOUCH for a, b in zip(self.bounds, other.bounds, strict=True))


class _Placement(BaseModel):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    geometry: GeoJsonPolygon
    wall: int
    door: str | None = None


def spots_of(problem: BackroomProblem, layout: Layout) -> list[Spot]:
    """In the order of the problem's departments. No rule is checked but what it takes to measure the layout."""
    doors, walls, spots = [door.name for door in problem.doors], len(problem.plan.walls), []
    for department, found in zip(problem.departments, placed(layout, problem.names, _Placement).values(), strict=True):
        name = department.name
        if found.geometry.envelope.area - found.geometry.area >= TOUCH:
            raise InvalidLayout(f"{name!r} is not a rectangle", remedy="Give it four sides, along x and y")
        if not 0 <= found.wall < walls:
            raise InvalidLayout(f"{name!r} is on wall {found.wall}", remedy=f"Choose a wall from 0 to {walls - 1}")
        if department.makes_trips and found.door not in doors:
            cause = f"{name!r} has no door" if found.door is None else f"{name!r} uses an unknown door {found.door!r}"
            raise InvalidLayout(cause, remedy=suggest(found.door or "", doors))
        spots.append(Spot(found.geometry.bounds, found.wall, found.door if department.makes_trips else None))
    return spots


def layout_of(problem: BackroomProblem, spots: list[Spot]) -> Layout:
    placements = [
        {"name": name, "wall": spot.wall}
        | ({} if spot.door is None else {"door": spot.door})
        | {"geometry": as_geojson(box(*(round(edge, 9) + 0.0 for edge in spot.bounds)))}
        for name, spot in zip(problem.names, spots, strict=True)
    ]
    return Layout(placements=placements)


def trip_length(department: Department, start: Xy, door: Xy) -> float:
    """One way, from ``start`` through a door to the department's goods on the sales floor."""
    return rectilinear(start, door) + rectilinear(door, department.sales_floor or door)


def current_spots(problem: BackroomProblem) -> list[Spot] | None:
    """``current_layout`` if there is one, else the departments' ``current`` rectangles."""
    if problem.current_layout:
        try:
            return spots_of(problem, problem.current_layout)
        except InvalidLayout as error:
            remedy = "Correct that layout, or remove this key"
            raise InputError(error.cause, place="current_layout", remedy=remedy) from None
    typed = [(department, department.current) for department in problem.departments if department.current]
    walls = _walls_of(problem, [bounds for _, bounds in typed])
    return [Spot(b, wall, _door_of(problem, d, b)) for (d, b), wall in zip(typed, walls, strict=True)] or None


def _door_of(problem: BackroomProblem, department: Department, bounds: Bounds) -> str | None:
    if not department.makes_trips:
        return None
    shortest = min(problem.doors, key=lambda door: trip_length(department, centre(bounds), door.at))
    return department.current_door or shortest.name


def _walls_of(problem: BackroomProblem, rectangles: list[Bounds]) -> list[int]:
    """A rectangle in a corner goes to the wall that it leaves the most level, and one on no wall to the nearest."""
    walls = problem.plan.walls
    options = [
        [i for i, wall in enumerate(walls) if wall.holds(bounds)]
        or [min(range(len(walls)), key=lambda i: LineString([walls[i].start, walls[i].end]).distance(box(*bounds)))]
        for bounds in rectangles
    ]
    chosen: dict[int, int] = {}

    def step(k: int, i: int) -> float:
        depths = [walls[i].depth(rectangles[j]) for j, wall in (chosen | {k: i}).items() if wall == i]
        return max(depths) - min(depths) if walls[i].is_straight else 0

    for k in sorted(range(len(rectangles)), key=lambda k: len(options[k])):
        chosen[k] = min((step(k, i), i) for i in options[k])[1]
    return [chosen[k] for k in range(len(rectangles))]
