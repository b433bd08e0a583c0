"""Removing old proposals, under ``retention.proposal_days``."""

import shutil
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

from aislewise.errors import InputError
from aislewise.names import store_key
from aislewise.runs.records import History, Proposal
from aislewise.store.history import LayoutHistory
from aislewise.workspace import Workspace


def remove_old_proposals(history: History, published: Proposal) -> None:
    """For the holder of the store's lock, who has just ``published`` one. If a file is in doubt, all of them stay."""
    if (cutoff := _cutoff(history.workspace)) is None:
        return
    with suppress(InputError):
        needed = _needed(history, filter(None, [published, history.latest()]))
        for name in sorted(set(history.ids()) - needed):
            if (proposal := history.find(name)) and proposal.made < cutoff:
                _remove(history, name)


def remove_old_searches(workspace: Workspace, searches: Iterable[Path], standing: Path | None) -> None:
    """Of a group's kept ``searches``, which are in order, the last and the ``standing`` one stay."""
    if cutoff := _cutoff(workspace):
        for path in list(searches)[:-1]:
            if path != standing and path.stat().st_mtime < cutoff.timestamp():
                path.unlink()


def _cutoff(workspace: Workspace) -> datetime | None:
    days = workspace.settings.retention.proposal_days
    return datetime.now(UTC) - timedelta(days) if days else None


def _needed(history: History, current: Iterable[Proposal]) -> set[str | None]:
    """The current ones, those that stood before them or found their layouts, and all that were ever adopted."""
    layouts = LayoutHistory(history.workspace, history.store)
    needed = {adoption.proposal for adoption in layouts.adoptions()}
    # An adoption from before there were histories shows only in the name of its file.
    files = [path.name for path in layouts.folder.glob("*.json")]
    needed |= {name for name in history.ids() if any(file.startswith(f"{name}-") for file in files)}
    for proposal in current:
        needed |= {proposal.id, proposal.standing, *(record.origin for record in proposal.models.values())}
    return needed


def _remove(history: History, name: str) -> None:
    """With the page of a backfill that showed it. It ceases to exist first, so a crash leaves none half there."""
    (history.folder / name / "proposal.json").unlink()
    shutil.rmtree(history.folder / name, ignore_errors=True)
    for downloads in (history.workspace.reports / store_key(history.store)).glob(f"as-of-*/{name}"):
        shutil.rmtree(downloads.parent, ignore_errors=True)
