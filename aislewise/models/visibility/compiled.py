"""The decorators and the random numbers of the inner search loops."""

from typing import Any, cast

import numpy as np
from numba import njit
from numba.extending import register_jitable
from numpy.typing import NDArray

from aislewise.arrays import LEAN, F

Stream = NDArray[np.uint64]
"""The state of one search's random numbers."""


_OPTIONS: dict[str, Any] = LEAN | {"fastmath": {"reassoc", "contract", "nsz", "arcp"}}


def fast_kernel(function: F) -> F:
    """A `kernel` whose sums may be reordered into vector instructions, and which cannot make arrays."""
    return cast(F, njit(cache=True, nogil=True, **_OPTIONS)(function))


def inlined(function: F) -> F:
    """A part of a `fast_kernel`, compiled only into its callers so that the first compilation is short."""
    return cast(F, register_jitable(forceinline=True, **_OPTIONS)(function))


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
