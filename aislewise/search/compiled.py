"""The decorators of compiled kernels. Kernels are cached on disk, and release the GIL so that threads use the cores."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import config, njit
from numba.extending import register_jitable

from aislewise.machine import private_folder
from aislewise.search.compile_once import compile_once
from aislewise.search.compilers import KernelCompiler, PartCompiler, with_quick_loading

F = TypeVar("F", bound=Callable[..., Any])

LEAN: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
"""numba's options for inner loops that allocate nothing.

Counting references to the arrays in their tuples would cost more than their arithmetic. ``_nrt`` is private to numba,
so check it on each upgrade.
"""
_FAST: dict[str, Any] = LEAN | {"fastmath": {"reassoc", "contract", "nsz", "arcp"}}


def kernel(function: F) -> F:
    """A kernel that Python calls, and which may make arrays."""
    return _compiled(function, {"error_model": "numpy", "no_cfunc_wrapper": True})


def lean_kernel(function: F) -> F:
    """A `kernel` that cannot make arrays."""
    return _compiled(function, LEAN)


def inner(function: F) -> F:
    """A part of a kernel, compiled only with its callers. It makes no arrays. From Python, it runs as Python."""
    return _part(function, LEAN)


def inlined_exactly(function: F) -> F:
    """An `inner` part that is called so often that it is compiled into its callers. Its sums keep their order."""
    return _part(function, LEAN | {"forceinline": True})


def fast_kernel(function: F) -> F:
    """A `lean_kernel` whose sums may be reordered into vector instructions."""
    return _compiled(function, _FAST)


def fast_inner(function: F) -> F:
    """An `inner` part of a `fast_kernel`."""
    return _part(function, _FAST)


def inlined(function: F) -> F:
    """A `fast_inner` part that is called so often that it is compiled into its callers."""
    return _part(function, _FAST | {"forceinline": True})


def _part(function: F, options: dict[str, Any]) -> F:
    return cast(F, register_jitable(pipeline_class=PartCompiler, **options)(function))


def _compiled(function: F, options: dict[str, Any]) -> F:
    """numba caches beside the source or in the user's home. Where it can write to neither, a temporary folder does."""
    options = options | {"nogil": True, "pipeline_class": KernelCompiler}
    try:
        dispatcher = njit(cache=True, **options)(function)
    except RuntimeError:
        folder = private_folder("kernels")
        vars(config)["CACHE_DIR"] = str(folder or "")
        dispatcher = njit(cache=folder is not None, **options)(function)
    return cast(F, compile_once(with_quick_loading(dispatcher)))
