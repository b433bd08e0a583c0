"""Fixtures as a picture shows them: a shelf to scale is too thin for its label, so it reaches into its aisle."""

import numpy as np
import shapely

from aislewise.arrays import Floats
from aislewise.store.floor.fixtures import Fixture
from aislewise.store.floor.plan import Floor
from aislewise.store.floor.space import cast, edges_of

LEGIBLE_DEPTH, MOST_OF_AISLE, USUAL_AISLE = 25, 0.2, 2.5
"""In pixels, as a share, and in metres."""


def legible_fixtures(floor: Floor, pixel: float) -> list[Fixture]:
    extra = np.clip(LEGIBLE_DEPTH * pixel - np.array([f.depth for f in floor.fixtures]), 0, _room(floor))
    extra[[fixture.is_island for fixture in floor.fixtures]] = 0
    bodies = [fixture.geometry for fixture in floor.fixtures]
    shown = []
    for fixture, body, deeper in zip(floor.fixtures, bodies, extra.tolist(), strict=True):
        x, y = np.array([fixture.x, fixture.y]) + fixture.normal * deeper / 2
        length = fixture.length
        if fixture.type == "endcap":
            # It stays as wide as the gondola behind it.
            behind = extra[shapely.dwithin(body, bodies, pixel) & ~shapely.equals_exact(body, bodies)]
            length += 2 * min(behind, default=0)
        shown.append(fixture.model_copy(update={"x": x, "y": y, "depth": fixture.depth + deeper, "length": length}))
    return shown


def _room(floor: Floor) -> Floats:
    """How far each fixture may grow. Round a corner, each face would cover the end of the other, so not at all."""
    fronts = np.array([slot.front for slot in floor.slots]) * floor.metres
    normals = np.array([slot.normal for slot in floor.slots])
    clear = np.minimum(cast(fronts + 0.01 * normals, normals, edges_of(floor.space.free))[0], USUAL_AISLE)
    for run in floor.runs:
        if (normals[run.slots] @ normals[run.slots[0]]).min() < 0.9:
            clear[run.slots] = 0
    first_slots = np.cumsum([0, *(fixture.slots for fixture in floor.fixtures[:-1])])
    return np.asarray(np.minimum.reduceat(clear, first_slots) * MOST_OF_AISLE / floor.metres)
