"""What has changed in the inbox, and reading it."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from aislewise.errors import InputError, listing
from aislewise.files import file_digest
from aislewise.intake.export import BULK_BYTES, Export
from aislewise.machine import collection_paused
from aislewise.settings import Settings
from aislewise.warehouse.inbox import UNFINISHED, YOUNG_SECONDS, Stamp, is_at_rest, wait_for_quiet
from aislewise.warehouse.reading import reading_fingerprint
from aislewise.warehouse.register import HeldExport, InboxFile, Register, read_ledger
from aislewise.warehouse.staging import Staging
from aislewise.workspace import Workspace

_IMPORTED_ON_FIRST_USE = ("pyarrow.parquet", "pandas")
"""By `storage` and the catalogue. Leaving one out costs only time."""


class _StillWritten(Exception):
    pass


class Delivery:
    """Brings ``register`` up to date with the inbox, and puts the lines that it reads into ``staging``."""

    def __init__(self, ws: Workspace, settings: Settings, register: Register, staging: Staging) -> None:
        """``settings`` name the reading."""
        self.ws, self.settings, self.register, self.staging = ws, settings, register, staging
        self.reading = reading_fingerprint(settings)
        self.ledger = {} if register.exports else read_ledger(ws)
        self.files_read: list[str] = []
        self.waiting: list[str] = []
        self.notes: list[str] = []
        self.dropped: dict[str, HeldExport] = {}
        """Exports whose stored lines must go, as they were withdrawn or read again."""
        self._due_bytes = 0
        self._replaced: dict[str, str] = {}
        self._ends_are_whole = any(e.lines and not e.ends_mid_line for e in register.exports.values()) and not any(
            e.ends_mid_line for e in register.exports.values()
        )

    def take(self, listed: dict[str, Stamp]) -> None:
        names = {_shown(name) for name in listed}
        self.register.files = {name: file for name, file in self.register.files.items() if name in names}
        removed = {self.register.exports[export].file: export for export in self.register.removed()}
        due = sorted((name for name in listed if self._is_due(name, listed[name])), key=lambda n: listed[n].modified)
        self._due_bytes = sum(listed[name].size for name in due)
        quiet = self.ws.settings.intake.quiet_seconds
        wait_for_quiet((listed[name] for name in due if not name.lower().endswith(UNFINISHED)), quiet)
        for name in due:
            try:
                self._take_file(name, listed[name])
            except _StillWritten:
                self.waiting.append(_shown(name))
        self._withdraw(removed)
        if lost := [
            f for export, (_, f) in self.ledger.items() if export not in self.register.exports and f not in names
        ]:
            self.notes.append(
                f"{listing(sorted(lost), 3)}: Taken in before the warehouse was rebuilt, and no longer in the inbox. "
                "Their lines are missing until they are put back."
            )

    def _is_due(self, name: str, stamp: Stamp) -> bool:
        file = self.register.files.get(_shown(name))
        if file is None or file.stamp != stamp:
            return True
        if file.refusal:
            return file.refused_with != self.reading
        return file.export is None or self.register.exports[file.export].reading != self.reading

    def _take_file(self, name: str, stamp: Stamp) -> None:
        path, name = self.ws.inbox / name, _shown(name)
        if not is_at_rest(path, stamp, self.ws.settings.intake.quiet_seconds):
            raise _StillWritten
        earlier = self.register.files[name].export if name in self.register.files else None
        try:
            export = _digest(path, stamp)
        except OSError as error:
            refusal = str(InputError(f"cannot be read ({error.strerror})", file=name, remedy="Check its permissions"))
            self.register.files[name] = InboxFile(stamp=stamp, export=earlier, refusal=refusal)
            return
        if export not in self.register.exports or self.register.exports[export].reading != self.reading:
            try:
                self._read(path, name, stamp, export, replaces=earlier is not None)
            except InputError as error:
                kept = " Its lines as read before still count." if earlier else ""
                refusal = f"{error}{kept}"
                self.register.files[name] = InboxFile(
                    stamp=stamp, export=earlier, refusal=refusal, refused_with=self.reading
                )
                return
        self.register.files[name] = InboxFile(stamp=stamp, export=export)
        if earlier and earlier != export:
            self._replaced[earlier] = export

    def _read(self, path: Path, name: str, stamp: Stamp, digest: str, *, replaces: bool) -> None:
        known = self.register.exports.get(digest)
        delivered, first_name = (
            (known.delivered, known.file) if known else self.ledger.get(digest, (stamp.modified, name))
        )
        held = HeldExport(file=first_name, delivered=delivered, reading=self.reading)
        export = Export(path, self.settings, digest, name, self._due_bytes)
        young = stamp.age < YOUNG_SECONDS
        try:
            try:
                self.staging.add(digest, export, held)
            except InputError as error:
                if not is_at_rest(path, stamp, 0) or (young and self._ends_are_whole and _is_cut_short(path, error)):
                    raise _StillWritten from None
                raise
            # A writer first empties the file that it replaces.
            unfinished = (export.ends_mid_line and self._ends_are_whole) or (replaces and stamp.size == 0)
            if not is_at_rest(path, stamp, 0) or (young and unfinished and not known):
                raise _StillWritten
        except (InputError, _StillWritten):
            self.staging.discard(digest)
            raise
        held.notes, held.ends_mid_line = export.notes, export.ends_mid_line
        held.doubts = list(map(str, export.doubts))
        for reader in export.readers[:1]:
            roles = reader.arrangement.roles
            held.receipt_columns = [r for r in ("store", "date", "till") if r in roles] + [reader.receipts.number_role]
        if known:
            self.dropped[digest] = known
        self.register.exports[digest] = held
        self.files_read.append(name)

    def _withdraw(self, removed: dict[str, str]) -> None:
        """A corrected file replaces its earlier self, also if that was taken out of the inbox first."""
        exports = self.register.exports
        for name, earlier in removed.items():
            later = self.register.files[name].export if name in self.register.files else None
            if later and later != earlier and exports[later].shares_days_with(exports[earlier]):
                self._replaced[earlier] = later
        for export in self.register.removed():
            if export in self._replaced or self.ws.settings.intake.removed_files == "drop":
                held = self.dropped[export] = exports.pop(export)
                later = self._replaced.get(export)
                days = exports[later].days if later in exports else None
                if later and held.days and not (days and days[0] <= held.days[0] and held.days[1] <= days[1]):
                    self.notes.append(
                        f"{held.file!r}: It replaced an earlier file of that name, whose lines from {held.days[0]} to "
                        f"{held.days[1]} no longer count. Give each new export a name of its own."
                    )


def _digest(path: Path, stamp: Stamp) -> str:
    """Hashing a large file takes one core, so what will parse, store and count its lines is loaded meanwhile."""
    if stamp.size < BULK_BYTES:
        return file_digest(path)
    with ThreadPoolExecutor(1) as pool:
        hashing = pool.submit(file_digest, path)
        with collection_paused():
            for library in _IMPORTED_ON_FIRST_USE:
                import_module(library)
            if path.suffix.lower() not in (".parquet", ".xlsx"):
                from aislewise.intake.plain.parser import load_kernels

                load_kernels()
        return hashing.result()


def _is_cut_short(path: Path, error: InputError) -> bool:
    """Whether the fault is on a last line that has no end."""
    with suppress(OSError), path.open("rb") as file:
        ends = sum(chunk.count(b"\n") for chunk in iter(lambda: file.read(1 << 20), b""))
        return ends > 0 and error.place.split(",")[0] == f"line {ends + 1}"
    return False


def _shown(name: str) -> str:
    """A file name that is not UTF-8, made fit for JSON."""
    return name.encode(errors="backslashreplace").decode()
