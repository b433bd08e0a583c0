"""One-way gates: which walkways they bar, and whether they trap anyone."""

import numpy as np
import shapely

from aislewise.arrays import Bools, Floats, Ints
from aislewise.store.floor.checks import door_name
from aislewise.store.floor.faults import Fault
from aislewise.store.floor.space import cast, cross, edges_of
from aislewise.store.floor.unchecked import UncheckedFloor

ON_THE_LINE = 0.035
"""Metres past a gate within which a node has not passed it yet."""


def gate_links(floor: UncheckedFloor, lanes: Floats) -> Floats:
    """For each gate that no lane runs through, segments from its middle to the lanes before and behind it."""
    links, walls = [], edges_of(floor.space.free)
    for gate, line in zip(floor.gates, floor.gate_lines, strict=True):
        if not shapely.crosses(shapely.linestrings(lanes / floor.metres), line).any():
            starts, ways = np.tile(gate.centre * floor.metres, (2, 1)), np.outer([-1, 1], gate.normal)
            to_lane, to_wall = cast(starts, ways, lanes)[0], cast(starts, ways, walls)[0]
            links += [[starts[i], starts[i] + ways[i] * to_lane[i]] for i in (0, 1) if to_lane[i] < to_wall[i] < np.inf]
    return np.reshape(links, (-1, 2, 2))


def one_way_edges(floor: UncheckedFloor, points: Floats, edges: Ints) -> Ints:
    """Gates by edges: 1 where the edge runs through the gate the way that it faces, -1 against it, and otherwise 0."""
    crossings = np.zeros((len(floor.gates), len(edges)), np.int64)
    for row, gate, line in zip(crossings, floor.gates, floor.gate_lines, strict=True):
        offsets = points - gate.centre * floor.metres
        ahead, aside = (offsets @ gate.normal - ON_THE_LINE)[edges], cross(gate.normal, offsets)[edges]
        low, high = np.sort(cross(gate.normal, (np.array(line.coords) - gate.centre) * floor.metres))
        over = np.flatnonzero((ahead[:, 0] > 0) != (ahead[:, 1] > 0))
        share = ahead[over, 0] / (ahead[over, 0] - ahead[over, 1])
        at = aside[over, 0] + share * (aside[over, 1] - aside[over, 0])
        through = over[(low - 1e-6 <= at) & (at <= high + 1e-6)]
        row[through] = np.where(ahead[through, 1] > 0, 1, -1)
    return crossings


def trap_faults(floor: UncheckedFloor, crossings: Ints, edges: Ints, stops: Ints, owners: Ints) -> list[Fault]:
    """A fault for each gate that shuts shoppers off from the tills, or stops off from the entrances.

    ``stops`` has the nodes of the slots' sides, whose slots are ``owners``, then those of the entrances and the tills.
    """
    if not crossings.any():
        return []
    names = [f"slot {floor.slots[slot].name}" for slot in owners]
    names += [door_name("entrance", d) for d in floor.entrances] + [door_name("till", d) for d in floor.tills]
    one_way = np.sign(crossings.sum(axis=0))
    arcs = np.concatenate([edges[one_way >= 0], edges[one_way <= 0, ::-1]])
    entrances, tills = np.split(stops[len(owners) :], [len(floor.entrances)])
    faults: dict[int, Fault] = {}
    for reached, words in (
        (_reached(arcs[:, ::-1], tills), "traps shoppers: there is no way to a till from"),
        (_reached(arcs, entrances), "shuts shoppers out: there is no way from an entrance to"),
    ):
        if not (lost := list(dict.fromkeys(names[i] for i in np.flatnonzero(~reached[stops])))):
            continue
        border = reached[edges[:, 0]] != reached[edges[:, 1]]
        where = ", ".join(lost[:3]) + f" and {len(lost) - 3} more" * (len(lost) > 3)
        for gate in np.flatnonzero(crossings[:, border].any(axis=1)).tolist():
            remedy = "Turn it round (`facing` is the way that shoppers go through), or leave another way"
            cause = f"{door_name('gate', floor.gates[gate])} {words} {where}"
            faults.setdefault(gate, Fault(cause, remedy=remedy, at=floor.gate_lines[gate]))
    return list(faults.values())


def _reached(arcs: Ints, starts: Ints) -> Bools:
    """For each node, whether the ``arcs`` lead to it from any of the ``starts``."""
    reached = np.zeros(arcs.max() + 1, bool)
    reached[starts] = True
    while (onward := reached[arcs[:, 0]] & ~reached[arcs[:, 1]]).any():
        reached[arcs[onward, 1]] = True
    return reached
