"""From readings to an estimate with its verdict."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from aislewise.lift.comparison import FEWEST_CONTROLS, FEWEST_WEEKS_BEFORE, Gap
from aislewise.lift.interval import detectable, interval
from aislewise.lift.readings import Reading
from aislewise.lift.result import Estimate, Shortfall, Verdict, Week

WORTH_FINDING = 0.02
"""The lift that a pilot should be able to see, where none was predicted."""
POOR_MISS = 1.5
"""The miss in the last weeks before the change, in reaches of its own interval, beyond which the fit is poor."""
POOR_NOISE = 3.0
"""Likewise, the changed stores' noise over a typical control's."""
WEEKS_SHOWN = 26

OBSTACLES: dict[Verdict, str] = {
    "too_few_controls": f"Too few controls: it takes {FEWEST_CONTROLS} unchanged stores with sales in the same weeks",
    "short_history": f"Too short a history: it takes {FEWEST_WEEKS_BEFORE} weeks of sales with the layout before",
    "no_data": "Too few sales after the change: it takes half of the planned weeks",
    "undone": "Undone or changed again before half of the planned weeks were up",
}


def estimate(readings: Sequence[Reading], subject: str, predicted: float | None = None) -> Estimate:
    """``subject`` names the measure in a sentence, as "sales" does. Readings with no gap are passed over."""
    gaps = [reading.gap for reading in readings if reading.gap]
    if not gaps:
        obstacle = Counter(reading.obstacle or "no_data" for reading in readings).most_common(1)[0][0]
        return Estimate(verdict=obstacle, reason=f"{OBSTACLES[obstacle]}.")
    found, miss, excess = interval(gaps), None, 0.0
    if rehearsals := [reading.rehearsal for reading in readings if reading.rehearsal]:
        rehearsed = interval(rehearsals)
        miss, excess = float(np.expm1(rehearsed.centre)), abs(rehearsed.centre) / rehearsed.reach
    found = found.widened(max(1, excess))
    lift, low, high = (float(np.expm1(found.centre + side * found.reach)) for side in (0, -1, 1))
    least, noise = detectable([found]), float(np.sqrt(np.mean([gap.noise**2 for gap in gaps])))
    sought = predicted if predicted and predicted > 0 else WORTH_FINDING

    figures = f"{lift:+.1%} ({low:+.1%} to {high:+.1%})"
    verdict: Verdict
    if excess > POOR_MISS or noise > POOR_NOISE:
        fault = f"were {miss:+.1%} from their forecast" if excess > POOR_MISS else f"were {noise:.0f} times as erratic"
        verdict = "poor_fit"
        reason = (
            f"A poor fit: the controls do not track the changed stores, which {fault} even before the change. "
            f"Do not rely on the {figures} in {subject}."
        )
    elif low > 0:
        verdict, reason = "lift", f"A rise in {subject} of {figures}."
    elif high < 0:
        verdict, reason = "loss", f"A fall in {subject} of {figures}."
    elif least > sought and high >= sought:
        verdict = "too_small"
        reason = (
            f"Too small a pilot to tell: {figures} in {subject}. "
            f"It would take a lift of {least:.1%} to show reliably, and {sought:.1%} may well be missed."
        )
    else:
        verdict, reason = "no_lift", f"No clear change in {subject}: {figures}."
    return Estimate(
        verdict=verdict,
        reason=reason,
        lift=lift,
        low=low,
        high=high,
        detectable=least,
        stores=len(gaps),
        controls=found.controls,
        weeks_before=min(int(np.sum(gap.weeks < 0)) for gap in gaps),
        miss_before=miss,
        series=_series(gaps),
    )


def shortfall(found: Estimate, predicted: float | None) -> Shortfall | None:
    if found.verdict == "poor_fit" or found.lift is None or found.low is None or found.high is None:
        return None
    if predicted is None or predicted <= max(0, found.high):
        return None
    return Shortfall(factor=found.lift / predicted, low=found.low / predicted, high=found.high / predicted)


def _series(gaps: Sequence[Gap]) -> list[Week]:
    """Geometric means over the stores, by each one's own weeks from its change."""
    weeks, actual, expected = [], [], []
    for gap in gaps:
        shown = gap.weeks >= -WEEKS_SHOWN
        level = gap.actual[gap.weeks < 0][-WEEKS_SHOWN:].mean()
        weeks.append(gap.weeks[shown])
        actual.append(gap.actual[shown] - level)
        expected.append(gap.expected[shown] - level)
    numbers, at, counts = np.unique(np.concatenate(weeks), return_inverse=True, return_counts=True)
    changed, controls = (100 * np.exp(np.bincount(at, np.concatenate(logs)) / counts) for logs in (actual, expected))
    rows = zip(numbers.tolist(), changed.round(2).tolist(), controls.round(2).tolist(), strict=True)
    return [Week(week=week, changed=one, controls=other) for week, one, other in rows]
