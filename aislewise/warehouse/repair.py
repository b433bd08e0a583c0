"""Finding damaged warehouse files, and marking the exports that must be read again to mend them."""

import time
from dataclasses import dataclass, field

import polars as pl

from aislewise.errors import listing
from aislewise.intake.reasons import LOST
from aislewise.warehouse.manifest import Manifest, manifest_file, read_manifest
from aislewise.warehouse.months import entries
from aislewise.warehouse.parts import INDEX_SCHEMA, files_of, read_index
from aislewise.warehouse.register import Register, read_ledger
from aislewise.warehouse.storage import CHECKED, LINES, DamagedWarehouse, damaged, get
from aislewise.workspace import Workspace


@dataclass
class Checked:
    """What is whole in the warehouse."""

    manifest: Manifest
    indexes: dict[str, pl.DataFrame] = field(default_factory=dict)
    """Without the damaged parts."""
    damaged: list[str] = field(default_factory=list)
    damaged_months: set[str] = field(default_factory=set)

    def register(self, ws: Workspace) -> Register:
        """Lines that are no longer stored count as lost, until their export is read again."""
        if not self.manifest.exports:
            return Register()
        register = Register.model_validate_json(get(ws.warehouse, self.manifest.exports))
        for month in self.damaged_months:
            stored = dict(entries(self.indexes[month], "exports").group_by("export").agg(pl.sum("lines")).rows())
            for digest, export in register.exports.items():
                if lost := export.months.get(month, 0) - stored.get(int(digest, 16), 0):
                    export.months[month] -= lost
                    export.unplaced[LOST] = export.unplaced.get(LOST, 0) + lost
                    export.reading = ""
        return register


def check(ws: Workspace) -> Checked:
    folder = ws.warehouse
    try:
        manifest = read_manifest(ws)
    except DamagedWarehouse:
        return Checked(Manifest(), damaged=[manifest_file(ws).name])
    if not manifest.exports:
        return Checked(manifest, damaged=[manifest_file(ws).name] if (folder / CHECKED).exists() else [])
    broken = damaged(folder, manifest.files())
    if manifest.exports.name in broken:
        return Checked(Manifest(), damaged=sorted(broken))
    checked = Checked(manifest)
    for name, month in manifest.months.items():
        index = INDEX_SCHEMA.to_frame() if month.index.name in broken else read_index(folder, month.index)
        parts = damaged(folder, files_of(index))
        if parts or {month.index.name, month.products.name} & broken:
            checked.damaged_months.add(name)
        checked.indexes[name] = index.filter(~pl.col("name").is_in(list(parts))) if parts else index
        broken |= parts
    checked.damaged = sorted(broken)
    return checked


def was_interrupted(ws: Workspace) -> bool:
    """Whether the last intake died between its commit and its clearing up."""
    try:
        return (ws.warehouse / CHECKED).stat().st_mtime_ns < manifest_file(ws).stat().st_mtime_ns
    except FileNotFoundError:
        return True


def salvage(ws: Workspace, names: set[str]) -> list[str]:
    """Before a rebuild from nothing: parts may hold the only copy of exports that have left the inbox."""
    if not (ws.warehouse / LINES).is_dir() or all(file in names for _, file in read_ledger(ws).values()):
        return []
    kept = (ws.warehouse / LINES).rename(ws.warehouse / f"salvage-{time.time_ns()}")
    return [f"The warehouse was rebuilt. Its earlier lines are kept in {kept.name}, which is no longer read."]


def losses(register: Register) -> list[str]:
    lost = {export.file: export.unplaced[LOST] for export in register.exports.values() if LOST in export.unplaced}
    remedy = "Put them back in the inbox to restore the lines"
    cause = f"{sum(lost.values()):,} lines were lost with a damaged warehouse file"
    return [f"{listing(sorted(lost), 3)}: {cause}. {remedy}."] if lost else []
