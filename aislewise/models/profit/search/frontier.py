"""The exchanges between bays that are waiting to be tried, the most promising first."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from aislewise.arrays import Ints
from aislewise.models.profit.search.anchor import Anchor
from aislewise.models.profit.search.changes import Changes
from aislewise.models.profit.search.exchanges import Exchanges
from aislewise.models.profit.search.prices import Prices

ROOM = 0.75
CROWDING = 0.5
"""In changed slots: what an exchange loses in rank for each time that one of its bays has been tried."""


class _Waiting(NamedTuple):
    promise: float
    layout: Ints
    bays: tuple[int, ...]


class Frontier:
    """Each waiting layout is the original with one self-contained change."""

    def __init__(self, anchor: Anchor, changes: Changes, prices: Prices, rng: np.random.Generator) -> None:
        self._anchor, self._changes, self._prices, self._rng = anchor, changes, prices, rng
        self._waiting: dict[object, _Waiting] = {}
        self._tried: set[object] = set()
        self._uses = Counter[int]()

    def extend(self, source: Ints, looked_at: int, walked: int) -> None:
        """Adds exchanges from ``source``. If it is itself a change, only those with one of its bays."""
        anchor, prices, original = self._anchor, self._prices, self._changes.tables.original
        exchanges = Exchanges(self._changes.tables, source)
        pairs = exchanges.pairs(looked_at, self._changes.bays_changed(original, source), self._rng)
        layouts = np.vstack([source, *(exchanges.layouts(*pair) for pair in pairs)])
        anchor.move_to(source)
        value, slots, faults = anchor.glance(layouts, prices).T
        usable = np.flatnonzero((faults <= faults[0]) & (slots <= prices.scorer.problem.most_moves + 1))
        promise = (value - 0.7 * prices.slot_gain * slots - prices.fault * faults)[usable]
        fresh: dict[object, int] = {}
        for i in usable[np.argsort(-promise, kind="stable")].tolist():
            key = self._changes.arrivals(layouts[i])
            if len(fresh) < walked and key and key not in self._tried and (layouts[i] != source).any():
                fresh.setdefault(key, i)
        chosen = layouts[list(fresh.values())]
        # A change that takes nearly all the slots leaves none for the small ones, which gain most for each.
        greed = np.maximum(0, (chosen != original).sum(axis=1) - ROOM * prices.scorer.problem.most_moves)
        promise = prices.promise(anchor.appraise(chosen)) - prices.slot_gain * greed
        for name, layout, own in zip(fresh, chosen, promise.tolist(), strict=True):
            if name not in self._waiting or own > self._waiting[name].promise:
                self._waiting[name] = _Waiting(own, layout, self._changes.bays_changed(original, layout))

    def pop(self, *, simple: bool) -> tuple[Ints, tuple[int, ...]] | None:
        """The next layout to try, with its changed bays. If ``simple``, one of only two bays comes first."""

        def rank(key: object) -> tuple[bool, float]:
            own = self._waiting[key]
            crowding = CROWDING * self._prices.slot_gain * max(self._uses[bay] for bay in own.bays)
            return simple and len(own.bays) <= 2, own.promise - crowding

        if not self._waiting:
            return None
        key = max(self._waiting, key=rank)
        _, layout, bays = self._waiting.pop(key)
        self._tried.add(key)
        self._uses.update(bays)
        return layout, bays

    def forget(self) -> None:
        """Lets the exchanges that were tried come again."""
        self._tried.clear()
