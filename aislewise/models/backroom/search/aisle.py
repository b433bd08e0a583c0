"""The aisle rule, compiled.

Grow every rectangle by half the aisle's width. What is left of the floor is where the middle of the aisle can be. It
is cut into upright cells at the rectangles' sides, and cells that touch are joined into connected parts.
"""

from typing import NamedTuple

import numpy as np

from aislewise.arrays import Floats, Ints
from aislewise.models.backroom.geometry.tracks import EPSILON
from aislewise.models.backroom.search.state import Passage
from aislewise.search.compiled import inner

_PLAY = 1e-6
"""A passage of exactly the aisle's width leaves a cell twice this wide."""


class Sweep(NamedTuple):
    """Working space. The two orders are kept between calls, so sorting them again is quick."""

    sides: Floats
    by_x: Ints
    by_y: Ints
    cells: Floats
    parent: Ints
    area: Floats

    @classmethod
    def of(cls, solids: int) -> "Sweep":
        most = (2 * solids + 2) * (solids + 1)
        orders = np.arange(2 * solids), np.arange(solids)
        return cls(np.zeros(2 * solids), *orders, np.zeros((most, 4)), np.zeros(most, np.int64), np.zeros(most))


@inner
def aisle_shortfall(boxes: Floats, departments: int, passage: Passage, sweep: Sweep) -> float:
    """0 if the aisle reaches everything; else a length that grows with each door and department that it misses."""
    _sort_sides(boxes, passage.width / 2 - _PLAY, sweep)
    count = _keep_largest_part(_cut_cells(boxes, passage, sweep), sweep)
    cells, thresholds, shortfall = sweep.cells, passage.thresholds, 0.0
    for door in range(len(thresholds)):
        if not _meets(cells, count, thresholds, door):
            shortfall += 2 * passage.width
    for k in range(departments):
        missing = passage.width - _frontage(cells, count, boxes, k, passage.width)
        if missing > EPSILON:
            shortfall += missing
    return shortfall


@inner
def _sort(order: Ints, keys: Floats) -> None:
    for i in range(1, len(order)):
        item, j = order[i], i
        while j > 0 and keys[order[j - 1]] > keys[item]:
            order[j] = order[j - 1]
            j -= 1
        order[j] = item


@inner
def _sort_sides(boxes: Floats, half: float, sweep: Sweep) -> None:
    sides = sweep.sides
    for k in range(len(sweep.by_y)):
        sides[k] = boxes[k, 1]
    _sort(sweep.by_y, sides)
    for k in range(len(sweep.by_y)):
        sides[2 * k], sides[2 * k + 1] = boxes[k, 0] - half, boxes[k, 2] + half
    _sort(sweep.by_x, sides)


@inner
def _cut_cells(boxes: Floats, passage: Passage, sweep: Sweep) -> int:
    """Fills ``sweep.cells`` slab by slab from the left, and returns their number."""
    half, extent, slopes = passage.width / 2 - _PLAY, passage.extent, passage.slopes
    sides, by_x, by_y, cells, parent, _ = sweep
    left, count, previous = extent[0] - _PLAY, 0, 0
    for i in range(len(by_x) + 1):
        right = min(sides[by_x[i]] if i < len(by_x) else np.inf, extent[2] + _PLAY)
        if right - left < EPSILON:
            continue
        middle, bottom, first = (left + right) / 2, extent[1] - _PLAY, count
        for j in range(len(by_y) + 1):
            top, beyond = extent[3] + _PLAY, np.inf
            if j < len(by_y):
                k = by_y[j]
                if not sides[2 * k] < middle < sides[2 * k + 1]:
                    continue
                top, beyond = min(top, boxes[k, 1] - half), boxes[k, 3] + half
            if top > bottom:
                cells[count, 0], cells[count, 1], cells[count, 2], cells[count, 3] = left, bottom, right, top
                if _clip(cells, count, slopes):
                    _join(cells, parent, count, previous, first)
                    count += 1
            bottom = max(bottom, beyond)
        left, previous = right, first
    return count


@inner
def _clip(cells: Floats, c: int, slopes: Floats) -> bool:
    """Shrinks a cell to the bounds of its part inside the sloped walls. False if nothing is left."""
    for s in range(len(slopes)):
        for axis in range(2):
            out, other = slopes[s, axis], slopes[s, 1 - axis]
            limit = (slopes[s, 2] + _PLAY - min(other * cells[c, 1 - axis], other * cells[c, 3 - axis])) / out
            if out > 0:
                cells[c, axis + 2] = min(cells[c, axis + 2], limit)
            else:
                cells[c, axis] = max(cells[c, axis], limit)
    return bool(cells[c, 0] < cells[c, 2] and cells[c, 1] < cells[c, 3])


@inner
def _root(parent: Ints, c: int) -> int:
    while parent[c] != c:
        parent[c] = parent[parent[c]]
        c = parent[c]
    return c


@inner
def _join(cells: Floats, parent: Ints, c: int, first: int, end: int) -> None:
    """Joins a new cell to those of the slab before, ``first:end``, that it touches."""
    parent[c] = c
    for b in range(first, end):
        if cells[b, 2] >= cells[c, 0] and cells[b, 1] < cells[c, 3] and cells[c, 1] < cells[b, 3]:
            parent[_root(parent, c)] = _root(parent, b)


@inner
def _keep_largest_part(count: int, sweep: Sweep) -> int:
    cells, parent, area = sweep.cells, sweep.parent, sweep.area
    for c in range(count):
        parent[c], area[c] = _root(parent, c), 0.0
    largest, kept = 0, 0
    for c in range(count):
        area[parent[c]] += (cells[c, 2] - cells[c, 0]) * (cells[c, 3] - cells[c, 1])
        if area[parent[c]] > area[largest]:
            largest = parent[c]
    for c in range(count):
        if parent[c] == largest:
            for side in range(4):
                cells[kept, side] = cells[c, side]
            kept += 1
    return kept


@inner
def _meets(cells: Floats, count: int, thresholds: Floats, door: int) -> bool:
    met = False
    for c in range(count):
        across = min(cells[c, 2], thresholds[door, 2]) - max(cells[c, 0], thresholds[door, 0])
        up = min(cells[c, 3], thresholds[door, 3]) - max(cells[c, 1], thresholds[door, 1])
        met |= min(across, up) > -EPSILON
    return met


@inner
def _frontage(cells: Floats, count: int, boxes: Floats, k: int, width: float) -> float:
    """The length of a rectangle's edge that lies on the aisle, counted no further than ``width``."""
    x0, y0, x1, y1 = boxes[k, 0], boxes[k, 1], boxes[k, 2], boxes[k, 3]
    half, total = width / 2, 0.0
    front, back, left, right = x0, x0, y0, y0  # How far each side has been counted.
    for c in range(count):
        if cells[c, 2] + half < x0:
            continue
        if cells[c, 0] - half > x1 or total >= width:
            break
        a, b = max(x0, cells[c, 0] - half), min(x1, cells[c, 2] + half)
        p, q = max(y0, cells[c, 1] - half), min(y1, cells[c, 3] + half)
        if q < p:
            continue
        if b - a > q - p and p == y0:
            total, front = total + max(0.0, b - max(a, front)), max(front, b)
        elif b - a > q - p:
            total, back = total + max(0.0, b - max(a, back)), max(back, b)
        elif a == x0:
            total, left = total + max(0.0, q - max(p, left)), max(left, q)
        else:
            total, right = total + max(0.0, q - max(p, right)), max(right, q)
    return total
