"""The yardstick as measures and a trial, for any layout on a store's floor."""

from aislewise.demand import Demand
from aislewise.models.model import Measure, Trial
from aislewise.models.store_data import StoreData
from aislewise.shoppers.trips import DIRECT, RANDOM, WANDERING
from aislewise.store.holds import Holds

MARGIN_MEASURES = (
    Measure("margin", "Modelled margin"),
    Measure("direct_margin", "Margin, if shoppers do not wander", decides=False),
    Measure("random_order_margin", "Margin, if they pick in random order", decides=False),
    Measure("walk", "Walk, in metres", higher_is_better=False, decides=False),
)
_SHOPPERS = {"margin": WANDERING, "direct_margin": DIRECT, "random_order_margin": RANDOM}


def margin_trial(held_out: StoreData, holds: Holds) -> Trial:
    """Margins are a year's, on the store's whole trade."""
    yardstick = held_out.yardstick
    footfall = yardstick.footfall(holds)

    def measure(demand: Demand) -> dict[str, float]:
        weights = demand.weights.astype(float)
        margins = yardstick.margins(footfall, weights).sum(axis=1) / held_out.money.sample_share
        found = {key: float(margins[shopper]) for key, shopper in _SHOPPERS.items()}
        return found | {"walk": yardstick.walk(footfall, weights)}

    return measure
