"""Changed stores against the controls that have the same weeks."""

from dataclasses import dataclass

import numpy as np

from aislewise.arrays import Bools, Floats, Ints
from aislewise.lift.forecast import forecast

FEWEST_CONTROLS = 5
FEWEST_WEEKS_BEFORE = 8
HISTORIES = (104, 56, 26, 13, FEWEST_WEEKS_BEFORE)
"""Weeks. A shorter one is used only where the longer would cost a third of the controls."""


@dataclass(frozen=True, eq=False)
class Gap:
    """One store's mean log difference from its forecast, and what is needed to judge it."""

    value: float
    noise: float
    """Before the change, against a typical control's."""
    placebos: Floats
    """For each store of the panel, its error as a placebo at this store's noise. NaN for one that is no control."""
    influence: Floats
    """For each store of the panel, its weight in the forecast times its standard error."""
    weeks: Ints
    """Those that were used. 0 is the first after the change."""
    actual: Floats
    expected: Floats


def compare(logs: Floats, weeks: Ints, changed: Ints, unchanged: Bools) -> list[Gap] | None:
    """A gap for each of the rows ``changed``, or None with too few controls.

    ``logs`` has a column for each of ``weeks``, and the changed rows have no NaN. ``unchanged`` marks the rows that
    may be controls.
    """
    columns, controls = _controls(np.isfinite(logs), weeks, unchanged)
    if len(controls) < FEWEST_CONTROLS:
        return None
    logs, weeks = logs[:, columns], weeks[columns]
    before = int(np.sum(weeks < 0))
    found = forecast(logs[changed], filled(logs[controls], weeks), weeks, before)
    error = np.sqrt(np.mean(found.placebos**2))
    gaps = []
    for actual, expected, weights, scale in zip(
        logs[changed], found.expected, found.weights, found.scales, strict=True
    ):
        placebos, influence = np.full(len(logs), np.nan), np.zeros(len(logs))
        placebos[controls], influence[controls] = scale * found.placebos, weights * found.control_scales * error
        value = float(np.mean(actual[before:] - expected[before:]))
        gaps.append(Gap(value, float(scale), placebos, influence, weeks, actual, expected))
    return gaps


def rehearse(logs: Floats, weeks: Ints, changed: Ints, unchanged: Bools) -> list[Gap] | None:
    """`compare` on the weeks before alone, as if the change had come earlier. Nothing should be found."""
    before = int(np.sum(weeks < 0))
    held_out = min(len(weeks) - before, before // 3)
    return compare(logs[:, :before], weeks[:before] - weeks[before - held_out], changed, unchanged)


def has_enough(known: Bools, weeks: Ints) -> Bools:
    """The rows that have nine in ten of the weeks before, and three in four of those after."""
    before, after = known[:, weeks < 0], known[:, weeks >= 0]
    enough: Bools = (10 * before.sum(axis=1) >= 9 * before.shape[1]) & (4 * after.sum(axis=1) >= 3 * after.shape[1])
    return enough


def _controls(known: Bools, weeks: Ints, unchanged: Bools) -> tuple[slice, Ints]:
    """The longest history that most of the possible controls have, and those that have it."""
    before = int(np.sum(weeks < 0))
    spans = [slice(max(0, before - length), None) for length in HISTORIES]
    options = [(span, np.flatnonzero(unchanged & has_enough(known[:, span], weeks[span]))) for span in spans]
    most = max(len(rows) for _, rows in options)
    needed = min(most, max(FEWEST_CONTROLS, 2 * most / 3))
    return next(option for option in options if len(option[1]) >= needed)


def filled(logs: Floats, weeks: Ints) -> Floats:
    """A missing week follows the chain, at the store's distance from it in the weeks on either side."""
    known = np.isfinite(logs)
    if known.all():
        return logs
    levels = np.nanmean(logs, axis=1, keepdims=True)
    chain = np.nansum(logs - levels, axis=0) / np.maximum(known.sum(axis=0), 1)
    filled = logs.copy()
    for row in np.flatnonzero(~known.all(axis=1)):
        has = known[row]
        filled[row] = chain + np.interp(weeks, weeks[has], (logs[row] - chain)[has])
    return filled
