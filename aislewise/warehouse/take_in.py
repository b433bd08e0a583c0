"""Intake: from the inbox into the warehouse, in one commit."""

from collections import Counter
from contextlib import closing, suppress
from dataclasses import replace

import polars as pl

from aislewise.files import digest, locked
from aislewise.intake.catalogue import Exclusions
from aislewise.settings import Settings
from aislewise.warehouse import repair
from aislewise.warehouse.catalogue import exclusions_of, products_stamp
from aislewise.warehouse.delivery import Delivery
from aislewise.warehouse.doubts import doubts_of
from aislewise.warehouse.inbox import Stamp, list_inbox
from aislewise.warehouse.manifest import Manifest, Quarantined, check_format, read_manifest, write_manifest
from aislewise.warehouse.months import entries, rewrite_months
from aislewise.warehouse.part_writer import PartWriter
from aislewise.warehouse.parts import read_index
from aislewise.warehouse.products import count_products, touching
from aislewise.warehouse.reading import reading_fingerprint, reading_settings
from aislewise.warehouse.register import write_ledger
from aislewise.warehouse.report import IntakeReport, report_of
from aislewise.warehouse.staging import Staging
from aislewise.warehouse.storage import CHECKED, INDEX, DamagedWarehouse, get_frame, put, sweep
from aislewise.workspace import Workspace


def take_in(ws: Workspace) -> IntakeReport:
    """Takes in new, changed and removed files, and mends damage. Until the commit, readers see the earlier state."""
    check_format(ws)
    with locked(ws.lock("intake")):
        try:
            return _take_in(ws)
        except DamagedWarehouse:
            # Damage that left no trace in the file's times shows only on reading it.
            (ws.warehouse / CHECKED).unlink(missing_ok=True)
            return _take_in(ws)


def _take_in(ws: Workspace) -> IntakeReport:
    checked, listed = repair.check(ws), list_inbox(ws.inbox)
    intake, manifest = ws.settings.intake, checked.manifest
    settings = reading_settings(ws)
    inbox = digest(listed, reading_fingerprint(settings), intake.removed_files)
    catalogue = digest(products_stamp(ws), list(intake.exclude.items()))
    files_read: list[str] = []
    if ws.settings.formats.is_exact:
        inbox += " by choice"  # this changes no line, but ends the advice about the newer reading
    if checked.damaged or repair.was_interrupted(ws) or (manifest.inbox, manifest.catalogue) != (inbox, catalogue):
        ws.warehouse.mkdir(exist_ok=True)
        try:
            manifest, files_read = _commit(ws, settings, checked, listed, inbox, catalogue)
        finally:
            _tidy(ws)
    (ws.warehouse / CHECKED).touch()
    return replace(report_of(manifest), files_read=files_read, repaired=checked.damaged)


def _commit(
    ws: Workspace, settings: Settings, checked: repair.Checked, listed: dict[str, Stamp], inbox: str, catalogue: str
) -> tuple[Manifest, list[str]]:
    register, exclusions, earlier = checked.register(ws), exclusions_of(ws), checked.manifest
    notes = [] if earlier.exports else repair.salvage(ws, set(listed))
    with closing(Staging(ws.warehouse)) as staging:
        delivery = Delivery(ws, settings, register, staging)
        delivery.take(listed)
        writer = PartWriter(ws.warehouse, register, exclusions)
        dropped = {int(export, 16) for export in delivery.dropped}
        due = _due(ws, checked, delivery, exclusions, catalogue)
        months = {name: month.model_copy() for name, month in earlier.months.items() if name not in due}
        months |= rewrite_months(due, checked.indexes, dropped, staging, writer)
    refused = {name: file for name, file in sorted(register.files.items()) if file.refusal}
    settled = not delivery.waiting and all(file.refused_with for file in refused.values())
    stores_held = (store for month in months.values() for store in read_index(ws.warehouse, month.index)["store"])
    manifest = Manifest(
        reading=settings.formats.reading or 2,
        exports=put(ws.warehouse, f"{INDEX}/exports", ".json", register.model_dump_json().encode()),
        months=dict(sorted(months.items())),
        inbox=inbox if settled else "",
        catalogue=catalogue,
        lines_read=sum(export.lines for export in register.exports.values()),
        unplaced=sum((Counter(export.unplaced) for export in register.exports.values()), Counter[str]()),
        quarantined=[Quarantined(name, file.refusal) for name, file in refused.items() if name not in delivery.waiting],
        waiting=sorted(delivery.waiting),
        notes=[*notes, *delivery.notes, *repair.losses(register), *register.notes()],
        doubts=doubts_of(ws, settings, register, stores_held),
    )
    count_products(ws, manifest, Manifest() if checked.damaged else earlier, exclusions)
    write_manifest(ws, manifest)
    write_ledger(ws, register, manifest.reading)
    return manifest, sorted(delivery.files_read)


def _due(
    ws: Workspace, checked: repair.Checked, delivery: Delivery, exclusions: Exclusions, catalogue: str
) -> dict[str, set[str]]:
    """The stores to rewrite in each month."""
    due: dict[str, set[str]] = {month: set() for month in checked.damaged_months}
    for name, store in delivery.staging.keys():  # noqa: SIM118
        due.setdefault(name, set()).add(store)
    dropped = pl.Series([int(export, 16) for export in delivery.dropped], dtype=pl.UInt64).implode()
    for name in {month for export in delivery.dropped.values() for month in export.months} & set(checked.indexes):
        holding = entries(checked.indexes[name], "exports").filter(pl.col("export").is_in(dropped))
        due.setdefault(name, set()).update(holding["store"])
    for name, month in checked.manifest.months.items() if catalogue != checked.manifest.catalogue else ():
        if name in checked.damaged_months or month.exclusions != touching(
            exclusions, get_frame(ws.warehouse, month.products)
        ):
            due.setdefault(name, set()).update(checked.indexes[name]["store"])
    return dict(sorted(due.items()))


def _tidy(ws: Workspace) -> None:
    """Removes what the manifest does not name, so that a failed run gives its disk space back."""
    with suppress(DamagedWarehouse):
        manifest = read_manifest(ws)
        wanted = {stored.name for stored in manifest.files()}
        for month in manifest.months.values():
            wanted.update(read_index(ws.warehouse, month.index)["name"].to_list())
        sweep(ws.warehouse, wanted)
