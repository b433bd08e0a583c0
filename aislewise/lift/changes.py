"""Which stores changed when, and the waves that they fall into."""

from collections.abc import Iterable
from datetime import date
from itertools import pairwise
from typing import Self

from pydantic import BaseModel, Field, model_validator

from aislewise.errors import InputError

WAVE_WEEKS = 4


class Change(BaseModel, frozen=True, extra="forbid"):
    """One store's new layout."""

    store: str
    first_day: date
    end_day: date | None = None
    """The first day on which the layout no longer stood: it was undone, or changed again."""
    categories: tuple[str, ...] = ()
    """The goods that were moved."""
    predicted: float | None = Field(None, gt=-1, allow_inf_nan=False)
    """The expected lift in the store's sales, as a share."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.end_day and self.end_day < self.first_day:
            raise ValueError("end_day is before first_day")
        return self


def in_sequence(changes: Iterable[Change]) -> list[Change]:
    """By date, with each change ending no later than its store's next one begins."""
    ordered = sorted(changes, key=lambda change: (change.store, change.first_day))
    for i, (change, following) in enumerate(pairwise(ordered.copy())):
        if change.store == following.store:
            if change.first_day == following.first_day:
                cause = f"store {change.store!r} has two changes on {change.first_day}"
                raise InputError(cause, remedy="Make them one")
            ordered[i] = change.model_copy(update={"end_day": min(change.end_day or date.max, following.first_day)})
    return sorted(ordered, key=lambda change: (change.first_day, len(change.store), change.store))


def in_waves(changes: Iterable[Change], weeks: int) -> list[list[Change]]:
    """A wave is a change and all that begin less than `WAVE_WEEKS` after it, or ``weeks`` if that is fewer.

    So a wave is closed to newcomers by the time that its first store's weeks are up, and a verdict is not reopened.
    """
    waves: list[list[Change]] = []
    for change in in_sequence(changes):
        if not waves or (change.first_day - waves[-1][0].first_day).days >= 7 * min(weeks, WAVE_WEEKS):
            waves.append([])
        waves[-1].append(change)
    return waves
