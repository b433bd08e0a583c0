"""Gains on held-out demand, with intervals from resampling its periods."""

from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from aislewise.arrays import Floats
from aislewise.demand import Demand
from aislewise.evidence.record import Gain
from aislewise.models.model import Measure, Trial
from aislewise.settings import EvidenceSettings


def gains(
    measures: Sequence[Measure], before: Trial, after: Trial, held_out: Demand, settings: EvidenceSettings
) -> list[Gain]:
    """The relative change in each measure that the trials can compute.

    Both layouts meet the same resamples. The interval is Student's, on the bootstrap's standard error: with a few dozen
    days, the bootstrap's own percentiles are too narrow.
    """
    old, new = before(held_out), after(held_out)
    measures = [measure for measure in measures if measure.key in old and measure.key in new]

    def changes(old: dict[str, float], new: dict[str, float]) -> Floats:
        return np.array([(new[m.key] - old[m.key]) / (abs(old[m.key]) or abs(new[m.key]) or 1) for m in measures])

    periods = held_out.baskets.periods
    draws = np.random.default_rng(0).multinomial(periods, np.full(periods, 1 / periods), settings.resamples)
    samples = [changes(before(demand), after(demand)) for demand in map(held_out.resampled, draws)]
    freedom = max(1, periods - 1)
    reach = (
        stdtrit(freedom, (1 + settings.confidence) / 2) * np.std(samples, axis=0, ddof=1) * np.sqrt(periods / freedom)
    )
    return [
        Gain(
            key=measure.key,
            label=measure.label,
            higher_is_better=measure.higher_is_better,
            decides=measure.decides,
            current=old[measure.key],
            proposed=new[measure.key],
            change=change,
            low=change - half,
            high=change + half,
        )
        for measure, change, half in zip(measures, changes(old, new), reach, strict=True)
    ]
