"""What intake did, and how the warehouse stands."""

from collections import Counter
from dataclasses import dataclass, field

from aislewise.intake.reasons import UNKNOWN_PRODUCT
from aislewise.warehouse.manifest import Conflict, Manifest, Quarantined, read_manifest
from aislewise.workspace import Workspace

__all__ = ["Conflict", "IntakeReport", "Quarantined", "intake_state", "report_of"]


@dataclass(frozen=True)
class IntakeReport:
    """``files_read`` and ``repaired`` are of this run. The rest is of all that is held."""

    lines_read: int
    lines_kept: int
    set_aside: dict[str, int]
    waiting: list[str]
    """Files that are still being written."""
    quarantined: list[Quarantined]
    conflicts: list[Conflict]
    notes: list[str]
    files_read: list[str] = field(default_factory=list)
    repaired: list[str] = field(default_factory=list)
    """The warehouse files that were found damaged or missing."""


def report_of(manifest: Manifest) -> IntakeReport:
    months = [manifest.months[month] for month in sorted(manifest.months)]
    unknown = sum(month.unknown for month in months)
    set_aside = sum((Counter(month.set_aside) for month in months), Counter(manifest.unplaced))
    set_aside += Counter({UNKNOWN_PRODUCT: unknown})
    return IntakeReport(
        manifest.lines_read,
        sum(month.kept for month in months) - unknown,
        dict(sorted(set_aside.items(), key=lambda item: (-item[1], item[0]))),
        manifest.waiting,
        manifest.quarantined,
        merged([conflict for month in months for conflict in month.conflicts]),
        manifest.notes,
    )


def merged(conflicts: list[Conflict]) -> list[Conflict]:
    """One for each pair of exports."""
    pairs: dict[tuple[str, str], Conflict] = {}
    for conflict in conflicts:
        first = pairs.get((conflict.winner, conflict.loser), conflict._replace(receipts=0))
        pairs[conflict.winner, conflict.loser] = first._replace(receipts=first.receipts + conflict.receipts)
    return list(pairs.values())


def intake_state(ws: Workspace) -> IntakeReport:
    """As of the last intake. It reads the manifest alone and changes nothing."""
    return report_of(read_manifest(ws))
