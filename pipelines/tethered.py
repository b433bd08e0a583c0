"""Runs an installed command until standard input closes, so that a server never outlives `aislewise ui`."""

import os
import signal
import sys
import threading
import time
from importlib.metadata import entry_points

from pipelines.services import SECONDS_TO_STOP


def _stop_when_input_closes() -> None:
    while os.read(0, 1):
        pass
    os.killpg(0, signal.SIGINT)
    time.sleep(SECONDS_TO_STOP)
    os.killpg(0, signal.SIGKILL)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=_stop_when_input_closes, daemon=True).start()
    sys.argv = sys.argv[1:]
    entry_points(group="console_scripts")[sys.argv[0]].load()()
