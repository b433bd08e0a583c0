"""A racetrack layout to scale."""

from collections.abc import Iterator

import shapely

from aislewise.drawing import Drawing, Shape
from aislewise.drawing.colours import BLUE, EMPTY, FLOOR, GREEN, INK, VERMILION, fills, heat
from aislewise.models.racetrack.geometry import Geometry, edges
from aislewise.models.racetrack.problem import SIDES
from aislewise.models.racetrack.tiling import Box
from aislewise.models.rel import indexed

_MARKS = {"A": GREEN, "E": GREEN, "I": EMPTY, "X": VERMILION, "XX": VERMILION}
_MEANINGS = {GREEN: "A or E pair adjacent", EMPTY: "I pair adjacent", VERMILION: "X or XX pair adjacent"}


def draw(geometry: Geometry) -> Drawing:
    """The departments, the racetrack by traffic zone, and a dot where each rated pair meets."""
    colours, marks = fills(geometry.problem.names), list(_meetings(geometry))
    departments = [_department(geometry, i, name, colours[name]) for i, name in enumerate(geometry.problem.names)]
    key = [(colour, meaning) for colour, meaning in _MEANINGS.items() if any(m.fill == colour for m in marks)]
    return _on_the_floor(geometry, departments, marks, key)


def draw_zones(geometry: Geometry) -> Drawing:
    """Each department in the colour of its zone, with the share of its revenue that it keeps there."""
    departments = []
    for i, (name, share) in enumerate(zip(geometry.problem.names, geometry.zone_shares, strict=True)):
        label = name if share == 1 else f"{name} ({share:.0%})"
        departments.append(_department(geometry, i, label, _zone_colour(geometry, geometry.zones[i])))
    return _on_the_floor(geometry, departments, [], [])


def _on_the_floor(
    geometry: Geometry, departments: list[Shape], marks: list[Shape], key: list[tuple[str, str]]
) -> Drawing:
    problem = geometry.problem
    walls = Box(0, 0, problem.width, problem.depth)
    entrances = [
        Shape(wall.centroid, "entrances", "Entrance", fill=BLUE, stroke=EMPTY)
        for side, wall in zip(SIDES, edges(walls), strict=True)
        if side in ("front", problem.second_entrance)
    ]
    floor = Shape(walls.polygon, "walls", fill=FLOOR, stroke=INK, width=2)
    ranks = sorted(set(problem.ranks.values()))
    zones = [(_zone_colour(geometry, rank), f"zone {rank}" + " (busiest)" * (rank == ranks[0])) for rank in ranks]
    return Drawing([floor, *departments, *_racetrack(geometry), *marks, *entrances], zones + key, problem.unit)


def _department(geometry: Geometry, i: int, label: str, fill: str) -> Shape:
    name, area, zone = geometry.problem.names[i], float(geometry.areas[i]), geometry.zones[i]
    properties = {"name": name, "bay": geometry.bays[i], "zone": zone, "area": round(area, 3)}
    detail = f"{name}: area {area:,.1f}, zone {zone}, shape {geometry.shapes[i]:.2f}"
    return Shape(geometry.polygons[i], "departments", label, detail, fill, properties=properties)


def _racetrack(geometry: Geometry) -> Iterator[Shape]:
    for side, outer, inner in zip(SIDES, edges(geometry.track), edges(geometry.island), strict=True):
        rank = geometry.problem.ranks[side]
        colour, detail = _zone_colour(geometry, rank), f"The racetrack's {side} side: zone {rank}"
        if geometry.problem.aisle:
            leg = shapely.Polygon([*outer.coords, *inner.coords[::-1]])
            yield Shape(leg, "racetrack", "", detail, colour, INK, width=1.2, properties={"zone": rank})
        else:
            yield Shape(outer, "racetrack", stroke=INK, width=8)
            yield Shape(outer, "racetrack", "", detail, stroke=colour, width=6, properties={"zone": rank})


def _zone_colour(geometry: Geometry, rank: int) -> str:
    ranks = sorted(set(geometry.problem.ranks.values()))
    busy = 1 - ranks.index(rank) / max(len(ranks) - 1, 1)
    return heat(0.05 + 0.5 * busy)


def _meetings(geometry: Geometry) -> Iterator[Shape]:
    for i, j, rating in indexed(geometry.problem.rel, geometry.problem.names):
        if geometry.adjacent[i, j] and rating.rating in _MARKS:
            pair = geometry.polygons[i], geometry.polygons[j]
            reach = pair[0].distance(pair[1]) / 2 + geometry.problem.clearance
            border = shapely.intersection(*shapely.buffer(pair, reach, join_style="mitre"))
            # Off the middle of the border, where it would run into the labels.
            left, front, right, back = border.bounds
            spot = shapely.Point(0.7 * left + 0.3 * right, 0.85 * front + 0.15 * back)
            between = shapely.shortest_line(border, spot).interpolate(0)
            detail = f"{rating.a} and {rating.b}: {rating.rating}"
            yield Shape(between, "adjacencies", "", detail, _MARKS[rating.rating], INK)
