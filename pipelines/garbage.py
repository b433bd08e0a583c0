"""Less of Python's search for garbage, in the processes that are our own. A library must leave its caller's alone."""

import gc
import sys
from importlib import import_module
from types import ModuleType

from aislewise.machine import collection_paused

NEW_OBJECTS = 50_000
"""Between two searches. At Python's own 700, a run goes through the libraries that it has loaded again and again."""


def import_for_good(module: str) -> ModuleType:
    """Imports Dagster or the like, whose objects all stay, without the garbage collector going through them.

    It takes half as long, and the process ends sooner. What exists by now is never freed if it is part of a cycle.
    From here on, the process searches only after `NEW_OBJECTS`.
    """
    gc.set_threshold(NEW_OBJECTS)
    if module not in sys.modules:
        with collection_paused():
            import_module(module)
            gc.freeze()
    return sys.modules[module]


def free_last_run() -> None:
    """Frees the arrays that a finished run's cycles hold. Only young objects are searched, which is quick."""
    gc.collect(1)
