"""Fitting the departments of a floor of shelves onto lanes: stretches of floor that fill from one end to the other."""

from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import shapely

from aislewise.arrays import Floats, Ints
from aislewise.models.rebuild.floor import FloorDepartment

STRIPS = 240
"""About how many the whole floor is cut into."""
_FREE = -1


class Span(NamedTuple):
    """A department's place, as the floor that lies before each of its ends in the lane."""

    lane: int
    start: float
    end: float


def strip_counts(sizes: Floats) -> Ints:
    """For lanes of these areas."""
    return np.asarray(np.ceil(STRIPS * sizes / sizes.sum()), dtype=np.int64)


def fitted_to_lanes(departments: list[FloorDepartment], sizes: Floats, strips: list[Any]) -> list[Span] | None:
    """A span for each department, near its slots and of about its share. None if the pinned ones leave no room.

    ``strips`` holds each lane cut into equal polygons. Pinned departments go first, over their pins. The others share
    the runs that are left, so that a lane is either full or empty.
    """
    counts = [len(own) for own in strips]
    lane, polygons, area = (
        np.repeat(range(len(counts)), counts),
        np.concatenate(strips),
        np.repeat(sizes / counts, counts),
    )
    owner, wanted = np.full(len(lane), _FREE), np.array([d.share for d in departments]) * sizes.sum()
    pinned = sorted((i for i, d in enumerate(departments) if len(d.pins)), key=lambda i: departments[i].reach.min())
    for i in pinned:
        beyond = _distances(departments[i].pins, polygons)
        if not (runs := _free_runs(lane, owner)):
            return None
        run = min(runs, key=lambda run: (beyond[:, run].min(axis=1) - departments[i].reach).max())
        nearest = run[beyond[:, run].argmin(axis=1)]
        owner[nearest.min() : nearest.max() + 1] = i
    for i in pinned:
        _grow(i, lane, owner, round(wanted[i] / area[owner == i][0]))
    runs, others = _free_runs(lane, owner), [i for i in np.argsort(-wanted, kind="stable").tolist() if i not in pinned]
    if others and not runs:
        return None
    room = np.array([area[run].sum() for run in runs])
    wanted *= room.sum() / (wanted[others].sum() or 1)
    away = {i: _distances(departments[i].slots, polygons).mean(axis=0) / np.sqrt(sizes.sum()) for i in others}
    members: list[list[int]] = [[] for _ in runs]
    for i in others:
        choice = int(np.argmin([away[i][run].min() for run in runs] + 3 * (1 - room / wanted[i]).clip(min=0)))
        members[choice].append(i)
        room[choice] -= wanted[i]
    before = np.concatenate([np.arange(count) for count in counts]) * area
    spans: dict[int, Span] = {}
    for run, own in zip(runs, members, strict=True):
        own.sort(key=lambda i: int(away[i][run].argmin()))
        cuts = before[run[0]] + np.cumsum([0, *wanted[own]]) * area[run].sum() / (wanted[own].sum() or 1)
        spans |= {i: Span(int(lane[run[0]]), cuts[k], cuts[k + 1]) for k, i in enumerate(own)}
        if not own and (
            beside := [k for k in (run[0] - 1, run[-1] + 1) if 0 <= k < len(lane) and lane[k] == lane[run[0]]]
        ):
            owner[run] = owner[beside[0]]
    for i in pinned:
        first, last = np.flatnonzero(owner == i)[[0, -1]]
        spans[i] = Span(int(lane[first]), before[first], before[last] + area[last])
    return [spans[i] for i in range(len(departments))]


def _distances(points: Any, polygons: Any) -> Floats:
    return np.asarray(np.nan_to_num(shapely.distance(points[:, None], polygons), nan=np.inf))


def _free_runs(lane: Ints, owner: Ints) -> list[Ints]:
    runs = groupby(range(len(lane)), lambda strip: (lane[strip], owner[strip]))
    return [np.array(list(run)) for (_, held_by), run in runs if held_by == _FREE]


def _grow(department: int, lane: Ints, owner: Ints, count: int) -> None:
    """Gives it the free strips to either side until it has ``count``."""
    for turn in range(2 * count):
        own = np.flatnonzero(owner == department)
        strip = own[-1] + 1 if turn % 2 else own[0] - 1
        if len(own) < count and 0 <= strip < len(lane) and lane[strip] == lane[own[0]] and owner[strip] == _FREE:
            owner[strip] = department
