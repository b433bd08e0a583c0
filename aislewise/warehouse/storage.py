"""The warehouse's files. Each is written once, under a new name, and checked whenever it is read."""

import os
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple
from uuid import uuid4

import polars as pl

from aislewise.errors import InputError
from aislewise.files import remove_scratch

LINES, INDEX = "lines", "index"
CHECKED = "checked"
"""An empty file. Whatever has not changed since its time is known to be whole."""


class DamagedWarehouse(InputError):
    """A warehouse file is missing or is not what was written."""

    def __init__(self, cause: str = "this warehouse file is damaged or missing", *, file: Path | None = None) -> None:
        super().__init__(cause, file=file, remedy="Run again: it is then rebuilt from the inbox")


class Stored(NamedTuple):
    name: str
    """Within the warehouse."""
    size: int
    checksum: int


def put(folder: Path, stem: str, suffix: str, content: bytes | memoryview) -> Stored:
    name = f"{stem}-{uuid4().hex[:12]}{suffix}"
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    with (folder / name).open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    return Stored(name, len(content), zlib.crc32(content))


def put_frame(folder: Path, stem: str, frame: pl.DataFrame) -> Stored:
    return put_table(folder, stem, frame.to_arrow())


def put_table(folder: Path, stem: str, table: Any, **options: Any) -> Stored:
    """``options`` are those of pyarrow's Parquet writer."""
    from pyarrow import BufferOutputStream, parquet, system_memory_pool

    pool = system_memory_pool()  # Arrow's own takes fresh memory for each thread, which is slow to get
    buffer = BufferOutputStream(pool)  # a Python file would have each page wait for the GIL
    usual = {"compression": "lz4", "use_dictionary": False, "write_statistics": False, "write_batch_size": 1 << 14}
    parquet.write_table(table, buffer, memory_pool=pool, **usual | options)
    return put(folder, stem, ".parquet", memoryview(buffer.getvalue()))


def get(folder: Path, stored: Stored) -> bytes:
    with suppress(FileNotFoundError, IsADirectoryError, NotADirectoryError):
        content = (folder / stored.name).read_bytes()
        if zlib.crc32(content) == stored.checksum:
            return content
    raise DamagedWarehouse(file=folder / stored.name)


def get_frame(folder: Path, stored: Stored, columns: list[str] | None = None) -> pl.DataFrame:
    return pl.read_parquet(get(folder, stored), columns=columns)


def damaged(folder: Path, files: Iterable[Stored]) -> set[str]:
    """Only files that have changed since the last check are read."""
    checked = (folder / CHECKED).stat().st_mtime_ns if (folder / CHECKED).exists() else 0
    found = set()
    for stored in files:
        try:
            status = os.stat(f"{folder}/{stored.name}")  # noqa: PTH116  (a Path each is slow for 36,000 files)
            if status.st_size != stored.size or status.st_ctime_ns >= checked:
                get(folder, stored)
        except (FileNotFoundError, NotADirectoryError, DamagedWarehouse):
            found.add(stored.name)
    return found


def sweep(folder: Path, wanted: set[str]) -> None:
    """Removes superseded files, and whatever a killed run left."""
    for name in _names(folder):
        if name not in wanted:
            with suppress(OSError):
                (folder / name).unlink()
    remove_scratch(folder)


def _names(folder: Path) -> Iterator[str]:
    for top in (LINES, INDEX):
        for parent, _, names in os.walk(folder / top):
            within = Path(parent).relative_to(folder).as_posix()
            yield from (f"{within}/{name}" for name in names)
