"""Line accounting, recounted from the Parquet files themselves."""

from dataclasses import dataclass

from aislewise.warehouse.manifest import Manifest, read_manifest, snapshot
from aislewise.warehouse.parts import PART_SCHEMA, files_of, read_index
from aislewise.warehouse.report import report_of
from aislewise.warehouse.storage import DamagedWarehouse
from aislewise.workspace import Workspace


@dataclass(frozen=True)
class Audit:
    lines_read: int
    """As counted when the exports were read."""
    lines_kept: int
    lines_set_aside: int
    problems: list[str]

    @property
    def ok(self) -> bool:
        return not self.problems


def audit(ws: Workspace) -> Audit:
    """Reads the footer of every part."""
    return snapshot(ws, lambda manifest: _recount(ws, manifest))


def _recount(ws: Workspace, manifest: Manifest) -> Audit:
    import pyarrow as pa
    from pyarrow import parquet

    reason, stored, kept, problems = PART_SCHEMA.names().index("reason"), 0, 0, []
    for month in manifest.months.values():
        for part in files_of(read_index(ws.warehouse, month.index)):
            try:
                with pa.OSFile(str(ws.warehouse / part.name)) as file:
                    footer = parquet.read_metadata(file)
                groups = [footer.row_group(i) for i in range(footer.num_row_groups)]
                kept += sum(group.column(reason).statistics.null_count for group in groups)
                stored += footer.num_rows
            except (OSError, pa.ArrowException, IndexError, AttributeError):
                if read_manifest(ws) != manifest:
                    raise DamagedWarehouse(file=ws.warehouse / part.name) from None
                problems.append(f"{part.name} is damaged or missing.")
    kept -= sum(month.unknown for month in manifest.months.values())
    set_aside = stored - kept + sum(manifest.unplaced.values())
    report = report_of(manifest)
    if kept + set_aside != report.lines_read:
        problems.append(f"{report.lines_read:,} lines were read, but {kept:,} are kept and {set_aside:,} set aside.")
    if kept != report.lines_kept:
        problems.append(f"The manifest counts {report.lines_kept:,} kept lines, and the files hold {kept:,}.")
    return Audit(report.lines_read, kept, set_aside, problems)
