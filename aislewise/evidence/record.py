"""The evidence that is kept with a proposal."""

from typing import Literal

from pydantic import BaseModel, Field

Verdict = Literal["change", "keep", "not_enough_data"]


class Gain(BaseModel):
    """One measure under two layouts. ``change`` and its interval are shares of ``current``."""

    key: str
    label: str
    higher_is_better: bool
    decides: bool
    current: float
    proposed: float
    change: float
    low: float
    high: float

    @property
    def benefit(self) -> tuple[float, float, float]:
        """The least, likely and most gain, with better always positive."""
        return (self.low, self.change, self.high) if self.higher_is_better else (-self.high, -self.change, -self.low)

    def __str__(self) -> str:
        return f"{self.change:+.1%} ({self.low:+.1%} to {self.high:+.1%})"


class Evidence(BaseModel):
    """One model's proposal against the store's current layout."""

    verdict: Verdict
    reason: str
    gains: list[Gain] = Field(default_factory=list)
    """On held-out data. The first is the headline."""
    fitted_change: float | None = None
    """Of the objective, on the data that the search saw. It flatters."""
    warnings: list[str] = Field(default_factory=list)
    moves: int = 0
    slots_moved: int = 0
    held_out_baskets: int = 0
    held_out_periods: int = 0
