"""numba's compiler, without the work that it does twice for a kernel that is made of parts.

numba optimises each part and makes machine code of it, and then does both again inside every kernel that calls it.
Here a part stays as LLVM's intermediate code until a kernel takes it in, which saves a quarter of the time. A
kernel that is in the cache loads without the compiler.

This overrides private methods, so any release of numba but `TESTED_RELEASE` gets its own compiler, unchanged.
"""

from typing import Any

from llvmlite.binding import Linkage
from numba import version_info
from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.runtime import rtsys

TESTED_RELEASE = (0, 68)


class _KernelLibrary(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        """A part that is private to its kernel can drop the arrays that it is passed and does not use."""
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.internal
        super()._optimize_final_module()


class _PartLibrary(JITCodeLibrary):  # type: ignore[misc]
    """It has no machine code, and so no address and no place for a Python environment."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> "_WithoutEnvironment":
        return _WithoutEnvironment(self._codegen)


class _WithoutEnvironment:
    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, name: str, environment: Any) -> None:
        pass


class KernelCompiler(Compiler):  # type: ignore[misc]
    """For a function that Python calls."""

    library_class: Any = _KernelLibrary

    def define_pipelines(self) -> Any:
        if version_info.short == TESTED_RELEASE:
            state = self.state
            state.library = self.library_class(state.targetctx.codegen(), state.func_id.func_qualname)
            state.library.enable_object_caching()
        return super().define_pipelines()


class PartCompiler(KernelCompiler):
    """For a function that only kernels call. It must not use Python objects, as `print` does."""

    library_class = _PartLibrary


class _QuickCache(FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, target_context: Any) -> Any:
        """numba would first import all that it needs to compile. Machine code needs only the runtime."""
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, target_context)


def with_quick_loading(dispatcher: Any) -> Any:
    """Has a cached numba function load without the rest of the compiler."""
    if version_info.short == TESTED_RELEASE and isinstance(getattr(dispatcher, "_cache", None), FunctionCache):
        dispatcher._cache.__class__ = _QuickCache
    return dispatcher
