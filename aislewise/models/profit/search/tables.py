"""A problem's rules, as the arrays of the ledger."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from aislewise.arrays import Bools, Ints
from aislewise.models.profit.score import Scorer
from aislewise.models.profit.search.ledger import APART, RATED, TOGETHER, Bonds, Groups, Rules, Spread
from aislewise.store.description import TOLERANCE, Store
from aislewise.store.holds import Holds, Lot

METRE = 10**9
"""Space is counted in whole numbers, so that taking a change back leaves no trace."""
_SPACE, _COUNT = 0, 1
_ANY = 2**62


class _Group(NamedTuple):
    lots: list[int]
    measure: int
    least: int
    most: int = _ANY
    stretches: int = _ANY


@dataclass(frozen=True, eq=False)
class Tables:
    scorer: Scorer

    @property
    def store(self) -> Store:
        return self.scorer.store

    @cached_property
    def lots(self) -> list[Lot]:
        """The empty one first."""
        return [(), *dict.fromkeys(self.store.holds.values())]

    def holds(self, layout: Ints) -> Holds:
        return {
            name: self.lots[lot] for name, lot in zip(self.store.shelves.names, layout.tolist(), strict=True) if lot
        }

    @cached_property
    def original(self) -> Ints:
        number = {lot: i for i, lot in enumerate(self.lots)}
        return np.array([number[self.store.holds.get(name, ())] for name in self.store.shelves.names])

    @cached_property
    def bays(self) -> list[Ints]:
        """The stretches of slots that may change.

        New goods stay, since the yardstick cannot see what a move would cost them. So does a category that must keep
        its slots.
        """
        store = self.store
        exact = {name for name, (fewest, most) in store.lengths.items() if fewest == most}
        staying = (goods.name for goods in store.goods if goods.new or (goods.within and goods.parent in exact))
        fixed = {*store.pinned, *(slot for name in staying for slot in store.now.get(name, ()))}
        return [np.array(bay) for bay in store.shelves.stretches(set(range(len(store.shelves))) - fixed)]

    @cached_property
    def rules(self) -> Rules:
        shelves = self.store.shelves
        joined = np.append(np.arange(len(shelves)) > shelves.run[:, 0], False)
        keys = np.random.default_rng(0).integers(0, 2**64, len(shelves), dtype=np.uint64)
        return Rules(self._groups(), self._bonds(), self._spread(), self._allowed(), joined, self.original, keys)

    def _lots_with(self, names: Iterable[str]) -> list[int]:
        return sorted({lot for name in names for lot in self._lots_by_goods.get(name, ())})

    @cached_property
    def _lots_by_goods(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for number, lot in enumerate(self.lots):
            for name in lot:
                found.setdefault(name, []).append(number)
        return found

    def _allowed(self) -> Bools:
        store, vacated = self.store, self.scorer.problem.vacated
        allowed = np.ones((len(self.lots), len(store.shelves)), dtype=np.bool_)
        for name, lots in self._lots_by_goods.items():
            left = {store.shelves.index.find(slot, "vacated") for slot in vacated.get(name, ())} - set(store.now[name])
            allowed[lots] &= store.limits[name].slots & ~store.shelves.mask(left)
        return allowed

    def _groups(self) -> Groups:
        store, shelves = self.store, self.store.shelves
        homes = list(dict.fromkeys(home for limits in store.limits.values() for home in limits.homes))
        amounts = [shelves.space * METRE, np.ones(len(shelves)), *(np.isin(shelves.types, list(h)) for h in homes)]
        groups = list(self._goods_groups())
        for name, members in store.hierarchy.items():
            groups.append(
                _Group(
                    self._lots_with(members), _COUNT, *store.lengths.get(name, (0, _ANY)), store.most_stretches[name]
                )
            )
        for name, limits in store.limits.items():
            if len(limits.homes) > 1 or any(home != limits.types for home in limits.homes):
                groups += [_Group(self._lots_with([name]), 2 + homes.index(home), 1) for home in limits.homes]
        groups += [_Group([number], _COUNT, 1) for number, lot in enumerate(self.lots) if len(lot) > 1]
        member = np.zeros((len(self.lots), len(groups)), dtype=np.bool_)
        for number, group in enumerate(groups):
            member[group.lots, number] = True
        lot, of_lot = np.nonzero(member)
        measure, least, most, stretches = np.array([group[1:] for group in groups], dtype=np.int64).T.copy()
        sharers = np.where(measure[of_lot] == _SPACE, np.array([len(own) for own in self.lots])[lot], 1)
        start, unit = np.searchsorted(lot, np.arange(len(member) + 1)), np.where(measure == _SPACE, METRE // 2, 1)
        whole = np.array(amounts).round().astype(np.int64)
        return Groups(start, of_lot.copy(), sharers, member, whole, measure, least, most, unit, stretches)

    def _goods_groups(self) -> Iterator[_Group]:
        store = self.store
        for goods in store.goods:
            if goods.name not in store.now:
                yield _Group([], _SPACE, 0)
                continue
            limits = store.limits[goods.name]
            least = max(limits.least, self.scorer.least_space.get(goods.name, 0))
            low, high = (
                max(1, int((least - TOLERANCE / 2) * METRE)),
                int(min((limits.most + TOLERANCE / 2) * METRE, _ANY)),
            )
            yield _Group(self._lots_with([goods.name]), _SPACE, low, high, limits.stretches)

    def _spread(self) -> Spread:
        areas = self.scorer.areas
        most = areas.most if self.scorer.fewest_stocked else {}
        member = np.zeros((len(self.lots), len(most)), dtype=np.bool_)
        for number, name in enumerate(most):
            member[self._lots_with(self.store.hierarchy[name]), number] = True
        near = np.packbits(np.pad(areas.near, ((0, 0), (0, -len(areas.near) % 64))), axis=1, bitorder="little")
        return Spread(member, np.ascontiguousarray(near).view("<u8"), np.array(list(most.values()), dtype=np.int64))

    def _bonds(self) -> Bonds:
        store, scores, members = self.store, self.scorer.scores, list(self.store.hierarchy.values())
        bonds = [
            (members[a], members[b], RATED, 2 * scores[a, b] / np.abs(scores).sum())
            for a, b in np.argwhere(np.triu(scores))
        ]
        for kind, pairs in ((APART, store.apart), (TOGETHER, store.together)):
            for one, other in ((store.members(a), store.members(b)) for a, b in pairs):
                lots, others = set(self._lots_with(one)), set(self._lots_with(other))
                if lots and others and not (kind == TOGETHER and lots & others):
                    bonds.append((one, other, kind, 0.0))
        count, entries = len(self.lots), set()
        for number, (one, other, _, _) in enumerate(bonds):
            for a, b in product(self._lots_with(one), self._lots_with(other)):
                entries |= {(a * count + b, number), (b * count + a, number)}
        pair, of_pair = np.array(sorted(entries), dtype=np.int64).reshape(-1, 2).T.copy()
        slot, neighbours = np.nonzero(store.shelves.adjacent & ~np.eye(len(store.shelves), dtype=np.bool_))
        return Bonds(
            np.searchsorted(pair, np.arange(count * count + 1)),
            of_pair,
            np.array([bond[2] for bond in bonds], dtype=np.int64),
            np.array([bond[3] for bond in bonds], dtype=np.float64),
            np.searchsorted(slot, np.arange(len(store.shelves) + 1)),
            neighbours.copy(),
        )
