"""A grid store from a few parameters: parallel aisles, shelving round the walls, tills and doors at the front."""

from dataclasses import dataclass
from string import ascii_uppercase
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from aislewise.documents import Document, Strict
from aislewise.errors import InputError, suggest
from aislewise.names import folded
from aislewise.store.floor.draft import Draft
from aislewise.store.floor.faults import Fault
from aislewise.store.floor.fixtures import METRES, SLOT_LENGTH_M, Unit, rectangle
from aislewise.store.floor.typed import slots_in

# In metres.
AISLE_WIDTH, SHELF_DEPTH, WALL_DEPTH, ENDCAP_DEPTH = 2.0, 0.6, 0.9, 0.7
COUNTER_WIDTH, COUNTER_LENGTH, TILL_PITCH, BACK_DOOR_WIDTH = 0.8, 2.2, 1.9, 1.8
CROSS_AISLE_RATIO = 1.25


def _all_or_none(*sides: str) -> BeforeValidator:
    """Lets ``true`` stand for all ``sides``, ``false`` for none, and one side for a list of it."""
    return BeforeValidator(lambda v: list(sides) * v if isinstance(v, bool) else [v] if isinstance(v, str) else v)


Length = Annotated[float, Field(gt=0)]


class Parameters(Strict):
    """Lengths are in ``unit``. Those left out take a usual size."""

    unit: Unit = "m"
    aisles: int = Field(ge=1, le=60)
    aisle_length: Length
    aisle_width: Length | None = None
    shelf_depth: Length | None = None
    slot_length: Length | None = None
    cross_aisles: int = Field(default=0, ge=0, le=10)
    perimeter: Annotated[list[Literal["left", "back", "right"]], _all_or_none("left", "back", "right")] = Field(
        default=["left", "back", "right"]
    )
    endcaps: Annotated[list[Literal["front", "back"]], _all_or_none("front", "back")] = Field(default=["front", "back"])
    entrance: Literal["left", "right", "both"] = "left"
    tills: int = Field(default=3, ge=1, le=60)
    back_doors: int = Field(default=0, ge=0, le=10)
    types: dict[str, str] = Field(default_factory=dict)
    holds: dict[str, Any] = Field(default_factory=dict)
    heights: dict[str, Length] = Field(default_factory=dict)
    """By a fixture's name, or else by its type."""
    exits: list[Any] = Field(default_factory=list)
    gates: list[Any] = Field(default_factory=list)


@dataclass(frozen=True)
class _Grid:
    """The measures that the parameters imply, in the plan's unit."""

    plan: Parameters
    metre: float
    aisle: float
    shelf: float

    def wall(self, side: str) -> float:
        return WALL_DEPTH * self.metre * (side in self.plan.perimeter)

    def endcap(self, end: str) -> float:
        return ENDCAP_DEPTH * self.metre * (end in self.plan.endcaps)

    def spine(self, gondola: int) -> float:
        return self.wall("left") + (gondola + 1) * (self.aisle + 2 * self.shelf) - self.shelf

    def block_start(self, block: int) -> float:
        """The y at which a block of gondolas begins, with its front endcaps."""
        cross = self.aisle * CROSS_AISLE_RATIO
        pitch = self.endcap("front") + self.plan.aisle_length + self.endcap("back") + cross
        return COUNTER_LENGTH * self.metre + cross + block * pitch

    @property
    def width(self) -> float:
        return self.spine(self.plan.aisles - 1) - self.shelf + self.wall("right")

    @property
    def depth(self) -> float:
        return self.block_start(self.plan.cross_aisles + 1) + self.wall("back")


def lay_out(plan: Parameters, draft: Draft) -> None:
    """Puts the floor that the parameters describe into the ``draft``."""
    metre = 1 / METRES[plan.unit]
    grid = _Grid(plan, metre, plan.aisle_width or AISLE_WIDTH * metre, plan.shelf_depth or SHELF_DEPTH * metre)
    draft.unit, draft.outline = plan.unit, rectangle(0, 0, grid.width, grid.depth)
    fixtures = {folded(fixture["name"]): fixture for fixture in [*_walls(grid), *_gondolas(grid)]}
    draft.faults += _apply_tables(plan, fixtures)
    slot_length = plan.slot_length or SLOT_LENGTH_M * metre
    for fixture in fixtures.values():
        fixture.setdefault("slots", slots_in(fixture["length"], slot_length))
        if isinstance(holds := fixture.get("holds"), list):
            fixture["holds"] = holds + [""] * (fixture["slots"] - len(holds))
        draft.add("fixtures", fixture, slot_length, f"floor, fixture {fixture['name']!r}")
    with draft.attempt("entrances", "tills"):
        for key, things in _front(grid).items():
            draft.add_written(key, things)
    draft.add_written("exits", plan.exits)
    draft.add_written("gates", plan.gates)


