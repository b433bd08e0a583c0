"""A problem and its layouts as the arrays that the search works on.

Pinned departments cut the bays into stretches, which the others must fill exactly. A layout is one integer array. Its
row ``ORDER`` lists the unpinned departments stretch by stretch, with ``END`` closing each stretch; its other rows
are by department.
"""

from typing import NamedTuple

import numpy as np

from aislewise.arrays import Bools, Floats, Ints
from aislewise.models.block.contents import APART
from aislewise.models.block.problem import BlockProblem, Department, Place, Places, fits, stretches_of

BAY, START, LENGTH, STRETCH, ORDER = range(5)
"""Rows of a layout. The first three are also the columns of `Encoding.stretches` and of a department's home."""
LEAST, MOST = 3, 4
END = -1


class Encoding(NamedTuple):
    """A problem as the kernels read it."""

    stretches: Ints
    departments: Ints
    """Its current place, with a ``BAY`` of -1 for none, and its ``LEAST`` and ``MOST`` modules."""
    allowed: Bools
    """Departments by stretches."""
    revenue: Floats
    """Departments by modules above the least."""
    pairs: Ints
    """Two departments, and `APART`, `TOGETHER` or 0. The pairs with a positive score come first."""
    scores: Floats
    contacts_from: Ints
    """The rows of ``contacts`` from bay ``a`` to bay ``b`` are ``[a, b]`` up to ``[a, b + 1]``."""
    contacts: Ints
    """``low, high, offset, sign``: each module ``m`` from low to below high is next to ``offset + sign * m``."""
    tokens: int
    """The length of a layout's order."""
    wishes: int
    """How many pairs have a positive score."""
    open_places: Bools
    """Departments by bays by starts by modules above the least: where a store's rules hold. Empty with no store."""


def encoding_of(problem: BlockProblem) -> Encoding:
    departments, stretches = problem.departments, stretches_of(problem.bays, problem.pins)
    longest = max(bay.length for bay in problem.bays)
    ranges = [_range(problem, department, longest) for department in departments]
    spare = range(max(most - least for least, most in ranges) + 1)
    scores, rules = problem.score_matrix(problem.names), problem.forbidden(problem.names) * APART
    for pair, kind in problem.contents.neighbours.items() if problem.contents else ():
        a, b = sorted(map(problem.names.index, pair))
        rules[a, b] = rules[a, b] or kind
    pairs = sorted(np.argwhere(np.triu((scores != 0) | (rules != 0))).tolist(), key=lambda pair: -scores[*pair])
    homes = [_row(problem, problem.now.get(name)) for name in problem.names]
    return Encoding(
        _table([_row(problem, stretch) for stretch in stretches], 3),
        _table([(*home, *limits) for home, limits in zip(homes, ranges, strict=True)], 5),
        np.array([[not d.pinned and fits(problem, d, s) for s in stretches] for d in departments], dtype=np.bool_),
        np.array(
            [
                [d.unit_revenue * d.modules_earning(least + i) for i in spare]
                for d, (least, _) in zip(departments, ranges, strict=True)
            ]
        ),
        _table([(a, b, rules[a, b]) for a, b in pairs], 3),
        np.array([scores[a, b] for a, b in pairs], dtype=np.float64),
        *_contacts(problem),
        len(departments) - len(problem.pins) + len(stretches),
        int((np.triu(scores) > 0).sum()),
        _open_places(problem, ranges, (len(problem.bays), longest, len(spare))),
    )


def encode(problem: BlockProblem, encoding: Encoding, rows: list[list[int]]) -> Ints:
    """The layout with these departments in each stretch. Their lengths and starts are still to be settled."""
    layout = np.zeros((5, len(problem.names) + len(rows)), dtype=np.int64)
    layout[ORDER, : encoding.tokens] = [token for row in rows for token in (*row, END)]
    layout[STRETCH] = -1
    for i, name in enumerate(problem.names):
        if name in problem.pins:
            layout[:3, i] = _row(problem, problem.pins[name])
        else:
            layout[LENGTH, i] = np.clip(encoding.departments[i, LENGTH], *encoding.departments[i, LEAST:])
    return layout


def decode(problem: BlockProblem, layout: Ints) -> Places:
    return {
        name: Place(bay=problem.bays[bay].name, start=start, length=length)
        for name, (bay, start, length) in zip(problem.names, layout[:3].T.tolist(), strict=False)
    }


def _range(problem: BlockProblem, department: Department, longest: int) -> tuple[int, int]:
    """Its least and most modules, without the lengths at which a store's rules leave it no place."""
    if problem.contents and not department.pinned:
        lengths = np.concatenate([problem.open_places[department.name, bay].nonzero()[1] for bay in problem.bay])
        return int(lengths.min()), int(lengths.max())
    return department.min_length, min(department.max_length, longest)


def _open_places(problem: BlockProblem, ranges: list[tuple[int, int]], shape: tuple[int, int, int]) -> Bools:
    table = np.ones((len(ranges) if problem.contents else 0, *shape), dtype=np.bool_)
    for own, department, (least, most) in zip(table, problem.departments, ranges, strict=False):
        for row, bay in zip(own, () if department.pinned else problem.bays, strict=False):
            row[: bay.length, : most - least + 1] = problem.open_places[department.name, bay.name][:, least : most + 1]
    return table


def _row(problem: BlockProblem, place: Place | None) -> tuple[int, int, int]:
    return (list(problem.bay).index(place.bay), place.start, place.length) if place else (-1, 0, 0)


def _table(rows: list[tuple[int, ...]], columns: int) -> Ints:
    return np.array(rows, dtype=np.int64).reshape(-1, columns)


def _contacts(problem: BlockProblem) -> tuple[Ints, Ints]:
    index, count = {name: i for i, name in enumerate(problem.bay)}, len(problem.bays)
    rows = set()
    for bay, contact in problem.contacts:
        a, b, sign = index[bay], index[contact.bay], -1 if contact.reversed else 1
        low = contact.at - contact.length + 1 if contact.reversed else contact.at
        rows.add(
            (a * count + b, contact.start, contact.start + contact.length, contact.at - sign * contact.start, sign)
        )
        rows.add((b * count + a, low, low + contact.length, contact.start - sign * contact.at, sign))
    table = _table(sorted(rows), 5)
    first = np.searchsorted(table[:, 0], np.add.outer(np.arange(count) * count, np.arange(count + 1)))
    return first.astype(np.int64), table[:, 1:].copy()
