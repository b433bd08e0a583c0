"""Fixtures from the rectangles of a drawing: which way each faces, what it is called and what it holds."""

import math
from dataclasses import dataclass
from itertools import count

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from aislewise.arrays import Floats
from aislewise.documents import Document, validate
from aislewise.errors import InputError
from aislewise.names import folded
from aislewise.store.floor.cad.layers import FIXTURE, Item, Layers
from aislewise.store.floor.fixtures import Fixture
from aislewise.store.floor.space import unit_vectors
from aislewise.store.floor.typed import slots_in, split_holds, with_slots

# In metres: how near a side its mark lies, and how far out from a side the floor must be free.
MARK_REACH, PROBE = 0.15, 0.5


def where(item: Item) -> str:
    centre = item.geometry.centroid
    return f"layer {item.layer!r} near ({centre.x:.1f}, {centre.y:.1f})"


def label_in(area: BaseGeometry, texts: list[Item]) -> str:
    return str(next((text.properties["label"] for text in _within(area, texts)), ""))


def _within(area: BaseGeometry, items: list[Item]) -> list[Item]:
    inside = shapely.intersects(area, shapely.centroid([item.geometry for item in items]))
    return [item for item, found in zip(items, inside, strict=True) if found]


@dataclass(frozen=True)
class DrawnFixtures:
    layers: Layers
    free: BaseGeometry
    metre: float
    slot_length: float

    def of(self, bodies: list[Item]) -> list[Fixture]:
        """In the order drawn. Those with no name are numbered after their type."""
        names = [self._name(body) for body in bodies]
        taken = set(map(folded, names))
        fixtures = []
        for body, name in zip(bodies, names, strict=True):
            numbered = (f"{str(body.properties['type']).capitalize()}{number}" for number in count(1))
            name = name or next(option for option in numbered if folded(option) not in taken)
            taken.add(folded(name))
            faces = self._faces(body)
            for letter, face in zip("ab" if len(faces) > 1 else [""], faces, strict=True):
                fixtures.append(self._stocked(body, face | {"name": name + letter, "type": body.properties["type"]}))
        return fixtures

    def _name(self, body: Item) -> str:
        written = label_in(body.geometry, self.layers.texts[FIXTURE] + self.layers.texts["name"])
        return written or str(body.properties.get("fixture", body.properties.get("name", "")))

    def _faces(self, body: Item) -> list[Document]:
        """One face, or two back to back."""
        envelope = shapely.oriented_envelope(body.geometry)
        if not body.geometry.is_valid or not body.geometry.area >= 0.9 * envelope.area > 0:
            raise InputError("this fixture is not a rectangle", place=where(body), remedy="Draw it as several")
        corners = shapely.get_coordinates(envelope)
        centre, middles = corners[:4].mean(axis=0), (corners[:4] + corners[1:]) / 2
        lengths, normals = np.linalg.norm(np.diff(corners, axis=0), axis=1), unit_vectors(middles - centre)
        sides = self._marked(middles) or self._open_sides(corners, normals, lengths)
        faces = []
        for side in sorted(sides, key=lambda side: normals[side].round(6).tolist()):
            depth = lengths[side - 1] / len(sides)
            x, y = middles[side] - normals[side] * depth / 2
            facing = math.degrees(math.atan2(normals[side, 1], normals[side, 0]))
            measures = {"x": x, "y": y, "length": lengths[side], "depth": depth}
            faces.append(
                {key: round(float(value), 6) for key, value in measures.items()} | {"facing": round(facing, 5)}
            )
        return faces

    def _marked(self, middles: Floats) -> list[int]:
        marks = [mark.geometry for mark in self.layers.shapes["facing"]]
        if not marks:
            return []
        gaps = shapely.distance(shapely.points(middles)[:, None], marks).min(axis=1) / self.metre
        side = int(gaps.argmin())
        return [s for s in (side, (side + 2) % 4) if gaps[s] <= min(MARK_REACH, gaps[side] + 0.05)]

    def _open_sides(self, corners: Floats, normals: Floats, lengths: Floats) -> list[int]:
        """The long side that has free floor before it, or both if both have."""
        along = np.linspace(0.1, 0.9, 5)[:, None, None]
        probes = corners[:4] * (1 - along) + corners[1:] * along + normals * PROBE * self.metre
        clear = shapely.contains_xy(self.free, probes[..., 0], probes[..., 1]).mean(axis=0) > 0.5
        long = lengths > 0.9 * lengths.max()
        side = max(range(4), key=lambda s: (clear[s], long[s], not clear[s - 2], lengths[s]))
        return [side, (side + 2) % 4] if clear[side] and clear[side - 2] else [side]

    def _stocked(self, body: Item, face: Document) -> Fixture:
        """Goods come from labelled shapes over its slots, or else from texts on it, or else from its block."""
        area = validate(Fixture, face, within=where(body)).geometry
        drawn_slots = _within(area, self.layers.shapes["slot"])
        texts = _within(area, self.layers.texts["goods"])
        slots = body.properties.get("slots") or len(drawn_slots) or None
        given: Document = {"slots": int(str(slots)) if str(slots).isdecimal() else slots}
        given["holds"] = split_holds(str(body.properties.get("holds", "")))
        if not slots and len(texts) > 1:
            given["slots"] = max(len(texts), slots_in(face["length"], self.slot_length))
        fixture = validate(Fixture, with_slots(face | given, self.slot_length), within=where(body))
        centres = shapely.centroid([slot.geometry for slot in fixture.cut_into_slots()])
        shapes = [shape for shape in self.layers.shapes["goods"] if shape.geometry.area]
        shapes = [
            shape
            for shape, hit in zip(
                shapes, shapely.intersects(area.buffer(-1e-3), [s.geometry for s in shapes]), strict=True
            )
            if hit
        ]
        named = [(shape.geometry, label_in(shape.geometry, self.layers.texts["goods"])) for shape in shapes]
        named += [(slot.geometry, slot.properties["holds"]) for slot in drawn_slots if slot.properties.get("holds")]
        if named:
            holds = [next((name for cover, name in named if cover.intersects(centre)), "") for centre in centres]
        elif texts:
            nearest = shapely.distance(centres[:, None], [text.geometry for text in texts]).argmin(axis=1)
            holds = [texts[i].properties["label"] for i in nearest]
        else:
            return fixture
        return validate(Fixture, fixture.model_dump() | {"holds": holds if any(holds) else None}, within=where(body))
