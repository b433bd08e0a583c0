"""What the machine offers this process."""

import gc
import os
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from types import ModuleType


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


def import_for_good(module: str) -> ModuleType:
    """Imports Dagster or the like, whose objects all stay, without the garbage collector going through them.

    It takes half as long, and the process ends sooner. Only for a process of our own: what exists by now is never freed
    if it is part of a cycle.
    """
    if module not in sys.modules:
        with collection_paused():
            import_module(module)
            gc.freeze()
    return sys.modules[module]
