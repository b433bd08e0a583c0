"""numba's compiler, without the work that our kernels have no use for.

numba optimises each part and makes machine code of it, and then does both again inside every kernel that calls it.
Here a part stays as LLVM's intermediate code until a kernel takes it in, which saves a quarter of the time. Code that
counts no references is not made to keep track of its variables, which saves another tenth. A kernel that is in the
cache loads without the compiler.

This overrides private methods, so any release of numba but `TESTED_RELEASE` gets its own compiler, unchanged.
"""

from collections import Counter
from collections.abc import Callable
from typing import Any, ClassVar

from llvmlite.binding import Linkage, PassBuilder, PipelineTuningOptions
from numba import version_info
from numba.core import ir
from numba.core.analysis import must_use_alloca
from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.runtime import rtsys
from numba.core.typed_passes import NativeLowering, NopythonRewrites
from numba.core.untyped_passes import InlineClosureLikes

TESTED_RELEASE = (0, 68)
_FOR_NEW_ARRAYS = (InlineClosureLikes, NopythonRewrites)
"""The passes for comprehensions and for arithmetic on whole arrays."""


class _LeanLower(Lower):  # type: ignore[misc]
    def _find_singly_assigned_variable(self) -> None:
        """Those that numba gives no place on the stack. Copying tuples of arrays to and from it makes long code."""
        for block in self.blocks.values():
            block.body = [step for step in block.body if not isinstance(step, ir.Del)]
        super()._find_singly_assigned_variable()
        assigned = Counter(step.target.name for block in self.blocks.values() for step in block.find_insts(ir.Assign))
        # The first block runs before all the others, so what it alone assigns can be read anywhere.
        first = {step.target.name for step in self.blocks[min(self.blocks)].find_insts(ir.Assign)}
        self._singly_assigned_vars |= {name for name in first if assigned[name] == 1} - must_use_alloca(self.blocks)


@register_pass(mutates_CFG=True, analysis_only=False)
class _LeanLowering(NativeLowering):  # type: ignore[misc]
    _name = "lean_lowering"
    lowering_class = _LeanLower


class _Library(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        """numba would also set up an optimiser for each function that is only declared."""
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                self._optimize(function, PassBuilder.getFunctionPassManager)

    def _optimize(self, code: Any, usual_passes: Callable[[PassBuilder], Any]) -> None:
        """At LLVM's level 2, and with no unrolling: the kernels' loops are short, and only grow slow to compile."""
        options = PipelineTuningOptions(speed_level=2)
        options.loop_vectorization, options.slp_vectorization, options.loop_unrolling = True, False, False
        builder = PassBuilder(self._codegen._tm, options)
        passes = usual_passes(builder)
        passes.add_refprune_pass()
        passes.run(code, builder)


class _KernelLibrary(_Library):
    def _optimize_final_module(self) -> None:
        """A part that is private to its kernel can drop the arrays that it is passed and does not use."""
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.internal
        inlining, builder = self._codegen._module_pass_manager(opt=0, loop_vectorize=False, cost="cheap")
        inlining.run(self._final_module, builder)
        self._optimize(self._final_module, PassBuilder.getModulePassManager)


class _PartLibrary(_Library):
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
        state, pipelines = self.state, super().define_pipelines()
        if version_info.short == TESTED_RELEASE:
            state.library = self.library_class(state.targetctx.codegen(), state.func_id.func_qualname)
            state.library.enable_object_caching()
            for pipeline in () if state.flags.nrt else pipelines:
                needed = [(step, text) for step, text in pipeline.passes if step not in _FOR_NEW_ARRAYS]
                pipeline.passes = [(_LeanLowering if step is NativeLowering else step, text) for step, text in needed]
                pipeline.finalize()
        return pipelines


class PartCompiler(KernelCompiler):
    """For a function that only kernels call. It must not use Python objects, as `print` does."""

    library_class = _PartLibrary
    _compiled: ClassVar[dict[object, Any]] = {}

    def compile_extra(self, function: Any) -> Any:
        """numba asks again for each caller with other options, though few of those pass on to the part."""
        if version_info.short != TESTED_RELEASE:
            return super().compile_extra(function)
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
    if version_info.short == TESTED_RELEASE and isinstance(getattr(dispatcher, "_cache", None), FunctionCache):
        dispatcher._cache.__class__ = _QuickCache
    return dispatcher
