"""The compilers of kernels and of their parts, and the cache's loader."""

from typing import Any, ClassVar

from numba.core.caching import FunctionCache
from numba.core.compiler import Compiler
from numba.core.runtime import rtsys

from aislewise.search.compilers.libraries import KernelLibrary, PartLibrary
from aislewise.search.compilers.lowering import make_lean


class KernelCompiler(Compiler):  # type: ignore[misc]
    """For a function that Python calls."""

    library_class: Any = KernelLibrary

    def define_pipelines(self) -> Any:
        state, pipelines = self.state, super().define_pipelines()
        state.library = self.library_class(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        if not state.flags.nrt:
            make_lean(*pipelines)
        return pipelines


class PartCompiler(KernelCompiler):
    """For a function that only kernels call. It must not use Python objects, as `print` does."""

    library_class = PartLibrary
    _compiled: ClassVar[dict[object, Any]] = {}

    def compile_extra(self, function: Any) -> Any:
        """numba asks again for each caller with other options, though few of those pass on to the part."""
        key = function, self.state.args, self.state.flags.copy()
        if key not in self._compiled:
            self._compiled[key] = super().compile_extra(function)
        return self._compiled[key]._replace(metadata={})  # each asker writes its timings there


class _QuickCache(FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, target_context: Any) -> Any:
        """numba would first import all that it needs to compile. Machine code needs only the runtime."""
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, target_context)


def with_quick_loading(dispatcher: Any) -> Any:
    """Has a cached numba function load without the rest of the compiler."""
    if isinstance(getattr(dispatcher, "_cache", None), FunctionCache):
        dispatcher._cache.__class__ = _QuickCache
    return dispatcher
