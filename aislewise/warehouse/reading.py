"""Which reading a workspace's exports get. It never changes unless the settings say so."""

from contextlib import suppress

from aislewise.files import digest
from aislewise.settings import Settings
from aislewise.warehouse.manifest import read_manifest
from aislewise.warehouse.register import ledger_reading
from aislewise.warehouse.storage import DamagedWarehouse
from aislewise.workspace import Workspace


def reading_of(ws: Workspace) -> int:
    """The one that the settings name, or else the one that the workspace began with.

    Reading 1 left no word of itself, so it shows as a warehouse, a ledger or a ``format`` line with no reading.
    """
    if ws.settings.formats.reading:
        return ws.settings.formats.reading
    with suppress(DamagedWarehouse):
        if (manifest := read_manifest(ws)).exports:
            return manifest.reading
    return ledger_reading(ws) or (1 if "format" in ws.settings.model_fields_set else 2)


def reading_settings(ws: Workspace) -> Settings:
    """The workspace's settings, with ``formats.reading`` filled in."""
    return ws.settings.with_keys("formats", reading=reading_of(ws))


def reading_fingerprint(settings: Settings) -> str:
    """Of the settings that decide what a file's lines are. For reading 1 it is what it has always been."""
    keys = {"default_store", "stores", "statuses", "pick_order", "guessed"}
    if settings.formats.is_exact:
        keys.remove("guessed")
        settings = settings.with_keys(
            "formats", reading=None, header=False if settings.formats.header is False else None
        )
    parts = settings.model_dump(include={"columns", "formats", "store_time_zones"}, exclude_defaults=True)
    intake = settings.intake.model_dump(include=keys)
    return digest(parts, intake, "time_zone" in settings.model_fields_set and settings.time_zone)
