"""Fitting labels inside shapes, so that none overlaps another."""

import math
import textwrap
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations

import numpy as np
import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

LARGEST, SMALLEST, LINE_HEIGHT = 13.0, 6.0, 1.08
LONGEST = 80
Box = tuple[float, float, float, float]


@dataclass(frozen=True)
class Label:
    lines: list[str]
    x: float
    y: float
    size: float
    upright: bool = False
    """Turned to read from the bottom up."""
    tilt: float = 0.0
    """Degrees clockwise, to follow a shape that stands at an angle."""

    @property
    def box(self) -> Box:
        across, down = max(map(text_width, self.lines)) * self.size, len(self.lines) * LINE_HEIGHT * self.size
        w, h = (down, across) if self.upright else (across, down)
        cos, sin = abs(math.cos(math.radians(self.tilt))), abs(math.sin(math.radians(self.tilt)))
        w, h = w * cos + h * sin, w * sin + h * cos
        return self.x - w / 2, self.y - h / 2, self.x + w / 2, self.y + h / 2


@lru_cache(maxsize=4096)
def text_width(text: str) -> float:
    """In ems, a little over what Arial and its kin need."""

    def width(character: str) -> float:
        if unicodedata.east_asian_width(character) in "WF" or character in "MWm…@%":
            return 1.0
        return 0.3 if character in " .,:;'!|/()ijltfrI-" else 0.72 if character.isupper() or character in "w&" else 0.57

    return sum(map(width, text)) or 0.1


@lru_cache(maxsize=4096)
def inside(text: str, polygon: BaseGeometry, largest: float = LARGEST) -> Label | None:
    """The largest setting of ``text`` in a polygon given in pixels: wrapped, turned and, at worst, cut short."""
    if tilt := _tilt(polygon):
        level = inside(text, affinity.rotate(polygon, -tilt, "centroid").envelope, largest)
        return level and replace(level, tilt=tilt)
    x0, y0, x1, y1 = _roomiest_box(polygon)
    text = text if len(text) <= LONGEST else text[:LONGEST] + "…"
    while text.removesuffix("…").strip():
        wrappings = [textwrap.wrap(text, -(-len(text) // n) + 2, break_long_words=False) or [text] for n in (1, 2, 3)]
        options = []
        for lines in wrappings:
            for upright, (across, down) in ((False, (x1 - x0, y1 - y0)), (True, (y1 - y0, x1 - x0))):
                size = min(largest, (across - 2) / max(map(text_width, lines)), (0.9 * down) / LINE_HEIGHT / len(lines))
                options.append(Label(lines, (x0 + x1) / 2, (y0 + y1) / 2, size, upright))
        best = max(options, key=lambda label: (label.size >= SMALLEST, label.size * (0.9 if label.upright else 1)))
        if best.size >= SMALLEST:
            return best
        text = text.removesuffix("…")[:-1].rstrip() + "…"
        if len(text) < 4:
            break
    return None


def beside(text: str, x: float, y: float, taken: list[Box], frame: Box, size: float = 10) -> Label | None:
    """``text`` next to a point, inside ``frame`` and clear of the boxes that are ``taken``."""
    reach = text_width(text) * size / 2 + 7
    for dx, dy in ((0, 1.2 * size), (0, -1.2 * size), (reach, 0), (-reach, 0), (reach, size), (-reach, -size)):
        label = Label([text], x + dx, y + dy, size)
        x0, y0, x1, y1 = label.box
        is_inside = frame[0] <= x0 and frame[1] <= y0 and x1 <= frame[2] and y1 <= frame[3]
        if is_inside and not any(x0 <= box[2] and box[0] <= x1 and y0 <= box[3] and box[1] <= y1 for box in taken):
            return label
    return None


def _tilt(polygon: BaseGeometry) -> float:
    """Of a rectangle that stands at an angle, between -45 and 45 degrees. Of any other shape, 0."""
    if polygon.area >= 0.97 * polygon.envelope.area:
        return 0.0
    envelope = shapely.oriented_envelope(polygon)
    (x0, y0), (x1, y1) = shapely.get_coordinates(envelope)[:2]
    tilt = (math.degrees(math.atan2(y1 - y0, x1 - x0)) + 45) % 90 - 45
    return round(tilt, 1) if polygon.area >= 0.97 * envelope.area else 0.0


def _roomiest_box(polygon: BaseGeometry) -> Box:
    """A large upright rectangle inside a polygon, with its sides on the coordinates of the polygon's corners."""
    x0, y0, x1, y1 = polygon.bounds
    if polygon.area >= 0.97 * (x1 - x0) * (y1 - y0):
        return x0, y0, x1, y1
    corners = shapely.get_coordinates(polygon.simplify(0.5)).round(1)
    xs, ys = (
        values if len(values := np.unique(np.r_[axis, axis.mean()])) <= 10 else np.linspace(values[0], values[-1], 10)
        for axis in corners.T
    )
    boxes = np.array([(a, c, b, d) for a, b in combinations(xs, 2) for c, d in combinations(ys, 2)]).reshape(-1, 4)
    shapes, room = shapely.box(*boxes.T), polygon.buffer(0.7)
    shapely.prepare(room)
    areas = shapely.area(shapes) * shapely.contains(room, shapes)
    if not areas.any():
        return x0, y0, x0, y0
    left, top, right, bottom = map(float, boxes[areas.argmax()])
    return left, top, right, bottom
