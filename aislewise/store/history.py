"""A store's dated history of layouts: stores/adopted/<id>/history.json."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from pydantic import BaseModel, Field

from aislewise.documents import read_json, validate
from aislewise.errors import InputError
from aislewise.files import write_json
from aislewise.names import store_key
from aislewise.workspace import Workspace

FORMAT = 1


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
    """The modelled gain, as a share."""
    planned: str = ""
    """A fingerprint of what the store file itself put on the shelves that day."""
    replaced: dict[str, str | None] = Field(default_factory=dict)
    """The ``current_layout`` that each model's table had before, as TOML. An undo puts it back."""

    def stood_on(self, day: date) -> bool:
        return self.on <= day and (self.undone is None or day < self.undone)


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

    def write(self, adoptions: list[Adoption]) -> None:
        write_json(self.path, _File(adoptions=adoptions).model_dump(mode="json"))
