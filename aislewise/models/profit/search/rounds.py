"""The search's rounds: gather promising changes, value each on the trips, and take the best set that fits the limits.

Bays hardly affect one another, so the gains of changes to different bays nearly add up, and the best set is a
knapsack. What does not add up shows when the set is walked in full, and the next choice is made from there.
"""

from typing import NamedTuple

import numpy as np

from aislewise.arrays import Floats, Ints
from aislewise.models.profit.score import LEAST_SLOT_GAIN, MUST_HOLD, Scorer
from aislewise.models.profit.search.anchor import Anchor
from aislewise.models.profit.search.exchanges import Exchanges
from aislewise.models.profit.search.tables import Tables
from aislewise.models.profit.search.traffic import ADJACENCY, BROKEN, DIP, SLOTS, WALK
from aislewise.search.budget import Clock
from aislewise.search.knapsack import choose
from aislewise.shoppers.trips import SHOPPERS

ROUNDS = 3
"""At effort 1."""
PAIRS_PER_BAY, WALKED_PER_BAY, REFINED_PER_BAY, KEPT_PER_BAY = 40, 5, 0.45, 4
"""In each round: the exchanges looked at, walked and rearranged, and the changes kept for the next choice."""
FEWEST_BAYS = 12
"""Smaller stores get as much search as one of this many."""
CHOICES = 3


class Change(NamedTuple):
    """New contents for some bays. It takes no goods from any other bay, and gives none."""

    bays: tuple[int, ...]
    lots: tuple[int, ...]


