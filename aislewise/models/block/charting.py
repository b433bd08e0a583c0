"""The store's REL chart, carried over from categories to departments."""

from collections.abc import Iterator, Sequence
from weakref import WeakKeyDictionary

import numpy as np

from aislewise.affinity.chart import overlay
from aislewise.baskets import Baskets
from aislewise.demand import Demand
from aislewise.models.block.problem import BlockProblem, Department, Places
from aislewise.models.block.score import adjacent
from aislewise.models.rel import indexed
from aislewise.settings.rules import Rating

TIE = "Parts of one department, which stand together in the plan"
Members = dict[str, list[str]]
"""The departments that a name stands for, the main one first."""

_STRENGTH = ("U", "O", "I", "E", "A", "X", "XX")
_MINED: WeakKeyDictionary[Demand, dict[tuple[str, ...], list[Rating]]] = WeakKeyDictionary()
"""Mining is most of a trial's time, and the two layouts of a comparison meet the same resamples."""


def ties(problem: BlockProblem, places: Places) -> list[Rating]:
    """An A for the parts of a department that touch, so that the search does not scatter them."""
    pairs = np.argwhere(np.triu(adjacent(problem, places))).tolist()
    touching = ((problem.departments[i], problem.departments[j]) for i, j in pairs)
    return [
        Rating(a=a.name, b=b.name, rating="A", reason=TIE) for a, b in touching if a.part_of == b.part_of is not None
    ]


class Charting:
    """Gives the chart of any demand over ``baskets``' products, under the ``kept`` and the planner's ratings."""

    def __init__(
        self, departments: list[Department], baskets: Baskets, kept: list[Rating], written: list[Rating]
    ) -> None:
        groups = baskets.hierarchy
        if all(len(department.sells) <= 1 for department in departments) and any(len(g) > 1 for g in groups.values()):
            groups = {name: [name] for name in baskets.subcategories}
        self.members = {group: sellers for group, names in groups.items() if (sellers := _sellers(departments, names))}
        named: Members = {department.name: [department.name] for department in departments}
        for department in departments:
            if department.part_of and department.name not in named.setdefault(department.part_of, []):
                named[department.part_of].append(department.name)
        known = list(named)
        spelt = [r.model_copy(update={"a": known[i], "b": known[j]}) for i, j, r in indexed(written, known)]
        self.fixed = [*kept, *_carried(spelt, named)]

    def chart(self, demand: Demand) -> list[Rating]:
        return overlay(_carried(_mined(demand, tuple(self.members)), self.members), self.fixed)


def _mined(demand: Demand, names: tuple[str, ...]) -> list[Rating]:
    """In the order in which ratings should win a pair of departments that several land on: the planner's come last."""
    charts = _MINED.setdefault(demand, {})
    if names not in charts:
        ratings = demand.ratings(names) if names else []
        charts[names] = sorted(ratings, key=lambda r: (r.reason.startswith("Planner"), _STRENGTH.index(r.rating)))
    return charts[names]


def _sellers(departments: list[Department], subcategories: list[str]) -> list[str]:
    shares = {d.name: sum(d.sells.get(name, 0) for name in subcategories) for d in departments}
    return sorted((name for name in shares if shares[name]), key=lambda name: -shares[name])


def _carried(chart: Sequence[Rating], members: Members) -> Iterator[Rating]:
    """A wish to be near is for the main departments alone. A wish to be apart is for them all."""
    for rating in chart:
        most = None if rating.rating in ("X", "XX") else 1
        for a in members[rating.a][:most]:
            for b in members[rating.b][:most]:
                if a != b:
                    yield rating if (a, b) == (rating.a, rating.b) else rating.model_copy(update={"a": a, "b": b})
