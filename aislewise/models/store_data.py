"""What the pipeline hands a model about one store."""

from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from aislewise.demand import Demand, written_ratings
from aislewise.documents import Document
from aislewise.drawing import Drawing
from aislewise.money.trade import Trade, days_open_a_year
from aislewise.money.yardstick import Yardstick
from aislewise.settings import Money
from aislewise.shoppers.walks import Walks, walks_of
from aislewise.store.describe import Sources, describe
from aislewise.store.description import Store
from aislewise.store.floor import Floor
from aislewise.store.history import Past

MOST_WALKED, FEWEST_WALKED = 10_000, 6_000
"""Trips, when a layout is measured."""


@dataclass(frozen=True)
class SalesFloor:
    """The store's sales floor under one layout, as the backroom sees it."""

    positions: dict[str, tuple[float, float]]
    drawing: Drawing


@dataclass(frozen=True)
class StoreData:
    """One store's baskets and description, and the results of the assets upstream of the model."""

    demand: Demand
    store: Store
    sales_floor: SalesFloor | None = None
    """Under the proposed sales-floor layout. Only the backroom gets it."""
    group_locations: dict[str, list[str]] = field(default_factory=dict)
    """For a store in a store group: the slots that the group's strategic layout gives each category."""
    group_steps: list[dict[str, str]] | None = None
    """For a store in a store group: the group's steps, each as the new goods of its slots."""
    past: Past = field(default_factory=Past)
    money: Money = field(default_factory=Money)
    today: date = date.max
    """The day for which the run is made."""
    days_open: float | None = None
    """In a year. None if the log has no dates."""

    @property
    def is_in_group(self) -> bool:
        return bool(self.group_locations) or self.group_steps is not None

    @cached_property
    def yardstick(self) -> Yardstick:
        """For measuring layouts on these baskets."""
        return Yardstick(self.store, self.trade(MOST_WALKED), FEWEST_WALKED)

    def trade(self, most_baskets: int) -> Trade:
        return Trade.of(self.demand.baskets, self.store, self.past.eras, self.days_open, most_baskets)

    @classmethod
    def of(cls, demand: Demand, floor: Floor | None = None, **tables: Document) -> "StoreData":
        """For a store with no goods sheet. ``tables`` are the models' tables, by name."""
        hierarchy = demand.baskets.hierarchy
        ratings = written_ratings(hierarchy, "subcategory", demand.rules)
        store = describe(Sources(hierarchy, floor, tables=tables, ratings=ratings))
        return cls(demand, store, days_open=days_open_a_year(demand.baskets.day))

    @property
    def floor(self) -> Floor | None:
        """With the current layout as its ``holds``."""
        return self.store.stocked_floor

    @property
    def walks(self) -> Walks | None:
        return walks_of(self.store.floor) if self.store.floor else None
