"""Self-contained changes to the original layout, from which the search puts layouts together."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from aislewise.arrays import Ints
from aislewise.models.profit.search.tables import Tables

NEARBY = 6
Links = dict[int, tuple[int, ...]]
"""For each changed bay, those that it has traded goods with, itself among them."""


class Change(NamedTuple):
    """New contents for some bays. It takes no goods from any other bay, and gives none."""

    bays: tuple[int, ...]
    lots: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Changes:
    tables: Tables

    def links(self, layout: Ints) -> Links:
        original = self.tables.original
        by_lot: dict[int, set[int]] = {}
        changed = np.flatnonzero(layout != original)
        for bay, *lots in np.c_[self._bay_of[changed], layout[changed], original[changed]].tolist():
            for lot in lots:
                by_lot.setdefault(lot or -1 - bay, set()).add(bay)
        links: Links = {}
        for bays in by_lot.values():
            joined = linked(bays, links)
            links |= dict.fromkeys(joined, joined)
        return links

    def of(self, layout: Ints, bays: Iterable[int]) -> Change:
        """What ``layout`` has in ``bays`` and in those linked to them."""
        whole = linked(bays, self.links(layout))
        return Change(whole, tuple(layout[self._slots(whole)].tolist()))

    def applied(self, layout: Ints, change: Change, restored: tuple[int, ...]) -> Ints:
        """``layout`` with the ``restored`` bays as they originally were, and then the change made."""
        after, slots = layout.copy(), self._slots(restored)
        after[slots] = self.tables.original[slots]
        after[self._slots(change.bays)] = change.lots
        return after

    def bays_changed(self, before: Ints, after: Ints) -> tuple[int, ...]:
        return self.bays_of(np.flatnonzero(before != after))

    def bays_of(self, slots: Ints) -> tuple[int, ...]:
        return tuple(sorted(set(self._bay_of[slots].tolist())))

    def surroundings(self, layout: Ints, bays: tuple[int, ...]) -> list[Ints]:
        """In each of the changed ``bays``, the slots from just before its first change to just after its last."""
        spans = []
        for slots in (self.tables.bays[bay] for bay in bays):
            changed = np.flatnonzero(layout[slots] != self.tables.original[slots])
            spans.append(slots[max(0, changed[0] - NEARBY) : changed[-1] + NEARBY + 1])
        return spans

    def arrivals(self, layout: Ints) -> frozenset[tuple[int, int]]:
        """What an exchange is, whatever its order and sizes: each lot that is new to a bay, with that bay."""
        changed = np.flatnonzero((layout != self.tables.original) & (layout > 0))
        return frozenset(zip(layout[changed].tolist(), self._bay_of[changed].tolist(), strict=True)) - self._homes

    @cached_property
    def _homes(self) -> frozenset[tuple[int, int]]:
        return frozenset(zip(self.tables.original.tolist(), self._bay_of.tolist(), strict=True))

    @cached_property
    def _bay_of(self) -> Ints:
        bay_of = np.full(len(self.tables.original), -1)
        for number, bay in enumerate(self.tables.bays):
            bay_of[bay] = number
        return bay_of

    def _slots(self, bays: tuple[int, ...]) -> Ints:
        return np.concatenate([self.tables.bays[bay] for bay in bays])


def linked(bays: Iterable[int], links: Links) -> tuple[int, ...]:
    return tuple(sorted({other for bay in bays for other in links.get(bay, (bay,))}))
