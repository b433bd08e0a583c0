"""The backroom to scale, alone or with the sales floor and the routes between them."""

from dataclasses import replace

from shapely import LineString, Point, box, transform

from aislewise.drawing import Drawing, Shape
from aislewise.drawing.colours import BLUE, FIXED, FLOOR, GREEN, INK, ORANGE, PURPLE, SKY, VERMILION
from aislewise.models.backroom.geometry.room import Xy
from aislewise.models.backroom.geometry.spots import Spot
from aislewise.models.backroom.objective import door_loads, trip_lengths
from aislewise.models.backroom.problem import BackroomProblem, Department
from aislewise.store.floor.fixtures import METRES

_KINDS = {
    "storage": "#f3e8b0",
    "ambient": "#f3e8b0",
    "chilled": "#c4ebff",
    "frozen": "#92bbe4",
    "preparation": "#f5b8a3",
    "technical": "#e4e4e0",
}
_DOORS = (VERMILION, GREEN, PURPLE, BLUE, ORANGE, SKY)
_CLUTTER = ("traffic", "exposure", "changed")
"""The layers of the sales floor that would be taken for routes."""


def room_drawing(problem: BackroomProblem, spots: list[Spot]) -> Drawing:
    room, loads = problem.plan, door_loads(problem, spots)
    shapes = [Shape(room.outline, "room", fill=FLOOR, stroke=INK, width=1.5)]
    shapes += [
        Shape(shape, "obstacles", obstacle.name, fill=FIXED, dashed=True)
        for obstacle, shape in zip(problem.obstacles, room.obstacles, strict=True)
    ]
    shapes += [_department(department, spot) for department, spot in zip(problem.departments, spots, strict=True)]
    for door, colour in zip(problem.doors, _door_colours(problem).values(), strict=True):
        detail = f"Door {door.name}: {loads[door.name]:,.1f} trips a day"
        shapes.append(Shape(room.opening(door.at, door.width), "doors", detail=detail, stroke=colour, width=5))
    kinds = {_KINDS[department.kind]: department.kind for department in problem.departments}
    doors = [(colour, f"door {name}") for name, colour in _door_colours(problem).items()]
    return Drawing(shapes, [*kinds.items(), *doors], problem.unit)


def routes_drawing(problem: BackroomProblem, spots: list[Spot], sales_floor: Drawing | None) -> Drawing:
    """In the room's coordinates. A route's line is the thicker for more trips."""
    room, colours = room_drawing(problem, spots), _door_colours(problem)
    scale = METRES.get(sales_floor.unit, problem.metres) / problem.metres if sales_floor else 1.0
    floor = [
        _faded(s, problem.origin, scale) for s in (sales_floor.shapes if sales_floor else []) if s.layer not in _CLUTTER
    ]
    most, routes = max(department.daily_trips for department in problem.departments), []
    for department, spot, length in zip(problem.departments, spots, trip_lengths(problem, spots), strict=True):
        if spot.door is None or department.sales_floor is None or not department.daily_trips:
            continue
        line = LineString([spot.centre, problem.door(spot.door).at, department.sales_floor])
        trips = f"{department.daily_trips:,.1f} trips a day of {length:,.1f} {problem.unit}"
        detail = f"{department.name}: {trips}, by door {spot.door}"
        colour, width = colours[spot.door], 1 + 4 * department.daily_trips / most
        routes.append(Shape(line, "routes", detail=detail, stroke=colour, width=width, opacity=0.55))
        label = "" if sales_floor else department.name
        routes.append(Shape(Point(department.sales_floor), "routes", label, detail, fill=colour, stroke=colour))
    return Drawing(
        [*floor, *room.shapes, *routes], room.legend, problem.unit, label_size=10 if sales_floor else room.label_size
    )


def _faded(shape: Shape, origin: Xy, scale: float) -> Shape:
    """A shape of the sales floor, in the room's coordinates."""
    geometry, shown_as = (
        part and transform(part, lambda xy: xy * scale - origin) for part in (shape.geometry, shape.shown_as)
    )
    return replace(shape, geometry=geometry, shown_as=shown_as, opacity=shape.opacity * 0.5)


def _door_colours(problem: BackroomProblem) -> dict[str, str]:
    return {door.name: _DOORS[d % len(_DOORS)] for d, door in enumerate(problem.doors)}


def _department(department: Department, spot: Spot) -> Shape:
    x0, y0, x1, y1 = spot.bounds
    detail = f"{department.name}: {department.kind}, {x1 - x0:g} by {y1 - y0:g}"
    detail += "" if spot.door is None else f", {department.daily_trips:,.1f} trips a day by door {spot.door}"
    properties = {"kind": department.kind, "wall": spot.wall, "door": spot.door}
    return Shape(
        box(*spot.bounds), "departments", department.name, detail, _KINDS[department.kind], properties=properties
    )
