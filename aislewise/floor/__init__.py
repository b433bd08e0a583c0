"""A store's fixed floor: its description, the walks across it, and its picture."""

from aislewise.floor.fixtures import Door, Fixture, Obstacle, Slot
from aislewise.floor.picture import draw_floor
from aislewise.floor.plan import Floor
from aislewise.floor.shelving import Run
from aislewise.floor.walks import Walks, walks_of

__all__ = ["Door", "Fixture", "Floor", "Obstacle", "Run", "Slot", "Walks", "draw_floor", "walks_of"]
