"""Grocery departments sized and placed in bays, for revenue and adjacency (Ozgormus and Smith, 2020)."""

from aislewise.models.block.model import Block

MODEL = Block()
