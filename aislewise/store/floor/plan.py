"""The floor: one normal form, whichever way it was described."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from pydantic import Field, model_validator
from shapely import Polygon

from aislewise.arrays import Bools
from aislewise.documents import Strict
from aislewise.store.floor.checks import check_floor
from aislewise.store.floor.fixtures import METRES, Corners, Door, Fixture, Obstacle, Slot, Unit
from aislewise.store.floor.shelving import Run, adjacent_slots, find_runs
from aislewise.store.floor.sources import normal_form
from aislewise.store.floor.space import Space


class Floor(Strict):
    """A ``[floor]`` table: parameters, a table of fixtures or a drawing. It dumps with every fixture inline."""

    unit: Unit = "m"
    outline: Corners
    obstacles: list[Obstacle] = Field(default_factory=list)
    fixtures: list[Fixture]
    entrances: list[Door] = Field(default_factory=list)
    tills: list[Door] = Field(default_factory=list)

    @model_validator(mode="wrap")
    @classmethod
    def _read_and_check(cls, data: Any, handler: Any) -> Any:
        if not isinstance(data, Mapping):
            return handler(data)
        document, source = normal_form(data)
        floor = handler(document)
        check_floor(floor, source)
        return floor

    @property
    def metres(self) -> float:
        """The length of the plan's unit."""
        return METRES[self.unit]

    @property
    def geometry(self) -> Polygon:
        return Polygon(self.outline)

    @cached_property
    def slots(self) -> list[Slot]:
        """Fixture by fixture. Matrices and runs refer to slots by their position here."""
        return [slot for fixture in self.fixtures for slot in fixture.cut_into_slots()]

    @cached_property
    def runs(self) -> list[Run]:
        return find_runs(self.fixtures, self.metres)

    @cached_property
    def space(self) -> Space:
        return Space.of(self)

    def holding(self, goods: Mapping[str, str]) -> "Floor":
        """The same floor with other goods on it, given by slot name. The other slots are empty."""
        fixtures = [f.model_dump() | {"holds": [goods.get(s, "") for s in f.slot_names]} for f in self.fixtures]
        return Floor.model_validate(self.model_dump() | {"fixtures": fixtures})

    def adjacent(self) -> Bools:
        """Slots by slots: next to each other along the shelf, or facing across one aisle. Back to back is not."""
        return adjacent_slots(self)
