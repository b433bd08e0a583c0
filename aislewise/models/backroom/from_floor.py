"""The backroom's unit and its place beside the store's ``[floor]``, and the temperatures that its rooms must keep."""

import shapely
from pydantic import BaseModel, Field

from aislewise.documents import Document, validate
from aislewise.errors import InputError, Refusal, listing
from aislewise.models.backroom.geometry.room import Xy
from aislewise.models.backroom.problem import Department, Door
from aislewise.models.store_data import StoreData
from aislewise.store.description import Store
from aislewise.store.floor.fixtures import METRES, Unit
from aislewise.store.goods import temperature_of

SMALLEST_ROOM_M, LONGEST_PASSAGE_M = 2.0, 10.0
_WARMEST_FIRST = ("ambient", "chilled", "frozen")


class _Place(BaseModel):
    unit: Unit | None = None
    origin: Xy | None = None
    room: list[Xy] = Field(min_length=3)
    doors: list[Door] = Field(min_length=1)


def beside_floor(section: Document, data: StoreData) -> Document:
    """``section`` with its ``unit`` and ``origin``. Raises InputError if the room does not adjoin the floor."""
    written, floor = validate(_Place, section, within="backroom"), data.store.floor
    room = shapely.MultiPoint(written.room).convex_hull
    left, front, right, back = room.bounds
    theirs = floor.unit if floor else data.sales_floor.drawing.unit if data.sales_floor else "m"
    # A room too small to stand in was written in metres beside a drawing in millimetres.
    is_theirs = max(right - left, back - front) * METRES.get(theirs, 0) >= SMALLEST_ROOM_M
    unit = written.unit or (theirs if is_theirs else "m")
    if floor is None:
        return section | {"unit": unit}
    shelves = shapely.union_all([fixture.geometry for fixture in floor.fixtures])
    outline, shelves = shapely.transform([floor.geometry, shelves], lambda xy: xy * floor.metres / METRES[unit])

    def covers_shelves(origin: Xy) -> bool:
        return bool(
            shapely.transform(room, lambda xy: xy + origin).intersection(shelves).area * METRES[unit] ** 2 > 0.5
        )

    def is_far(origin: Xy) -> bool:
        doors = shapely.transform(shapely.MultiPoint([door.at for door in written.doors]), lambda xy: xy + origin)
        return bool(doors.distance(outline) * METRES[unit] > LONGEST_PASSAGE_M)

    behind = (round(outline.bounds[0] - left, 6), round(outline.bounds[3] - front, 6))
    is_in_place = not (room.intersection(outline).area > room.area / 2 or covers_shelves((0, 0)) or is_far((0, 0)))
    origin = written.origin or ((0, 0) if is_in_place else behind)
    if covers_shelves(origin) or is_far(origin):
        fault = (
            "lies over the shelves of" if covers_shelves(origin) else f"has no door within {LONGEST_PASSAGE_M:g} m of"
        )
        x0, y0, x1, y1 = outline.bounds
        cause = (
            f"a room of {right - left:g} by {back - front:g} {unit} with its origin at ({origin[0]:g}, {origin[1]:g}) "
            f"{fault} the store's floor, which runs from ({x0:g}, {y0:g}) to ({x1:g}, {y1:g})"
        )
        remedy = (
            f"Behind the back wall, write origin = [{behind[0]:g}, {behind[1]:g}], with the doors on the floor's side"
        )
        raise InputError(cause, place="backroom.origin", remedy=remedy)
    return section | {"unit": unit, "origin": origin}


def kind_for(department: Department, store: Store) -> str:
    """Its written ``kind``, or else the coldest that its goods need. Refuses a room that would spoil any of them."""
    served = department.serves or [department.name]
    names = [member for name in served if store.knows(name) for member in store.members(name)]
    needs = {name: need for name in names if (need := _temperature(name, store))} if department.makes_trips else {}
    kind = department.kind
    if "kind" not in department.model_fields_set:
        kind = "frozen" if "frozen" in needs.values() else "chilled" if "chilled" in needs.values() else kind
    kept = {"frozen": ["frozen"], "chilled": ["ambient", "chilled"], "preparation": ["ambient", "chilled"]}
    # A floor that has no freezers may just not say which fixtures are.
    has_freezers = store.floor and any(temperature_of(own) == "frozen" for own in store.shelves.types)
    kept["frozen"] += [] if has_freezers else ["ambient"]
    if spoilt := [name for name, need in needs.items() if need not in kept.get(kind, ["ambient"])]:
        need = needs[spoilt[0]]
        cause = f"this is a {kind} room, and it serves {listing(n for n in spoilt if needs[n] == need)}, kept {need}"
        remedy = f'Serve those goods from a room with kind = "{need}", or correct their `fixtures`'
        raise Refusal(cause, place=f"backroom.departments[{department.name!r}]", remedy=remedy)
    return kind


def _temperature(name: str, store: Store) -> str | None:
    """The warmest at which the goods may stand on the sales floor, if that is known."""
    types = store.by_name[name].fixtures or [store.shelves.types[slot] for slot in store.now.get(name, ())]
    return min(map(temperature_of, types), key=_WARMEST_FIRST.index, default=None)
