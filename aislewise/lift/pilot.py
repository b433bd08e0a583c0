"""Drawing a pilot's stores, and what it could detect."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np

from aislewise.errors import InputError, listing, suggest
from aislewise.lift.measure import check_weeks
from aislewise.lift.panel import Panel
from aislewise.lift.persistence import YEAR
from aislewise.lift.placebo_trials import History
from aislewise.lift.result import Need, Pilot
from aislewise.names import folded

LENGTHS = (4, 8, 13, 26)
"""The weeks for which the stores that a gain needs are counted."""


def plan_pilot(
    panel: Panel,
    stores: int,
    weeks: int = 8,
    *,
    gain: float | None = None,
    categories: Sequence[str] = (),
    changed: Iterable[str] = (),
    advised: Iterable[str] = (),
    seed: int = 0,
) -> Pilot:
    """Draws ``stores`` and tries them as placebos on the panel's own history.

    ``gain`` is the store-wide lift to size a pilot for, and ``categories`` are the goods that would move. Stores that
    have ``changed`` already are neither drawn nor controls. The draw is among those ``advised`` to change, if there
    are enough. Too few stores or weeks raise `InputError`.
    """
    check_weeks(weeks)
    _check_categories(panel, categories)
    if gain is not None and not 0 < gain < np.inf:
        raise InputError(f"a gain of {gain:.1%} cannot be planned for", remedy="Give one above 0, such as 2%")
    history = History(panel, changed, seed)
    history.check(stores, weeks)
    rows, sales = history.draw(stores, np.isin(panel.stores, list(advised))), history.days.sales()
    if (least := history.detectable(sales, rows, weeks)) is None:
        cause = "too few stores have sales in the same weeks to try a pilot on"
        raise InputError(cause, remedy="Supply the missing weeks, or choose fewer stores")
    pilot = Pilot(
        stores=[panel.stores[row] for row in rows],
        controls=len(history.steady) - stores,
        weeks=weeks,
        weeks_before=history.weeks,
        last_day=panel.last_day,
        detectable=least,
        reason=f"Over {weeks} weeks, this pilot would find a store-wide lift of {least:.1%} four times in five.",
        categories=list(categories),
        gain=gain,
    )
    if gain is not None:
        pilot.reason += f" That is {'enough' if least <= gain else 'too small a pilot'} to tell a gain of {gain:.2%}."
        lengths = [length for length in sorted({*LENGTHS, weeks}) if history.origins(length)]
        pilot.needs = [need for length in lengths if (need := _need(history, gain, length))]
    if categories:
        pilot.moved_detectable = history.detectable(history.days.share(categories), rows, weeks)
        if pilot.moved_detectable is None:
            pilot.notes.append(f"Too few stores sell {listing(categories)} every week to measure their share.")
    if unsteady := [panel.stores[row] for row in np.setdiff1d(np.flatnonzero(history.unchanged), history.steady)]:
        pilot.notes.append(f"Not drawn, as they lack recent weeks of sales: {listing(unsteady)}.")
    if history.weeks <= YEAR + weeks:
        pilot.notes.append(f"With {history.weeks} weeks of history, the trials have not met every season.")
    return pilot


def _need(history: History, gain: float, weeks: int) -> Need | None:
    """By bisection. Each size is a draw of its own, so the answer can be a store or two from the fewest."""
    sales = history.days.sales()

    @cache
    def least(stores: int) -> float:
        return history.detectable(sales, history.draw(stores), weeks) or np.inf

    most = min(history.most_stores, len(history.steady) // 2)
    too_few, enough = 0, 1
    while least(enough) > gain:
        if enough >= most:
            return Need(weeks=weeks, stores=None, detectable=least(most)) if least(most) < np.inf else None
        too_few, enough = enough, min(most, 3 * enough)
    between = range(too_few + 1, enough)
    stores = between.start + bisect_left(between, True, key=lambda stores: least(stores) <= gain)
    return Need(weeks=weeks, stores=stores, detectable=least(stores))


def _check_categories(panel: Panel, categories: Sequence[str]) -> None:
    known = set(map(folded, panel.by_category))
    for name in categories:
        if folded(name) not in known:
            remedy = suggest(name, panel.by_category) or "Give sales with a category column, or leave it out"
            raise InputError(f"the sales have no category {name!r}", remedy=remedy)
