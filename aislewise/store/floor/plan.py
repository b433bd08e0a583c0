"""The floor: one normal form, whichever way it was described."""

from collections.abc import Mapping
from typing import Any

from pydantic import model_validator

from aislewise.arrays import Bools
from aislewise.store.floor.checks import all_faults
from aislewise.store.floor.faults import as_one_error
from aislewise.store.floor.shelving import adjacent_slots
from aislewise.store.floor.sources import read_draft
from aislewise.store.floor.unchecked import UncheckedFloor


class Floor(UncheckedFloor):
    """A ``[floor]`` table: parameters, a table of fixtures or a drawing. It dumps with every fixture inline."""

    @model_validator(mode="wrap")
    @classmethod
    def _read_and_check(cls, data: Any, handler: Any) -> Any:
        if not isinstance(data, Mapping):
            return handler(data)
        draft = read_draft(data)
        floor = handler(draft.document())
        if faults := all_faults(draft, floor):
            raise as_one_error(faults)
        return floor

    def holding(self, goods: Mapping[str, str]) -> "Floor":
        """The same floor with other goods on it, given by slot name. The other slots are empty."""
        fixtures = [f.model_dump() | {"holds": [goods.get(s, "") for s in f.slot_names]} for f in self.fixtures]
        return Floor.model_validate(self.model_dump() | {"fixtures": fixtures})

    def adjacent(self) -> Bools:
        """Slots by slots: next to each other along the shelf, or facing across one aisle. Back to back is not."""
        return adjacent_slots(self.slots, self.runs, self.space, self.metres)
