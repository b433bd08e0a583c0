"""What a reset costs: labour, and the sales lost while shoppers learn where things are."""

from typing import NamedTuple

import numpy as np

from aislewise.arrays import Floats
from aislewise.settings import WEEKS_A_YEAR, Money
from aislewise.store.description import Store
from aislewise.store.holds import Holds, changed_slots


class Cost(NamedTuple):
    slots: int
    hours: float
    labour: float
    dip: float

    @property
    def total(self) -> float:
        return self.labour + self.dip


def cost_of(store: Store, before: Holds, after: Holds, margins: Floats, money: Money) -> Cost:
    """``margins`` is a year's margin of each of the store's goods, in money."""
    slots = len(changed_slots(before, after))
    hours = slots * money.hours_per_slot
    dip = float(margins @ moved_shares(store, before, after)) * dip_share(money)
    return Cost(slots, hours, hours * money.hourly_cost, dip)


def payback_weeks(gain_per_year: float, cost: float) -> float | None:
    """None if it never pays."""
    return cost / gain_per_year * WEEKS_A_YEAR if gain_per_year > 0 else None


def dip_share(money: Money) -> float:
    """The share of a year's margin that goods lose by moving."""
    return money.dip * money.dip_weeks / WEEKS_A_YEAR


def moved_shares(store: Store, before: Holds, after: Holds) -> Floats:
    """How much of each goods' place is new. Growing or shrinking on the spot sends no shopper searching."""
    old, new = store.slots_of(before), store.slots_of(after)
    places = ((set(old.get(goods.name, ())), set(new.get(goods.name, ()))) for goods in store.goods)
    return np.array([1 - len(a & b) / min(len(a), len(b)) if a and b else 0.0 for a, b in places])
