"""The floor, the exposure heat map and the numbered sub-areas."""

from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from aislewise.arrays import Bools
from aislewise.drawing import Drawing, Shape
from aislewise.drawing.colours import EMPTY, FIXED, GREEN, INK, VERMILION, fills, heat
from aislewise.models.aisles.geometry.site import Site
from aislewise.models.aisles.layout import site_in
from aislewise.models.aisles.problem import AislesProblem
from aislewise.models.geometry import polygons_by_name
from aislewise.models.result import Layout

BANDS = 6
AISLE, UNUSED = EMPTY, "#6f767d"
_LEGEND = [(AISLE, "aisle"), (FIXED, "fixed area"), (GREEN, "entrance")]


def draw_floor(problem: AislesProblem, layout: Layout) -> Drawing:
    site, polygons = site_in(problem, layout), polygons_by_name(layout)
    colours, shapes = fills(polygons), []
    for (name, polygon), exposure in zip(polygons.items(), site.field.mean_over(list(polygons.values())), strict=True):
        detail = f"{name}: {polygon.area:,.0f} sq {problem.unit}, mean exposure {exposure:.2f}"
        shapes.append(Shape(polygon, "departments", name, detail, colours[name], properties={"area": polygon.area}))
    # Where one department lies on both sides of a centre wall, it has no need of it.
    walls = site.centre_walls.difference(shapely.union_all(shapely.buffer(list(polygons.values()), -1e-3)))
    walls = shapely.MultiLineString([wall for wall in shapely.get_parts(walls) if wall.length > 0.01])
    shapes.append(Shape(walls, "centre walls", stroke=INK, width=1.8))
    unused = Shape(site.floor, "unused floor", detail="Unused floor", fill=UNUSED, stroke="none")
    return _framed(site, [unused, *shapes], [(UNUSED, "unused")])


def heat_map(site: Site) -> Drawing:
    """Cells are merged into a few bands, each drawn over the band below it."""
    field = site.field
    shown = field.exposure[field.selling > 0]
    shapes, legend = [], []
    levels = np.linspace(shown.min(), shown.max(), BANDS + 1 if np.ptp(shown) > 0.05 else 2)
    for band, (low, high) in enumerate(pairwise(levels)):
        colour, meaning = heat(0.85 * band / (BANDS - 1)), f"{low:.2f} to {high:.2f}"
        region = _merged(site, field.exposure >= low).intersection(site.floor) if band else site.floor
        region = shapely.MultiPolygon([part for part in shapely.get_parts(region) if part.area > 1e-6])
        shapes.append(Shape(region, "exposure", detail=f"Exposure {meaning}", fill=colour, stroke="none"))
        legend.append((colour, meaning))
    return _framed(site, shapes, legend)


def sub_area_map(site: Site) -> Drawing:
    """With a red line where each one's order starts."""
    shapes, starts = [], []
    for number, sub_area in enumerate(site.sub_areas, 1):
        detail = f"Sub-area {number}: {sub_area.size:,.0f} sq {site.plan.unit}"
        shapes.append(Shape(sub_area.polygon, "sub-areas", f"No. {number}", detail, heat(0.1)))
        starts.append(Shape(shapely.LineString(sub_area.cuts[0, 0]), "starts", stroke=VERMILION, width=3))
    walls = Shape(site.centre_walls, "centre walls", stroke=INK, width=0.5, dashed=True)
    return _framed(site, [*shapes, walls], [(VERMILION, "start of the order")], starts)


def _framed(site: Site, shapes: list[Shape], legend: list[tuple[str, str]], top: list[Shape] | None = None) -> Drawing:
    plan = site.plan
    frame = [Shape(site.walkways, "aisles", fill=AISLE)]
    frame += [Shape(shapely.box(*area.bounds), "fixed areas", area.name, fill=FIXED) for area in plan.fixed_areas]
    frame.append(Shape(shapely.box(0, 0, plan.width, plan.depth), "walls", stroke=INK, width=1.5))
    for entrance in plan.entrances:
        half = np.eye(2)[1 - (plan.wall_of(entrance) or 0) % 2] * entrance.width / 2
        door = shapely.LineString([entrance.at - half, entrance.at + half])
        frame.append(Shape(door, "entrances", detail=f"Entrance {entrance.name}", stroke=GREEN, width=5))
    return Drawing([*shapes, *frame, *(top or [])], legend + _LEGEND, plan.unit)


def _merged(site: Site, chosen: Bools) -> BaseGeometry:
    """The chosen cells as one shape, with its staircases smoothed."""
    xs, ys = site.field.grid.lines
    column, row = np.nonzero(np.diff(chosen, axis=1, prepend=False, append=False))
    runs = shapely.box(xs[column[::2]], ys[row[::2]], xs[column[::2] + 1], ys[row[1::2]])
    return shapely.union_all(runs).simplify(site.plan.cell * 0.75).buffer(0)
