"""Keeping the steps of reading busy at the same time."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
DEPTH = 2
"""Items that may wait, so that a step which is held up for a moment does not stop the others."""


def ahead(items: Iterator[T]) -> Iterator[T]:
    """Makes the next items in another thread while this one is worked on. No item may be None."""
    pool = ThreadPoolExecutor(1)
    try:
        coming = deque(pool.submit(next, items, None) for _ in range(DEPTH))
        while (item := coming.popleft().result()) is not None:
            coming.append(pool.submit(next, items, None))
            yield item
    finally:
        # After an error this may be run by the garbage collector, in any thread and under any lock. It must not wait.
        pool.shutdown(wait=False, cancel_futures=True)
