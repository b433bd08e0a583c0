"""Step 1: the total exposure of every position of the racetrack, under every decay function."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np

from aislewise.arrays import Bools, Floats, Ints
from aislewise.errors import InputError
from aislewise.models.aisles.geometry.decay import FUNCTIONS, decay
from aislewise.models.aisles.geometry.field import Grid
from aislewise.models.aisles.geometry.network import crossings, network_of
from aislewise.models.aisles.geometry.plan import Plan

SWEEP = tuple(product((0.5, 0.75, 1.0), (0.14, 0.3, 0.5)))
"""Li's nine settings: a share of the problem's distance (40 ft in the paper), and the retained exposure."""

_SECONDS_A_POSITION, _SECONDS_A_CELL = 2e-4, 2e-8


@dataclass(frozen=True, eq=False)
class PositionTotals:
    """The total exposure at each position of the racetrack, with one row for each."""

    corners: Floats
    settings: list[tuple[float, float]]
    """Distance and retained exposure: the problem's own, then the sweep's."""
    totals: Floats
    """By position, setting and decay function."""
    selling: Floats
    clear: Bools
    """No aisle crosses a fixed area."""

    def under(self, function: str) -> Floats:
        """Each position's total exposure at the problem's own setting."""
        totals = self.totals[:, 0]
        return totals.mean(axis=1) if function == "robust" else totals[:, FUNCTIONS.index(function)]

    def regrets(self, allowed: Bools, setting: int = 0) -> Floats:
        """By position and function, the share of the most exposure at any ``allowed`` position that it gives up."""
        totals = self.totals[:, setting]
        return np.asarray(1 - totals / np.maximum(totals[allowed].max(axis=0), 1e-12), dtype=np.float64)

    def ranked(self, function: str, allowed: Bools, setting: int = 0) -> Ints:
        """The ``allowed`` positions, best first. For ``robust``, that is by least summed relative regret."""
        regrets = self.regrets(allowed, setting)
        loss = regrets.sum(axis=1) if function == "robust" else regrets[:, FUNCTIONS.index(function)]
        order = np.argsort(loss.round(12), kind="stable")
        return order[allowed[order]]


@lru_cache(maxsize=8)
def totals_by_position(plan: Plan, stride: int) -> PositionTotals:
    """With a ``stride`` of 1, every grid line is tried."""
    grid = Grid(plan)
    settings = [(plan.distance, plan.retained), *((plan.distance * share, retained) for share, retained in SWEEP)]
    # Exposure is linear in the retained share, so only the distances need curves of their own.
    distances = sorted({distance for distance, _ in settings})
    curves = np.array([[decay(name, grid.gaps, distance, 0) for name in FUNCTIONS] for distance in distances])
    rows = []
    for corner in product(_offsets(plan, 0, stride), _offsets(plan, 1, stride)):
        network = network_of(plan, plan.symmetric(corner))
        if network.narrowest_block >= plan.racetrack_width / 2:
            tally, selling = grid.tally(network)
            rows.append((corner, curves @ tally, tally.sum(), selling, not crossings(plan, network)))
    if not rows:
        cause = f"the racetrack and its cross aisles do not fit on a floor of {plan.width:g} by {plan.depth:g}"
        raise InputError(cause, place="racetrack_width", remedy="Make them narrower, or remove a cross aisle")
    corners, fading, flat, floors, clear = map(np.array, zip(*rows, strict=True))
    totals = [r * flat[:, None] + (1 - r) * fading[:, distances.index(d)] for d, r in settings]
    return PositionTotals(corners, settings, np.stack(totals, axis=1), floors, clear)


def stride_within(plan: Plan, seconds: float) -> int:
    """The stride at which trying the positions should take no more than ``seconds``."""
    cells = plan.width * plan.depth / plan.cell**2
    needed = len(_offsets(plan, 0, 1)) * len(_offsets(plan, 1, 1)) * (_SECONDS_A_POSITION + cells * _SECONDS_A_CELL)
    return max(1, min(math.ceil(math.sqrt(needed / seconds)), int(min(plan.width, plan.depth) / plan.cell / 12)))


def _offsets(plan: Plan, axis: int, stride: int) -> list[float]:
    """Distances from a wall to the racetrack: every grid line, and those that put it flush with a fixed area."""
    side, width = (plan.width, plan.depth)[axis], plan.racetrack_width
    flush = [min(at, side - at) for area in plan.fixed_areas for at in area.bounds[axis::2]]
    offsets = np.r_[np.arange(0, side / 2, plan.cell * stride), flush, np.array(flush) - width].round(9)
    return sorted({float(offset) for offset in offsets if width / 2 <= offset < side / 2 - width})
