"""The public home of `Budget`."""

from aislewise.search.budget import Budget

__all__ = ["Budget"]
