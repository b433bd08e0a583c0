"""manifest.json: the one file that says what the warehouse holds. Replacing it is the commit."""

import json
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple, TypeVar

from pydantic import BaseModel, ValidationError

from aislewise.errors import InputError
from aislewise.files import digest, write_json
from aislewise.warehouse.storage import CHECKED, DamagedWarehouse, Stored
from aislewise.workspace import Workspace

FORMAT = 1
UNDATED = "undated"
T = TypeVar("T")


class Conflict(NamedTuple):
    """Receipts that two exports have differently."""

    winner: str
    loser: str
    receipts: int
    example: str

    def __str__(self) -> str:
        count = f"{self.receipts:,} receipts, such as" if self.receipts > 1 else "receipt"
        return (
            f"{self.winner} and {self.loser} disagree about {count} {self.example}. The later, {self.winner}, counts."
        )


class Quarantined(NamedTuple):
    file: str
    message: str


class Month(BaseModel):
    index: Stored
    products: Stored
    kept: int
    set_aside: dict[str, int]
    conflicts: list[Conflict]
    exclusions: str = ""
    """A fingerprint of the exclusions, as far as they touch this month's products."""
    unknown: int = 0
    """Of the kept lines, those whose product is in no subcategory."""


class Manifest(BaseModel):
    format: int = FORMAT
    reading: int = 1
    """The value of ``formats.reading`` that the last intake used."""
    exports: Stored | None = None
    products: Stored | None = None
    """What the logs last said of each product."""
    older_products: Stored | None = None
    """The same without the latest month, so that a new day need not read the others."""
    months: dict[str, Month] = {}
    inbox: str = ""
    """A fingerprint of the inbox's listing and the settings. While it holds there is nothing to read."""
    catalogue: str = ""
    """A fingerprint of the products file's stamp and the exclusions."""
    known: str = ""
    """A fingerprint of the catalogue that the months' ``unknown`` were counted with."""
    lines_read: int = 0
    unplaced: dict[str, int] = {}
    """Lines that are set aside and not stored, by reason."""
    quarantined: list[Quarantined] = []
    waiting: list[str] = []
    notes: list[str] = []
    doubts: list[str] | None = None
    """None if the release that wrote this kept no doubts."""

    def files(self) -> list[Stored]:
        """All but the parts, which the indexes name."""
        own = filter(None, (self.exports, self.products, self.older_products))
        return [*own, *(stored for month in self.months.values() for stored in (month.index, month.products))]

    def months_in(self, first: date | None, last: date | None) -> list[str]:
        low, high = (first or date.min).isoformat()[:7], (last or date.max).isoformat()[:7]
        return [month for month in sorted(self.months) if month == UNDATED or low <= month <= high]


def manifest_file(ws: Workspace) -> Path:
    return ws.warehouse / "manifest.json"


def read_manifest(ws: Workspace) -> Manifest:
    """Empty if nothing has been taken in."""
    path = manifest_file(ws)
    try:
        document = json.loads(path.read_bytes())
        if document["format"] > FORMAT:
            cause = f"this warehouse has format {document['format']}, and this release reads format {FORMAT}"
            raise InputError(cause, file=path, remedy="Upgrade aislewise. Nothing was changed")
        if document.pop("checksum") != digest(document):
            raise DamagedWarehouse(file=path)
        return Manifest.model_validate(document)
    except FileNotFoundError:
        return Manifest()
    except (ValueError, TypeError, KeyError, ValidationError):
        raise DamagedWarehouse(file=path) from None


def write_manifest(ws: Workspace, manifest: Manifest) -> None:
    document = manifest.model_dump(mode="json")
    write_json(manifest_file(ws), document | {"checksum": digest(document)})


def check_format(ws: Workspace) -> None:
    """Refuses a warehouse that a later release wrote."""
    with suppress(DamagedWarehouse):
        read_manifest(ws)


def snapshot(ws: Workspace, read: Callable[[Manifest], T]) -> T:
    """``read`` on one state of the warehouse, with no lock. If a commit takes its files away, it starts again."""
    manifest = read_manifest(ws)
    while True:
        try:
            return read(manifest)
        except DamagedWarehouse:
            earlier, manifest = manifest, read_manifest(ws)
            if manifest == earlier:
                with suppress(OSError):
                    (ws.warehouse / CHECKED).unlink()  # the next intake then checks every file
                raise
