"""Random numbers inside kernels."""

import numpy as np
from numpy.typing import NDArray

from aislewise.search.compiled import inlined

Stream = NDArray[np.uint64]
"""The state of one search's random numbers."""


def stream(rng: np.random.Generator) -> Stream:
    return rng.integers(1, 2**63, 1).astype(np.uint64)


@inlined
def below(state: Stream, limit: int) -> int:
    """A whole number from 0 to ``limit - 1``, from the high bits of Knuth's 64-bit congruential generator."""
    state[0] = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return int(np.int64(state[0] >> np.uint64(33)) * limit >> 31)


@inlined
def uniform(state: Stream) -> float:
    """Strictly between 0 and 1."""
    return (below(state, 1 << 30) + 0.5) / (1 << 30)
