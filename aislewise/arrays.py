"""Array types, and the decorator for compiled search kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

F = TypeVar("F", bound=Callable[..., Any])

LEAN: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
"""numba's options for inner loops that allocate nothing.

Counting references to the arrays in their tuples would cost more than their arithmetic. ``_nrt`` is private to numba,
so check it on each upgrade.
"""


def kernel(function: F) -> F:
    """Compiles with numba: cached on disk, and without the GIL so that threads use the cores."""
    from numba import njit

    return cast(F, njit(cache=True, nogil=True, error_model="numpy")(function))
