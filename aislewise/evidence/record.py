"""The evidence that is kept with a proposal."""

from typing import Literal

from pydantic import BaseModel, Field

from aislewise.settings import WEEKS_A_YEAR

Verdict = Literal["change", "keep", "not_enough_data"]


class Gain(BaseModel):
    """One measure under two layouts. ``change`` and its interval are shares of ``current``."""

    key: str
    label: str
    higher_is_better: bool
    decides: bool
    guards: bool = False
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


class StepPayoff(BaseModel):
    """One step, done after those before it."""

    title: str
    why: str
    slots: list[str]
    hours: float
    change: float
    """Its gain, as a share of the store's margin."""
    cost: float


class Payoff(BaseModel):
    """A change on the floor, on the yardstick. Gains are shares of ``margin``, which is a year's."""

    priced: bool
    """False if the log has no amounts or no dates. The sums of money then mean nothing."""
    currency: str
    weeks_allowed: float
    margin: float
    change: float
    low: float
    high: float
    """The interval covers both the held-out days and the assumptions."""
    sales_change: float
    direct_change: float
    random_order_change: float
    walk_change: float
    slots: int
    hours: float
    labour: float
    dip: float
    steps: list[StepPayoff] = Field(default_factory=list)

    @property
    def cost(self) -> float:
        return self.labour + self.dip

    @property
    def per_year(self) -> float:
        return self.change * self.margin

    @property
    def net(self) -> float:
        """Of the first year."""
        return self.per_year - self.cost

    def payback_weeks(self, change: float, cost: float) -> float | None:
        """None if it never pays."""
        return cost / (change * self.margin) * WEEKS_A_YEAR if change * self.margin > 0 else None

    def pays_at(self, change: float) -> bool:
        weeks = self.payback_weeks(change, self.cost)
        return weeks is not None and weeks <= self.weeks_allowed

    @property
    def break_even(self) -> float | None:
        """The share of the modelled gain that must be real for the change to pay in time."""
        weeks = self.payback_weeks(self.change, self.cost)
        return None if weeks is None else weeks / self.weeks_allowed

    def in_money(self) -> dict[str, float | None]:
        """The keys that commands print as JSON."""
        weeks = self.payback_weeks(self.change, self.cost)
        found = {
            "gain_per_year": self.per_year,
            "cost": self.cost,
            "payback_weeks": weeks,
            "break_even": self.break_even,
        }
        return found if self.priced else dict.fromkeys(found)


class Study(BaseModel):
    """What a rebuild would be worth a year, from its ``basis``. The interval covers only the held-out days."""

    currency: str
    per_year: float
    low: float
    high: float
    basis: str
    cost: float | None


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
    payoff: Payoff | None = None
    """For a layout on the store's floor."""
    study: Study | None = None
    """For a rebuild."""

    @property
    def sales_change(self) -> float | None:
        """The modelled gain in sales. A gain in exposure is none."""
        revenue = (gain.change for gain in self.gains if gain.key == "revenue")
        return self.payoff.sales_change if self.payoff else next(revenue, None)
