"""The constructive heuristic (Yapicioglu 2008, section 5.1): an order of departments from impulse ranks and REL."""

import numpy as np

from aislewise.arrays import Floats
from aislewise.models.racetrack.problem import RacetrackProblem

Bays = tuple[list[int], list[int], list[int]]


def construct(problem: RacetrackProblem) -> Bays:
    """The outer, upper and lower bays. Shapes and holds are left to the search.

    Impulse departments line both sides of the busier of the front and back legs, destination departments line the
    other, and the rest go to the side legs. Those with the most to gain from neighbours go first, and on the island.
    """
    scores = problem.score_matrix(problem.names)
    by_closeness = np.argsort(-scores.clip(min=0).sum(axis=1), kind="stable").tolist()
    impulse, middling, destination = (
        [i for i in by_closeness if min(problem.departments[i].impulse_rank, 3) == rank] for rank in (1, 2, 3)
    )
    busy_in = _row(impulse[: len(impulse) // 2], [], scores)
    busy_out = _row(impulse[len(impulse) // 2 :], busy_in, scores)
    quiet_in = _row(destination[: len(destination) // 2], busy_in, scores)
    quiet_out = _row(destination[len(destination) // 2 :], quiet_in, scores)
    front, lower, upper, back = busy_out, busy_in, quiet_in, quiet_out
    if problem.ranks["back"] < problem.ranks["front"]:
        front, lower, upper, back = back, upper, lower, front
    entrance = len(front) // 2
    entrance += _extend_to_side_legs(front, back, middling, scores)
    return _none_empty((front[entrance:] + back[::-1] + front[:entrance], upper, lower[::-1]))


def _row(departments: list[int], facing: list[int], scores: Floats) -> list[int]:
    """From left to right: each joins the end where it gains more, from its neighbour and from the row that it faces."""
    row: list[int] = []
    for i in departments:
        left, right = scores[i, row[:1] + facing[:1]].sum(), scores[i, row[-1:] + facing[-1:]].sum()
        row.insert(0 if left >= right else len(row), i)
    return row


def _extend_to_side_legs(front: list[int], back: list[int], departments: list[int], scores: Floats) -> int:
    """Adds each to the best end of the ring's two rows. Returns how many went to the left of the front row."""
    on_side, before_front = {0: 0, -1: 0}, 0
    for i in departments:
        ends = [(row, end) for end in (-1, 0) for row in (front, back)]
        merits = [(scores[i, row[end]] if row else 0, -on_side[end]) for row, end in ends]
        row, end = ends[merits.index(max(merits))]
        row.insert(len(row) if end else 0, i)
        on_side[end] += 1
        before_front += row is front and end == 0
    return before_front


def _none_empty(bays: Bays) -> Bays:
    """The paper assumes departments of every rank. A bay that is short takes from the bay with most to spare."""
    fewest = (2, 1, 1)
    for bay, needed in zip(bays, fewest, strict=True):
        while len(bay) < needed:
            bay.append(bays[int(np.argmax(np.subtract([len(other) for other in bays], fewest)))].pop())
    return bays
