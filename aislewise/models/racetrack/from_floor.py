"""A racetrack's size, doors, departments and current layout from a store's ``[floor]``."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from aislewise.documents import Document, validate
from aislewise.errors import Refusal
from aislewise.models.geometry import polygons_by_name
from aislewise.models.racetrack.geometry import Geometry
from aislewise.models.racetrack.problem import RacetrackProblem
from aislewise.models.racetrack.tiling import Box, Encoding, strips, tile
from aislewise.models.rebuild.floor import FloorDepartment, Rectangle, has_own_plan
from aislewise.models.rebuild.lanes import fitted_to_lanes, strip_counts
from aislewise.models.rebuild.rules import WrittenKeys
from aislewise.models.result import Layout
from aislewise.store.description import Store

AISLE_M = (1.5, 2.5)
"""The narrowest and the widest racetrack, unless the table says."""
_TILL_REACH_M = 1.0


def on_floor(section: Document, store: Store) -> Document:
    """``section`` with what it leaves to the store's floor."""
    if (floor := Rectangle.of(store, section, "m")) is None:
        return section
    size = {"width": floor.size[0], "depth": floor.size[1], "unit": floor.unit}
    if has_own_plan(section):
        return size | section
    _require_open(floor)
    aisle = {"min_width": round(AISLE_M[0] * floor.metre, 1), "max_width": round(AISLE_M[1] * floor.metre, 1)}
    document = {"aisle": aisle} | ({} if "traffic_rank" in section else _doors(floor)) | section | size
    rows, departments = floor.departments(WrittenKeys.of(section).rows)
    if len(rows) < 4:
        cause = f"a racetrack needs at least 4 departments, and {len(rows)} categories stand on the floor"
        raise Refusal(cause, remedy="Write the width, depth and departments here, with subcategories as departments")
    bare = [{"name": row["name"], "current_area": 1, "unit_revenue": 0} for row in rows]
    draft = validate(RacetrackProblem, size | {"aisle": document["aisle"], "departments": bare})
    layout = floor.best_of(_layouts(draft, floor, departments), departments)
    now = Geometry.of(draft, layout)
    rows = [{"current_area": area} | row for area, row in zip(now.areas.tolist(), rows, strict=True)]
    max_shape = max(draft.max_shape, math.ceil(20 * now.shapes.max()) / 20)
    return {"current_layout": layout, "max_shape": max_shape} | document | {"departments": rows}


def _doors(floor: Rectangle) -> Document:
    walls = {("left", "front", "right", "back")[door.wall] for door in floor.doors}
    if "front" not in walls or len(walls) > 2:
        cause = f"the floor has entrances in its {' and '.join(sorted(walls))} walls"
        remedy = "A racetrack has one in the front wall and at most one more. Rank the sides in `traffic_rank`"
        raise Refusal(cause, remedy=remedy)
    return {"second_entrance": min(walls - {"front"})} if len(walls) > 1 else {}


def _require_open(floor: Rectangle) -> None:
    tills = shapely.union_all([floor.placed(till.geometry) for till in floor.floor.tills])
    for block in floor.blocks(2 * floor.metre):
        if not block.dwithin(tills, _TILL_REACH_M * floor.metre):
            cause = "a racetrack cannot be laid round the obstacle at x {:.4g} to {:.4g}, y {:.4g} to {:.4g}"
            remedy = "Use the aisles model, which can, or write the width, depth and departments here"
            raise Refusal(cause.format(*block.bounds[::2], *block.bounds[1::2]), remedy=remedy)


def _layouts(
    problem: RacetrackProblem, floor: Rectangle, departments: list[FloorDepartment]
) -> Iterator[tuple[Layout, Any]]:
    leg = problem.aisle.min_width if problem.aisle else 0.0
    for track in map(Box._make, floor.tracks()):
        island = track.inset(leg, leg)
        if min(island.right - island.left, island.back - island.front) < floor.metre:
            continue
        sizes = np.array([problem.floor_area - track.area, island.area / 2, island.area / 2])
        lanes = [np.array(lane) for lane in strips(problem, track, island, strip_counts(sizes).tolist())]
        spans = fitted_to_lanes(departments, sizes, lanes) or []
        outer, upper, lower = (
            [i for span, i in sorted(zip(spans, range(len(spans)), strict=True)) if span.lane == k] for k in range(3)
        )
        if len(outer) > 1 and upper and lower:
            areas = np.array([span.end - span.start for span in spans])
            layout = tile(problem, Encoding(outer, upper, lower, areas, track, island))
            polygons = polygons_by_name(layout)
            yield layout, np.array([polygons[name] for name in problem.names])
