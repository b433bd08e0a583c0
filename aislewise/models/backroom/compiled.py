"""Decorators for kernels that allocate nothing.

Counting references to the arrays in their tuples would take most of their time, and wrappers for calls from Python
most of the time to compile them.
"""

from typing import Any, cast

from numba import njit
from numba.extending import register_jitable

from aislewise.arrays import F

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """A kernel that Python calls."""
    return cast(F, njit(cache=True, nogil=True, **_OPTIONS)(function))


def inner(function: F) -> F:
    """Compiled as part of the kernels that call it. Called from Python, it runs as Python."""
    return cast(F, register_jitable(**_OPTIONS)(function))