def _apply_tables(plan: Parameters, fixtures: dict[str, Document]) -> list[Fault]:
    """Gives the fixtures their types, goods and heights. Returns a fault for each name that is no fixture's."""
    faults = []
    tables: dict[str, dict[str, Any]] = {"type": plan.types, "holds": plan.holds, "height": plan.heights}
    for key, table in tables.items():
        # A name overrides a type, so names go last.
        for name in sorted(table, key=lambda name: folded(name) in fixtures):
            typed = [f for f in fixtures.values() if key == "height" and folded(f["type"]) == folded(name)]
            if not (named := [fixtures[folded(name)]] if folded(name) in fixtures else typed):
                known = [f[word] for word in ("type", "name")[key != "height" :] for f in fixtures.values()]
                place = f"floor.{key.removesuffix('s')}s"
                faults.append(Fault(f"this floor has no fixture {name!r}", place=place, remedy=suggest(name, known)))
            for fixture in named:
                fixture[key] = table[name]
    return faults


def _fixture(name: str, kind: str, x: float, y: float, length: float, depth: float, facing: str) -> Document:
    measures = {"x": x, "y": y, "length": length, "depth": depth}
    return {"name": name, "type": kind, "facing": facing} | {key: round(value, 6) for key, value in measures.items()}


def _walls(grid: _Grid) -> list[Document]:
    deep, doors = WALL_DEPTH * grid.metre, grid.plan.back_doors
    start, stop = COUNTER_LENGTH * grid.metre, grid.depth - grid.wall("back")
    door = BACK_DOOR_WIDTH * grid.metre
    piece = (grid.width - grid.wall("left") - grid.wall("right") - doors * door) / (doors + 1)
    if piece < 0.5 * grid.metre:
        raise InputError(f"the back wall is too short for {doors} doors", place="floor.back_doors", remedy="Give fewer")
    walls = {
        "left": [_fixture("Left", "wall", deep / 2, (start + stop) / 2, stop - start, deep, "right")],
        "back": [
            _fixture(f"Back{i + 1}" if doors else "Back", "wall", x, grid.depth - deep / 2, piece, deep, "front")
            for i in range(doors + 1)
            for x in [grid.wall("left") + i * (piece + door) + piece / 2]
        ],
        "right": [_fixture("Right", "wall", grid.width - deep / 2, (start + stop) / 2, stop - start, deep, "left")],
    }
    return [fixture for side, fixtures in walls.items() if side in grid.plan.perimeter for fixture in fixtures]


def _gondolas(grid: _Grid) -> list[Document]:
    """Faces A1, A2, ... from the left, then B1, ... behind a cross aisle; endcaps End1, ... row by row."""
    length, shelf, deep = grid.plan.aisle_length, grid.shelf, ENDCAP_DEPTH * grid.metre
    spines = [grid.spine(gondola) for gondola in range(grid.plan.aisles - 1)]
    faces: list[Document] = []
    endcaps: list[Document] = []
    for block in range(grid.plan.cross_aisles + 1):
        start = grid.block_start(block) + grid.endcap("front")
        sides = [(x + shift, side) for x in spines for shift, side in ((-shelf / 2, "left"), (shelf / 2, "right"))]
        for number, (x, side) in enumerate(sides, 1):
            name = f"{ascii_uppercase[block]}{number}"
            faces.append(_fixture(name, "aisle", x, start + length / 2, length, shelf, side))
        for end, y in (("front", start - deep / 2), ("back", start + length + deep / 2)):
            for x in spines if end in grid.plan.endcaps else []:
                endcaps.append(_fixture(f"End{len(endcaps) + 1}", "endcap", x, y, 2 * shelf, deep, end) | {"slots": 1})
    return faces + endcaps


def _front(grid: _Grid) -> Document:
    """Entrances in line with the outer aisles, and a bank of tills on the far side, or between two entrances."""
    plan, metre = grid.plan, grid.metre
    left, right = grid.wall("left") + grid.aisle / 2, grid.width - grid.wall("right") - grid.aisle / 2
    doors = {"left": [left], "right": [right], "both": [left, right]}[plan.entrance]
    room = right - left - grid.aisle * (len(doors) - 1)
    count = min(plan.tills, max(1, int(room / (TILL_PITCH * metre))))
    if count < plan.tills and "tills" in plan.model_fields_set:
        raise InputError(f"the front wall has room for {count} tills", place="floor.tills", remedy="Give fewer")
    span = (count - 1) * TILL_PITCH * metre
    first = {"left": right - span, "right": left, "both": (left + right - span) / 2}[plan.entrance]
    places = [round(first + i * TILL_PITCH * metre, 6) for i in range(count)]
    half, end = COUNTER_WIDTH * metre / 2, round(COUNTER_LENGTH * metre, 6)
    # A store of one aisle has no room for a counter beside its door.
    counters = places if plan.aisles > len(doors) else []
    return {
        "entrances": [{"x": round(x, 6), "y": 0.0} for x in doors],
        "tills": [{"x": x, "y": end if counters else 0.0} for x in places],
        "obstacles": [{"outline": rectangle(x - half, 0, x + half, end)} for x in counters],
    }
