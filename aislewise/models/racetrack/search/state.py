"""The arrays that the kernels work on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aislewise.arrays import Floats
from aislewise.search.compiled import inlined_exactly

Indices = NDArray[np.uint32]

# Columns of `Instance.departments` and of `Walker.sizes`.
LEAST, MOST, UNIT_REVENUE, ELASTICITY, MAX_SHAPE = range(5)
AREA, EARNS, PER_PERIMETER = range(3)
# Entries of `Walker.frame`.
WIDTH, ACROSS, ALONG, LEG = range(4)
# A department's place is the sum of the sides that it fronts and, on the island, of its bay.
FRONT, RIGHT, BACK, LEFT = 1, 2, 4, 8
UPPER, LOWER = 16, 32
PLACES = 48
FRAME_MARGIN = 0.01


class Instance(NamedTuple):
    """A problem as the numbers that the kernels read. Revenue is a share of its bound."""

    width: float
    depth: float
    min_leg: float
    max_leg: float
    apart: float
    """A contact this short clearly does not count, ..."""
    touching: float
    """... and a longer one than this clearly does. A layout with a contact between the two is not kept."""
    none_adjacent: float
    """The adjacency efficiency if no departments met."""
    best_adjacency: float
    departments: Floats
    """A row for each department and, last, the aisle."""
    scores: Floats
    """What each adjacent pair adds to the efficiency and, in a second matrix if any pair is ruled, to the fault."""
    unmet_fault: float
    """The fault of the pairs that must be together, if no departments met."""
    shares: Floats
    """By department and place: the share of its revenue that it keeps there."""
    barred: Floats
    """By department and place: above 0 where it breaks a hold or fronts no side."""
    held_track: Floats
    """Where pins hold the racetrack still: its left, front, width, depth and front leg. Otherwise empty."""
    anchors: Floats
    """The floor that must come before each department in the order, and before each break and the end. -1 if free."""


class Walker(NamedTuple):
    """One layout under search."""

    order: Indices
    """The departments, and then the two breaks: the positions at which the upper and the lower bay start."""
    sizes: Floats
    """For each department and the aisle: its area, what that earns, and 1 over the longest perimeter allowed."""
    frame: Floats
    """The racetrack's width, position and front leg, each from 0 to 1 within what the areas leave open."""


class Outline(NamedTuple):
    """Scratch space: three runs of departments, each with the distance along the racetrack at which it ends."""

    owners: Indices
    ends: Floats
    last_met: Indices


class Aim(NamedTuple):
    """The weights of fitness."""

    revenue: float
    adjacency: float
    product: float
    penalty: float


@inlined_exactly
def fitness(aim: Aim, revenue: float, adjacency: float, fault: float) -> float:
    return revenue * (aim.revenue + aim.product * adjacency) + aim.adjacency * adjacency - aim.penalty * fault


@inlined_exactly
def entry(walker: Walker, slot: int) -> int:
    """Signed, for arithmetic. The order itself is unsigned, which spares each look-up a test for a negative index."""
    return int(np.int64(walker.order[slot]))


@inlined_exactly
def breaks(walker: Walker) -> tuple[int, int, int]:
    """The positions at which the upper and the lower bay start, and the number of departments."""
    count = len(walker.order) - 2
    return entry(walker, count), entry(walker, count + 1), count


@inlined_exactly
def resize(instance: Instance, walker: Walker, department: int, area: float) -> None:
    row = instance.departments
    walker.sizes[department, AREA] = area
    walker.sizes[department, EARNS] = row[department, UNIT_REVENUE] * area ** row[department, ELASTICITY]
    walker.sizes[department, PER_PERIMETER] = 0.25 / (row[department, MAX_SHAPE] * np.sqrt(area))


@inlined_exactly
def copy(source: Walker, target: Walker) -> None:
    for i in range(source.order.size):
        target.order[i] = source.order[i]
    for i in range(source.sizes.size):
        target.sizes.flat[i] = source.sizes.flat[i]
    for i in range(4):
        target.frame[i] = source.frame[i]
