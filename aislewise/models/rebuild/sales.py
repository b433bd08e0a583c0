"""Departments' revenues and REL chart from a store's baskets, under what the planner wrote."""

from functools import lru_cache

import numpy as np
from pydantic import RootModel

from aislewise.affinity.chart import overlay
from aislewise.arrays import Floats
from aislewise.demand import Demand
from aislewise.documents import Document, validate
from aislewise.errors import InputError, suggest
from aislewise.models.rebuild.problem import RebuildProblem
from aislewise.models.rebuild.rules import WrittenKeys
from aislewise.models.rel import Chart, indexed
from aislewise.models.store_data import StoreData
from aislewise.names import folded
from aislewise.settings.rules import Rating


class DepartmentSales:
    """``yields`` is what a unit revenue of 1 earns each department today. One such as the tills is in no basket."""

    def __init__(self, problem: RebuildProblem, section: Document, data: StoreData, yields: Floats) -> None:
        names, baskets, store = problem.names, data.demand.baskets, data.store
        sold = {*baskets.categories, *baskets.subcategories}
        new = {name for goods in store.goods if goods.new for name in (goods.name, goods.parent)}
        written = {folded(row["name"]) for row in WrittenKeys.of(section).rows if "unit_revenue" in row}
        for name in names:
            if not (name in sold or name in new or folded(name) in written):
                remedy = f"{suggest(name, sorted(sold))} If it sells none, give it a unit_revenue"
                cause = f"{name!r} is no category or subcategory of the products"
                raise InputError(cause, place=f"departments[{name!r}]", remedy=remedy)
        self._in_baskets = tuple(name for name in names if name in sold)
        self._to_fit = {i: name for i, name in enumerate(names) if name in sold and folded(name) not in written}
        self._revenues = np.array([department.unit_revenue for department in problem.departments], dtype=np.float64)
        self._yields = yields[list(self._to_fit)]
        chart = indexed(validate(RootModel[Chart], section.get("rel", []), within="rel").root, names)
        self._chart = [rating.model_copy(update={"a": names[i], "b": names[j]}) for i, j, rating in chart]

    def unit_revenues(self, demand: Demand) -> Floats:
        """Set so that each department earns its sales a day where it stands now. Returns can outweigh small sales."""
        revenues = self._revenues.copy()
        if self._to_fit:
            revenues[list(self._to_fit)] = demand.sales_per_day(list(self._to_fit.values())).clip(min=0) / self._yields
        return revenues

    def chart(self, demand: Demand) -> list[Rating]:
        return overlay(_mined(demand, self._in_baskets), self._chart)

    def filled(self, document: Document, demand: Demand) -> Document:
        """``document`` with its unit revenues and its chart."""
        rows = zip(document["departments"], self.unit_revenues(demand).tolist(), strict=True)
        return document | {"departments": [row | {"unit_revenue": r} for row, r in rows], "rel": self.chart(demand)}


@lru_cache(maxsize=1)
def _mined(demand: Demand, names: tuple[str, ...]) -> list[Rating]:
    """Two layouts are measured on each resample in turn, and mining is most of the cost."""
    return demand.ratings(names)
