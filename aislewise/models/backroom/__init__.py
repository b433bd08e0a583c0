"""Storage rooms along a backroom's walls, for the least walking (Pires et al., 2021)."""

from aislewise.models.backroom.model import Backroom

MODEL = Backroom()
