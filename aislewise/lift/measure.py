"""The lift of each store, each wave and all finished waves together."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np

from aislewise.errors import InputError
from aislewise.lift.changes import Change, in_waves
from aislewise.lift.notes import treatments
from aislewise.lift.panel import Panel
from aislewise.lift.readings import Reading, WaveReader
from aislewise.lift.result import Estimate, Lift, StoreOutcome, Wave
from aislewise.lift.verdict import estimate, shortfall

MOST_WEEKS = 52


@dataclass(frozen=True)
class _Readings:
    """Of every measure, by change. A change whose wave is still running has none."""

    sales: dict[Change, Reading]
    moved: dict[Change, Reading]
    baskets: dict[Change, Reading]


def measure_lift(panel: Panel, changes: Iterable[Change], weeks: int = 8) -> Lift:
    """What the changes did to sales in their first ``weeks``.

    A wave has no figures until all its stores' weeks are up, and later sales do not alter them, so that looking every
    night is one test and not many. What cannot be measured gets a verdict that says why, not an error.
    """
    check_weeks(weeks)
    waves = in_waves(changes, weeks)
    if not waves:
        raise InputError("no store has changed", remedy="List the stores, each with the first day of its new layout")
    everyone, readings = [change for wave in waves for change in wave], _Readings({}, {}, {})
    finished = [wave for wave in waves if _progress(panel, wave, weeks)["weeks_done"] == weeks]
    for wave in finished:
        reader = WaveReader(panel, wave, everyone, weeks)
        readings.sales.update((one.change, one) for one in reader.sales())
        readings.moved.update((one.change, one) for one in reader.moved())
        readings.baskets.update((one.change, one) for one in reader.baskets())

    def outcome(changes: Sequence[Change], wave: Sequence[Change]) -> dict[str, Any]:
        return _outcome(changes, readings, _progress(panel, wave, weeks))

    results = [
        Wave(
            **outcome(wave, wave),
            first_day=wave[0].first_day,
            changes=[StoreOutcome(**outcome([change], wave), change=change) for change in wave],
        )
        for wave in waves
    ]
    counted = [change for wave in finished or waves[:1] for change in wave]
    lift = Lift(**outcome(counted, counted), last_day=panel.last_day, waves=results)
    if waiting := len(everyone) - len(counted):
        lift.notes.append(f"Changes in waves whose weeks are not up, and not counted here: {waiting}.")
    if not panel.by_category and any(change.categories for change in everyone):
        lift.notes.append("The sales have no categories, so the moved goods are not measured.")
    return lift


def check_weeks(weeks: int) -> None:
    if not 1 <= weeks <= MOST_WEEKS:
        raise InputError(f"{weeks} weeks cannot be measured", remedy=f"Choose from 1 to {MOST_WEEKS}")


def _progress(panel: Panel, wave: Sequence[Change], weeks: int) -> dict[str, Any]:
    """Of the wave's last store."""
    start, week = panel.period_from(max(change.first_day for change in wave)), panel.periods_a_week
    done = min(weeks, max(0, (panel.periods_reported - start) // week))
    return {"weeks": weeks, "weeks_done": done, "due": panel.day_of(start + weeks * week) - timedelta(1)}


def _outcome(changes: Sequence[Change], readings: _Readings, progress: dict[str, Any]) -> dict[str, Any]:
    """The fields of an `Outcome`."""
    sales, moved, baskets = (
        [found[change] for change in changes if change in found]
        for found in (readings.sales, readings.moved, readings.baskets)
    )
    predictions = [change.predicted for change in [one.change for one in sales if one.gap] or changes]
    given = [one for one in predictions if one is not None]
    predicted = round(float(np.expm1(np.log1p(given).mean())), 12) if len(given) == len(predictions) else None
    if not sales:
        reason = "Too early: {weeks_done} of {weeks} weeks are in. The verdict needs sales up to {due}."
        early = Estimate(verdict="too_early", reason=reason.format(**progress), stores=len(changes))
        return dict(early) | progress | {"predicted": predicted}

    found, notes = estimate(sales, "sales", predicted), treatments(sales, progress["weeks"])
    if short := shortfall(found, predicted):
        found.reason += f" That is clearly below the predicted {predicted:+.1%}: {short.factor:.2f} times it."
    if given and predicted is None:
        notes.append("Only some of these stores have a predicted lift, so they have none together.")
    share = estimate(moved, "the moved goods' share of sales") if moved else None
    if share and share.lift is not None:
        share.reason += " Sales can shift between categories, so this is no store-wide gain or loss."
        if share.stores < found.stores:
            notes.append(f"The moved goods are measured in {share.stores} of the {found.stores} stores.")
    others = {"moved": share, "baskets": estimate(baskets, "baskets") if baskets else None}
    return dict(found) | progress | others | {"predicted": predicted, "shortfall": short, "notes": notes}
