"""One thread's annealing: the kernels' state, and the schedule of heats that drives them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aislewise.arrays import Floats, Ints
from aislewise.models.budget import Clock
from aislewise.models.visibility.anneal import Heat, Limits, Record, anneal, sample_moves
from aislewise.models.visibility.compiled import stream
from aislewise.models.visibility.costs import GAIN, MOVED, WALK, Tally
from aislewise.models.visibility.goal import Goal
from aislewise.models.visibility.rearrange import Draft


class Cooling(NamedTuple):
    """A share of the budget, spent cooling from ``top`` to nothing. Heats are multiples of a typical move's effect."""

    share: float
    top: float
    from_best: bool


THOROUGH = (*[Cooling(0.2, 0.3, False)] * 3, *[Cooling(0.1, 0.1, True)] * 4)
SINGLE = (Cooling(1.0, 0.3, False),)
GENTLE = (Cooling(1.0, 0.08, True),)
BOTTOM = 0.01
PIECE_HEAT = 1.0
PIECE_SHARE = 0.3
REPRICING = 1.01
KINK = [0.0, 0.3, 1.0, 1.0]
QUENCH = 0.03
"""The last share of each cooling takes the best layout so far downhill."""
BATCHES = 600


class Walker:
    def __init__(self, goal: Goal, start: Ints, seed: int) -> None:
        self.goal, space = goal, goal.space
        self._ground = space.shapes, goal.tables, space.contacts
        self._draft, self._state = Draft.of(len(start)), stream(np.random.default_rng(seed))
        self._record = Record(start.copy(), np.array([goal.value(start)]))
        mobile, loose = len(space.shapes.mobile), len(space.shapes.loose)
        self.can_move = mobile + loose > 0
        self.piece_share = PIECE_SHARE if mobile and loose else float(not mobile)
        self.go_to(start)
        self._calibrate()

    @property
    def best(self) -> Ints | None:
        """The best layout met that keeps every rule."""
        return self._record.start.copy() if self._record.value[0] > -np.inf else None

    @property
    def totals(self) -> Floats:
        return self._tally.totals

    def go_to(self, start: Ints) -> None:
        sums, size = self.goal.tables.sums, self.goal.space.shapes.size
        reach = np.ascontiguousarray((sums[:, start + size] - sums[:, start]).transpose(0, 2, 1))
        self._placing, self._tally = (
            self.goal.space.placing(start),
            Tally(reach, np.ones(len(start)), self.goal.totals(start)),
        )

    def neighbours(self, count: int, piece_share: float | None = None) -> tuple[Ints, Floats]:
        """Up to ``count`` random layouts one move away, and how each changes the four measures."""
        starts, changes = np.zeros((count, len(self._placing.start)), np.int64), np.zeros((count, 4))
        share, walker = self.piece_share if piece_share is None else piece_share, self._kernel_state()
        found = sample_moves(self._ground, walker, share, starts, changes) if self.can_move else 0
        return starts[:found], changes[:found]

    def walk(self, heat: Heat, steps: int) -> None:
        if self.can_move:
            anneal(self._ground, self._kernel_state(), self.limits, self._record, heat, steps)

    def run(self, clock: Clock, schedule: Sequence[Cooling]) -> Ints | None:
        ends = np.cumsum([cooling.share for cooling in schedule])
        pieces, stage = len(self._placing.start), (0, False)
        # A batch is some milliseconds at most, so that the clock is obeyed and the heat falls smoothly.
        longest = max(100, 300_000 // pieces)
        for steps in clock.batches(min(longest, 64 + clock.iterations // BATCHES) if clock.iterations else longest):
            index = min(int(np.searchsorted(ends, clock.progress, "right")), len(schedule) - 1)
            cooling = schedule[index]
            left = (ends[index] - clock.progress) / cooling.share
            if stage != (stage := (index, left < QUENCH)):
                self._begin(cooling, quench=stage[1])
            heat = 0.0 if stage[1] else BOTTOM * (cooling.top / BOTTOM) ** left
            blocks, inside = heat * self._block_effect, heat * self._piece_effect * PIECE_HEAT
            self.walk(
                Heat(blocks, inside, self.piece_share, 1.0 if stage[1] and self.best is not None else REPRICING), steps
            )
            if not self.can_move:
                break
        return self.best

    def _begin(self, cooling: Cooling, quench: bool) -> None:
        best = self.best
        if best is not None and (quench or cooling.from_best):
            self.go_to(best)
        usual = self.limits.usual_price
        if quench and best is not None:
            self.resume_prices = self.limits.price.copy()
            self.limits.kink[:], self.limits.price[:] = 1.0, usual * 1e9
        elif best is not None:
            self.limits.kink[:], self.limits.price[:] = KINK, self.resume_prices

    def _kernel_state(self) -> tuple:
        return self._placing, self._tally, self._draft, self._state

    def _calibrate(self) -> None:
        """Heats and prices take their scale from what random moves do here."""
        shapes, goal = self.goal.space.shapes, self.goal
        none = np.zeros((0, 4))
        outer = self.neighbours(400, 0.0)[1] if len(shapes.mobile) else none
        inner = self.neighbours(400, 1.0)[1] if len(shapes.loose) else none
        both = np.vstack([outer, inner])
        typical = np.abs(both).sum(axis=0) / max(1, len(both))
        gain = typical[GAIN] or 1.0
        price = gain / np.where(typical > 0, typical, 1.0)
        # Under a cap, most of a move's gain is paid for in walking, and only the rest tells moves apart.
        slope = max(0.0, both[:, GAIN] @ both[:, WALK]) / ((both[:, WALK] ** 2).sum() or 1.0)

        def effect(changes: Floats) -> float:
            net = np.abs(changes[:, GAIN] - slope * changes[:, WALK]).mean() if len(changes) else 0.0
            raw = np.abs(changes[:, GAIN]).mean() if len(changes) else 0.0
            return float(np.sqrt(max(net, 0.1 * raw) * raw)) or gain

        self._block_effect, self._piece_effect = effect(outer), effect(inner)
        price[MOVED] *= 0.3
        usual = np.where(np.isfinite(goal.most), price, 0.0)
        self.resume_prices = usual.copy()
        self.limits = Limits(np.minimum(goal.most, 1e300), usual.copy(), np.array(KINK), usual, goal.move_cost)
