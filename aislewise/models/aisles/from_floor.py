"""An aisles problem's size, doors, fixed areas, departments and current layout from a store's ``[floor]``."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from aislewise.documents import Document, validate
from aislewise.models.aisles.geometry.network import crossings, shape_fault
from aislewise.models.aisles.geometry.site import site_of
from aislewise.models.aisles.layout import layout_of, tidied
from aislewise.models.aisles.problem import AislesProblem
from aislewise.models.geometry import polygons_by_name
from aislewise.models.rebuild.floor import Door, FloorDepartment, Rectangle, has_own_plan
from aislewise.models.rebuild.lanes import fitted_to_lanes, strip_counts
from aislewise.models.rebuild.rules import WrittenKeys
from aislewise.models.result import Layout
from aislewise.store.description import Store

AISLE_M = 1.5
"""The width of the racetrack and of the doors, unless the table says."""


def on_floor(section: Document, store: Store) -> Document:
    """``section`` with what it leaves to the store's floor."""
    if (floor := Rectangle.of(store, section, "ft")) is None:
        return section
    size, aisle = {"width": floor.size[0], "depth": floor.size[1], "unit": floor.unit}, round(AISLE_M * floor.metre, 1)
    given = {"racetrack_width": aisle, "entrances": [_entrance(floor, door, aisle) for door in floor.doors]}
    if has_own_plan(section):
        return size | given | section
    blocks = [np.round(block.bounds, 6).tolist() for block in floor.blocks(2 * floor.metre)]
    given["fixed_areas"] = [{"name": f"Fixed area {number}", "bounds": box} for number, box in enumerate(blocks, 1)]
    document = given | section | size
    rows, departments = floor.departments(WrittenKeys.of(section).rows)
    bare = [{"name": row["name"], "area": 1, "unit_revenue": 0} for row in rows]
    draft = validate(AislesProblem, document | {"departments": bare})
    layout = floor.best_of(_layouts(draft, floor, departments), departments)
    polygons = polygons_by_name(layout)
    return document | {"current_layout": layout, "departments": [{"area": polygons[r["name"]].area} | r for r in rows]}


def _entrance(floor: Rectangle, door: Door, width: float) -> Document:
    at, across = [0.0, 0.0], door.wall % 2
    at[across] = floor.size[across] * (door.wall > 1)
    at[1 - across] = round(min(max(door.along, width / 2), floor.size[1 - across] - width / 2), 6)
    return {"name": door.name, "at": at, "width": width, "traffic": door.share}


def _layouts(
    problem: AislesProblem, floor: Rectangle, departments: list[FloorDepartment]
) -> Iterator[tuple[Layout, Any]]:
    plan = problem.plan
    # The racetrack's front leg passes behind whatever stands against the front wall, such as the tills.
    behind = max((area.bounds[3] for area in plan.fixed_areas if area.bounds[1] < floor.metre), default=0.0)
    tracks = [(left, max(front, behind), right, back) for left, front, right, back in floor.tracks()]
    for track in [problem.built_track] if problem.built_track else dict.fromkeys(tracks):
        site = site_of(plan, track)
        if shape_fault(plan, site.network) or crossings(plan, site.network):
            continue
        runs = site.runs(halved=not any(department.why_pinned for department in departments))
        sizes = np.array([run.size for run in runs])
        cuts = [np.linspace(0, size, count + 1) for size, count in zip(sizes, strip_counts(sizes), strict=True)]
        lanes = [run.between(places[:-1], places[1:]) for run, places in zip(runs, cuts, strict=True)]
        if spans := fitted_to_lanes(departments, sizes, lanes):
            polygons = tidied([runs[lane].between(np.r_[start], np.r_[end])[0] for lane, start, end in spans])
            if shapely.area(polygons).all():
                yield layout_of(site, problem.names, polygons), polygons
