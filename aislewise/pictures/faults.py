"""What was understood of a floor that has faults, with each fault marked by its number."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import shapely

from aislewise.drawing import Drawing, Shape
from aislewise.drawing.colours import EMPTY, GREY, VERMILION
from aislewise.drawing.svg import SIDE
from aislewise.pictures.floor import draw_unchecked
from aislewise.store.floor.faults import Fault
from aislewise.store.floor.unchecked import UncheckedFloor

BADGE_RADIUS = 10
"""In pixels."""
_STEPS = np.array(sorted(product(range(-6, 7), repeat=2), key=lambda step: math.hypot(*step))) * 0.7


def draw_faults(floor: UncheckedFloor, faults: list[Fault], has_outline: bool) -> Drawing:
    """Faults are numbered from 1, as in their message. One that has no place on the floor is numbered above it."""
    plan = draw_unchecked(floor)
    shapes = list(plan.shapes)
    if not has_outline:
        shapes[0] = replace(shapes[0], layer="faults", detail="No outline was found", stroke=GREY, dashed=True)
    x0, y0, x1, y1 = shapely.total_bounds([*(shape.geometry for shape in shapes), *(fault.at for fault in faults)])
    radius = BADGE_RADIUS * max(x1 - x0, y1 - y0) / SIDE
    badges: list[Shape] = []
    taken = [fixture.geometry for fixture in floor.fixtures]
    for number, fault in enumerate(faults, 1):
        x, y = x0 + radius, y1 + 1.5 * radius
        if fault.at is not None:
            halo = fault.at.buffer(radius / 3)
            shapes.append(Shape(halo, "faults", detail=str(fault), fill=VERMILION, stroke=VERMILION, opacity=0.5))
            x, y = max(halo.convex_hull.exterior.coords, key=lambda xy: xy[0] + xy[1])
            x, y = x + 0.6 * radius, y + 0.6 * radius
        # The nearest spot that covers no name and no other number, if there is one close by.
        spots = shapely.points([x, y] + _STEPS * radius)
        clear = ~shapely.dwithin(spots[:, None], np.array(taken, object), 0.9 * radius).any(axis=1)
        taken.append(circle := spots[clear.argmax()].buffer(radius))
        badges.append(Shape(circle, "faults", str(number), str(fault), fill=EMPTY, stroke=VERMILION, width=2))
    return replace(plan, shapes=shapes + badges, legend=[(VERMILION, "fault"), *plan.legend])
