"""Fixtures from the rectangles of a drawing: which way each faces, what it is called and what it holds."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import count

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from aislewise.arrays import Floats
from aislewise.documents import Document
from aislewise.errors import InputError
from aislewise.names import folded
from aislewise.store.floor.cad.areas import SLOPPY, groups, is_rectangle
from aislewise.store.floor.cad.doors import MARK_REACH
from aislewise.store.floor.cad.items import FIXTURE, Item, Sheet, label_in, within
from aislewise.store.floor.cad.units import Scale, height_of
from aislewise.store.floor.draft import Draft
from aislewise.store.floor.faults import validate_all
from aislewise.store.floor.fixtures import ALL, BOTH, Fixture, Gate, direction
from aislewise.store.floor.space import unit_vectors
from aislewise.store.floor.typed import slots_in, split_holds, typed_fixtures

# In metres: how far out from a side the floor must be free, and a depth that no shelf has.
PROBE, TOO_DEEP = 0.5, 3.0


@dataclass(frozen=True)
class _Rectangle:
    """The smallest rectangle round a shape. Side ``s`` runs from corner ``s`` to the next."""

    corners: Floats
    middles: Floats
    lengths: Floats
    normals: Floats

    @classmethod
    def around(cls, shape: BaseGeometry) -> "_Rectangle":
        box = shapely.oriented_envelope(shape)
        # A circle has no direction of its own.
        corners = shapely.get_coordinates(
            shape.envelope if _is_round(shape) and shape.envelope.area < 1.05 * box.area else box
        )
        middles = (corners[:4] + corners[1:]) / 2
        lengths = np.linalg.norm(np.diff(corners, axis=0), axis=1)
        return cls(corners, middles, lengths, unit_vectors(middles - corners[:4].mean(axis=0)))

    def bearing(self, side: int) -> float:
        return round(math.degrees(math.atan2(self.normals[side, 1], self.normals[side, 0])), 5)

    def measures(self, side: int, share: float = 1) -> Document:
        """Of the fixture whose face is that side, and which takes that share of the depth."""
        depth = self.lengths[side - 1] * share
        x, y = self.middles[side] - self.normals[side] * depth / 2
        measures = {"x": x, "y": y, "length": self.lengths[side], "depth": depth}
        return {key: round(float(value), 6) for key, value in measures.items()}


def _is_round(shape: BaseGeometry) -> bool:
    """Whether it is a circle, an oval or a polygon like them."""
    return (
        is_rectangle(shape, 0.74)
        and not is_rectangle(shape, 0.84)
        and shape.area > 0.99 * shape.convex_hull.area
        and len(shape.exterior.coords) > 6
    )


@dataclass(frozen=True)
class DrawnFixtures:
    """Reads fixtures. ``marks`` are the lines on FACING, and ``free`` is the floor that nothing stands on."""

    sheet: Sheet
    marks: list[BaseGeometry]
    free: BaseGeometry
    scale: Scale
    slot_length: float

    def add_to(self, draft: Draft, bodies: list[Item]) -> None:
        """In the order drawn. Those with no name are numbered after their type."""
        texts = self.sheet.texts(FIXTURE, "name")
        names = [
            label_in(body.geometry, texts) or str(body.properties.get("fixture", body.properties.get("name", "")))
            for body in bodies
        ]
        taken, rows = set(map(folded, names)), self._rows(bodies)
        for body, name in zip(bodies, names, strict=True):
            numbered = (f"{str(body.properties['type']).capitalize()}{number}" for number in count(1))
            name = name or next(option for option in numbered if folded(option) not in taken)
            taken.add(folded(name))
            with draft.attempt("fixtures", at=body.geometry, place=body.place):
                height = height_of(body.properties.get("height"), self.scale)
                faces = self._faces(body, rows.get(id(body)))
                for letter, face in zip("ab" if len(faces) > 1 else [""], faces, strict=True):
                    keys = face | {"name": name + letter, "type": body.properties["type"], "height": height}
                    draft.things["fixtures"] += self._stocked(body, keys)
                if not is_rectangle(body.geometry):
                    draft.notes.append(f"Fixture {name!r} is round, and is taken as the rectangle round it.")
                elif (deep := faces[0]["depth"] * len(faces) / self.scale.metre) > TOO_DEEP:
                    draft.notes.append(f"Fixture {name!r} is {deep:.1f} m deep. If it is several, draw each.")

    def _rows(self, bodies: list[Item]) -> dict[int, Floats]:
        """For each of three or more equal bays that stand in a row, by its `id`, the direction of the row."""
        alike = defaultdict(list)
        rows: dict[int, Floats] = {}
        for body in bodies:
            alike[body.layer, round(body.geometry.area / self.scale.metre**2, 2)].append(body)
        for row in (row for same in alike.values() for row in groups(same, SLOPPY * self.scale.metre)):
            if len(row) > 2 and all(is_rectangle(bay.geometry) for bay in row):
                whole = shapely.union_all([bay.geometry for bay in row])
                box = _Rectangle.around(whole.convex_hull)
                if box.lengths.max() > 1.5 * box.lengths.min() and whole.area > 0.9 * box.lengths[:2].prod():
                    rows |= dict.fromkeys(map(id, row), box.normals[box.lengths.argmin()])
        return rows

    def _faces(self, body: Item, row: Floats | None) -> list[Document]:
        """The measures and facing of one fixture, or of two back to back."""
        if not is_rectangle(body.geometry) and not _is_round(body.geometry):
            raise InputError("this fixture is not a rectangle", remedy="Draw it as several")
        box, told = _Rectangle.around(body.geometry), folded(str(body.properties.get("facing", "")))
        marked = self._marked(box)
        if told in (ALL, BOTH) or (not told and (len(marked) == 4 or (not marked and _is_round(body.geometry)))):
            return [self._island(box, body) | {"facing": told or ALL}]
        if told:
            towards = direction(validate_all(Gate, {"x": 0, "y": 0, "facing": told}).facing)
            sides = [int((box.normals @ towards).argmax())]
        else:
            sides = marked or self._open_sides(box, row)
        sides.sort(key=lambda side: box.normals[side].round(6).tolist())
        return [box.measures(side, 1 / len(sides)) | {"facing": box.bearing(side)} for side in sides]

    def _island(self, box: _Rectangle, body: Item) -> Document:
        """Its length is its longer side, or the side that it had when we drew it."""
        length, angle = body.properties.get("length", box.lengths.max()), body.properties.get("angle") or 0
        askew = -box.normals @ direction(angle - 90)
        side = min(range(4), key=lambda s: (round(abs(box.lengths[s] - length) / self.scale.metre, 2), askew[s]))
        return box.measures(side) | {"angle": round((box.bearing(side) + 90) % 360, 5) % 360 or None}

    def _marked(self, box: _Rectangle) -> list[int]:
        """The side with a line on FACING, two opposite sides, or all four."""
        if not self.marks:
            return []
        gaps = shapely.distance(shapely.points(box.middles)[:, None], self.marks).min(axis=1) / self.scale.metre
        side = int(gaps.argmin())
        marked = [s for s in range(4) if gaps[s] <= min(MARK_REACH, gaps[side] + 0.05)]
        return marked if len(marked) == 4 else [s for s in (side, (side + 2) % 4) if s in marked]

    def _open_sides(self, box: _Rectangle, row: Floats | None) -> list[int]:
        """The long side that has free floor before it, or both if both have. A bay's long sides are its ``row``'s."""
        along = np.linspace(0.1, 0.9, 5)[:, None, None]
        probes = box.corners[:4] * (1 - along) + box.corners[1:] * along + box.normals * PROBE * self.scale.metre
        clear = shapely.contains_xy(self.free, probes[..., 0], probes[..., 1]).mean(axis=0) > 0.5
        long = box.lengths > 0.9 * box.lengths.max() if row is None else np.abs(box.normals @ row) < 0.5
        side = max(range(4), key=lambda s: (clear[s], long[s], not clear[s - 2], box.lengths[s]))
        return [side, (side + 2) % 4] if clear[side] and clear[side - 2] else [side]

    def _stocked(self, body: Item, keys: Document) -> list[Fixture]:
        """With their slots and goods."""
        area = validate_all(Fixture, keys | ({"facing": ALL} if keys["facing"] == BOTH else {})).geometry
        drawn_slots, texts = within(area, self.sheet.shapes("slot")), within(area, self.sheet.texts("goods"))
        slots = body.properties.get("slots") or len(drawn_slots) or None
        given: Document = {"slots": int(str(slots)) if str(slots).isdecimal() else slots}
        given["holds"] = split_holds(str(body.properties.get("holds", "")))
        if not slots and len(texts) > 1 and keys["facing"] != BOTH:
            given["slots"] = max(len(texts), slots_in(keys["length"], self.slot_length))
        return [self._labelled(fixture, drawn_slots) for fixture in typed_fixtures(keys | given, self.slot_length)]

    def _labelled(self, fixture: Fixture, drawn_slots: list[Item]) -> Fixture:
        """Goods come from labelled shapes over its slots, or else from texts on it, or else stay as its block says."""
        area, labels = fixture.geometry, self.sheet.texts("goods")
        centres = shapely.centroid([slot.geometry for slot in fixture.cut_into_slots()])
        shapes = np.array([s.geometry for s in self.sheet.shapes("goods") if s.geometry.area and s.form != "fill"])
        covers = shapes[shapely.intersects(area.buffer(-1e-3), shapes)] if len(shapes) else []
        named = [(cover, label_in(cover, labels)) for cover in covers]
        named += [(slot.geometry, slot.properties["holds"]) for slot in drawn_slots if slot.properties.get("holds")]
        if named:
            holds = [next((name for cover, name in named if cover.intersects(centre)), "") for centre in centres]
        elif texts := within(area, labels):
            nearest = shapely.distance(centres[:, None], [text.geometry for text in texts]).argmin(axis=1)
            holds = [texts[i].properties["label"] for i in nearest]
        else:
            return fixture
        return validate_all(Fixture, fixture.model_dump() | {"holds": holds if any(holds) else None})
