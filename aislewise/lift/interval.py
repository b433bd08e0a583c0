"""The mean gap of some stores, with an interval from placebo stores."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import stdtrit

from aislewise.arrays import Floats, Ints
from aislewise.lift.comparison import Gap

CONFIDENCE, POWER = 0.95, 0.8
DRAWS = 2000
NARROWEST = 1e-6
"""Rounding is no lift, even in sales that have no noise at all."""


@dataclass(frozen=True, eq=False)
class Interval:
    """In logs."""

    centre: float
    reach: float
    """To either side."""
    errors: Floats
    """What the centre would be off by in each placebo trial."""
    controls: int
    """The fewest that any of the stores had."""

    def widened(self, factor: float) -> "Interval":
        return Interval(self.centre, self.reach * factor, self.errors * factor, self.controls)


def interval(gaps: Sequence[Gap]) -> Interval:
    """The wider of two intervals, both with stores as the units, as weeks are not independent.

    One inverts a permutation test: changed stores swap places with controls at random, and each swap gives the
    error at which it would tie with what was seen. It follows heavy tails, but a few controls allow too few swaps.
    The other is Student's, which also counts the error that stores share by leaning on the same controls.
    """
    values, placebos = np.array([gap.value for gap in gaps]), np.array([gap.placebos for gap in gaps])
    placebos = placebos[:, np.isfinite(placebos).any(axis=0)]
    controls = int(np.isfinite(placebos).sum(axis=1).min())
    errors = _swapped(values - values.mean(), placebos)

    influence = np.array([gap.influence for gap in gaps])
    shared = max(0, np.sum(influence.sum(axis=0) ** 2) - np.sum(influence**2))
    error = np.sqrt(np.nanmean(placebos**2, axis=1).sum() + shared) / len(gaps)
    student = stdtrit(controls - 1, (1 + CONFIDENCE) / 2) * error
    reach = max(student, np.quantile(np.abs(errors), CONFIDENCE, method="higher"), NARROWEST)
    return Interval(float(values.mean()), float(reach), errors, controls)


def detectable(trials: Sequence[Interval]) -> float:
    """The lift, as a share, whose interval would lie above 0 in `POWER` of these trials' placebos."""
    needed = np.concatenate([trial.reach + sign * trial.errors for trial in trials for sign in (1, -1)])
    return float(np.expm1(np.quantile(needed, POWER)))


def _swapped(residuals: Floats, placebos: Floats) -> Floats:
    """For each swap, the mean error of the controls that came in less the mean residual of the stores that left."""
    count, controls = placebos.shape
    if count == 1:
        return placebos.ravel()
    # A draw past the controls is a changed store that stays.
    table = np.hstack([placebos - residuals[:, None], np.full((count, 1), np.nan)])
    terms = table[np.arange(count), _draws(count, controls)]
    swapped = np.isfinite(terms).sum(axis=1)
    errors: Floats = np.nansum(terms, axis=1)[swapped > 0] / swapped[swapped > 0]
    return errors


@lru_cache(maxsize=16)
def _draws(count: int, controls: int) -> Ints:
    """Rows of ``count`` stores out of all, with ``controls`` standing for any changed one. Always the same."""
    random, rows, stores = np.random.default_rng(0), np.arange(DRAWS), count + controls
    decks = np.tile(np.arange(stores, dtype=np.int32), (DRAWS, 1))
    for place in range(count):  # the first steps of a Fisher-Yates shuffle, in all rows at once
        picks = random.integers(place, stores, DRAWS)
        decks[rows, place], decks[rows, picks] = decks[rows, picks], decks[rows, place]
    return np.minimum(decks[:, :count], controls, dtype=np.int64)
