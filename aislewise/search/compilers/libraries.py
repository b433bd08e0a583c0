"""What LLVM does with a kernel and its parts.

numba optimises each part and makes machine code of it, and then does both again inside every kernel that calls it.
Here a part stays as LLVM's intermediate code until a kernel takes it in.
"""

from collections.abc import Callable
from typing import Any

from llvmlite.binding import Linkage, PassBuilder, PipelineTuningOptions
from numba.core.codegen import JITCodeLibrary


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


class KernelLibrary(_Library):
    def _optimize_final_module(self) -> None:
        """A part that is private to its kernel can drop the arrays that it is passed and does not use."""
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.internal
        inlining, builder = self._codegen._module_pass_manager(opt=0, loop_vectorize=False, cost="cheap")
        inlining.run(self._final_module, builder)
        self._optimize(self._final_module, PassBuilder.getModulePassManager)


class PartLibrary(_Library):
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
