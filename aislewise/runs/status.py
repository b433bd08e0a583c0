"""Where each store stands."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from aislewise.errors import InputError
from aislewise.files import is_locked
from aislewise.runs.inputs import Night
from aislewise.runs.records import Failure, History, Proposal, State
from aislewise.warehouse import IntakeReport
from aislewise.workspace import Workspace


@dataclass(frozen=True)
class StoreStatus:
    store: str
    state: State
    reason: str
    baskets: int
    sales: float | None
    first_day: date | None
    last_day: date | None
    age_days: int | None
    """From its last sale to the chain's latest data."""
    proposal: Proposal | None
    """The latest. After a failure it is the one from before."""
    gaps: list[str]
    """The window's missing and thin days, as sentences."""

    def as_json(self) -> dict[str, Any]:
        headline = self.proposal.headline if self.proposal else None
        gain = headline.gains[0] if headline and headline.gains else None
        return {
            "store": self.store,
            "state": self.state,
            "reason": self.reason,
            "baskets": self.baskets,
            "sales": self.sales,
            "first_day": self.first_day and self.first_day.isoformat(),
            "last_day": self.last_day and self.last_day.isoformat(),
            "proposal": self.proposal and self.proposal.id,
            "verdict": headline and headline.verdict,
            "gain": gain and gain.model_dump(include={"key", "change", "low", "high"}),
            "payoff": headline.payoff.in_money() if headline and headline.payoff else None,
            "illustrative": bool(self.proposal and self.proposal.illustrative),
            "gaps": self.gaps,
        }


def statuses(workspace: Workspace) -> list[StoreStatus]:
    night = Night(workspace)
    return [_status(night, store) for store in sorted(night.held.stores, key=lambda store: (len(store), store))]


def intake_troubles(intake: IntakeReport) -> list[str]:
    """What the user should know about the inbox, as sentences."""
    return [
        *(f"In quarantine: {refused.message}" for refused in intake.quarantined),
        *(f"{name} is still being written, and waits for the next run." for name in intake.waiting),
        *map(str, intake.conflicts),
        *intake.notes,
    ]


def _status(night: Night, store: str) -> StoreStatus:
    history, held = History(night.workspace, store), night.held.stores[store]
    failure = history.unfinished()
    try:
        latest = history.latest()
    except InputError as error:
        latest, failure = None, Failure(reason=str(error))
    state: State
    if failure and not (failure == Failure() and is_locked(history.lock)):
        state, reason = "failed", failure.reason
    else:
        state, reason = (latest.state, latest.reason) if latest else ("pending", "It has not been run yet.")
    age = night.window.age(store, night.held)
    days, gaps = (held.first_day, held.last_day), night.gaps(store)
    return StoreStatus(store, state, reason, held.baskets, held.sales, *days, age, latest, gaps)
