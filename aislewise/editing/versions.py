"""Telling whether files have changed since they were read, and keeping writes inside the workspace."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from aislewise.errors import InputError
from aislewise.files import digest, file_digest, is_locked, locked
from aislewise.runs.records import History
from aislewise.workspace import Workspace


class Conflict(InputError):
    """What an edit started from has changed meanwhile. Nothing was written."""


def version_of(paths: Iterable[Path | None]) -> str:
    """A fingerprint of the files' contents, in which a missing file counts too."""
    return digest([file_digest(path) if path and path.is_file() else None for path in paths])


def inside(workspace: Workspace, path: Path) -> Path:
    """The file that ``path`` leads to, which must lie in the workspace."""
    if not path.resolve().is_relative_to(workspace.root.resolve()):
        remedy = "Move it into the workspace, or make the change for this store only"
        raise InputError("this file lies outside the workspace", file=path, remedy=remedy)
    return path.resolve()


@contextmanager
def unchanged(workspace: Workspace, store: str, seen: str, version: Callable[[], str]) -> Iterator[None]:
    """Keeps other edits out, provided that the store is not being run and ``version`` still gives ``seen``."""
    with locked(workspace.lock("edits")):
        if is_locked(History(workspace, store).lock):
            raise InputError(f"Store {store} is being run just now", remedy="Try again when that has finished")
        if version() != seen:
            cause = f"The files of store {store} have changed since this page read them"
            raise Conflict(cause, remedy="Nothing was saved. Load them again to see the change")
        yield
