"""Turning code that counts no references into LLVM's, without keeping track of its variables."""

from collections import Counter
from typing import Any

from numba.core import ir
from numba.core.analysis import must_use_alloca
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering, NopythonRewrites
from numba.core.untyped_passes import InlineClosureLikes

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


def make_lean(pipeline: Any) -> None:
    needed = [(step, text) for step, text in pipeline.passes if step not in _FOR_NEW_ARRAYS]
    pipeline.passes = [(_LeanLowering if step is NativeLowering else step, text) for step, text in needed]
    pipeline.finalize()
