"""What the search maximises and limits, as tables for the kernels."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from aislewise.arrays import Bools, Floats, Ints
from aislewise.models.visibility.data import Spots
from aislewise.models.visibility.rules import WalkCap
from aislewise.models.visibility.scorer import Scorer
from aislewise.models.visibility.search.assignment import paired_terms
from aislewise.models.visibility.search.costs import GAIN, MOVED, WALK, Tables
from aislewise.models.visibility.search.space import Space


class Sum(NamedTuple):
    """``flow`` between one slot of a piece and one of another, times ``site`` between those slots; doors come last."""

    flow: Floats
    site: Floats
    bonus: Floats | None = None
    """For each piece on each slot."""
    constant: float = 0.0


def _spread(space: Space, flow: Floats, belongs: Bools) -> Floats:
    """Flows between owners, per pair of slots. ``belongs`` is pieces by owners."""
    share, rows = np.r_[1 / (space.shapes.size @ belongs), 1, 1], block_diag(belongs * 1.0, np.eye(2))
    return np.asarray(rows @ (flow * np.outer(share, share)) @ rows.T)


def slot_sum(space: Space, site: Floats) -> Sum:
    return Sum(_spread(space, space.data.flow, space.members), site)


def category_sum(space: Space, scorer: Scorer) -> Sum:
    """The strategic level's objective."""
    return Sum(_spread(space, scorer.category_flow, space.categories), scorer.category_site)


def impulse_sum(space: Space, scorer: Scorer, near: Spots) -> Sum:
    """The cubic objective to first order about ``near``: new traffic past old values, and new values by old traffic."""
    assert space.data.impulse is not None
    traffic = scorer.slot_traffic(near)
    bonus = np.outer(space.members @ space.data.impulse / space.members.sum(axis=1), traffic)
    return slot_sum(space, scorer.valued_exposure(near))._replace(
        bonus=bonus, constant=-float(traffic @ scorer.slot_values(near))
    )


def sums_of(space: Space, gain: Sum) -> dict[int, Sum]:
    """By measure. Walking is followed only under a cap."""
    distance = space.data.distance
    capped = distance is not None and any(isinstance(rule, WalkCap) for rule in space.rules)
    return {GAIN: gain} | ({WALK: slot_sum(space, distance)} if capped and distance is not None else {})


def tables_of(space: Space, gain: Sum) -> Tables:
    size = space.shapes.size
    linear, constant = np.zeros((3, len(size), len(space.data.shelves))), np.zeros(3)
    flows, sums, measures = [], [], []
    for measure, (flow, site, bonus, offset) in sums_of(space, gain).items():
        by_slot = flow[-2:, :-2].T @ site[-2:, :-2] + flow[:-2, -2:] @ site[:-2, -2:].T
        linear[measure] = _over_pieces(by_slot if bonus is None else by_slot + bonus, size)
        linear[measure] += flow.diagonal()[:-2, None] * _squares(site[:-2, :-2], size)
        constant[measure] = (flow[-2:, -2:] * site[-2:, -2:]).sum() + offset
        for pair_flow, pair_site in paired_terms(flow[:-2, :-2], site[:-2, :-2]):
            flows.append(pair_flow * (1 - np.eye(len(size))))
            sums.append(_running(pair_site.T))
            measures.append(measure)
    if space.data.current:
        lots = space.data.current_lots
        changes = [[(not lot) - (lot == piece.lot) for lot in lots] for piece in space.pieces]
        linear[MOVED], constant[MOVED] = _over_pieces(np.array(changes, dtype=np.float64), size), sum(map(bool, lots))
    return Tables(np.ascontiguousarray(flows), np.ascontiguousarray(sums), np.array(measures), linear, constant)


def totals_of(tables: Tables, size: Ints, start: Ints) -> Floats:
    """`GAIN`, `WALK` and `MOVED` of a layout."""
    totals = tables.constant + tables.linear[:, np.arange(len(start)), start].sum(axis=1)
    for flow, sums, measure in zip(tables.flow, tables.sums, tables.measure, strict=True):
        rows = sums[start + size] - sums[start]
        totals[measure] += (flow.T * (rows[:, start + size] - rows[:, start])).sum() / 2
    return np.asarray(totals)


def _running(matrix: Floats) -> Floats:
    return np.pad(matrix.cumsum(axis=0).cumsum(axis=1), (1, 0))


def _ends(size: Ints, slots: int) -> Ints:
    return np.asarray(np.minimum(np.arange(slots) + size[:, None], slots))


def _over_pieces(by_slot: Floats, size: Ints) -> Floats:
    """For each piece and start, the sum over the slots that it covers."""
    running = np.pad(by_slot.cumsum(axis=1), ((0, 0), (1, 0)))
    return np.asarray(np.take_along_axis(running, _ends(size, by_slot.shape[1]), axis=1) - running[:, :-1])


def _squares(site: Floats, size: Ints) -> Floats:
    """For each piece and start, the sum of ``site`` between the slots that it covers."""
    running, low, high = _running(site), np.arange(len(site)), _ends(size, len(site))
    return np.asarray(running[high, high] - running[low, high] - running[high, low] + running[low, low])
