"""Editing a TOML file so that every comment in it survives."""

import re
import tomllib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import tomlkit

from aislewise.documents import read_text, read_toml
from aislewise.editing.versions import Conflict
from aislewise.errors import InputError
from aislewise.files import write_text
from aislewise.models.problem_file import inline_toml

_STRING_OR_COMMENT = re.compile(
    r'''"""(?:\\.|[^\\])*?"""|\'\'\'.*?\'\'\'|"(?:\\.|[^"\\])*"|'[^']*'|(#[^\r\n]*)''', re.S
)


@contextmanager
def edited(path: Path) -> Iterator[Any]:
    """The file as a tomlkit document, written back when the block ends well. A missing file is empty.

    Comments on keys that were removed move to the end of the file.
    """
    before = read_text(path) if path.exists() else ""
    try:
        document = tomlkit.parse(before)
    except tomlkit.exceptions.ParseError as error:
        read_toml(path)
        raise InputError(f"is not valid TOML: {error}", file=path, remedy="Retype that line") from None
    yield document
    after = _as_text(document)
    if lost := list((Counter(_comments(before)) - Counter(_comments(after))).elements()):
        after = "\n".join([after.rstrip("\n"), "", "# Comments on lines that have been rewritten:", *lost, ""])
    if (read_text(path) if path.exists() else "") != before:
        raise Conflict("was changed while it was being saved", file=path, remedy="Nothing was saved. Load it again")
    if after != before:
        write_text(path, after)


def set_key(table: Any, key: str, value: Any) -> None:
    """Leaves a key that has this value as it was typed."""
    if key not in table or table[key] != value:
        table[key] = tomlkit.value(inline_toml(value))


def set_rows(table: Any, key: str, rows: list[dict[str, Any]]) -> None:
    """A list of tables, one a line. While it keeps its length, only the rows that differ are touched."""
    old = table.get(key)
    if isinstance(old, tomlkit.items.Array) and len(old) == len(rows):
        for i, row in enumerate(rows):
            if old[i] != row:
                old[i] = tomlkit.value(inline_toml(row))
        return
    if isinstance(old, tomlkit.items.AoT):
        del table[key]
    lines = "".join(f"  {inline_toml(row)},\n" for row in rows)
    table[key] = tomlkit.value(f"[\n{lines}]" if rows else "[]")


def _as_text(document: Any) -> str:
    """tomlkit can put a new table among dotted keys, where it swallows the next. The file is then laid out afresh."""
    with suppress(tomllib.TOMLDecodeError):
        if tomllib.loads(text := tomlkit.dumps(document)) == document.unwrap():
            return text
    return tomlkit.dumps(document.unwrap())


def _comments(text: str) -> list[str]:
    return [comment.rstrip() for comment in _STRING_OR_COMMENT.findall(text) if comment]
