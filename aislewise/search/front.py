"""Trade-offs between two objectives, both maximised."""

from collections.abc import Sequence

import numpy as np

Pair = tuple[float, float]
_SAME = 1e-9


def non_dominated(points: Sequence[Pair]) -> list[int]:
    """The positions of the points that no other beats, by falling first objective. Of equal points, the first."""
    front: list[int] = []
    for i in sorted(range(len(points)), key=lambda i: (-float(f"{points[i][0]:.11e}"), -round(points[i][1], 9))):
        if not front or points[i][1] > points[front[-1]][1] + _SAME:
            front.append(i)
    return front


def recommended(front: Sequence[Pair], current: Pair | None = None) -> int:
    """The knee: the point furthest above the line between the front's ends.

    Given the ``current`` layout's point, it is the knee among those no worse in either objective, if there are any.
    """
    points = np.array(front, dtype=np.float64)
    height = ((points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), _SAME)).sum(axis=1)
    if current is not None and (no_worse := (points >= np.array(current) - _SAME).all(axis=1)).any():
        height[~no_worse] = -1
    return int(height.argmax())
