"""The few moves that pay: our own model, on the yardstick of `aislewise.money`. docs/models/profit.md is the manual."""

from aislewise.models.profit.model import Profit

MODEL = Profit()
