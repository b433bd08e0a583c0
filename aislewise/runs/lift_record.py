"""The chain's measured lift and pilot plan, as the night left them for the pages."""

from pathlib import Path
from typing import ClassVar, Self

from pydantic import BaseModel

from aislewise.documents import read_json, validate
from aislewise.errors import InputError
from aislewise.lift.result import Lift, Outcome, Pilot, StoreOutcome, Wave
from aislewise.workspace import Workspace


def chain_folder(workspace: Workspace) -> Path:
    """No store's folder has a name that begins with a dot."""
    return workspace.warehouse / "derived" / ".chain"


class _Kept(BaseModel):
    file_name: ClassVar[str]
    why_not: str = ""

    @classmethod
    def path(cls, workspace: Workspace) -> Path:
        return chain_folder(workspace) / cls.file_name

    @classmethod
    def read(cls, workspace: Workspace) -> Self:
        """An empty one if the file is missing or damaged. The next night writes it again."""
        try:
            return validate(cls, read_json(cls.path(workspace)))
        except InputError:
            return cls()


class KeptLift(_Kept):
    file_name = "lift.json"
    lift: Lift | None = None

    def of_store(self, store: str) -> tuple[Wave, StoreOutcome] | None:
        return self.lift.latest(store) if self.lift else None

    @property
    def shortfall(self) -> Outcome | None:
        """All finished waves if together they fell clearly short of the prediction, or else the last one if it did."""
        finished = [wave for wave in self.lift.waves if wave.lift is not None] if self.lift else []
        outcomes: list[Outcome] = [self.lift, finished[-1]] if self.lift and finished else []
        return next((own for own in outcomes if own.shortfall and own.verdict != "poor_fit"), None)


class KeptPilot(_Kept):
    file_name = "pilot.json"
    pilot: Pilot | None = None
