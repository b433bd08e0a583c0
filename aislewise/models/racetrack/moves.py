"""The moves from one layout to another."""

import numpy as np
import shapely

from aislewise.models.geometry import TOUCH
from aislewise.models.racetrack.geometry import Geometry
from aislewise.models.racetrack.tiling import Box
from aislewise.models.rebuild.moves import in_building_order
from aislewise.store.moves import Move

_BAYS = {"outer": "along the walls", "upper": "back row of the island", "lower": "front row of the island"}


def moves(before: Geometry, after: Geometry) -> list[Move]:
    """The racetrack first, and then the departments."""
    names = after.problem.names
    shared = shapely.area(shapely.intersection(before.polygons, after.polygons))
    kept = shared / np.maximum(before.areas, after.areas)
    steps = []
    if not before.has_racetrack_of(after):
        note = f"The island: {_extent(after.island)}. Measure x from the left wall and y from the front."
        steps.append(Move("The racetrack", _extent(before.track), _extent(after.track), note=note))
    old, new = (dict(zip(names, geometry.polygons, strict=True)) for geometry in (before, after))
    for name, clearing in in_building_order([names[i] for i in np.flatnonzero(kept < 1 - TOUCH)], old, new):
        i = names.index(name)
        notes = ["It stays, with new edges."] if kept[i] > 0.5 else []
        if round(before.areas[i], 1) != round(after.areas[i], 1):
            notes.append(f"Its area goes from {before.areas[i]:,.1f} to {after.areas[i]:,.1f}.")
        steps.append(Move(name, _where(before, i), _where(after, i), note=" ".join([*notes, clearing]).strip()))
    return steps


def _where(geometry: Geometry, i: int) -> str:
    return f"{_BAYS[geometry.bays[i]]}, {_extent(Box(*geometry.polygons[i].bounds))}"


def _extent(box: Box) -> str:
    return f"x {box.left:.1f} to {box.right:.1f}, y {box.front:.1f} to {box.back:.1f}"
