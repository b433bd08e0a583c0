"""A store's ``[floor]`` as a rebuild sees it: a rectangle with doors, and where each department's slots are."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import shapely

from aislewise.arrays import Floats
from aislewise.documents import Document
from aislewise.errors import InputError, Refusal
from aislewise.models.rebuild.rules import DepartmentGoods, WrittenKeys
from aislewise.models.result import Layout
from aislewise.names import Names
from aislewise.store.description import Store
from aislewise.store.floor import Floor
from aislewise.store.floor.fixtures import METRES
from aislewise.store.goods import is_built_in

PIN_REACH_M, BUILT_IN_REACH_M = 2.5, 0.25
"""How far outside its department a pinned slot's middle may lie, and a corner of a counter or a kiosk."""
FIT = 0.02
"""The share by which a size in a model's table may differ from the floor's, for the thickness of walls."""
_RING_DEPTHS = (0.1, 0.14, 0.18, 0.23)
"""As shares of the floor's shorter side."""


class FloorDepartment(NamedTuple):
    name: str
    share: float
    """Of the store's shelf space."""
    slots: Any
    """The middle of each, as points."""
    pins: Any
    reach: Floats
    """The points that the department must stay on, and how far from each it may be."""
    why_pinned: str | None


class Door(NamedTuple):
    name: str
    wall: int
    """0 is the left wall, 1 the front, 2 the right and 3 the back."""
    along: float
    share: float


