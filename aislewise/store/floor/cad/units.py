"""The unit of a drawing: the one that it declares, and whether the sizes in it bear that out."""

import re
from statistics import median_low
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from aislewise.errors import InputError
from aislewise.store.floor.cad.areas import breadth
from aislewise.store.floor.checks import LARGEST_STORE, SMALLEST_STORE
from aislewise.store.floor.faults import Fault
from aislewise.store.floor.fixtures import METRES

_SURVEY_FOOT = 1200 / 3937
_IMPERIAL = {1: 0.0254, 2: 0.3048, 3: 1609.344, 8: 2.54e-8, 9: 2.54e-5, 10: 0.9144}
_IMPERIAL |= {21: _SURVEY_FOOT, 22: _SURVEY_FOOT / 12, 23: _SURVEY_FOOT * 3, 24: _SURVEY_FOOT * 5280}
_METRIC = {4: 1e-3, 5: 1e-2, 6: 1.0, 7: 1e3, 11: 1e-10, 12: 1e-9, 13: 1e-6, 14: 0.1, 15: 10.0, 16: 100.0, 17: 1e9}
_METRIC |= {18: 149_597_870_700.0, 19: 9.4607304725808e15, 20: 3.0856775814914e16}
"""Metres, by the code in ``$INSUNITS``."""
# In metres: the usual depth of a store's fixtures, and the height of any.
SHALLOWEST, DEEPEST, LOWEST, HIGHEST = 0.2, 2.6, 0.2, 6.0


class Scale(NamedTuple):
    """From a drawing's coordinates to the floor's."""

    drawn: float
    """The drawing's unit, in metres."""
    unit: str
    """The floor's unit."""

    @property
    def factor(self) -> float:
        return self.drawn / METRES[self.unit]

    @property
    def metre(self) -> float:
        """A metre in the floor's unit."""
        return 1 / METRES[self.unit]

    @classmethod
    def named(cls, unit: str, keep: bool = False) -> "Scale":
        """Metric units become metres and the others feet, unless the floor is to ``keep`` the drawing's."""
        return cls(METRES[unit], unit if keep else "ft" if unit in ("ft", "in") else "m")

    @classmethod
    def declared(cls, code: int, keep: bool) -> "Scale | None":
        """By ``$INSUNITS``. None for a drawing without a unit."""
        if (drawn := (_METRIC | _IMPERIAL).get(code)) is None:
            return None
        name = next((name for name, metres in METRES.items() if metres == drawn), None)
        return cls.named(name, keep) if name else cls(drawn, "ft" if code in _IMPERIAL else "m")


def doubt(
    scale: Scale, declared: bool, bodies: list[BaseGeometry], everything: list[BaseGeometry]
) -> tuple[Fault, str | None] | None:
    """A fault if the fixtures' ``bodies`` are not of a likely size, with the unit in which they would be."""
    x0, y0, x1, y1 = shapely.total_bounds(everything) / scale.factor
    depth = float(median_low(map(breadth, bodies))) / scale.factor
    likely = [
        unit
        for unit, metres in METRES.items()
        if SHALLOWEST <= depth * metres <= DEEPEST and SMALLEST_STORE <= max(x1 - x0, y1 - y0) * metres <= LARGEST_STORE
    ]
    if declared:
        if SHALLOWEST / 2 <= depth * scale.drawn <= DEEPEST or not likely:
            return None
        cause = f"in the unit that the drawing declares, its fixtures are {depth * scale.drawn:.3g} m deep"
    else:
        # Shelves 18 inches deep, with aisles of 4 feet, would pass for gondolas in metres by their depth alone.
        might_be_feet = "ft" in likely and (depth > 1.9 or (depth > 1.24 and _usual_gap(bodies) > 3.4))
        if "m" in likely and not might_be_feet:
            return None
        cause = "the drawing does not say what its unit is"
    remedy = "Set `unit` in [floor] to m, cm, mm, ft or in"
    best = min(likely, key=lambda unit: abs(np.log(depth * METRES[unit] / 0.9)), default=None)
    if best:
        size = f"{(x1 - x0) * METRES[best]:.3g} by {(y1 - y0) * METRES[best]:.3g} m"
        remedy += f'. With `unit = "{best}"` it measures {size}'
    return Fault(cause, remedy=remedy), best


def _usual_gap(bodies: list[BaseGeometry]) -> float:
    """The median distance from a fixture to the nearest that it does not touch."""
    gaps = shapely.distance(np.array(bodies[:200])[:, None], bodies)
    nearest = np.where(gaps > 0.5, gaps, np.inf).min(axis=1)
    return float(np.median(nearest[np.isfinite(nearest)])) if np.isfinite(nearest).any() else 0.0


def height_of(typed: Any, scale: Scale) -> Any:
    """A HEIGHT attribute in the floor's unit. With no unit of its own, it takes the first that suits a fixture."""
    if not isinstance(typed, str):
        return typed
    if found := re.fullmatch(r"""(\d+(?:[.,]\d+)?) *(m|cm|mm|ft|in|'|")?""", typed.lower()):
        number, unit = float(found[1].replace(",", ".")), {"'": "ft", '"': "in"}.get(found[2], found[2])
        usual = [METRES[name] for name in (("ft", "in") if scale.unit in ("ft", "in") else ("m", "mm", "cm"))]
        for metres in [METRES[unit]] if unit else [scale.drawn, *usual]:
            if LOWEST <= number * metres <= HIGHEST:
                return round(number * metres * scale.metre, 6)
    raise InputError(
        f"HEIGHT is {typed!r}, which is not the height of a fixture", remedy="Write it like 1.8 m or 72 in"
    )
