"""What the machine offers this process."""

import gc
import os
import stat
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def private_folder(name: str) -> Path | None:
    """A lasting folder among the temporary files that only this user can write to, or None if there can be none."""
    user = os.getuid() if hasattr(os, "getuid") else None  # Windows gives each user a temporary folder
    try:
        folder = Path(tempfile.gettempdir()) / f"aislewise-{name}-{user}"
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
    except OSError:
        return None
    is_own = user is None or (found.st_uid == user and stat.S_IMODE(found.st_mode) == 0o700)
    return folder if is_own and stat.S_ISDIR(found.st_mode) else None


@contextmanager
def collection_paused() -> Iterator[None]:
    """For work that makes millions of objects that stay, which Python would search for garbage again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
