"""The cheapest row of columns along one strip: a shortest path over its points, compiled."""

from typing import NamedTuple

import numpy as np

from aislewise.arrays import Bools, Floats, Ints
from aislewise.models.backroom.exact.strips import COLUMN, Strip
from aislewise.models.backroom.search.state import Records
from aislewise.search.compiled import inner, lean_kernel


class Lane(NamedTuple):
    """A strip as the kernels read it."""

    columns: Records
    allowed: Bools
    """By window and column."""
    charged: Floats
    """Working space from here on. Each column's cost with its charges."""
    gainful: Ints
    """The columns whose charged cost is below 0, last first, and then -1. No others are on a shortest path."""
    to_end: Floats
    """The cost of the cheapest row from each point on."""
    choice: Ints

    @classmethod
    def of(cls, strip: Strip) -> "Lane":
        count, points = len(strip.columns), strip.columns["end"].max() + 1
        working = np.zeros(count), np.zeros(count + 1, np.int64), np.zeros(points), np.zeros(points, np.int64)
        return cls(strip.columns, np.ascontiguousarray(strip.allowed()), *working)


class Charges(NamedTuple):
    """What a column pays beyond its walk; or, filled in by `best_row`, how much of each was paid for."""

    doors: Floats
    """By department and door."""
    centres: Floats
    """By department and axis, for each unit of its centre's coordinate."""


def warm_up() -> None:
    """Compiles or loads the kernels."""
    lane = Lane.of(Strip(np.ones(1, COLUMN), np.array([[2.0, 3.0]])))
    charges = Charges(np.zeros((2, 2)), np.zeros((2, 2)))
    best_row(lane, charges, charges)
    best_rows_through(lane, np.zeros(2), np.zeros(1))


@lean_kernel
def best_row(lane: Lane, charges: Charges, used: Charges) -> float:
    """The cost of the cheapest row in any window. Its columns are added to ``used``."""
    _charge(lane, charges)
    best, cheapest = len(lane.allowed) - 1, np.inf
    for window in range(len(lane.allowed)):
        found = _shortest_paths(lane, window)
        if found < cheapest:
            best, cheapest = window, found
    _shortest_paths(lane, best)
    point = 0
    while point < len(lane.choice):
        if lane.choice[point] < 0:
            point += 1
            continue
        column = lane.columns[lane.choice[point]]
        k, point = column.department, column.end
        used.doors[k, column.door] += 1
        used.centres[k, 0] += column.x0 if charges.centres[k, 0] > 0 else column.x1
        used.centres[k, 1] += column.y0 if charges.centres[k, 1] > 0 else column.y1
    return cheapest


@lean_kernel
def best_rows_through(lane: Lane, from_start: Floats, through: Floats) -> None:
    """Lowers ``through`` to the cost of the cheapest row that holds each column, under the last charges."""
    columns, allowed, charged, _, to_end, _ = lane
    for window in range(len(allowed)):
        _shortest_paths(lane, window)
        for point in range(len(from_start)):
            from_start[point] = 0.0
        c, cheapest = 0, 0.0
        for point in range(len(from_start)):
            cheapest = min(cheapest, from_start[point])
            while c < len(columns) and columns[c].start == point:
                if allowed[window, c]:
                    from_start[columns[c].end] = min(from_start[columns[c].end], cheapest + charged[c])
                    through[c] = min(through[c], cheapest + charged[c] + to_end[columns[c].end])
                c += 1


@inner
def _charge(lane: Lane, charges: Charges) -> None:
    count = 0
    for c in range(len(lane.columns) - 1, -1, -1):
        column = lane.columns[c]
        charged = column.cost + charges.doors[column.department, column.door]
        x, y = charges.centres[column.department, 0], charges.centres[column.department, 1]
        if x != 0 or y != 0:
            charged += min(x * column.x0, x * column.x1) + min(y * column.y0, y * column.y1)
        lane.charged[c], lane.gainful[count] = charged, c
        count += charged < 0
    lane.gainful[count] = -1


@inner
def _shortest_paths(lane: Lane, window: int) -> float:
    columns, allowed, charged, gainful, to_end, choice = lane
    i, cheapest = 0, 0.0
    for point in range(len(to_end) - 1, -1, -1):
        choice[point] = -1
        while gainful[i] >= 0 and columns[gainful[i]].start == point:
            c = gainful[i]
            if allowed[window, c] and charged[c] + to_end[columns[c].end] < cheapest:
                cheapest, choice[point] = charged[c] + to_end[columns[c].end], c
            i += 1
        to_end[point] = cheapest
    return cheapest
