"""New lines on their way into the warehouse, dealt by store and month. Beyond a few million they wait on disk."""

import io
import tempfile
import threading
from collections import Counter
from pathlib import Path
from typing import IO, NamedTuple

import polars as pl

from aislewise.intake.export import Export
from aislewise.warehouse.manifest import UNDATED
from aislewise.warehouse.register import HeldExport

BATCH_LINES = 1_000_000
MEMORY_LINES = 4_000_000
PartKey = tuple[str, str]
"""A month and a store."""


class _Spilled(NamedTuple):
    offset: int
    size: int


class Staging:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._pieces: dict[PartKey, list[tuple[str, pl.DataFrame | _Spilled]]] = {}
        self._in_memory = 0
        self._spill: IO[bytes] | None = None
        self._turn = threading.Lock()

    def add(self, digest: str, export: Export, held: HeldExport) -> None:
        """Reads ``export`` through, and writes its counts into ``held``."""
        unplaced: Counter[str] = Counter()
        batch: list[pl.DataFrame] = []
        for frame in export.lines():
            held.lines += frame.height
            if frame["store"].null_count():
                unplaced.update(dict(frame.filter(pl.col("store").is_null())["flaw"].value_counts().rows()))
                frame = frame.drop_nulls("store")
            batch.append(frame)
            if sum(map(len, batch)) >= BATCH_LINES:
                self._deal(digest, batch, held)
        self._deal(digest, batch, held)
        held.unplaced = dict(unplaced)

    def discard(self, digest: str) -> None:
        kept = {key: [piece for piece in pieces if piece[0] != digest] for key, pieces in self._pieces.items()}
        self._pieces = {key: pieces for key, pieces in kept.items() if pieces}

    def keys(self) -> set[PartKey]:
        return set(self._pieces)

    def take(self, key: PartKey) -> list[pl.DataFrame]:
        return [
            self._loaded(piece).with_columns(export=pl.lit(int(digest, 16), pl.UInt64))
            for digest, piece in self._pieces.pop(key, [])
        ]

    def close(self) -> None:
        if self._spill:
            self._spill.close()

    def _deal(self, digest: str, batch: list[pl.DataFrame], held: HeldExport) -> None:
        if not batch:
            return
        lines = pl.concat(batch, how="diagonal")
        batch.clear()
        days = [*(held.days or ()), *lines.select(pl.min("day").alias("a"), pl.max("day")).row(0)]
        if dated := [day for day in days if day]:
            held.days = min(dated), max(dated)
        lines = lines.with_columns(month=pl.col("day").dt.month_start())
        for (start, store), piece in lines.partition_by("month", "store", as_dict=True, include_key=False).items():
            month = str(start)[:7] if start else UNDATED
            held.months[month] = held.months.get(month, 0) + piece.height
            self._pieces.setdefault((month, store), []).append((digest, self._kept(piece)))

    def _kept(self, piece: pl.DataFrame) -> pl.DataFrame | _Spilled:
        if self._in_memory + piece.height <= MEMORY_LINES:
            self._in_memory += piece.height
            return piece
        # The file has no name, so a killed run leaves nothing of it.
        self._spill = self._spill or tempfile.TemporaryFile(dir=self.folder)  # noqa: SIM115
        buffer = io.BytesIO()
        piece.write_ipc(buffer, compression="lz4")
        return _Spilled(self._spill.tell(), self._spill.write(buffer.getbuffer()))

    def _loaded(self, piece: pl.DataFrame | _Spilled) -> pl.DataFrame:
        if isinstance(piece, pl.DataFrame):
            return piece
        assert self._spill
        with self._turn:
            self._spill.seek(piece.offset)
            content = self._spill.read(piece.size)
        return pl.read_ipc(content)
