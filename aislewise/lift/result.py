"""What a measurement found or a pilot plans, complete enough to be saved and shown. Lifts are shares."""

from datetime import date
from typing import Literal

from pydantic import BaseModel, Field

from aislewise.lift.changes import Change

Verdict = Literal[
    "lift", "loss", "no_lift", "too_small", "poor_fit",
    "too_early", "too_few_controls", "short_history", "no_data", "undone",
]  # fmt: skip
"""Those on the second line come with no figures."""


class Week(BaseModel):
    """Both as an index, where the changed stores' weeks before average 100."""

    week: int
    """0 is each store's first week with its new layout."""
    changed: float
    controls: float


class Shortfall(BaseModel):
    """Measured over predicted lift, where the whole interval lies below the prediction."""

    factor: float
    low: float
    high: float


class Estimate(BaseModel):
    """One measure of one or more stores, in which each store counts equally."""

    verdict: Verdict
    reason: str
    """The verdict as a sentence or two, with its figures."""
    lift: float | None = None
    low: float | None = None
    high: float | None = None
    """The 95% interval."""
    detectable: float | None = None
    """The lift that a comparison as noisy as this one finds four times in five."""
    stores: int = 0
    """Those measured, or those waited for while it is too early."""
    controls: int = 0
    weeks_before: int = 0
    miss_before: float | None = None
    """The lift that the same method finds in the last weeks before the change. It should be near 0."""
    series: list[Week] = Field(default_factory=list)


class Outcome(Estimate):
    """The store-wide sales of some changed stores, with what else was measured of them."""

    weeks: int
    """Planned."""
    weeks_done: int
    due: date
    """The last day whose sales the verdict needs."""
    predicted: float | None = None
    shortfall: Shortfall | None = None
    moved: Estimate | None = None
    """The relative change in the moved goods' share of their store's sales. It is no store-wide gain."""
    baskets: Estimate | None = None
    notes: list[str] = Field(default_factory=list)


class StoreOutcome(Outcome):
    change: Change


class Wave(Outcome):
    first_day: date
    """Of its first change. It names the wave."""
    changes: list[StoreOutcome]


class Lift(Outcome):
    """The waves whose weeks are up, taken together, and each wave by itself."""

    format: int = 1
    last_day: date
    """How far the sales reach."""
    waves: list[Wave]

    def latest(self, store: str) -> tuple[Wave, StoreOutcome] | None:
        """The store's last change and its wave, or None if it never changed."""
        found = ((wave, one) for wave in self.waves[::-1] for one in wave.changes[::-1] if one.change.store == store)
        return next(found, None)


class Need(BaseModel):
    weeks: int
    stores: int | None
    """About the fewest that detect the gain. None if half of the chain would not."""
    detectable: float
    """With those stores, or else with half of the chain."""


class Pilot(BaseModel):
    """A plan. Lifts are shares: 0.03 is 3%."""

    format: int = 1
    stores: list[str]
    controls: int
    weeks: int
    weeks_before: int
    last_day: date
    """How far the sales reach."""
    detectable: float
    """The store-wide lift that this pilot would find four times in five."""
    reason: str
    categories: list[str] = Field(default_factory=list)
    moved_detectable: float | None = None
    """Likewise for the relative change in the share of sales of ``categories``."""
    gain: float | None = None
    needs: list[Need] = Field(default_factory=list)
    """For ``gain``."""
    notes: list[str] = Field(default_factory=list)
