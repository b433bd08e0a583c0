"""The rules and the objective, from a layout's polygons alone."""

import math
from typing import Any

import numpy as np
import shapely

from aislewise.errors import InvalidLayout
from aislewise.models.aisles.allocation import Allocation
from aislewise.models.aisles.current import pinned_polygons
from aislewise.models.aisles.geometry.network import crossings
from aislewise.models.aisles.geometry.site import Site, keeping
from aislewise.models.aisles.layout import aisles_in, homes_of, layout_of, polygons_in, site_in
from aislewise.models.aisles.problem import AislesProblem
from aislewise.models.aisles.terms import Terms
from aislewise.models.geometry import TOUCH, require_inside_and_apart
from aislewise.models.rebuild.problem import is_same_place, moved_pin
from aislewise.models.result import Layout


def score(problem: AislesProblem, layout: Layout) -> Layout:
    """Revenue by each polygon's own exposure, plus the reward of each pair that adjoins or faces across an aisle."""
    site, polygons, terms = site_in(problem, layout), polygons_in(problem, layout), Terms.of(problem)
    _check_aisles(problem, site, aisles_in(layout))
    kept = pinned_polygons(problem)
    for i, polygon in zip(problem.pinned, kept, strict=True):
        if not is_same_place(polygon, polygons[i]):
            raise moved_pin(problem.names[i])
    _check_departments(problem, site, polygons)
    for fault in problem.pair_faults(site.neighbours(polygons, terms.rules)):
        raise fault
    areas, revenues, homes = shapely.area(polygons), terms.revenues(site, polygons), homes_of(site, polygons)
    exposures, adjacency = site.field.mean_over(polygons), terms.adjacency(site.closeness(polygons, polygons))
    plain = layout_of(site, problem.names, polygons)
    metrics = plain.metrics | {
        "revenue": float(revenues.sum()),
        "adjacency": adjacency,
        "total_exposure": site.field.total,
        "unused_area": max(0.0, round(float(site.floor.area - areas.sum()), 3)),
    }
    cut = keeping(site, kept)
    if math.isfinite(allocation_objective := Allocation.of(terms, cut).value(homes_of(cut, polygons))):
        metrics["allocation_objective"] = allocation_objective
    placements = [
        {
            "name": placement["name"],
            "sub_area": int(homes[i]) + 1,
            "area": round(float(areas[i]), 3),
            "exposure": round(float(exposures[i]), 4),
            "geometry": placement["geometry"],
        }
        for i, placement in enumerate(plain.placements)
    ]
    objective = float(revenues.sum()) + adjacency
    return plain.model_copy(update={"objective": objective, "metrics": metrics, "placements": placements})


def _check_aisles(problem: AislesProblem, site: Site, drawn: list[Any]) -> None:
    place, built = "metrics.racetrack_corner", problem.built_track
    if built and not np.allclose(built, site.network.track, rtol=0, atol=TOUCH):
        cause = f"the racetrack is not where the problem fixes it, at ({built[0]:g}, {built[1]:g})"
        raise InvalidLayout(cause, place=place, remedy="Move it there, or take racetrack_corner out of the problem")
    if faults := crossings(site.plan, site.network):
        raise InvalidLayout("; ".join(faults), place=place, remedy="Move the racetrack")
    if drawn and shapely.union_all(drawn).symmetric_difference(site.walkways).area > TOUCH * site.walkways.length:
        cause = "these are not the aisles that the problem and metrics.racetrack_corner give"
        raise InvalidLayout(cause, place="aisles", remedy="Make them agree, or leave `aisles` out")


def _check_departments(problem: AislesProblem, site: Site, polygons: Any) -> None:
    for name, polygon in zip(problem.names, polygons, strict=True):
        if polygon.intersection(site.blocked).area >= TOUCH:
            boxes = {f"the aisle {aisle.name!r}": aisle.box for aisle in site.network.aisles}
            boxes |= {f"the fixed area {area.name!r}": area.bounds for area in problem.fixed_areas}
            covered = max(boxes, key=lambda key: polygon.intersection(shapely.box(*boxes[key])).area)
            raise InvalidLayout(f"{name!r} covers part of {covered}", remedy="Move it or shrink it")
    require_inside_and_apart(dict(zip(problem.names, polygons, strict=True)), site.floor)
    for department, polygon, fronts in zip(problem.departments, polygons, site.fronts_an_aisle(polygons), strict=True):
        if department.pinned:
            continue
        low, high = (department.area * share for share in department.area_shares(problem.area_flex))
        if not low - TOUCH * department.area <= polygon.area <= high + TOUCH * department.area:
            cause = f"{department.name!r} has an area of {polygon.area:,.1f}, outside {low:,.1f} to {high:,.1f}"
            raise InvalidLayout(cause, remedy="Resize it, or change its area or area_flex")
        if not fronts:
            raise InvalidLayout(f"{department.name!r} does not front an aisle", remedy="Extend it to one")
