"""What the pipeline hands a model about one store."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from aislewise.demand import Demand
from aislewise.drawing import Drawing

if TYPE_CHECKING:
    from aislewise.shoppers.walks import Walks
    from aislewise.store.floor import Floor


@dataclass(frozen=True)
class SalesFloor:
    """The store's sales floor under one layout, as the backroom sees it."""

    positions: dict[str, tuple[float, float]]
    drawing: Drawing


@dataclass(frozen=True)
class StoreData:
    """One store's baskets and fixed floor, and the results of the assets upstream of the model."""

    demand: Demand
    floor: "Floor | None" = None
    walks: "Walks | None" = None
    sales_floor: SalesFloor | None = None
    """Under the proposed sales-floor layout. Only the backroom gets it."""
    group_locations: dict[str, list[str]] = field(default_factory=dict)
    """For a store in a store group: the slots that the group's strategic layout gives each category."""
