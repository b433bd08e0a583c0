"""The gaps in what the warehouse holds of a store."""

from datetime import date

from aislewise.intake.gaps import find_gaps
from aislewise.warehouse.holdings import Holdings, holdings
from aislewise.workspace import Workspace


def store_gaps(
    ws: Workspace, store: str, first: date | None, last: date | None, held: Holdings | None = None
) -> list[str]:
    """The missing and thin days of a window, as sentences. ``held`` saves reading the indexes again."""
    receipts = (held or holdings(ws)).receipts_by_day(store)
    if not receipts:
        return []
    return find_gaps(receipts, first or date.min, last or max(receipts), ws.settings.intake.closed_days).sentences()
