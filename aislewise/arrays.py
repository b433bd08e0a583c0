"""Array types, and the indexing of runs that lie end to end."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def rows_of_runs(starts: Ints | int, sizes: Ints) -> Ints:
    """The rows of each run in turn. With ``starts`` 0, that is each row's place within its run."""
    return np.repeat(starts - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())
