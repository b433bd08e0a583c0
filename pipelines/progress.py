"""Telling the user of the command line what is being compiled."""

import logging
import os
from contextlib import suppress
from functools import cache


class _Teller(logging.Handler):
    """A line for each model, however many kernels it has."""

    def __init__(self) -> None:
        super().__init__()
        self._told: set[str] = set()
        # Dagster diverts standard error to the logs of the step that is running.
        self._errors = os.dup(2)

    def emit(self, record: logging.LogRecord) -> None:
        match record.getMessage().split("."):
            case ["aislewise", "models", model, _, *_]:
                subject = f"the {model} model"
            case ["aislewise", "shoppers", *_]:
                subject = "the shoppers' walks"
            case ["aislewise", "intake", "plain", *_]:
                subject = "the reader of large exports"
            case _:  # these take under a second
                return
        if subject not in self._told:
            self._told.add(subject)
            with suppress(OSError):
                os.write(self._errors, f"Compiling {subject} (first run only)\n".encode())


@cache
def show_compiling() -> None:
    """From now on, on this process's standard error."""
    log = logging.getLogger("aislewise.search.compile_once")
    log.setLevel(logging.INFO)
    log.propagate = False
    with suppress(OSError):  # standard error is closed
        log.addHandler(_Teller())
