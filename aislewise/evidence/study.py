"""A rebuild as a study: what it would be worth a year, and whether a given cost is paid back."""

import numpy as np

from aislewise.evidence.payoff import doubts_about
from aislewise.evidence.record import Evidence, Gain, Study
from aislewise.models.store_data import StoreData
from aislewise.settings import WEEKS_A_YEAR

METRES_AN_HOUR = 3000.0
"""Of staff with a loaded trolley."""


def as_study(evidence: Evidence, held_out: StoreData, model: str, cost: float | None) -> Evidence:
    """``evidence`` with its study. It stays "change" only if the ``cost`` of rebuilding is paid back in time."""
    money = held_out.money
    study = _study(evidence.gains[0], held_out, cost) if evidence.gains else None
    evidence = evidence.model_copy(update={"warnings": [*evidence.warnings, *doubts_about(evidence.sales_change or 0)]})
    if evidence.verdict != "change":
        return evidence.model_copy(update={"study": study})
    weeks, figure = f"{money.payback_weeks:g} weeks", f"{evidence.gains[0].label}: {evidence.gains[0]}."
    if study is None:
        verdict, reason = "keep", f"This is a study: with no dates or no amounts, a year's worth is not known. {figure}"
    elif cost is None:
        verdict, reason = "keep", f"This is a study. For a verdict, give `rebuild_cost` under [{model}]. {figure}"
    elif study.low * money.payback_weeks / WEEKS_A_YEAR >= cost:
        verdict, reason = "change", f"Even the low end of its modelled worth pays for the rebuild within {weeks}."
    else:
        verdict, reason = "keep", f"The rebuild would not surely pay for itself within {weeks}. {figure}"
    return evidence.model_copy(update={"study": study, "verdict": verdict, "reason": reason})


def _study(gain: Gain, held_out: StoreData, cost: float | None) -> Study | None:
    """``gain`` is of revenue a day, or else of the metres that staff walk in a day."""
    money, demand = held_out.money, held_out.demand
    if held_out.days_open is None or (gain.key == "revenue" and demand.baskets.sales is None):
        return None
    if gain.key == "revenue":
        names = [name for name in demand.baskets.subcategories if name in held_out.store.by_name]
        sales = demand.sales_per_day(names).clip(min=0) + 1e-12
        margin = float(np.average([held_out.store.by_name[name].margin for name in names], weights=sales))
        worth, basis = margin / money.sample_share, f"the modelled revenue, at a margin of {margin:.0%}"
    else:
        worth = money.hourly_cost / METRES_AN_HOUR
        basis = f"the walking saved, at {METRES_AN_HOUR / 1000:g} km and {money.hourly_cost:g} an hour"
    low, likely, high = (share * abs(gain.current) * worth * held_out.days_open for share in gain.benefit)
    return Study(currency=money.currency, per_year=likely, low=low, high=high, basis=basis, cost=cost)
