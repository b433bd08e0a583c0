"""The search's rounds: gather promising changes, value each on the trips, and take the best set that fits the limits.

Bays hardly affect one another, so the gains of changes to different bays nearly add up, and the best set is a
knapsack. What does not add up shows when the set is walked in full, and the next choice is made from there.
"""

import numpy as np

from aislewise.arrays import Ints
from aislewise.models.profit.score import Scorer
from aislewise.models.profit.search.anchor import Anchor
from aislewise.models.profit.search.changes import Change, Changes, linked
from aislewise.models.profit.search.frontier import Frontier
from aislewise.models.profit.search.prices import Prices
from aislewise.models.profit.search.tables import Tables
from aislewise.models.profit.search.traffic import SLOTS, WALK
from aislewise.search.budget import Clock

ROUNDS = 2
"""At effort 1."""
PAIRS_PER_BAY, WALKED_PER_BAY, TRIED_PER_BAY, KEPT_PER_BAY = 25, 4, 0.6, 4
"""In a round: the exchanges that are looked at, walked and rearranged, and the changes kept for the next choice."""
FOLLOWING_PAIRS, FOLLOWING_WALKED = 120, 12
"""The same, of the exchanges that could follow one that was tried."""
SIMPLE_SHARES = 0.6, 0.3
"""Of the exchanges tried in the first round and in later ones, those between only two bays."""
NEIGHBOURS, POLISHES = 150, 3
SMALL_STORE = 24
"""In slots. There any move changes the traffic everywhere, so more are valued on the trips themselves."""
FEWEST_BAYS = 12
"""Smaller stores get as much search as one of this many."""


