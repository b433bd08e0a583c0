"""A floor's things and the geometry that follows from them, whether or not shoppers could use it."""

from functools import cached_property

import shapely
from pydantic import Field
from shapely import LineString, Polygon

from aislewise.documents import Strict
from aislewise.store.floor.fixtures import METRES, Corners, Door, Fixture, Gate, Obstacle, Side, Slot, Unit
from aislewise.store.floor.shelving import Run, find_runs
from aislewise.store.floor.space import Space


class UncheckedFloor(Strict):
    """The normal form of a floor. `Floor` is one that has passed the checks."""

    unit: Unit = "m"
    outline: Corners
    obstacles: list[Obstacle] = Field(default_factory=list)
    fixtures: list[Fixture]
    entrances: list[Door] = Field(default_factory=list)
    tills: list[Door] = Field(default_factory=list)
    exits: list[Door] = Field(default_factory=list)
    """Doors out of the building. Walks end at the tills, not here."""
    gates: list[Gate] = Field(default_factory=list)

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
        return [slot for fixture in self.fixtures for slot in fixture.cut_into_slots(self.is_open)]

    @cached_property
    def runs(self) -> list[Run]:
        return find_runs(self.fixtures, self.metres)

    @cached_property
    def space(self) -> Space:
        def in_metres(things: list[Polygon]) -> list[Polygon]:
            return [shapely.transform(thing, lambda xy: xy * self.metres) for thing in things]

        pillars = [o.geometry for o in self.obstacles if o.is_pillar(self.metres)]
        solids = [f.geometry for f in self.fixtures] + [
            o.geometry for o in self.obstacles if not o.is_pillar(self.metres)
        ]
        return Space.of(in_metres([self.geometry])[0], in_metres(solids), in_metres(pillars))

    @cached_property
    def sales_floor(self) -> Polygon:
        """In metres: the part of the walkable floor that serves most slots. Any other part is shut off from it."""
        sides = [side for fixture in self.fixtures for own in fixture.slot_sides() for side in own]
        return self.space.busiest_part(*Side.arrays(sides, self.metres))

    def is_open(self, sides: list[Side]) -> list[bool]:
        """Whether a shopper on the sales floor can stand before each of these sides."""
        return list(self.space.can_stand(*Side.arrays(sides, self.metres), self.sales_floor).tolist())

    @cached_property
    def gate_lines(self) -> list[LineString]:
        """For each gate, the line that shoppers cross one way only."""
        lines = [
            self.space.line_across(gate.centre * self.metres, gate.normal, gate.length and gate.length * self.metres)
            for gate in self.gates
        ]
        return [LineString((ends / self.metres).round(6)) for ends in lines]