class Search:
    """``best`` is the best layout met that keeps every rule, or failing that the one with the fewest faults."""

    def __init__(self, scorer: Scorer, seed: int) -> None:
        self.scorer, self.tables, self._rng = scorer, Tables(scorer), np.random.default_rng(seed)
        self._anchor, problem = Anchor(self.tables, self._rng), scorer.problem
        self._original, self._size = self.tables.original, max(FEWEST_BAYS, len(self.tables.bays))
        self._bay_of = np.full(len(self._original), -1)
        for number, bay in enumerate(self.tables.bays):
            self._bay_of[bay] = number
        self._start = self._anchor.appraise(self._original[None])[0]
        self._margin = scorer.margin_now * scorer.years or 1.0
        labour = problem.money.hours_per_slot * problem.money.hourly_cost
        self._slot_cost = labour if problem.priced else LEAST_SLOT_GAIN * self._margin
        self.best, self._best_value = self._original, float(self._value(self._start[None])[0])
        self._slot_gain = 0.1 * self._margin / len(self._original)
        self._shoppers, self._walk_price = np.array([0.4, 0.2, 0.4]), 0.0
        self._rounds = 0
        self._pool: list[Change] = []
        self._queue: list[Ints] = []

    def load_kernels(self) -> None:
        """Compiles or loads them, which a budget of time should not pay for."""
        if self.tables.bays:
            self._anchor.rearrange([self.tables.bays[0][:1]], self._shoppers, 0.0, self._slot_gain)

    def run(self, clock: Clock) -> None:
        for _ in clock.batches(1) if self.tables.bays else ():
            number, self._rounds = self._rounds, self._rounds + 1
            if number:
                self._shoppers = self._rng.dirichlet([2, 1, 2])
                self._walk_price = self._rng.choice([0, 0.2, 0.6]) * self._margin / (self._start[WALK] or 1)
            self._anchor.move_to(self.best)
            self._choose([change for bay in range(len(self.tables.bays)) for change in self._rearranged((bay,))])
            if clock.remaining:
                self._choose(self._exchanged(self.best if number % 2 else self._original, clock))

    def _rearranged(self, bays: tuple[int, ...]) -> list[Change]:
        """Changes to ``bays`` of the anchor: those that gain more than any with fewer changed slots."""
        slots = [self.tables.bays[bay] for bay in bays]
        layouts, gains = self._anchor.rearrange(slots, self._shoppers, self._walk_price, self._slot_gain)
        if not len(layouts):
            return []
        net = gains - (layouts != self._original).sum(axis=1) * max(self._slot_cost, 0.3 * self._slot_gain)
        worthwhile = net >= np.maximum.accumulate(net) - 0.5 * self._slot_gain
        return [self._change(layout, bays) for layout in layouts[worthwhile]]

    def _exchanged(self, source: Ints, clock: Clock) -> list[Change]:
        """The most promising exchanges from ``source`` that are yet untried, each with its bays rearranged."""
        is_original = np.array_equal(source, self._original)
        queue = self._queue if is_original and self._queue else self._ranked_exchanges(source)
        count = round(REFINED_PER_BAY * self._size)
        self._queue = queue[count : 3 * count] if is_original else self._queue
        changes = []
        for layout in queue[:count]:
            bays = tuple(np.unique(self._bay_of[layout != source]).tolist())
            self._anchor.move_to(layout)
            changes += [self._change(layout, bays), *self._rearranged(bays)]
            if not clock.remaining:
                break
        return changes

    def _ranked_exchanges(self, source: Ints) -> list[Ints]:
        self._anchor.move_to(source)
        exchanges = Exchanges(self.tables, source)
        pairs = exchanges.pairs(PAIRS_PER_BAY * self._size, self._rng)
        layouts = np.unique(np.vstack([source, *(exchanges.layouts(*pair) for pair in pairs)]), axis=0)
        value, slots, faults = self._anchor.glance(np.vstack([source, layouts]), self._shoppers).T
        promise = (value - self._slot_gain * 0.7 * slots - self._anchor.fault_price * faults)[1:]
        usable = (faults[1:] <= faults[0]) & (layouts != source).any(axis=1)
        # Two ways to exchange the same goods are enough.
        seen: dict[bytes, int] = {}
        chosen = []
        for i in np.flatnonzero(usable)[np.argsort(-promise[usable], kind="stable")]:
            key = self._moved_lots(source, layouts[i])
            seen[key] = seen.get(key, 0) + 1
            chosen += [i] * (seen[key] <= 2)
        layouts = layouts[chosen[: WALKED_PER_BAY * self._size]]
        figures = self._anchor.appraise(layouts)
        promise = self._promise(figures) + self._slot_gain * self._rng.normal(size=len(layouts))
        ranked = {self._moved_lots(source, layouts[i]): layouts[i] for i in np.argsort(promise, kind="stable")}
        rank = {self._moved_lots(source, layouts[i]): promise[i] for i in np.argsort(promise, kind="stable")}
        return [ranked[key] for key in sorted(ranked, key=rank.__getitem__, reverse=True)]

    def _moved_lots(self, before: Ints, after: Ints) -> bytes:
        """What an exchange is, whatever the order and sizes: each lot that enters a bay, with that bay."""
        old, new = (layout * len(self._bay_of) + self._bay_of for layout in (before, after))
        return np.setdiff1d(new[(before != after) & (after > 0)], old).tobytes()

    def _choose(self, fresh: list[Change]) -> None:
        """Goes from the best layout to the best set of changes, and then corrects that choice from where it led."""
        layout, pool = self.best, list(dict.fromkeys([*self._pool, *fresh]))
        for _ in range(CHOICES):
            self._anchor.move_to(layout)
            linked = self._linked(layout)
            undoing = [self._change(self._original, bays) for bays in set(linked.values())]
            changes = list(
                dict.fromkeys([*pool, *(self._change(layout, bays) for bays in set(linked.values())), *undoing])
            )
            taken = [sorted({b for bay in change.bays for b in linked.get(bay, (bay,))}) for change in changes]
            layouts = np.array([layout, *(self._applied(layout, *pair) for pair in zip(changes, taken, strict=True))])
            here, *_ = figures = self._anchor.appraise(layouts)
            picks = self._knapsack(here, figures[1:] - here, taken)
            promise = self._promise(figures[1:])
            promise[picks] = np.inf
            pool = [changes[i] for i in np.argsort(-promise, kind="stable")[: KEPT_PER_BAY * self._size]]
            after = layout.copy()
            for pick in picks:
                after = np.where(layouts[pick + 1] != layout, layouts[pick + 1], after)
            if np.array_equal(after, layout):
                break
            layout = after
            self._anchor.move_to(layout)
            self._consider(layout)
        self._pool = pool

    def _consider(self, layout: Ints) -> None:
        figures = self._anchor.appraise(layout[None])
        if (value := float(self._value(figures)[0])) > self._best_value:
            self.best, self._best_value = layout, value
            if value > 0 and figures[0, SLOTS]:
                self._slot_gain = self._slot_cost + 0.6 * value / figures[0, SLOTS]

    def _knapsack(self, here: Floats, steps: Floats, taken: list[list[int]]) -> Ints:
        """The changes to take. Further columns are the credited gain, and by how much the limits are missed."""
        scorer, unit, price = self.scorer, self._margin / 1000, 300.0
        occupied = np.zeros((len(self.tables.bays), len(steps)))
        for column, bays in zip(occupied.T, taken, strict=True):
            column[bays] = 1
        walk = self._start[WALK] / 100 or 1
        limits = np.array([steps[:, SLOTS], steps[:, WALK] / walk, -100 * steps[:, ADJACENCY]])
        room = [
            scorer.problem.most_moves - here[SLOTS],
            min(1e6, (scorer.longest_walk - here[WALK]) / walk - 0.02),
            100 * (here[ADJACENCY] - scorer.least_adjacency) + 1e-7,
        ]
        room[1] = max(room[1], 0) if here[WALK] <= scorer.longest_walk else room[1]
        rows = np.block(
            [
                [occupied, np.zeros((len(occupied), 4))],
                [-(steps[:, :SHOPPERS] / MUST_HOLD).T / unit, np.ones((SHOPPERS, 1)), np.zeros((SHOPPERS, 3))],
                [limits, np.zeros((3, 1)), -np.eye(3)],
            ]
        )
        most = np.r_[np.ones(len(occupied)), (here - self._start)[:SHOPPERS] / MUST_HOLD / unit, room]
        mending = self._anchor.fault_price / unit
        costs = (steps[:, DIP] + (self._slot_cost + 1e-9 * self._margin) * steps[:, SLOTS]) / unit + mending * steps[
            :, BROKEN
        ]
        worth = np.r_[-costs, 1, np.full(3, -max(price, 30 * mending))]
        useful = np.r_[(steps[:, BROKEN] <= 0) & steps.any(axis=1), np.ones(4, dtype=np.bool_)]
        picks = choose(worth[useful], rows[:, useful], most, np.array([-np.inf, 0, 0, 0]))
        return np.flatnonzero(useful[:-4])[picks] if picks is not None else np.zeros(0, np.int64)

    def _value(self, figures: Floats) -> Floats:
        """The net gain, less a price for each rule or limit that is broken."""
        scorer = self.scorer
        over = (
            (figures[:, SLOTS] > scorer.problem.most_moves).astype(int)
            + (figures[:, WALK] > scorer.longest_walk * (1 + 1e-10))
            + (figures[:, ADJACENCY] < scorer.least_adjacency - 1e-10)
        )
        credited = ((figures - self._start)[:, :SHOPPERS] / MUST_HOLD).min(axis=1)
        cost = figures[:, DIP] + self._slot_cost * figures[:, SLOTS]
        return np.asarray(credited - cost - self._anchor.fault_price * (figures[:, BROKEN] + 1000 * over))

    def _promise(self, figures: Floats) -> Floats:
        """A rough value that prices the limits, for ranking."""
        gain = figures[:, :SHOPPERS] @ self._shoppers - figures[:, DIP] - self._walk_price * figures[:, WALK]
        lost = np.maximum(0, self.scorer.least_adjacency - figures[:, ADJACENCY]) * 100 * self._slot_gain
        return np.asarray(
            gain - lost - self._slot_gain * figures[:, SLOTS] - self._anchor.fault_price * figures[:, BROKEN]
        )

    def _linked(self, layout: Ints) -> dict[int, tuple[int, ...]]:
        """For each changed bay, those that it has traded goods with, itself among them."""
        changed = np.flatnonzero(layout != self._original)
        by_lot: dict[int, set[int]] = {}
        for slot, bay in zip(changed.tolist(), self._bay_of[changed].tolist(), strict=True):
            for lot in (int(layout[slot]), int(self._original[slot])):
                by_lot.setdefault(lot or -1 - bay, set()).add(bay)
        linked: dict[int, tuple[int, ...]] = {}
        for bays in by_lot.values():
            joined = tuple(sorted({other for bay in bays for other in linked.get(bay, (bay,))}))
            linked |= dict.fromkeys(joined, joined)
        return linked

    def _change(self, layout: Ints, bays: tuple[int, ...]) -> Change:
        """What ``layout`` has in ``bays`` and in those linked to them."""
        linked = self._linked(layout)
        whole = tuple(sorted({other for bay in bays for other in linked.get(bay, (bay,))}))
        return Change(whole, tuple(layout[self._slots(whole)].tolist()))

    def _applied(self, layout: Ints, change: Change, taken: list[int]) -> Ints:
        """``layout`` with the ``taken`` bays as they were, and then the change made."""
        after, slots = layout.copy(), self._slots(tuple(taken))
        after[slots] = self._original[slots]
        after[self._slots(change.bays)] = change.lots
        return after

    def _slots(self, bays: tuple[int, ...]) -> Ints:
        return np.concatenate([self.tables.bays[bay] for bay in bays])
