"""Runs an installed command until standard input closes, so that a server never outlives `aislewise ui`."""

import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from importlib.metadata import entry_points

from pipelines.garbage import import_for_good

SECONDS_TO_STOP = 10


def kill_with_children(process: int) -> None:
    """``process`` leads a process group. Windows has none, and knows a process's children instead."""
    with suppress(ProcessLookupError, PermissionError):
        if hasattr(os, "killpg"):
            os.killpg(process, signal.SIGKILL)
        else:
            subprocess.run(["taskkill", "/T", "/F", "/PID", str(process)], capture_output=True, check=False)


def _stop_when_input_closes() -> None:
    while os.read(0, 1):
        pass
    if hasattr(os, "killpg"):
        os.killpg(0, signal.SIGINT)
    else:
        signal.raise_signal(signal.SIGINT)
    time.sleep(SECONDS_TO_STOP)
    kill_with_children(os.getpid())


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=_stop_when_input_closes, daemon=True).start()
    sys.argv = sys.argv[1:]
    command = entry_points(group="console_scripts")[sys.argv[0]]
    import_for_good(command.module)
    command.load()()
