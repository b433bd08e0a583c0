"""The moves from one layout to another."""

import numpy as np
import shapely

from aislewise.errors import listing
from aislewise.models.geometry import TOUCH
from aislewise.models.racetrack.geometry import Survey
from aislewise.models.racetrack.tiling import Box
from aislewise.store.moves import Move

_BAYS = {"outer": "along the walls", "upper": "back row of the island", "lower": "front row of the island"}


def moves(before: Survey, after: Survey) -> list[Move]:
    """The racetrack first, and then always the department whose new floor is most nearly clear."""
    names, old, new = after.problem.names, np.array(before.polygons), np.array(after.polygons)
    shared = shapely.area(shapely.intersection(new[:, None], old))
    kept = shared.diagonal() / np.maximum(before.areas, after.areas)
    np.fill_diagonal(shared, 0)
    steps = []
    if not np.allclose([before.track, before.island], [after.track, after.island], rtol=0, atol=TOUCH):
        note = f"The island: {_extent(after.island)}. Measure x from the left wall and y from the front."
        steps.append(Move("The racetrack", _extent(before.track), _extent(after.track), note=note))
    waiting = np.flatnonzero(kept < 1 - TOUCH).tolist()
    while waiting:
        i = waiting.pop(int(shared[np.ix_(waiting, waiting)].sum(axis=1).argmin()))
        notes = ["It stays, with new edges."] if kept[i] > 0.5 else []
        if round(before.areas[i], 1) != round(after.areas[i], 1):
            notes.append(f"Its area goes from {before.areas[i]:,.1f} to {after.areas[i]:,.1f}.")
        if in_the_way := [names[j] for j in waiting if shared[i, j] > TOUCH]:
            notes.append(f"It takes floor that {listing(in_the_way)} must give up first.")
        steps.append(Move(names[i], _where(before, i), _where(after, i), note=" ".join(notes)))
    return steps


def _where(survey: Survey, i: int) -> str:
    return f"{_BAYS[survey.bays[i]]}, {_extent(Box(*survey.polygons[i].bounds))}"


def _extent(box: Box) -> str:
    return f"x {box.left:.1f} to {box.right:.1f}, y {box.front:.1f} to {box.back:.1f}"
