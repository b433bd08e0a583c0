"""Layouts in which goods of two bays have changed places. Where they differ in length, each bay is refitted."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from aislewise.arrays import Bools, Ints
from aislewise.models.profit.search.tables import METRE, Tables

MOST_MISFIT = 2
"""The most slots by which two windows may differ in length."""
MOST_PIECES = 4


class Window(NamedTuple):
    """Slots ``first`` up to ``stop`` of a bay. One with no slots is a place to squeeze something in."""

    bay: int
    first: int
    stop: int


@dataclass(frozen=True, eq=False)
class Exchanges:
    tables: Tables
    layout: Ints

    def pairs(self, most: int, touching: tuple[int, ...], rng: np.random.Generator) -> list[tuple[Window, Window]]:
        """Up to ``most`` pairs of windows whose goods may each stand in the other's bay, the closest fits first.

        If any bays are ``touching``, one window of each pair is in them. Their slots are taken to be changed already.
        """
        windows, bays = list(self._windows()), self.tables.bays
        if not windows:
            return []
        usable = np.array([self.tables.rules.allowed[:, bay].any(axis=1) for bay in bays]).T
        contents = [self._rows[w.bay][w.first : w.stop] for w in windows]
        bay, length = np.array([w.bay for w in windows]), np.array([len(own) for own in contents])
        fits: Bools = np.array([usable[own].all(axis=0) for own in contents])[:, bay]
        stocked, misfit = np.array([any(own) for own in contents]), np.abs(length[:, None] - length)
        possible = fits & fits.T & (bay[:, None] < bay) & (stocked[:, None] | stocked) & (misfit <= MOST_MISFIT)
        is_free = np.isin(bay, touching)
        possible &= is_free[:, None] | is_free | (not touching)
        spare = self.tables.scorer.problem.most_moves + 1 - (self.layout != self.tables.original).sum()
        one, other = np.nonzero(possible & ((length * ~is_free)[:, None] + length * ~is_free <= spare))
        order = np.argsort(misfit[one, other] + 4 * rng.random(len(one)))[:most]
        return [(windows[a], windows[b]) for a, b in zip(one[order], other[order], strict=True)]

    def layouts(self, one: Window, other: Window) -> Ints:
        """The four ways to exchange two windows, each of which may be turned round."""
        found = np.tile(self.layout, (4, 1))
        ways = [self._ways(here, there) for here, there in ((one, other), (other, one))]
        for layout, (first, second) in zip(found, product(*ways), strict=True):
            if first and second:
                layout[self.tables.bays[one.bay]], layout[self.tables.bays[other.bay]] = first, second
        return found

    @cached_property
    def _rows(self) -> list[list[int]]:
        return [self.layout[bay].tolist() for bay in self.tables.bays]

    @cached_property
    def _lots(self) -> list[tuple[str, float, float, float, float]]:
        """Each lot's category, margin, elasticity, and least and most space. Its first goods stand for it."""
        store, groups = self.tables.store, self.tables.rules.groups
        margins, number = self.tables.scorer.margins(store.holds)[0], {name: i for i, name in enumerate(store.by_name)}
        lots = [("", 0.0, 0.0, 0.0, 0.0)]
        for lot in self.tables.lots[1:]:
            goods, i, size = store.by_name[lot[0]], number[lot[0]], len(lot) / METRE
            lots.append((goods.parent, margins[i], goods.elasticity, groups.least[i] * size, groups.most[i] * size))
        return lots

    def _windows(self) -> Iterator[Window]:
        """They end where categories do, or where goods do in a category that stands in several places."""
        stretches = self.tables.store.most_stretches
        for bay, row in enumerate(self._rows):
            categories = [self._lots[lot][0] for lot in row]
            cuts = [
                i
                for i, (a, b) in enumerate(pairwise(categories), 1)
                if a != b or not a or (stretches[a] > 1 and row[i - 1] != row[i])
            ]
            cuts = [0, *cuts, len(row)]
            yield from (Window(bay, cut, stop) for i, cut in enumerate(cuts) for stop in cuts[i : i + MOST_PIECES + 1])

    def _ways(self, here: Window, there: Window) -> list[list[int] | None]:
        row, goods = self._rows[here.bay], self._rows[there.bay][there.first : there.stop]
        return [
            self._refitted([*row[: here.first], *turned, *row[here.stop :]], here, len(goods))
            for turned in (goods, goods[::-1])
        ]

    def _refitted(self, row: list[int], window: Window, length: int) -> list[int] | None:
        """Empty slots are used up first. Then the goods that lose least shrink, or those that gain most grow."""
        bay = self.tables.bays[window.bay]
        each, middle = float(self.tables.store.shelves.space[bay].mean()), window.first + length / 2
        elsewhere = self._counts - Counter(self._rows[window.bay]) if len(row) != len(bay) else Counter()
        while len(row) != len(bay):
            step, best, choice = 1 if len(row) < len(bay) else -1, -np.inf, None
            for i, lot in enumerate(row):
                _, margin, elasticity, least, most = self._lots[lot]
                count = max(row.count(lot), self._counts[lot] if elsewhere[lot] >= self._counts[lot] else 0)
                if lot == 0:
                    gain = 0.0 if step < 0 else -np.inf
                elif row.count(lot) + step > 0 and least * 0.99 <= (count + step) * each <= most * 1.01:
                    gain = margin * ((1 + step / count) ** elasticity - 1)
                else:
                    continue
                # Whatever stands between it and the window must shift along.
                gain -= self._slot_cost * max(0.0, abs(i + 0.5 - middle) - length / 2)
                best, choice = max((best, choice), (gain, i), key=lambda pair: pair[0])
            if choice is None and step < 0:
                return None
            if choice is None:
                row.insert(min(len(row), window.first + length), 0)
            elif step < 0:
                del row[choice]
            else:
                row.insert(choice, row[choice])
        return row

    @cached_property
    def _counts(self) -> Counter[int]:
        return Counter(self.layout.tolist())

    @cached_property
    def _slot_cost(self) -> float:
        return 0.05 * self.tables.scorer.margin_now / len(self.layout)
