"""How exposure falls with the distance from an aisle."""

import numpy as np
from scipy.interpolate import PchipInterpolator

from aislewise.arrays import Floats

FUNCTIONS = ("linear", "exponential_slow", "exponential_fast", "steps", "piecewise", "polynomial")
"""In the order of Li's table 1."""

# The shares of shoppers who reach each quarter of a store's depth, rescaled to run from 1 to 0.
_LEVELS = (np.array([1, 0.83, 0.57, 0.14]) - 0.14) / 0.86
_KNOTS, _DROPS = (0, 0.6, 0.8, 1), (0.3, 0.6, 0.8)
_SMOOTH = PchipInterpolator(_KNOTS, _LEVELS)


def decay(function: str, gap: Floats, distance: float, retained: float) -> Floats:
    """f(g): 1 on the aisle, falling to ``retained`` (r) at about ``distance`` (d). ``robust`` averages the six."""
    return retained + (1 - retained) * _fading(function, gap / distance)


def _fading(function: str, reach: Floats) -> Floats:
    match function:
        case "linear":
            share = np.maximum(0, 1 - reach)
        case "exponential_slow":
            share = 0.5 ** (2 * reach)
        case "exponential_fast":
            share = 0.5 ** (4 * reach)
        case "steps":
            share = _LEVELS[np.searchsorted(_DROPS, reach - 1e-9)]
        case "piecewise":
            share = np.interp(reach, _KNOTS, _LEVELS)
        case "polynomial":
            share = np.maximum(0, _SMOOTH(np.minimum(reach, 1)))
        case _:
            share = np.mean([_fading(name, reach) for name in FUNCTIONS], axis=0)
    return np.asarray(share, dtype=np.float64)
