"""Array types, and the decorator for compiled search kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compiles with numba: cached on disk, and without the GIL so that threads use the cores."""
    from numba import njit

    return cast(F, njit(cache=True, nogil=True, error_model="numpy")(function))