@dataclass(frozen=True, eq=False)
class Rectangle:
    """The floor's bounds, in the model's ``unit`` and measured from their front left corner."""

    store: Store
    floor: Floor
    unit: str

    @classmethod
    def of(cls, store: Store, section: Document, usual_unit: str) -> "Rectangle | None":
        """None for a store with no floor. Raises InputError if the size in ``section`` does not fit the floor."""
        if store.floor is None:
            return None
        written, usual = WrittenKeys.of(section), cls(store, store.floor, usual_unit)
        in_usual_unit = np.allclose([written.width or 0, written.depth or 0], usual.size, rtol=0.1)
        unit = written.unit or (usual_unit if in_usual_unit else "ft" if store.floor.unit in ("ft", "in") else "m")
        if unit not in METRES:
            cause = f"{unit!r} cannot be compared with the floor's {store.floor.unit!r}"
            raise InputError(cause, place="unit", remedy='Write "m" or "ft", or remove this key')
        rectangle = cls(store, store.floor, unit)
        rectangle._require_fit(written, has_own_plan(section))
        return rectangle

    @property
    def metre(self) -> float:
        return 1 / METRES[self.unit]

    @cached_property
    def size(self) -> tuple[float, float]:
        _, _, width, depth = self.placed(self.floor.geometry).bounds
        return round(width, 6), round(depth, 6)

    def placed(self, geometry: Any) -> Any:
        """Shapes of the floor, in the model's coordinates."""
        corner, scale = self.floor.geometry.bounds[:2], self.floor.metres * self.metre
        return shapely.transform(geometry, lambda xy: (xy - corner) * scale)

    @property
    def doors(self) -> list[Door]:
        """The entrances, each in its nearest wall."""
        doors = []
        for number, door in enumerate(self.floor.entrances, 1):
            at = self.placed(door.geometry).coords[0]
            wall = int(np.abs(np.r_[at, np.subtract(self.size, at)]).argmin())
            doors += [Door(door.name or str(number), wall, at[1 - wall % 2], door.share)] * (door.share > 0)
        return doors

    def blocks(self, gap: float) -> list[Any]:
        """The obstacles other than pillars, with those less than ``gap`` apart as one."""
        shapes = [self.placed(o.geometry) for o in self.floor.obstacles if not o.is_pillar(self.floor.metres)]
        joined = shapely.union_all(shapely.buffer(shapely.envelope(shapes), gap / 2, join_style="mitre"))
        parts = shapely.buffer(shapely.envelope(shapely.get_parts(joined)), -gap / 2, join_style="mitre")
        return [part for part in shapely.intersection(parts, shapely.box(0, 0, *self.size)) if part.area]

    def tracks(self) -> Iterator[tuple[float, float, float, float]]:
        """Outer edges of racetracks in the middle of the floor, to which its departments may be fitted."""
        (width, depth), shorter = self.size, min(self.size)
        for x, y in product([round(share * shorter, 2) for share in _RING_DEPTHS], repeat=2):
            yield x, y, width - x, depth - y

    def departments(self, rows: list[Document]) -> tuple[list[Document], list[FloorDepartment]]:
        """Each category that stands on the floor, and its row: the one of ``rows`` that names it, or a bare one."""
        store = self.store
        names = [name for name, members in store.hierarchy.items() if any(m in store.now for m in members)]
        if not names:
            raise Refusal("no goods stand on the floor", place="departments", remedy="Fill in the floor's `holds`")
        known = Names(names, "category on the floor")
        written = {known.spelt(row["name"], "departments"): row for row in rows}
        goods = DepartmentGoods.of(store, names)
        total = sum(sum(own.spaces) for own in goods)
        rows = [written.get(name, {}) | {"name": name} for name in names]
        return rows, [self._department(row, own, total) for row, own in zip(rows, goods, strict=True)]

    def best_of(self, layouts: Iterable[tuple[Layout, Any]], departments: list[FloorDepartment]) -> Layout:
        """Of layouts, each with its polygons, the one most like the floor. Refuses if none keeps the pins."""

        def misses(polygons: Any) -> Floats:
            pairs = zip(departments, polygons, strict=True)
            return np.array([np.max(shapely.distance(d.pins, own) - d.reach, initial=0) for d, own in pairs])

        def unlikeness(polygons: Any) -> tuple[float, float]:
            areas, shares = shapely.area(polygons), np.array([d.share for d in departments])
            away = [shapely.distance(d.slots, own).mean() for d, own in zip(departments, polygons, strict=True)]
            thinness = (shapely.length(polygons) / (4 * np.sqrt(areas))).max()
            cost = shares @ away / min(self.size) + np.abs(areas / areas.sum() - shares).sum() / 2 + thinness / 5
            return misses(polygons).sum(), cost

        if (best := min(layouts, key=lambda pair: unlikeness(pair[1]), default=None)) is None:
            cause = f"no racetrack was found that has a place for each department on {self}"
            raise Refusal(cause, remedy="Make the aisle narrower, or write the size, departments and `current` here")
        if (missed := misses(best[1])).any():
            worst = departments[int(missed.argmax())]
            cause = f"no racetrack was found that leaves {worst.name!r} where it is, and {worst.why_pinned}"
            raise Refusal(cause, remedy="Unpin it, or write the size, departments and `current` here")
        return best[0].model_copy(update={"from_floor": True})

    def __str__(self) -> str:
        return f"the store's floor of {self.size[0]:.5g} by {self.size[1]:.5g} {self.unit}"

    def _department(self, row: Document, own: DepartmentGoods, total: float) -> FloorDepartment:
        why = own.pin("pinned" not in row) or ("it is pinned in this table" if row.get("pinned") else None)
        held = (own.slots if row.get("pinned") else own.held_slots() or own.slots) if why else []
        slots = {slot: self.floor.slots[self.store.shelves.floor_index[slot]] for slot in own.slots}
        pins, reach = [], []
        for slot in map(slots.__getitem__, held):
            points = slot.geometry.exterior.coords if is_built_in(slot.type) else slot.geometry.centroid.coords
            pins += [self.placed(shapely.Point(point)) for point in points]
            reach += [self.metre * (BUILT_IN_REACH_M if is_built_in(slot.type) else PIN_REACH_M)] * len(points)
        middles = self.placed(shapely.centroid([slot.geometry for slot in slots.values()]))
        return FloorDepartment(
            row["name"], sum(own.spaces) / total, middles, np.array(pins, object), np.array(reach), why
        )

    def _require_fit(self, written: WrittenKeys, may_be_smaller: bool) -> None:
        width, depth = written.width or self.size[0], written.depth or self.size[1]
        ratios, area = np.divide((width, depth), self.size), self.placed(self.floor.geometry).area
        if ratios.max() > 1 + FIT or (ratios.min() < 1 - FIT and not may_be_smaller):
            cause = f"a floor of {width:g} by {depth:g} {self.unit} does not fit {self}"
            raise InputError(cause, place="width", remedy="Remove width and depth to use the store's, or correct them")
        if width * depth > area * (1 + FIT) ** 2 or (not may_be_smaller and area < width * depth * (1 - FIT / 2)):
            cause = (
                f"the floor's outline is not an upright rectangle: it has {area:,.0f} sq {self.unit}, and this model "
                f"would lay out {width:g} by {depth:g} {self.unit}"
            )
            remedy = (
                "Write the width, depth and departments of a rectangular part of it, or take the model out of `models`"
            )
            raise Refusal(cause, remedy=remedy)


def has_own_plan(section: Document) -> bool:
    """Whether a model's table describes its departments in full, and does not just add keys to the floor's."""
    return "departments" in section and ("width" in section or "current" in section)


@contextmanager
def in_table(model: str) -> Iterator[None]:
    """Places the errors raised within it under the model's table of the store file."""
    try:
        yield
    except InputError as error:
        if error.file is None:
            error.place = f"{model}.{error.place}".rstrip(".")
        raise
