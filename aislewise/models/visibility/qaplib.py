"""QAPLIB's instances (Burkard, Karisch and Rendl, 1997): minimise ``A[i, j] * B[p[i], p[j]]`` over permutations."""

import math
import time
from pathlib import Path

import numpy as np

from aislewise.arrays import Ints
from aislewise.documents import read_text
from aislewise.errors import InputError, InvalidLayout
from aislewise.models.result import Layout, Result
from aislewise.models.visibility.search.assignment import Assignment, Memetic, warm_up
from aislewise.search.budget import Budget, on_threads

FORM = "A QAPLIB file holds the size n, then two matrices of n by n numbers"
SWAPS_PER_UNIT = 10_000


def read_qaplib(path: Path) -> Assignment:
    numbers = []
    for line, text in enumerate(read_text(path).splitlines(), 1):
        for word in text.split():
            try:
                numbers.append(float(word))
            except ValueError:
                numbers.append(math.nan)
            if not abs(numbers[-1]) < 1e100:
                raise InputError(f"{word!r:.40} is not a usable number", file=path, place=f"line {line}", remedy=FORM)
    if not numbers or numbers[0] < 1 or numbers[0] % 1:
        raise InputError("does not start with its size", file=path, remedy=FORM)
    size = int(numbers[0])
    if len(numbers) - 1 != 2 * size**2:
        cause = f"size {size} needs {2 * size**2:,} numbers after it, and there are {len(numbers) - 1:,}"
        raise InputError(cause, file=path, remedy=FORM)
    flow, site = np.reshape(numbers[1:], (2, size, size))
    return Assignment(flow, site, np.zeros((size, size)), np.zeros(size, dtype=np.int64))


def solve_qaplib(path: Path, budget: Budget, seed: int) -> Result:
    problem = read_qaplib(path)
    warm_up()
    started, swaps = time.perf_counter(), SWAPS_PER_UNIT * len(problem.group)
    found = on_threads(lambda own: Memetic(problem, own).run(budget.start(swaps)), budget, seed)
    layout = _layout(problem, min(found, key=problem.cost))
    return Result(model="qap", seconds=time.perf_counter() - started, layouts=[layout])


def score_qaplib(path: Path, layout: Layout) -> Layout:
    """From the layout's ``permutation``, or else from the ``slot`` of each placement."""
    problem = read_qaplib(path)
    size = len(problem.group)
    places = (layout.model_extra or {}).get("permutation", [placement.get("slot") for placement in layout.placements])
    if not (isinstance(places, list) and all(type(p) is int for p in places) and sorted(places) == list(range(size))):
        raise InvalidLayout("this is no permutation", place="permutation", remedy=f"List each of 0 to {size - 1} once")
    return _layout(problem, np.array(places))


def _layout(problem: Assignment, place: Ints) -> Layout:
    placements = [{"name": str(unit), "slot": int(slot)} for unit, slot in enumerate(place)]
    keys = {"objective": problem.cost(place), "placements": placements, "permutation": place.tolist()}
    return Layout.model_validate(keys)
