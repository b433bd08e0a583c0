"""numba's compiler and cache, without the work that our kernels have no use for.

That takes overriding its private methods, so any release of numba but `TESTED_RELEASE` gets its own, unchanged.
"""

from typing import Any

import numba

TESTED_RELEASE = (0, 68)
__all__ = ["KernelCompiler", "PartCompiler", "with_quick_loading"]

if numba.version_info.short == TESTED_RELEASE:
    from aislewise.search.compilers.overrides import KernelCompiler, PartCompiler, with_quick_loading
else:
    from numba.core.compiler import Compiler

    KernelCompiler = PartCompiler = Compiler  # type: ignore[misc]

    def with_quick_loading(dispatcher: Any) -> Any:
        return dispatcher
