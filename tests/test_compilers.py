"""A kernel's parts get no machine code of their own, and the kernel gives what Python gives."""

import runpy

import numba
import numpy as np
import pytest

from aislewise.search import compiled, compilers


def test_the_pinned_numba_is_the_one_whose_compiler_is_overridden():
    """After an upgrade, check the overridden methods, and then raise `TESTED_RELEASE`."""
    assert numba.version_info.short == compilers.TESTED_RELEASE


@pytest.mark.parametrize("is_tested", [True, False])
def test_a_kernel_of_parts_under_any_release(monkeypatch, is_tested):
    if not is_tested:
        monkeypatch.setattr(numba, "version_info", numba.version_info._replace(short=(9, 9)))
    chosen = runpy.run_path(compilers.__file__)

    @numba.njit(pipeline_class=chosen["PartCompiler"], no_cpython_wrapper=True, no_cfunc_wrapper=True)
    def square(values, i):
        if values[i] < 0:
            raise ValueError("negative")
        return values[i] ** 2

    @chosen["with_quick_loading"]
    @numba.njit(pipeline_class=chosen["KernelCompiler"])
    def total(values):
        found = 0
        for i in range(len(values)):
            found += square(values, i)
        return found

    assert total(np.arange(5)) == 0 + 1 + 4 + 9 + 16
    with pytest.raises(ValueError, match="negative"):
        total(np.array([1, -1]))
    (part,) = square.overloads.values()
    assert bool(part.library.get_pointer_to_function(part.fndesc.llvm_func_name)) != is_tested


def collatz(pair, steps, seen):
    """Its variables are set before the loop alone, in the loop alone, in both, and by the caller and then again."""
    start, limit = pair
    most = start[0]
    for i in range(len(start)):
        number = start[i]
        while number != 1 and steps < limit:
            number, steps = (3 * number + 1 if number % 2 else number // 2), steps + 1
            most = max(most, number)
        seen[i] = steps
    return most


@pytest.mark.parametrize("limit", [0, 50, 1000])
def test_a_kernel_that_counts_no_references_keeps_its_variables_apart(limit):
    kernel = numba.njit(pipeline_class=compilers.KernelCompiler, **compiled.LEAN)(collatz)
    pair, seen, expected = (np.array([6, 27, 7]), limit), np.zeros(3, int), np.zeros(3, int)
    assert kernel(pair, 2, seen) == collatz(pair, 2, expected)
    assert seen.tolist() == expected.tolist()


def test_a_part_is_compiled_once_for_callers_whose_options_do_not_pass_on_to_it():
    @compiled.inner
    def half(x):
        return x // 2

    def quarter(x):
        return half(half(x))

    options = {"pipeline_class": compilers.KernelCompiler, **compiled.LEAN}
    assert [numba.njit(nogil=nogil, **options)(quarter)(12) for nogil in (True, False)] == [3, 3]
    assert sum(function is half for function, _, _ in compilers.PartCompiler._compiled) == 1
