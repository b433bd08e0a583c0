"""Which slots continue one another along the shelf, and which are neighbours."""

from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np
import shapely

from aislewise.arrays import Bools
from aislewise.store.floor.fixtures import Fixture, Side, Slot
from aislewise.store.floor.space import WIDEST_AISLE, Space, cross

# In metres: the gap between fixtures that still touch, and between the ends of faces that still meet.
TOUCHING, MEETING = 0.305, 1.505


@dataclass(frozen=True)
class Run:
    """An unbroken length of shelf: one face, or several that continue one another."""

    name: str
    slots: list[int]
    """Positions in `Floor.slots`, in order along the shelf."""


def find_runs(fixtures: list[Fixture], metres: float) -> list[Run]:
    """Faces continue one another in a line and round an inside corner. An endcap, round an outside one, does not."""
    # Followed with the aisle on the left, every face of a run points the same way along it.
    forward = [bool(cross(fixture.along, fixture.normal) > 0) for fixture in fixtures]
    following = _following(fixtures, forward, metres)
    first_slot = [0, *accumulate(fixture.slots for fixture in fixtures)]
    heads = [i for i in range(len(fixtures)) if i not in following.values()]
    runs, seen = [], set()
    # What is left after the heads are closed loops, which open at their first fixture.
    for head in [*heads, *range(len(fixtures))]:
        chain, at = [], head
        while at >= 0 and at not in seen:
            seen.add(at)
            chain.append(at)
            at = following.get(at, -1)
        slots = [s for i in chain for s in range(first_slot[i], first_slot[i + 1])[:: 1 if forward[i] else -1]]
        if slots:
            step = 1 if slots[0] <= slots[-1] else -1
            ends = dict.fromkeys(fixtures[i].name for i in (chain[0], chain[-1])[::step])
            runs.append(Run(" to ".join(ends), slots[::step]))
    return sorted(runs, key=lambda run: min(run.slots))


def _following(fixtures: list[Fixture], forward: list[bool], metres: float) -> dict[int, int]:
    faces = np.array([f.face if ahead else f.face[::-1] for f, ahead in zip(fixtures, forward, strict=True)]) * metres
    bodies = [fixture.geometry for fixture in fixtures]
    joints = []
    for a, b in shapely.STRtree(bodies).query(bodies, "dwithin", TOUCHING / metres).T.tolist():
        turn = (fixtures[b].bearing - fixtures[a].bearing + 180) % 360 - 180
        gap = float(np.linalg.norm(faces[b, 0] - faces[a, 1]))
        onward = (faces[b].mean(axis=0) - faces[a].mean(axis=0)) @ (faces[a, 1] - faces[a, 0]) > 0
        faced = not fixtures[a].is_island and not fixtures[b].is_island
        if a != b and faced and -46 < turn < 136 and gap <= MEETING and onward:
            joints.append((round(gap, 6), a, b))
    following: dict[int, int] = {}
    for _, a, b in sorted(joints):
        if a not in following and b not in following.values():
            following[a] = b
    return following


def adjacent_slots(slots: list[Slot], runs: list[Run], space: Space, metres: float) -> Bools:
    """Slots by slots: next in a run, touching round a corner, or facing across one aisle."""
    owner = np.array([i for i, slot in enumerate(slots) for _ in slot.sides])
    sides = [side for slot in slots for side in slot.sides]
    adjacent = np.zeros((len(slots), len(slots)), bool)
    first, second = np.nonzero(_facing(sides, space, metres))
    adjacent[owner[first], owner[second]] = True
    for run in runs:
        for a, b in pairwise(run.slots):
            adjacent[a, b] = True
    # An endcap and the slots round its corners.
    fronts, normals = Side.arrays(sides, metres)
    lengths = np.array([side.length for side in sides]) * metres
    bodies = [slots[i].geometry for i in owner]
    first, second = shapely.STRtree(bodies).query(bodies, "dwithin", 0.05 / metres)
    ends = fronts[:, None] + (normals[:, ::-1] * [-1, 1] * lengths[:, None] / 2)[:, None] * [[-1], [1]]
    gaps = np.linalg.norm(ends[first][:, :, None] - ends[second][:, None], axis=-1).min(axis=(1, 2))
    corner = (np.abs((normals[first] * normals[second]).sum(axis=1)) < 0.7) & (gaps <= MEETING)
    adjacent[owner[first[corner]], owner[second[corner]]] = True
    np.fill_diagonal(adjacent, False)
    return adjacent | adjacent.T


def _facing(sides: list[Side], space: Space, metres: float) -> Bools:
    """Sides that look at each other across an aisle, over some of their length."""
    fronts, normals = Side.arrays(sides, metres)
    lengths = np.array([side.length for side in sides]) * metres
    offsets = fronts[None] - fronts[:, None]
    ahead, aside = (offsets * normals[:, None]).sum(axis=-1), np.abs(cross(normals[:, None], offsets))
    overlap = (lengths[:, None] + lengths) / 2 - aside
    facing: Bools = (normals @ normals.T < -0.7) & (ahead > 0.1) & (ahead <= WIDEST_AISLE + 1e-6) & (overlap > 0.051)
    a, b = np.nonzero(facing)
    sight = shapely.linestrings(np.stack([fronts[a] + 0.05 * normals[a], fronts[b] + 0.05 * normals[b]], axis=1))
    shapely.prepare(space.free)
    facing[a, b] = shapely.covers(space.free, sight)
    return facing
