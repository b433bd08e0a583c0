"""A problem's slots, whether it describes a floor or lists locations."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from aislewise.arrays import Bools, Floats, Ints
from aislewise.errors import InputError
from aislewise.matrix import ENTRANCE, EXIT, Matrix
from aislewise.models.visibility.problem import Choices
from aislewise.names import Names
from aislewise.shoppers.walks import walks_of
from aislewise.store.floor import Floor


@dataclass(frozen=True, eq=False)
class Shelves:
    """Slots are numbered run by run in shelf order. Matrices have the entrance and the exit after them."""

    source: Choices
    names: list[str]
    types: list[str]
    runs: dict[str, range]
    floor_index: Ints
    """Each slot's position in the floor's own list."""

    @classmethod
    def of(cls, problem: Choices) -> "Shelves":
        floor, locations = problem.floor, problem.locations
        if floor is not None and locations is None:
            order = [slot for run in floor.runs for slot in run.slots]
            slots = [(floor.slots[i].name, str(floor.slots[i].type)) for i in order]
            lengths = {run.name: len(run.slots) for run in floor.runs}
        elif floor is None and locations is not None and problem.exposure is not None:
            slots = [(slot, location.fixture) for location in locations for slot in location.slots]
            order, lengths = list(range(len(slots))), {location.name: len(location.slots) for location in locations}
        else:
            remedy = "Give either a [floor], or else locations and exposure"
            raise InputError("the slots are described twice" if floor else "the slots are not described", remedy=remedy)
        ends = pairwise(accumulate(lengths.values(), initial=0))
        runs = {name: range(*span) for name, span in zip(lengths, ends, strict=True)}
        return cls(problem, [name for name, _ in slots], [kind for _, kind in slots], runs, np.array(order))

    def __len__(self) -> int:
        return len(self.names)

    @property
    def floor(self) -> Floor | None:
        return self.source.floor

    @cached_property
    def index(self) -> Names:
        return Names(self.names, "slot")

    @cached_property
    def run(self) -> Ints:
        """The first slot of each slot's run, and the slot after its last."""
        return np.array([(run.start, run.stop) for run in self.runs.values() for _ in run])

    @cached_property
    def exposure(self) -> Floats:
        if self.source.exposure:
            return self.over(self.source.exposure)
        assert self.floor is not None
        return self.over(walks_of(self.floor).exposure)

    @cached_property
    def distance(self) -> Floats | None:
        matrix = self.source.distance or (walks_of(self.floor).distance if self.floor else None)
        return None if matrix is None else self.over(matrix)

    @cached_property
    def adjacent(self) -> Bools:
        if self.floor is not None:
            return self.floor.adjacent()[np.ix_(self.floor_index, self.floor_index)]
        adjacent = np.eye(len(self), k=1, dtype=np.bool_) & (self.run[:, :1] == self.run[:, 0])
        known, runs = Names(self.runs, "location"), list(self.runs.values())
        for location, run in zip(self.source.locations or [], runs, strict=True):
            for name in location.neighbours:
                adjacent[np.ix_(run, runs[known.find(name, f"locations[{location.name!r}].neighbours")])] = True
        return np.asarray(adjacent | adjacent.T)

    def over(self, matrix: Matrix) -> Floats:
        return matrix.over([*self.names, ENTRANCE, EXIT])

    def in_floor_order(self, values: Floats) -> Floats:
        """Values by slot, or a matrix over slots and doors, as the floor numbers them."""
        order = np.argsort(self.floor_index)
        if values.ndim == 1:
            return values[order]
        order = np.r_[order, len(self), len(self) + 1]
        return np.asarray(values[np.ix_(order, order)])

    def stretches(self, slots: Iterable[int]) -> list[list[int]]:
        """``slots`` in shelf order, cut wherever they are not side by side."""
        found: list[list[int]] = []
        for slot in sorted(slots):
            if found and found[-1][-1] == slot - 1 and slot > self.run[slot, 0]:
                found[-1].append(slot)
            else:
                found.append([slot])
        return found

    def describe(self, slots: Iterable[int]) -> str:
        parts = self.stretches(slots)
        return ", ".join(self.names[p[0]] + (f" to {self.names[p[-1]]}" if len(p) > 1 else "") for p in parts)

    def mask(self, slots: Iterable[int]) -> Bools:
        chosen = np.zeros(len(self), dtype=np.bool_)
        chosen[list(slots)] = True
        return chosen
