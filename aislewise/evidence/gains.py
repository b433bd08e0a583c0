"""Gains on held-out demand, with intervals from resampling its periods."""

from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from aislewise.arrays import Floats, Ints
from aislewise.demand import Demand
from aislewise.evidence.record import Gain
from aislewise.models.model import Measure, Trial
from aislewise.settings import EvidenceSettings

LOOKS = 8
"""Allowing for this many separate looks keeps false verdicts under 5% over 90 nights of a moving window."""


def day_draws(periods: int, settings: EvidenceSettings) -> Ints:
    """How many times each period counts in each resample."""
    return np.random.default_rng(0).multinomial(periods, np.full(periods, 1 / periods), settings.resamples)


def half_width(samples: Sequence[float] | Sequence[Floats], periods: int, settings: EvidenceSettings) -> Floats:
    """Of an interval that keeps its confidence though it is looked at every night.

    It is Student's, on the bootstrap's standard error: with a few dozen days, the bootstrap's own percentiles are too
    narrow.
    """
    freedom = max(1, periods - 1)
    spread = np.std(samples, axis=0, ddof=1) * np.sqrt(periods / freedom)
    return np.asarray(stdtrit(freedom, 1 - (1 - settings.confidence) / 2 / LOOKS) * spread)


def gains(
    measures: Sequence[Measure], before: Trial, after: Trial, held_out: Demand, settings: EvidenceSettings
) -> list[Gain]:
    """The relative change in each measure that the trials can compute. Both layouts meet the same resamples."""
    old, new = before(held_out), after(held_out)
    measures = [measure for measure in measures if measure.key in old and measure.key in new]

    def changes(old: dict[str, float], new: dict[str, float]) -> Floats:
        return np.array([(new[m.key] - old[m.key]) / (abs(old[m.key]) or abs(new[m.key]) or 1) for m in measures])

    periods = held_out.baskets.periods
    samples = [
        changes(before(demand), after(demand)) for demand in map(held_out.resampled, day_draws(periods, settings))
    ]
    reach = half_width(samples, periods, settings)
    return [
        Gain(
            key=measure.key,
            label=measure.label,
            higher_is_better=measure.higher_is_better,
            decides=measure.decides,
            guards=measure.guards,
            current=old[measure.key],
            proposed=new[measure.key],
            change=change,
            low=change - half,
            high=change + half,
        )
        for measure, change, half in zip(measures, changes(old, new), reach, strict=True)
    ]
