"""The order in which departments move from one set of polygons to another."""

from collections.abc import Iterator, Mapping, Sequence

from shapely.geometry.base import BaseGeometry

from aislewise.models.geometry import TOUCH
from aislewise.store.moves import in_order


def in_building_order(
    movers: Sequence[str], old: Mapping[str, BaseGeometry], new: Mapping[str, BaseGeometry]
) -> Iterator[tuple[str, str]]:
    """Each mover as its new floor is clear, with a sentence that names any to be cleared out of the way before it."""
    in_the_way = {a: {b for b in movers if b in old and new[a].intersection(old[b]).area > TOUCH} for a in movers}
    cleared: list[str] = []
    for name, is_cleared in in_order(movers, in_the_way, lambda name: (0, old.get(name, new[name]).area)):
        if is_cleared:
            cleared.append(name)
        else:
            yield name, f"First clear {' and '.join(cleared)}." if cleared else ""
            cleared = []
