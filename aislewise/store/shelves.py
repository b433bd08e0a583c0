"""A store's slots in shelf order."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from aislewise.arrays import Bools, Floats, Ints
from aislewise.names import Names
from aislewise.store.floor import Floor


@dataclass(frozen=True, eq=False)
class Shelves:
    """Slots, numbered run by run along the shelf."""

    names: list[str]
    types: list[str]
    runs: dict[str, range]
    floor_index: Ints
    """Each slot's position in the floor's own list."""
    length: Floats
    """In metres. Nought where slots are only listed, and have no floor."""
    space: Floats
    """Length times height, in metres of shelf of the store's usual height."""
    adjacent: Bools
    """Slots by slots."""

    @classmethod
    def of(cls, floor: Floor) -> "Shelves":
        order = np.array([slot for run in floor.runs for slot in run.slots])
        slots = [floor.slots[i] for i in order]
        ends = pairwise(accumulate((len(run.slots) for run in floor.runs), initial=0))
        runs = {run.name: range(*span) for run, span in zip(floor.runs, ends, strict=True)}
        usual = float(np.median([slot.height for slot in slots if slot.height] or [1]))
        length = np.array([slot.length for slot in slots]) * floor.metres
        space = length * [(slot.height or usual) / usual for slot in slots]
        adjacent = floor.adjacent()[np.ix_(order, order)]
        return cls([slot.name for slot in slots], [slot.type for slot in slots], runs, order, length, space, adjacent)

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def index(self) -> Names:
        return Names(self.names, "slot")

    @cached_property
    def run(self) -> Ints:
        """The first slot of each slot's run, and the slot after its last."""
        return np.array([(run.start, run.stop) for run in self.runs.values() for _ in run])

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
