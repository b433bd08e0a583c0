"""The doubts about a workspace's exports that no setting has settled."""

from collections.abc import Iterable
from contextlib import suppress

from aislewise.errors import listing
from aislewise.intake.better_reading import better_reading
from aislewise.intake.doubts import store_spelling_doubts
from aislewise.settings import Settings
from aislewise.warehouse.manifest import read_manifest
from aislewise.warehouse.register import Register
from aislewise.warehouse.storage import DamagedWarehouse, get
from aislewise.workspace import Workspace

MOST_DOUBTS = 20


def open_doubts(ws: Workspace) -> list[str]:
    """As sentences, and as of the last intake."""
    manifest = read_manifest(ws)
    if manifest.doubts is None and manifest.exports:
        with suppress(DamagedWarehouse):
            register = Register.model_validate_json(get(ws.warehouse, manifest.exports))
            return doubts_of(ws, ws.settings.with_keys("formats", reading=1), register, ())
    return manifest.doubts or []


def doubts_of(ws: Workspace, settings: Settings, register: Register, stores: Iterable[str]) -> list[str]:
    """``settings`` name the reading in use. An export that has left the inbox is past settling."""
    files: dict[str, list[str]] = {}
    removed = set(register.removed())
    for digest, export in register.exports.items():
        for doubt in export.doubts if digest not in removed else ():
            files.setdefault(doubt, []).append(export.file)
    doubts = [f"{listing(sorted(names), 3)}: {doubt}" for doubt, names in files.items()]
    doubts = [*map(str, store_spelling_doubts(stores, settings.formats)), *sorted(doubts)]
    if settings.formats.is_exact and not ws.settings.formats.reading:
        doubts = _advice(ws, settings, register) + doubts
    more = len(doubts) - MOST_DOUBTS
    return doubts[:MOST_DOUBTS] + [f"There are {more} more. `aislewise inspect` shows an export's own."] * (more > 0)


def _advice(ws: Workspace, settings: Settings, register: Register) -> list[str]:
    """From the latest file, the earliest and one in quarantine, as comparing all would double each night's work."""
    names = sorted(register.files, key=lambda name: (register.files[name].stamp.modified, name))
    refused = [name for name in names if register.files[name].refusal]
    for name in dict.fromkeys(names[-1:] + names[:1] + refused[-1:]):
        if advice := better_reading(ws.inbox / name, settings):
            return [f"{name!r}: {advice}"]
    return []
