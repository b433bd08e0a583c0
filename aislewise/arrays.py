"""Array types, and the little that packages of every layer do with arrays."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Keys = NDArray[np.uint64]
u64 = np.uint64
"""numba tests each signed index for a negative value, so the inner loops of kernels cast theirs."""
SPREAD = np.uint64(0x9E3779B97F4A7C15)
"""2 ** 64 over the golden ratio: its multiples fall evenly."""


def rows_of_runs(starts: Ints | int, sizes: Ints) -> Ints:
    """The rows of each run in turn. With ``starts`` 0, that is each row's place within its run."""
    return np.repeat(starts - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())
