"""One thread's annealing: the kernels' state, and the schedule of heats that drives them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aislewise.arrays import Floats, Ints
from aislewise.models.visibility.search.anneal import Heat, Limits, Record, anneal, sample_moves
from aislewise.models.visibility.search.costs import GAIN, MOVED, WALK, Tally
from aislewise.models.visibility.search.goal import Goal
from aislewise.models.visibility.search.rearrange import Draft, Placing
from aislewise.search.budget import Clock
from aislewise.search.cooling import temperature
from aislewise.search.random import Stream, stream


class Cooling(NamedTuple):
    """A share of the budget, spent cooling from the heat ``top`` to `COLD`."""

    share: float
    top: float
    from_best: bool


HOT, WARM, COLD = 70.0, 10.0, 0.7
"""Heats are in a random move's typical effect, divided by the number of pieces."""
FEWEST_PIECES = 30
SINGLE, GENTLE = (Cooling(1.0, HOT, from_best=False),), (Cooling(1.0, WARM, from_best=True),)
QUENCH = 0.03
"""The last share of each cooling takes the best layout so far downhill, with the limits as walls."""
PIECE_SHARE = 0.25
REPRICING = 1.02
KINK = (0.0, 0.15, 1.0, 1.0)
"""By measure. Walking is priced on both sides of its cap, so that the search can trade along it."""
BATCHES = 600


class Annealer:
    """Holds one layout of a goal's space, and the best that it has met."""

    def __init__(self, goal: Goal, start: Ints, seed: int) -> None:
        self.goal, space = goal, goal.space
        self._ground = space.shapes, goal.tables, space.contacts
        self._draft, self._state = Draft.of(len(start)), stream(np.random.default_rng(seed))
        self._record = Record(start.copy(), np.array([goal.value(start)]))
        mobile, loose = len(space.shapes.mobile), len(space.shapes.loose)
        self.can_move = mobile + loose > 0
        self.piece_share = PIECE_SHARE if mobile and loose else float(not mobile)
        self.go_to(start)
        # Heats and prices take their scale from what random moves do here.
        shares = (0.0, mobile), (1.0, loose)
        outer, inner = (self.neighbours(400, share)[1] if count else np.zeros((0, 4)) for share, count in shares)
        self.limits = _limits(goal, np.vstack([outer, inner]))
        self._effects = _effect(outer), _effect(inner)

    @property
    def best(self) -> Ints | None:
        """The best layout met that keeps every rule."""
        return self._record.start.copy() if self._record.value[0] > -np.inf else None

    @property
    def start(self) -> Ints:
        return self._placing.start

    @property
    def totals(self) -> Floats:
        return self._tally.totals

    def go_to(self, start: Ints) -> None:
        sums, size = self.goal.tables.sums, self.goal.space.shapes.size
        reach = np.ascontiguousarray((sums[:, start + size] - sums[:, start]).transpose(0, 2, 1))
        self._placing = self.goal.space.placing(start)
        self._tally = Tally(reach, np.ones(len(start)), self.goal.totals(start))

    def neighbours(self, count: int, piece_share: float | None = None) -> tuple[Ints, Floats]:
        """Up to ``count`` random layouts one move away, and how each changes the four measures."""
        starts, changes = np.zeros((count, len(self.start)), np.int64), np.zeros((count, 4))
        share = self.piece_share if piece_share is None else piece_share
        found = sample_moves(self._ground, self._kernel_state(), share, starts, changes) if self.can_move else 0
        return starts[:found], changes[:found]

    def walk(self, heat: float, steps: int) -> None:
        """At no heat, and with a valid layout in hand, no limit is crossed."""
        limits, repricing, unit = self.limits, REPRICING, heat / max(len(self.start), FEWEST_PIECES)
        if heat == 0 and self.best is not None:
            limits, repricing = limits._replace(kink=np.ones(4), price=limits.usual_price * 1e9), 1.0
        heats = Heat(unit * self._effects[0], unit * self._effects[1], self.piece_share, repricing)
        if self.can_move:
            anneal(self._ground, self._kernel_state(), limits, self._record, heats, steps)

    def run(self, clock: Clock, schedule: Sequence[Cooling]) -> Ints | None:
        ends, stage = np.cumsum([cooling.share for cooling in schedule]), (0, False)
        # A batch is some milliseconds at most, so that the clock is obeyed and the heat falls smoothly.
        batch = max(100, 200_000 // len(self.start))
        for steps in clock.batches(min(batch, 64 + clock.iterations // BATCHES) if clock.iterations else batch):
            # Where the cap on time comes before the iterations would, the schedule must still run to its end.
            progress = clock.progress if clock.elapsed < clock.seconds / 2 else max(clock.progress, _late(clock))
            index = min(int(np.searchsorted(ends, progress, "right")), len(schedule) - 1)
            cooling = schedule[index]
            left = (ends[index] - progress) / cooling.share
            begins, stage = stage != (index, left < QUENCH), (index, left < QUENCH)
            if begins and (left < QUENCH or cooling.from_best) and (best := self.best) is not None:
                self.go_to(best)
            self.walk(0.0 if left < QUENCH else temperature(cooling.top, COLD, 1 - left), steps)
            if not self.can_move:
                break
        return self.best

    def _kernel_state(self) -> tuple[Placing, Tally, Draft, Stream]:
        return self._placing, self._tally, self._draft, self._state


def _late(clock: Clock) -> float:
    return 2 * clock.elapsed / max(clock.seconds, 1e-9) - 1


def _limits(goal: Goal, changes: Floats) -> Limits:
    typical = np.abs(changes).sum(axis=0) / max(1, len(changes))
    gain = typical[GAIN] or 1.0
    price = np.where(np.isfinite(goal.most), gain / np.where(typical > 0, typical, 1.0), 0.0)
    price[MOVED] *= 0.3
    largest = 2 * np.abs(changes).max(axis=0, initial=0) + gain
    return Limits(np.minimum(goal.most, 1e300), price.copy(), np.array(KINK), price, largest, goal.move_cost)


def _effect(changes: Floats) -> float:
    """Under a cap most of a move's gain is paid for in walking, and only the rest tells moves apart.

    Whether the cap will bind is not known yet, so this lies between the two.
    """
    gain, walk = changes[:, GAIN], changes[:, WALK]
    if not gain.any():
        return 1.0
    slope = max(0.0, float(gain @ walk)) / (float(walk @ walk) or 1.0)
    raw, net = np.abs(gain).mean(), np.abs(gain - slope * walk).mean()
    return float(np.sqrt(max(net, 0.1 * raw) * raw))
