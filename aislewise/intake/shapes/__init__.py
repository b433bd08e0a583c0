"""Telling a sheet's shape by its values: one row a line, one row a basket, or one column a product."""

from aislewise.intake.shapes.choose import arrange

__all__ = ["arrange"]
