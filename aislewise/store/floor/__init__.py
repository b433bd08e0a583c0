"""A store's fixed floor: its outline, fixtures, slots and doors."""

from aislewise.store.floor.fixtures import Door, Fixture, Gate, Obstacle, Slot
from aislewise.store.floor.plan import Floor
from aislewise.store.floor.shelving import Run

__all__ = ["Door", "Fixture", "Floor", "Gate", "Obstacle", "Run", "Slot"]
