"""Which rules pass. Comparisons are exact: 7 baskets of 25 pass a support of 0.28."""

from fractions import Fraction
from functools import lru_cache

import numpy as np

from aislewise.arrays import Bools, Ints
from aislewise.settings.rules import RuleSettings


@lru_cache
def exact(threshold: float) -> Fraction:
    """The decimal that the user typed, not the nearest binary fraction."""
    return Fraction(repr(float(threshold)))


def passing(baskets: int, antecedent: Ints, consequent: Ints, both: Ints, settings: RuleSettings) -> Bools:
    """For rules given by equally long arrays of basket counts, whether each meets all three thresholds."""
    passes: Bools = (
        (both > 0)
        & _at_least(both, np.full_like(both, baskets), settings.min_support)
        & _at_least(both, antecedent, settings.min_confidence)
        & _at_least(both * baskets, antecedent * consequent, settings.min_lift)
    )
    return passes


def _at_least(numerator: Ints, denominator: Ints, threshold: float) -> Bools:
    margin = numerator - denominator * threshold
    holds: Bools = margin >= 0
    for i in np.flatnonzero((np.abs(margin) < 1e-9 * numerator) & (numerator > 0)):
        holds[i] = int(numerator[i]) >= int(denominator[i]) * exact(threshold)
    return holds
