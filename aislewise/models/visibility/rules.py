"""The rules that a layout must keep. Each can be named in a message, checked, and left out to find a conflict."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, compress

import numpy as np

from aislewise.arrays import Bools
from aislewise.errors import InputError, listing
from aislewise.models.visibility.data import ProblemData, Spots
from aislewise.models.visibility.scorer import Scorer
from aislewise.names import Names, folded
from aislewise.store.goods import FIXTURE_TYPES


@dataclass(frozen=True, eq=False)
class Confinement:
    """A category may use only some slots."""

    text: str
    category: int
    slots: Bools

    def kept(self, scorer: Scorer, spots: Spots) -> bool:
        return bool(self.slots[scorer.data.slots_of(spots, self.category)].all())


@dataclass(frozen=True, eq=False)
class Contact:
    """Two sets of subcategories must touch somewhere, or must touch nowhere."""

    text: str
    one: Bools
    other: Bools
    wanted: bool

    def kept(self, scorer: Scorer, spots: Spots) -> bool:
        shelves = scorer.data.shelves
        one, other = (shelves.mask(chain(*compress(spots, side))) for side in (self.one, self.other))
        return bool(shelves.adjacent[one][:, other].any() or (one & other).any()) == self.wanted


@dataclass(frozen=True, eq=False)
class MoveBudget:
    """The most slots whose goods may change."""

    text: str
    most: int

    def kept(self, scorer: Scorer, spots: Spots) -> bool:
        return scorer.moved(spots) <= self.most


@dataclass(frozen=True, eq=False)
class WalkCap:
    """The most that all baskets together may walk."""

    text: str
    most: float

    def kept(self, scorer: Scorer, spots: Spots) -> bool:
        assert scorer.data.distance is not None
        return scorer.total(spots, scorer.data.distance) <= self.most * (1 + 1e-8)


Rule = Confinement | Contact | MoveBudget | WalkCap


def rules_of(scorer: Scorer) -> list[Rule]:
    """The problem's own. Those of a store's description are checked by `aislewise.store.rules`."""
    data = scorer.data
    confinements = [rule for category in range(len(data.categories)) for rule in _confinements(data, category)]
    return [*confinements, *_contacts(data), *_limits(scorer)]


def store_contacts(data: ProblemData) -> Iterator[Contact]:
    """The pairs that a store's description keeps apart or together, where both are in the problem."""
    if store := data.problem.description:
        for key, pairs, how in (("apart", store.apart, "stay apart"), ("together", store.together, "are adjacent")):
            for a, b in pairs:
                one, other = (np.isin(data.names, store.members(name, key)) for name in (a, b))
                if one.any() and other.any():
                    yield Contact(f"{a!r} and {b!r} {how}", one, other, wanted=key == "together")


def move_budget(most: int) -> MoveBudget:
    return MoveBudget(f"at most {most} slots change (max_moves)", most)


def _confinements(data: ProblemData, index: int) -> Iterator[Confinement]:
    category, shelves = data.problem.categories[index], data.shelves
    name, place = repr(category.name), f"categories[{category.name!r}]"
    if category.fixtures:
        types = Names(dict.fromkeys([*FIXTURE_TYPES, *shelves.types]), "fixture type")
        allowed = {folded(types.names[types.find(kind, f"{place}.fixtures")]) for kind in category.fixtures}
        slots = np.array([folded(kind) in allowed for kind in shelves.types])
        yield Confinement(f"{name} stands on {' or '.join(category.fixtures)} fixtures", index, slots)
    if category.within:
        within = [shelves.index.find(slot, f"{place}.within") for slot in category.within]
        yield Confinement(f"{name} stays within {shelves.describe(within)}", index, shelves.mask(within))
    if category.pinned or (data.problem.level == "tactical" and not category.within):
        why = "it is pinned" if category.pinned else "the level is tactical"
        if not (now := data.slots_of(data.current, index) if data.current else []):
            raise InputError(f"{name} has no current place to keep, and {why}", place=place, remedy="Add current")
        yield Confinement(f"{name} stays on {shelves.describe(now)} ({why})", index, shelves.mask(now))


def _contacts(data: ProblemData) -> Iterator[Contact]:
    described = set(map(frozenset, data.problem.store.apart if data.problem.store else ()))
    for rating in data.problem.rel:
        one, other = data.goods(rating.a, "rel"), data.goods(rating.b, "rel")
        if rating.rating in ("X", "XX") and not (one & other).any() and {rating.a, rating.b} not in described:
            yield Contact(f"{rating.a!r} and {rating.b!r} stay apart (rated {rating.rating})", one, other, wanted=False)
    for a, b in data.problem.together:
        one, other = data.goods(a, "together"), data.goods(b, "together")
        if (one & other).any():
            raise InputError(f"{listing([a, b])} hold the same goods", place="together", remedy="Name two that do not")
        yield Contact(f"{a!r} and {b!r} are adjacent (together)", one, other, wanted=True)


def _limits(scorer: Scorer) -> Iterator[Rule]:
    problem, current, distance = scorer.data.problem, scorer.data.current, scorer.data.distance
    if problem.max_moves is not None:
        if current is None:
            raise InputError("there is no current layout to count from", place="max_moves", remedy="Add current")
        yield move_budget(problem.max_moves)
    if current is None or distance is None:
        if not isinstance(problem.walk_cap, bool):
            remedy = "Give a current layout, and a [floor] or a distance matrix; or remove walk_cap"
            raise InputError("the current walk is not known", place="walk_cap", remedy=remedy)
    elif (cap := problem.walk_growth) is not None:
        change = f"grows by at most {cap:.1%}" if cap >= 0 else f"shrinks by at least {-cap:.1%}"
        yield WalkCap(f"the mean walk {change} (walk_cap)", scorer.total(current, distance) * (1 + cap))
