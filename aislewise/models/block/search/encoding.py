"""A problem and its layouts as the arrays that the search works on.

Pinned departments cut the bays into stretches, which the others must fill exactly. A layout is one integer array. Its
row ``ORDER`` lists the unpinned departments stretch by stretch, with ``END`` closing each stretch; its other rows
are by department.
"""

from typing import NamedTuple

import numpy as np

from aislewise.arrays import Bools, Floats, Ints
from aislewise.models.block.problem import BlockProblem, Place, Places, fits, stretches_of

BAY, START, LENGTH, STRETCH, ORDER = range(5)
"""Rows of a layout. The first three are also the columns of `Encoding.stretches` and of a department's home."""
LEAST, MOST = 3, 4
END = -1


class Encoding(NamedTuple):
    stretches: Ints
    departments: Ints
    """Its current place, with a ``BAY`` of -1 for none, and its ``LEAST`` and ``MOST`` modules."""
    allowed: Bools
    """Departments by stretches."""
    revenue: Floats
    """Departments by modules above the least."""
    pairs: Ints
    """Two departments, and 1 if they must be kept apart. The pairs with a positive score come first."""
    scores: Floats
    contacts_from: Ints
    """The rows of ``contacts`` from bay ``a`` to bay ``b`` are ``[a, b]`` up to ``[a, b + 1]``."""
    contacts: Ints
    """``low, high, offset, sign``: each module ``m`` from low to below high is next to ``offset + sign * m``."""
    tokens: int
    """The length of a layout's order."""
    wishes: int
    """How many pairs have a positive score."""


def encoding_of(problem: BlockProblem) -> Encoding:
    departments, stretches = problem.departments, stretches_of(problem.bays, problem.pins)
    longest = max(bay.length for bay in problem.bays)
    ranges = [(d.min_length, min(d.max_length, longest)) for d in departments]
    spare = range(max(most - least for least, most in ranges) + 1)
    scores, forbidden = problem.score_matrix(problem.names), problem.forbidden(problem.names)
    pairs = sorted(np.argwhere(np.triu((scores != 0) | forbidden)).tolist(), key=lambda pair: -scores[*pair])
    homes = [_row(problem, problem.now.get(name)) for name in problem.names]
    return Encoding(
        _table([_row(problem, stretch) for stretch in stretches], 3),
        _table([(*home, *limits) for home, limits in zip(homes, ranges, strict=True)], 5),
        np.array([[not d.pinned and fits(problem, d, s) for s in stretches] for d in departments], dtype=np.bool_),
        np.array([[d.unit_revenue * d.modules_earning(d.min_length + i) for i in spare] for d in departments]),
        _table([(a, b, forbidden[a, b]) for a, b in pairs], 3),
        np.array([scores[a, b] for a, b in pairs], dtype=np.float64),
        *_contacts(problem),
        len(departments) - len(problem.pins) + len(stretches),
        int((np.triu(scores) > 0).sum()),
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
