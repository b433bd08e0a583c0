"""What the pipeline hands a model about one store."""

from dataclasses import dataclass, field

from aislewise.demand import Demand, written_ratings
from aislewise.documents import Document
from aislewise.drawing import Drawing
from aislewise.shoppers.walks import Walks, walks_of
from aislewise.store.describe import Sources, describe
from aislewise.store.description import Store
from aislewise.store.floor import Floor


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

    @classmethod
    def of(cls, demand: Demand, floor: Floor | None = None, **tables: Document) -> "StoreData":
        """For a store with no goods sheet. ``tables`` are the models' tables, by name."""
        hierarchy = demand.baskets.hierarchy
        ratings = written_ratings(hierarchy, "subcategory", demand.rules)
        return cls(demand, describe(Sources(hierarchy, floor, tables=tables, ratings=ratings)))

    @property
    def floor(self) -> Floor | None:
        """With the current layout as its ``holds``."""
        return self.store.stocked_floor

    @property
    def walks(self) -> Walks | None:
        return walks_of(self.store.floor) if self.store.floor else None
