"""Decorators for kernels that allocate nothing."""

from typing import cast

from numba import njit
from numba.extending import register_jitable

from aislewise.arrays import LEAN, F


def kernel(function: F) -> F:
    """A kernel that Python calls."""
    return cast(F, njit(cache=True, nogil=True, **LEAN)(function))


def inner(function: F) -> F:
    """Compiled only as part of the kernels that call it, which is quicker. Called from Python, it runs as Python."""
    return cast(F, register_jitable(**LEAN)(function))
