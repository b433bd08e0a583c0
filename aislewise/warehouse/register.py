"""The exports that are held, the inbox files that they came from, and the order of their delivery."""

import json
import re
from collections import Counter
from contextlib import suppress
from datetime import date
from pathlib import Path

from pydantic import BaseModel

from aislewise.errors import listing
from aislewise.files import write_text
from aislewise.warehouse.inbox import Stamp
from aislewise.workspace import Workspace


class HeldExport(BaseModel):
    """An export is a file's content, whatever names it has had."""

    file: str
    delivered: int
    """The file's modification time when its content was first seen, in nanoseconds."""
    reading: str = ""
    """A fingerprint of the settings that it was read with."""
    lines: int = 0
    months: dict[str, int] = {}
    """The lines stored in each month."""
    unplaced: dict[str, int] = {}
    days: tuple[date, date] | None = None
    receipt_columns: list[str] = []
    ends_mid_line: bool = False
    notes: list[str] = []
    doubts: list[str] = []

    def shares_days_with(self, other: "HeldExport") -> bool:
        if not self.days or not other.days:
            return True
        return self.days[0] <= other.days[1] and other.days[0] <= self.days[1]


class InboxFile(BaseModel):
    stamp: Stamp
    export: str | None = None
    """The last content under this name that could be read."""
    refusal: str = ""
    refused_with: str = ""
    """A fingerprint of the settings under which it was refused."""


class Register(BaseModel):
    files: dict[str, InboxFile] = {}
    exports: dict[str, HeldExport] = {}
    """By digest."""

    def in_order(self) -> list[str]:
        """Earliest first: by time of delivery, then by name with numbers in their order."""

        ties = Counter(export.delivered for export in self.exports.values())

        def key(digest: str) -> tuple[int, list[str], str]:
            export = self.exports[digest]
            words = re.split(r"\W+", re.sub(r"\.\D\w*", "", export.file)) if ties[export.delivered] > 1 else []
            return export.delivered, [re.sub(r"\d+", lambda n: n[0].zfill(20), w.casefold()) for w in words], digest

        return sorted(self.exports, key=key)

    def removed(self) -> list[str]:
        """The exports that no file in the inbox holds any longer."""
        present = {file.export for file in self.files.values()}
        return [digest for digest in self.exports if digest not in present]

    def notes(self) -> list[str]:
        files: dict[str, list[str]] = {}
        for export in self.exports.values():
            for note in export.notes:
                files.setdefault(note, []).append(export.file)
        notes = [f"{listing(sorted(names), 3)}: {note}" for note, names in sorted(files.items())]
        if removed := sorted(self.exports[digest].file for digest in self.removed()):
            notes.append(
                f"{listing(removed, 3)}: No longer in the inbox. The lines still count, but cannot be rebuilt or read "
                'with other settings. To withdraw them, set `removed_files = "drop"` under [intake].'
            )
        kinds = {tuple(e.receipt_columns): e.file for e in self.exports.values() if e.months}
        if len(kinds) > 1:
            notes.append(
                f"{listing(sorted(kinds.values()), 3)}: These do not have the same store, date, till and receipt "
                "columns, so a receipt that is in two of them counts twice."
            )
        return notes


def ledger_file(ws: Workspace) -> Path:
    """Outside the warehouse, so that a rebuild keeps the order even if the inbox's file times were lost."""
    return ws.root / "deliveries.json"


def write_ledger(ws: Workspace, register: Register, reading: int) -> None:
    """Reading 1 is not written down."""
    entries = {digest: [export.delivered, export.file] for digest, export in register.exports.items()}
    write_text(
        ledger_file(ws), json.dumps({digest: entry + [reading] * (reading > 1) for digest, entry in entries.items()})
    )


def ledger_reading(ws: Workspace) -> int | None:
    """The reading of the last intake, if it took anything in."""
    with suppress(FileNotFoundError, ValueError, TypeError, AttributeError):
        for _, _, *reading in json.loads(ledger_file(ws).read_bytes()).values():
            return 2 if reading else 1
    return None


def read_ledger(ws: Workspace) -> dict[str, tuple[int, str]]:
    with suppress(FileNotFoundError, ValueError, TypeError, AttributeError):
        entries = json.loads(ledger_file(ws).read_bytes())
        return {digest: (int(delivered), str(file)) for digest, (delivered, file, *_) in entries.items()}
    return {}