class Search:
    """``best`` is the best layout met that keeps every rule, or failing that the one with the fewest faults."""

    def __init__(self, scorer: Scorer, seed: int) -> None:
        self.tables, self._rng = Tables(scorer), np.random.default_rng(seed)
        self._anchor, self._changes = Anchor(self.tables, self._rng), Changes(self.tables)
        self._original, self._size = self.tables.original, max(FEWEST_BAYS, len(self.tables.bays))
        self._prices = Prices.of(scorer, self._anchor.appraise(self._original[None])[0])
        self._frontier = Frontier(self._anchor, self._changes, self._prices, self._rng)
        self.best, self.best_value = self._original, self._prices.value(self._prices.start)
        self._rounds = 0
        self._pool: list[Change] = []

    def load_kernels(self) -> None:
        """Compiles or loads them, which a budget of time should not pay for."""
        if self.tables.bays:
            self._anchor.rearrange([self.tables.bays[0][:1]], self._prices)
            self._anchor.neighbours(1)

    def run(self, clock: Clock) -> None:
        prices = self._prices
        for _ in clock.batches(1) if self.tables.bays else ():
            if self._rounds > 1:
                prices.shoppers = self._rng.dirichlet([2, 1, 2])
                prices.walk = self._rng.choice([0, 0.2, 0.6]) * prices.margin / (prices.start[WALK] or 1)
            self._anchor.move_to(self.best)
            inside = [change for bay in self.tables.bays for change in self._rearranged([bay])[0]]
            if self._rounds == 0:
                # A first choice shows what a changed slot is worth, by which exchanges are ranked.
                self._choose(inside, 1)
            self._choose([*inside * (self._rounds > 0), *self._exchanged(clock)], 3)
            self._polish()
            self._rounds += 1

    def _rearranged(self, spans: list[Ints]) -> tuple[list[Change], Ints]:
        """The anchor's worthwhile changes to some ``spans`` of slots, and the layout of the most promising."""
        prices = self._prices
        layouts, gains = self._anchor.rearrange(spans, prices)
        bays = self._changes.bays_of(np.concatenate(spans))
        slots = (layouts != self._original).sum(axis=1)
        net = gains - slots * max(prices.slot_cost, 0.5 * prices.slot_gain)
        worthwhile = net >= np.maximum.accumulate(net) - 0.5 * prices.slot_gain
        best = layouts[(gains - slots * prices.slot_gain).argmax()] if len(layouts) else self._anchor.layout
        changes = [self._changes.of(layout, bays) for layout in layouts[worthwhile]]
        if len(self._original) <= SMALL_STORE:
            near = self._anchor.neighbours(NEIGHBOURS)
            for layout in near[np.argsort(-prices.promise(self._anchor.appraise(near)), kind="stable")[:KEPT_PER_BAY]]:
                if moved := self._changes.bays_changed(self._original, layout):
                    changes.append(self._changes.of(layout, moved))
        return changes, best

    def _exchanged(self, clock: Clock) -> list[Change]:
        """The next exchanges, each with its bays rearranged. Those that turn out well lead on to further ones."""
        frontier, changes, promises = self._frontier, [], []
        if self._rounds % 3 == 0:
            if self._rounds % 6 == 0:
                frontier.forget()
            frontier.extend(self._original, PAIRS_PER_BAY * self._size, WALKED_PER_BAY * self._size)
        for bays in sorted({bays for bays in self._changes.links(self.best).values() if len(bays) > 1}):
            alone = self._changes.applied(self._original, self._changes.of(self.best, bays), bays)
            frontier.extend(alone, FOLLOWING_PAIRS, FOLLOWING_WALKED)
        count = round(TRIED_PER_BAY * self._size)
        for number in range(count):
            is_simple = number < SIMPLE_SHARES[self._rounds > 0] * count
            if not clock.remaining or not (found := frontier.pop(simple=is_simple)):
                break
            layout, bays = found
            self._anchor.move_to(layout)
            rearranged, best = self._rearranged(self._changes.surroundings(layout, bays))
            changes += [self._changes.of(layout, bays), *rearranged]
            promises.append(float(self._prices.promise(self._anchor.appraise(best[None]))[0]))
            if promises[-1] >= np.quantile(promises, 0.3 if is_simple else 0.7):
                frontier.extend(best, FOLLOWING_PAIRS, FOLLOWING_WALKED)
        return changes

    def _choose(self, fresh: list[Change], times: int) -> None:
        """Goes from the best layout to the best set of changes, and then corrects that choice from where it led."""
        layout, pool = self.best, [*self._pool, *fresh]
        for _ in range(times):
            self._anchor.move_to(layout)
            links = self._changes.links(layout)
            made = [
                self._changes.of(own, bays) for bays in sorted(set(links.values())) for own in (layout, self._original)
            ]
            changes = list(dict.fromkeys([*pool, *made]))
            taken = [linked(change.bays, links) for change in changes]
            layouts = np.array(
                [layout, *(self._changes.applied(layout, *pair) for pair in zip(changes, taken, strict=True))]
            )
            occupied = np.zeros((len(self.tables.bays), len(changes)))
            for column, bays in zip(occupied.T, taken, strict=True):
                column[list(bays)] = 1
            figures = self._anchor.appraise(layouts)
            picks = self._prices.best_set(figures[0], figures[1:] - figures[0], occupied)
            promise = self._prices.promise(figures[1:])
            promise[picks] = np.inf
            pool = [changes[i] for i in np.argsort(-promise, kind="stable")[: KEPT_PER_BAY * self._size]]
            if not len(picks):
                break
            layout = layout + (layouts[picks + 1] - layout).sum(axis=0)
            self._consider(layout)
        self._pool = pool

    def _polish(self) -> None:
        """Single moves from the best layout, each valued on the trips. The annealing's quicker values can mislead."""
        for _ in range(POLISHES):
            before = self.best_value
            self._anchor.move_to(self.best)
            layouts = self._anchor.neighbours(NEIGHBOURS)
            self._consider(layouts[np.argmax(list(map(self._prices.value, self._anchor.appraise(layouts))))])
            if self.best_value == before:
                break

    def _consider(self, layout: Ints) -> None:
        self._anchor.move_to(layout)
        figures, prices = self._anchor.appraise(layout[None])[0], self._prices
        if (value := prices.value(figures)) > self.best_value:
            self.best, self.best_value = layout, value
            if value > 0 and figures[SLOTS]:
                is_full = figures[SLOTS] >= prices.scorer.problem.most_moves - 1
                prices.slot_gain = prices.slot_cost + (0.5 if is_full else 0.15) * value / figures[SLOTS]
