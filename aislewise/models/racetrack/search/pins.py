"""Keeping pinned departments in place: those between two of them are resized to fill just that floor."""

import numpy as np

from aislewise.models.racetrack.search.state import AREA, LEAST, MOST, Instance, Walker, breaks, entry, resize
from aislewise.search.compiled import inner

_CRUMB = 1e-7
"""A share of the floor this small is rounding."""


@inner
def restore_pins(instance: Instance, walker: Walker) -> float:
    """Returns the fault of the areas that had to leave their limits, or infinity if the order cannot keep the pins."""
    (upper, lower, count), anchors = breaks(walker), instance.anchors
    first, filled, fault = 0, 0.0, 0.0
    for slot in range(count + 1):
        mark = count if slot == upper else count + 1 if slot == lower else count + 2 if slot == count else -1
        if mark >= 0 and anchors[mark] >= 0:
            fault += _fill(instance, walker, first, slot, anchors[mark] - filled)
            first, filled = slot, anchors[mark]
        department = entry(walker, slot)
        if slot < count and anchors[department] >= 0:
            fault += _fill(instance, walker, first, slot, anchors[department] - filled)
            area = instance.departments[department, LEAST]
            if walker.sizes[department, AREA] != area:
                resize(instance, walker, department, area)
            first, filled = slot + 1, anchors[department] + area
    return fault


@inner
def _fill(instance: Instance, walker: Walker, first: int, stop: int, room: float) -> float:
    """Brings the areas of a run of the order within their limits, and then resizes them to add up to ``room``."""
    limits, crumb = instance.departments, _CRUMB * instance.width * instance.depth
    if first == stop or room < crumb:
        return 0.0 if first == stop and abs(room) < crumb else np.inf
    total = least = most = 0.0
    for slot in range(first, stop):
        own = entry(walker, slot)
        total += min(max(walker.sizes[own, AREA], limits[own, LEAST]), limits[own, MOST])
        least, most = least + limits[own, LEAST], most + limits[own, MOST]
    reachable = min(max(room, least), most)
    end, play = (MOST, most - total) if room > total else (LEAST, least - total)
    share = (reachable - total) / play if abs(reachable - total) > 1e-6 * crumb else 0.0
    for slot in range(first, stop):
        own = entry(walker, slot)
        area = min(max(walker.sizes[own, AREA], limits[own, LEAST]), limits[own, MOST])
        area = (area + share * (limits[own, end] - area)) * (room / reachable)
        if area != walker.sizes[own, AREA]:
            resize(instance, walker, own, area)
    return 0.0 if abs(room - reachable) < crumb / 10 else 0.01 + abs(room - reachable) / reachable
