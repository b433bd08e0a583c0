"""A store's dated history of layouts: stores/adopted/<id>/history.json."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import NamedTuple

from pydantic import BaseModel, Field

from aislewise.documents import read_json, validate
from aislewise.errors import InputError
from aislewise.files import write_json
from aislewise.names import store_key
from aislewise.store.description import Store
from aislewise.store.holds import Holds
from aislewise.workspace import Workspace

FORMAT = 1
REMEMBERED_DAYS = 365
"""For how long before the latest adoption the places that goods left stay closed to them."""


class Adoption(BaseModel):
    """One day on which shelves moved."""

    on: date
    """The first day of the new layout."""
    undone: date | None = None
    """The first day of the old layout again. If that is ``on``, the new one never stood."""
    proposal: str | None = None
    steps: int | None = None
    """How many of the proposal's steps, if not all."""
    sheet: str | None = None
    models: list[str]
    sales_floor: bool = True
    """Whether anything moved that shoppers see."""
    before: dict[str, str] = Field(default_factory=dict)
    after: dict[str, str] = Field(default_factory=dict)
    """What each slot held, in a store with a floor."""
    moved: list[str] = Field(default_factory=list)
    """The subcategories that got another place or size."""
    predicted: float | None = None
    """The modelled gain in sales, as a share."""
    dip: float = 0.0
    """The modelled loss while shoppers learn the new places, in weeks of the store's sales."""
    dip_weeks: float = 0.0
    planned: str = ""
    """A fingerprint of what the store file itself put on the shelves that day."""
    replaced: dict[str, str | None] = Field(default_factory=dict)
    """The ``current_layout`` that each model's table had before, as TOML, or None if there was no such table."""

    def predicted_over(self, weeks: int) -> float | None:
        """The lift to expect in the first ``weeks``."""
        return None if self.predicted is None else self.predicted - self.dip / max(weeks, self.dip_weeks)

    def stood_on(self, day: date) -> bool:
        return self.on <= day and (self.undone is None or day < self.undone)


class Era(NamedTuple):
    """A layout, and the first day on which it stood."""

    first: date
    holds: Holds


@dataclass(frozen=True)
class Past:
    """What a store's history means for its next change."""

    eras: list[Era] = field(default_factory=list)
    """Oldest first. None at all means that the current layout always stood."""
    last_change: date | None = None
    vacated: dict[str, list[str]] = field(default_factory=dict)
    """The slots that each subcategory was moved from."""


class _File(BaseModel):
    format: int = FORMAT
    adoptions: list[Adoption]


@dataclass(frozen=True)
class LayoutHistory:
    workspace: Workspace
    store: str

    @property
    def folder(self) -> Path:
        return self.workspace.stores / "adopted" / store_key(self.store)

    @property
    def path(self) -> Path:
        return self.folder / "history.json"

    def adoptions(self) -> list[Adoption]:
        """In the order in which they were recorded, the undone ones too."""
        if not self.path.exists():
            return []
        document = read_json(self.path)
        if isinstance(document, dict) and isinstance(found := document.get("format"), int) and found > FORMAT:
            cause = f"has format {found}, and this release reads {FORMAT}"
            raise InputError(cause, file=self.path, remedy="Upgrade aislewise")
        return validate(_File, document, self.path).adoptions

    def in_force(self) -> list[Adoption]:
        """Those that moved the sales floor and have not been undone, oldest first."""
        return [adoption for adoption in self.adoptions() if adoption.sales_floor and adoption.undone is None]

    def past(self, store: Store) -> Past:
        adoptions, in_force = [a for a in self.adoptions() if a.sales_floor and a.after], self.in_force()

        def read(typed: dict[str, str]) -> Holds:
            """Today's layout stands in for one that the floor or the products have outgrown."""
            with suppress(InputError):
                return store.read(typed) if typed else store.holds
            return store.holds

        def standing_on(day: date) -> Holds:
            if last := next((a for a in reversed(adoptions) if a.stood_on(day)), None):
                return store.holds if in_force and last == in_force[-1] else read(last.after)
            return read(in_force[0].before) if in_force else store.holds

        if store.floor is None or not adoptions:
            return Past(last_change=in_force[-1].on if in_force else None)
        days = sorted({date.min, *(a.on for a in adoptions), *(a.undone for a in adoptions if a.undone)})
        vacated: dict[str, list[str]] = {}
        for adoption in (a for a in in_force if (in_force[-1].on - a.on).days <= REMEMBERED_DAYS):
            after = read(adoption.after)
            for slot, lot in read(adoption.before).items():
                for name in set(lot) - set(store.holds.get(slot, ())) - set(after.get(slot, ())):
                    vacated.setdefault(name, []).append(slot)
        return Past([Era(day, standing_on(day)) for day in days], in_force[-1].on if in_force else None, vacated)

    def write(self, adoptions: list[Adoption]) -> None:
        write_json(self.path, _File(adoptions=adoptions).model_dump(mode="json"))
