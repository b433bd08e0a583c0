"""What makes a described floor impossible, each with a message that names the thing."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from aislewise.errors import InputError, listing
from aislewise.names import folded
from aislewise.store.floor.fixtures import METRES, MOST_SLOTS, Door
from aislewise.store.floor.space import CLEARANCE, grown

if TYPE_CHECKING:
    from aislewise.store.floor.plan import Floor

SMALLEST_STORE, LARGEST_STORE = 2, 600
"""Metres across. Outside these, the unit is wrong."""
SLACK = 0.02
"""Metres of overlap that pass as rounding in a survey or a drawing."""
DOOR_REACH = 1.5
"""Metres from the walkable floor within which a door may lie: in the wall, say, or on its counter."""


def check_floor(floor: "Floor", source: Path | None) -> None:
    try:
        check_size(floor.geometry, floor.unit)
        for check in (_contents, _inside, _overlaps, _reach):
            check(floor)
    except InputError as error:
        error.file, error.place = source, "" if source else "floor"
        raise


def door_name(kind: str, door: Door) -> str:
    return f"{kind} {door.name!r}" if door.name else f"the {kind} at ({door.x:g}, {door.y:g})"


def _contents(floor: "Floor") -> None:
    if not floor.fixtures:
        raise InputError("the floor has no fixtures", remedy="Add some")
    for kind, doors in (("entrance", floor.entrances), ("till", floor.tills)):
        if not doors:
            remedy = f"Add one: in `{kind}s`, as a row of type {kind!r}, or on the layer {kind.upper()}S"
            raise InputError(f"the floor has no {kind}", remedy=remedy)
        if not any(door.share for door in doors):
            raise InputError(f"every {kind} has a share of 0", remedy="Give one of them a share")
    uses = Counter(folded(fixture.name) for fixture in floor.fixtures)
    for fixture in floor.fixtures:
        if (count := uses[folded(fixture.name)]) > 1:
            raise InputError(f"{count} fixtures are called {fixture.name!r}", remedy="Give each its own name")
    if (slots := sum(fixture.slots for fixture in floor.fixtures)) > MOST_SLOTS:
        raise InputError(f"the floor has {slots:,} slots, and {MOST_SLOTS:,} is the most", remedy="Use longer slots")


def check_size(outline: BaseGeometry, unit: str) -> None:
    x0, y0, x1, y1 = outline.bounds
    if not SMALLEST_STORE <= max(x1 - x0, y1 - y0) * METRES[unit] <= LARGEST_STORE:
        cause = f"the floor measures {x1 - x0:,.6g} by {y1 - y0:,.6g} {unit}, which is not the size of a store"
        raise InputError(cause, remedy="Set `unit` to m, cm, mm, ft or in")


def _inside(floor: "Floor") -> None:
    room = grown(floor.geometry, SLACK / floor.metres)
    if outside := [fixture.name for fixture in floor.fixtures if not room.covers(fixture.geometry)]:
        remedy = "Check the position: x and y are a fixture's centre, and its length runs along its face"
        raise InputError(f"not all of fixture {listing(outside)} is inside the outline", remedy=remedy)


def _overlaps(floor: "Floor") -> None:
    """A pillar may stand in a run of shelving, as real ones do. Anything larger may not."""
    names = [f"fixture {fixture.name!r}" for fixture in floor.fixtures]
    bodies = [fixture.geometry for fixture in floor.fixtures]
    for obstacle in floor.obstacles:
        if not obstacle.is_pillar(floor.metres):
            centre = obstacle.geometry.centroid
            names.append(
                f"obstacle {obstacle.name!r}" if obstacle.name else f"the obstacle at ({centre.x:g}, {centre.y:g})"
            )
            bodies.append(obstacle.geometry)
    cores = grown(bodies, -SLACK / 2 / floor.metres)
    for a, b in sorted(shapely.STRtree(cores).query(cores, "intersects").T.tolist()):
        if a < b and a < len(floor.fixtures):
            at = cores[a].intersection(cores[b]).centroid
            cause = f"{names[a]} overlaps {names[b]} near ({at.x:.1f}, {at.y:.1f})"
            raise InputError(cause, remedy="Move or shorten one of them; x and y are a fixture's centre")


def _reach(floor: "Floor") -> None:
    doors = [("entrance", door) for door in floor.entrances] + [("till", door) for door in floor.tills]
    points = shapely.points([(door.x * floor.metres, door.y * floor.metres) for _, door in doors])
    fronts = np.array([slot.front for slot in floor.slots]) * floor.metres
    normals = np.array([slot.normal for slot in floor.slots])
    standing = shapely.points(fronts + normals * CLEARANCE)
    parts = shapely.get_parts(floor.space.walkable)
    if floor.space.walkable.is_empty:
        raise InputError("there is no room to walk", remedy="Check `unit`, and leave aisles at least 0.6 m wide")
    # The sales floor is the part that serves most slots; any other is shut off from it.
    main = max(parts, key=lambda part: (shapely.dwithin(part, standing, CLEARANCE).sum(), part.area))
    for (kind, door), point in zip(doors, points, strict=True):
        if not main.dwithin(point, DOOR_REACH):
            remedy = "Move it onto the sales floor, or leave a way to it at least 0.6 m wide"
            raise InputError(f"{door_name(kind, door)} cannot be reached", remedy=remedy)
    open_front = shapely.covers(
        floor.space.free, shapely.linestrings(fronts[:, None] + normals[:, None] * [[0.05], [0.4]])
    )
    by_pillar = shapely.dwithin(shapely.union_all(floor.space.pillars), standing, CLEARANCE)
    reached = open_front & shapely.dwithin(main, standing, np.where(by_pillar, DOOR_REACH, 1.5 * CLEARANCE))
    if not reached.all():
        raise unreachable([slot.name for slot, fine in zip(floor.slots, reached, strict=True) if not fine])


def unreachable(slots: list[str]) -> InputError:
    remedy = "Check which way the fixture faces, and leave a way to its face at least 0.6 m wide"
    return InputError(f"shoppers cannot reach slot{'s' * (len(slots) > 1)} {listing(slots)}", remedy=remedy)
