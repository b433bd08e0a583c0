"""A department store's aisle network, allocation and strips (Li, 2010)."""

from aislewise.models.aisles.model import Aisles

MODEL = Aisles()
