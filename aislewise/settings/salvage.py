"""What can still be read of an aislewise.toml with a mistake in it, so that the night starts, fails and tells of it."""

import re
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from aislewise.documents import read_text, validate
from aislewise.errors import InputError
from aislewise.settings import Settings, read_settings


def salvaged_settings(path: Path) -> Settings:
    """The settings, or failing that the defaults with each sound line of the time zone, schedule and alerts."""
    with suppress(InputError):
        return read_settings(path)
    lines: list[str] = []
    with suppress(InputError):
        lines = read_text(path).splitlines()
    kept: dict[str, Any] = {"schedule": {}, "alerts": {}}
    table = ""
    for line in lines:
        if heading := re.match(r"\s*\[+\s*([\w.]+)", line):
            table = heading[1]
        elif table in ("schedule", "alerts") or (not table and line.lstrip().startswith("time_zone")):
            with suppress(InputError, tomllib.TOMLDecodeError):
                more = kept | ({table: kept[table] | tomllib.loads(line)} if table else tomllib.loads(line))
                validate(Settings, more)
                kept = more
    return validate(Settings, kept)
