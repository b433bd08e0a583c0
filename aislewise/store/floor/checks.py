"""What makes a described floor impossible, each with a message that names the thing."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from aislewise.errors import listing
from aislewise.names import folded
from aislewise.store.floor.draft import Draft
from aislewise.store.floor.faults import Fault
from aislewise.store.floor.fixtures import METRES, MOST_SLOTS, Door, Gate, Slot
from aislewise.store.floor.space import DOOR_REACH, grown
from aislewise.store.floor.unchecked import UncheckedFloor

SMALLEST_STORE, LARGEST_STORE = 2, 600
"""Metres across. Outside these, the unit is wrong."""
SLACK = 0.02
"""Metres of overlap that pass as rounding in a survey or a drawing."""


def all_faults(draft: Draft, floor: UncheckedFloor) -> list[Fault]:
    """The faults met in reading, then those of the ``floor`` that was made of the ``draft``."""
    found = list(_contents(floor, draft.incomplete))
    too_large = list(_slot_count(floor))
    wrong_size = list(size_faults(floor.geometry, floor.unit)) if draft.outline else []
    fatal = too_large + wrong_size
    # At the wrong scale every aisle is too narrow or every door too far, and saying so would not help.
    if floor.fixtures and not wrong_size and not too_large:
        outside = list(_outside(floor)) if draft.outline else []
        found += _overlaps(floor)
        fatal += [*outside, *(_out_of_reach(floor, [fault.at for fault in outside]) if draft.outline else [])]
    for fault in fatal:
        fault.stops_walks = True
    found += fatal
    for fault in found:
        fault.file, fault.place = draft.source, "" if draft.source else "floor"
    return draft.faults + found


def door_name(kind: str, door: Door | Gate) -> str:
    return f"{kind} {door.name!r}" if door.name else f"the {kind} at ({door.x:g}, {door.y:g})"


def _contents(floor: UncheckedFloor, incomplete: set[str]) -> Iterator[Fault]:
    if not floor.fixtures and "fixtures" not in incomplete:
        yield Fault("the floor has no fixtures", remedy="Add some")
    for kind, doors in (("entrance", floor.entrances), ("till", floor.tills)):
        if f"{kind}s" in incomplete:
            continue
        if not doors:
            remedy = (
                f"Add one: as `{kind}s = [{{ x = 1, y = 0 }}]` in [floor], "
                f"as a row of type {kind!r}, or on the layer {kind.upper()}S"
            )
            yield Fault(f"the floor has no {kind}", remedy=remedy)
        elif not any(door.share for door in doors):
            yield Fault(f"every {kind} has a share of 0", remedy="Give one of them a share")
    uses = Counter(folded(fixture.name) for fixture in floor.fixtures)
    for name in (name for name, count in uses.items() if count > 1):
        same = [fixture for fixture in floor.fixtures if folded(fixture.name) == name]
        at = shapely.MultiPolygon([fixture.geometry for fixture in same])
        yield Fault(f"{len(same)} fixtures are called {same[0].name!r}", remedy="Give each its own name", at=at)


def _slot_count(floor: UncheckedFloor) -> Iterator[Fault]:
    if (slots := sum(fixture.slots for fixture in floor.fixtures)) > MOST_SLOTS:
        yield Fault(f"the floor has {slots:,} slots, and {MOST_SLOTS:,} is the most", remedy="Use longer slots")


def size_faults(outline: BaseGeometry, unit: str) -> Iterator[Fault]:
    x0, y0, x1, y1 = outline.bounds
    if not SMALLEST_STORE <= max(x1 - x0, y1 - y0) * METRES[unit] <= LARGEST_STORE:
        cause = f"the floor measures {x1 - x0:,.6g} by {y1 - y0:,.6g} {unit}, which is not the size of a store"
        yield Fault(cause, remedy="Set `unit` to m, cm, mm, ft or in")


def _outside(floor: UncheckedFloor) -> Iterator[Fault]:
    room = grown(floor.geometry, SLACK / floor.metres)
    remedy = "Check the position: x and y are a fixture's centre, and its length runs along its face"
    for fixture in floor.fixtures:
        if not room.covers(body := fixture.geometry):
            yield Fault(f"not all of fixture {fixture.name!r} is inside the outline", remedy=remedy, at=body)


def _overlaps(floor: UncheckedFloor) -> Iterator[Fault]:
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
            shared = cores[a].intersection(cores[b])
            cause = f"{names[a]} overlaps {names[b]} near ({shared.centroid.x:.1f}, {shared.centroid.y:.1f})"
            yield Fault(cause, remedy="Move or shorten one of them; x and y are a fixture's centre", at=shared)


def _out_of_reach(floor: UncheckedFloor, outside: list[BaseGeometry]) -> Iterator[Fault]:
    """``outside`` holds the fixtures that are known to be off the floor."""
    if floor.space.walkable.is_empty:
        yield Fault("there is no room to walk", remedy="Check `unit`, and leave aisles at least 0.6 m wide")
        return
    doors: dict[str, Sequence[Door | Gate]]
    doors = {"entrance": floor.entrances, "till": floor.tills, "exit": floor.exits, "gate": floor.gates}
    for kind, door in ((kind, door) for kind, own in doors.items() for door in own):
        point = shapely.Point(door.x * floor.metres, door.y * floor.metres)
        # The tills' counters may close the sales floor off from the lobby that the exit is in.
        if not (floor.space.walkable if kind == "exit" else floor.sales_floor).dwithin(point, DOOR_REACH):
            remedy = "Move it onto the sales floor, or leave a way to it at least 0.6 m wide"
            yield Fault(f"{door_name(kind, door)} cannot be reached", remedy=remedy, at=door.geometry)
    misplaced = {fixture.name for fixture in floor.fixtures if outside and fixture.geometry in outside}
    shut: defaultdict[str, list[Slot]] = defaultdict(list)
    for slot, is_open in zip(floor.slots, floor.is_open([slot.sides[0] for slot in floor.slots]), strict=True):
        if not is_open and slot.fixture not in misplaced:
            shut[slot.fixture].append(slot)
    yield from map(unreachable, shut.values())


def unreachable(slots: list[Slot]) -> Fault:
    remedy = "Check which way the fixture faces, and leave a way to its face at least 0.6 m wide"
    cause = f"shoppers cannot reach slot{'s' * (len(slots) > 1)} {listing(slot.name for slot in slots)}"
    return Fault(cause, remedy=remedy, at=shapely.union_all([slot.geometry for slot in slots]))
