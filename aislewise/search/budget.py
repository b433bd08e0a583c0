"""When a search stops."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

T = TypeVar("T")


@dataclass(frozen=True)
class Budget:
    """How long to search.

    ``effort`` multiplies the number of iterations that a model picks for its problem, so the same seed gives the same
    layout; ``seconds`` is then only a cap. With ``effort=None`` the search uses all of ``seconds``.
    """

    effort: float | None = 1.0
    seconds: float = 600.0
    threads: int = 1

    def share(self, fraction: float) -> "Budget":
        """The budget of one step, which may take ``fraction`` of the time. Its effort is unchanged."""
        return replace(self, seconds=self.seconds * fraction)

    def start(self, iterations: int) -> "Clock":
        """Starts the clock. ``iterations`` is what the model spends on this problem at effort 1."""
        return Clock(None if self.effort is None else max(1, round(iterations * self.effort)), self.seconds)


class Clock:
    """Counts a search's iterations and seconds against its budget."""

    def __init__(self, iterations: int | None, seconds: float) -> None:
        self.iterations, self.seconds = iterations, seconds
        self.spent = 0
        self._started = time.perf_counter()

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    @property
    def remaining(self) -> float:
        return max(0.0, self.seconds - self.elapsed)

    @property
    def progress(self) -> float:
        """From 0 to 1, for cooling schedules. Under an iteration budget it does not depend on the time."""
        return min(1.0, self.spent / self.iterations if self.iterations else self.elapsed / max(self.seconds, 1e-9))

    @property
    def done(self) -> bool:
        return self.progress >= 1 or self.remaining == 0

    def batches(self, size: int) -> Iterator[int]:
        """How many iterations to give a kernel next, at least once, until the budget is spent."""
        while True:
            batch = max(1, min(size, self.iterations - self.spent)) if self.iterations else size
            yield batch
            self.spent += batch
            if self.done:
                return


def on_threads(search: Callable[[int], T], budget: Budget, seed: int) -> list[T]:
    """Runs ``search`` once on each of the budget's threads, each with a seed of its own."""
    seeds = [int(state) >> 1 for state in np.random.SeedSequence(seed).generate_state(budget.threads)]
    if budget.threads == 1:
        return [search(seeds[0])]
    with ThreadPoolExecutor(budget.threads) as pool:
        return list(pool.map(search, seeds))
