"""Opening a file by what it holds, whatever it is called."""

import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple, cast

from aislewise.errors import InputError
from aislewise.tables import limits
from aislewise.tables.arff import ARFF_START, ArffSheet
from aislewise.tables.encoding import Decoder, wide_encoding
from aislewise.tables.merged import column_number
from aislewise.tables.sheet import Sheet
from aislewise.tables.text import TextSheet
from aislewise.tables.typed import JsonSheet, ParquetSheet, Worksheet

FIRST_CHUNK, CHUNK = 1 << 18, 16 << 20
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_NOT_TABLES = (".pdf", ".png", ".jpg", ".md", ".doc", ".docx", ".html", ".xml", ".md5", ".sha256")
_BROKEN_ARCHIVE = (EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile, zipfile.BadZipFile, RuntimeError)


@dataclass(frozen=True)
class _Source:
    opened: Callable[[], IO[bytes]]
    most_bytes: int
    name: str = ""
    depth: int = 0

    def chunks(self) -> Iterator[bytes]:
        size = 0
        with _reading(), self.opened() as stream:
            while chunk := stream.read(self._next_size(stream) if size else FIRST_CHUNK):
                size += len(chunk)
                if self.depth and size > self.most_bytes:
                    raise _too_big(self.most_bytes)
                yield chunk

    def _next_size(self, stream: IO[bytes]) -> int:
        """Up to a line's end where a look ahead is cheap, so that text need not be copied to make whole lines."""
        if self.depth or not stream.seekable():
            return CHUNK
        here = stream.tell()
        stream.seek(here + CHUNK)
        rest = stream.readline(FIRST_CHUNK)
        stream.seek(here)
        return CHUNK + len(rest)

    def whole(self) -> bytes:
        return b"".join(replace(self, most_bytes=min(self.most_bytes, limits.IN_MEMORY_BYTES), depth=1).chunks())

    def seekable(self) -> Callable[[], IO[bytes]]:
        return partial(io.BytesIO, self.whole()) if self.depth else self.opened


class _Options(NamedTuple):
    encoding: str | None
    separator: str | None
    reading: int

    def decoder(self) -> Decoder:
        return Decoder(self.encoding, reading=self.reading)


def open_sheets(
    path: Path, *, encoding: str | None = None, separator: str | None = None, reading: int = 2
) -> list[Sheet]:
    """Every sheet in a file. ``encoding`` is the code page of text that is not Unicode.

    ``reading`` 1 knows nothing of ARFF, merged cells or hidden sheets.
    """
    with _reading():
        most = max(limits.UNPACKED_FLOOR, limits.PACKING_RATIO * path.stat().st_size)
        return list(_sheets(_Source(lambda: path.open("rb"), most), _Options(encoding, separator, reading)))


def _sheets(source: _Source, options: _Options) -> Iterator[Sheet]:
    if source.depth > 3:
        raise InputError("holds archives within archives", remedy="Unpack it")
    start = next(source.chunks(), b"")
    if start.startswith(b"\x1f\x8b"):
        unpacked = replace(source, opened=lambda: _gunzip(source.opened()), depth=source.depth + 1)
        yield from _sheets(unpacked, options)
    elif start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        yield from _zipped(source, options)
    elif start.startswith(_OLD_EXCEL):
        yield from Worksheet.all_in(source.whole(), source.name, options.reading)
    elif start.startswith(b"PAR1"):
        yield ParquetSheet(source.seekable(), source.name)
    elif re.match(r'[\s\ufeff]*(\[\s*)?\{\s*"', start[:400].decode(wide_encoding(start) or "utf-8", "ignore")) or (
        options.reading > 1 and re.match(rb'\s*\[\s*\[\s*["\d]', start)
    ):
        yield JsonSheet(source.chunks, source.name, options.decoder())
    elif options.reading > 1 and ARFF_START.match(start[:50_000].decode(wide_encoding(start) or "utf-8", "ignore")):
        yield ArffSheet(source.chunks, source.name, options.decoder())
    elif re.match(rb"\s*(%PDF|<\?xml|<!doctype|<html)", start, re.IGNORECASE):
        raise InputError("is a document, not a table", remedy="Save it as CSV, xlsx, Parquet or JSON Lines")
    else:
        yield TextSheet(source.chunks, source.name, options.decoder(), options.separator)


def _zipped(source: _Source, options: _Options) -> Iterator[Sheet]:
    opened = source.seekable()
    with opened() as stream, zipfile.ZipFile(stream) as archive:
        members = sorted(archive.infolist(), key=lambda member: member.filename)
    if len(members) > limits.ARCHIVE_MEMBERS:
        raise InputError(f"holds more than {limits.ARCHIVE_MEMBERS:,} files", remedy="Unpack it")
    is_workbook = any(m.filename.startswith("xl/workbook") or m.filename == "content.xml" for m in members)
    most = min(source.most_bytes, limits.IN_MEMORY_BYTES) if is_workbook else source.most_bytes
    if sum(member.file_size for member in members) > most:
        raise _too_big(most)
    if is_workbook:
        for member in members:
            if member.filename.startswith("xl/worksheets/sheet"):
                with _unzip(opened, member) as stream:
                    _refuse_vast(stream.read(4096))
        yield from Worksheet.all_in(source.whole(), source.name, options.reading)
        return
    for member in members:
        name = PurePosixPath(member.filename)
        hidden = name.name.startswith(".") or "__MACOSX" in name.parts
        if not (member.is_dir() or hidden or name.suffix.lower() in _NOT_TABLES):
            inner = _Source(partial(_unzip, opened, member), most, member.filename, source.depth + 1)
            yield from _sheets(inner, options)


def _refuse_vast(start: bytes) -> None:
    """A worksheet is held as a full rectangle, so one stray cell in its far corner would take all memory."""
    corner = re.search(rb'<dimension ref="\w+:([A-Z]{1,3})(\d{1,9})"', start)
    if corner and column_number(corner[1]) * int(corner[2]) > limits.WORKSHEET_CELLS:
        cell = (corner[1] + corner[2]).decode()
        cause = f"a sheet reaches {cell}, past the limit of {limits.WORKSHEET_CELLS:,} cells"
        raise InputError(cause, remedy="Delete the empty rows and columns, or save it as CSV")


def _gunzip(packed: IO[bytes]) -> IO[bytes]:
    stream = gzip.GzipFile(fileobj=packed)
    stream.myfileobj = cast(io.FileIO, packed)  # closed along with the stream
    return cast(IO[bytes], stream)


def _unzip(opened: Callable[[], IO[bytes]], member: zipfile.ZipInfo) -> IO[bytes]:
    packed = opened()
    if isinstance(packed, io.BufferedReader):
        packed.close()
        with zipfile.ZipFile(packed.name) as archive:
            return archive.open(member)
    return zipfile.ZipFile(packed).open(member)


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except _BROKEN_ARCHIVE:
        cause = "is not a whole archive or workbook: it is damaged, cut short or locked with a password"
        raise InputError(cause, remedy="Export it again") from None
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror or error})", remedy="Check the path") from None


def _too_big(most: int) -> InputError:
    return InputError(f"unpacks to more than the limit of {most >> 20:,} MB", remedy="Deliver it as plain CSV")
