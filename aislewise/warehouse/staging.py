"""New lines on their way into the warehouse, dealt by store and month. Beyond ten million they wait on disk."""

import io
import tempfile
import threading
from collections import Counter
from itertools import pairwise
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from aislewise.arrays import Ints, rows_of_runs
from aislewise.intake.ahead import ahead
from aislewise.intake.export import Export
from aislewise.intake.keys import few_distinct
from aislewise.intake.runs import run_starts
from aislewise.intake.spellings import Spellings
from aislewise.warehouse.manifest import UNDATED
from aislewise.warehouse.register import HeldExport

MEMORY_LINES = 10_000_000
SPILL_LINES = 1_000_000
"""Dealt at once when they go to disk, where small pieces are dear."""
PartKey = tuple[str, str]
"""A month and a store."""
_OF_A_RUN = ("day", "receipt", "number", "sheet", "flaw")
"""Held once for each run of lines that share them. That halves the memory, which is slow to get from the system."""


class _Spilled(NamedTuple):
    offset: int
    size: int
    height: int


class _Piece(NamedTuple):
    """Lines of one export, store and month."""

    digest: str
    runs: pl.DataFrame | _Spilled
    """`_OF_A_RUN`, and each run's ``size``."""
    lines: pl.DataFrame | _Spilled
    """The other columns, with the number of the ``spelling`` in place of the product."""


class Staging:
    def __init__(self, folder: Path) -> None:
        self.folder, self.spellings = folder, Spellings()
        self._pieces: dict[PartKey, list[_Piece]] = {}
        self._in_memory = 0
        self._spill: IO[bytes] | None = None
        self._turn = threading.Lock()

    def add(self, digest: str, export: Export, held: HeldExport) -> None:
        """Reads ``export`` through, and writes its counts into ``held``."""
        unplaced: Counter[str] = Counter()
        batch: list[pl.DataFrame] = []
        for frame in ahead(export.lines(self.spellings)):
            held.lines += frame.height
            frame = frame.drop("product", "product_key")
            if frame["store"].null_count():
                unplaced.update(dict(frame.filter(pl.col("store").is_null())["flaw"].value_counts().rows()))
                frame = frame.drop_nulls("store")
            batch.append(frame)
            if sum(map(len, batch)) >= (SPILL_LINES if self._spill else 0):
                self._deal(digest, batch, held)
        self._deal(digest, batch, held)
        held.unplaced = dict(unplaced)

    def discard(self, digest: str) -> None:
        kept = {key: [piece for piece in pieces if piece.digest != digest] for key, pieces in self._pieces.items()}
        self._pieces = {key: pieces for key, pieces in kept.items() if pieces}

    def keys(self) -> set[PartKey]:
        return set(self._pieces)

    def size(self, key: PartKey) -> int:
        return sum(piece.lines.height for piece in self._pieces.get(key, []))

    def take(self, month: str, stores: list[str]) -> pl.DataFrame:
        """Their lines with ``export``, sorted by ``store``, which is a position in ``stores``."""
        taken = [(i, piece) for i, store in enumerate(stores) for piece in self._pieces.pop((month, store), [])]
        if not taken:
            return pl.DataFrame()
        runs = pl.concat([self._loaded(piece.runs) for _, piece in taken], rechunk=True)
        lines = pl.concat([self._loaded(piece.lines) for _, piece in taken], how="diagonal", rechunk=True)
        sizes = [piece.lines.height for _, piece in taken]
        store = np.repeat([i for i, _ in taken], sizes)
        export = np.repeat(np.array([int(piece.digest, 16) for _, piece in taken], np.uint64), sizes)
        run = np.repeat(np.arange(runs.height, dtype=np.uint32), runs["size"].to_numpy())
        lines = lines.hstack([column.gather(lines["spelling"]) for column in self.spellings.table()])
        return lines.hstack([*runs.drop("size")[run], pl.Series("store", store), pl.Series("export", export)])

    def close(self) -> None:
        if self._spill:
            self._spill.close()

    def _deal(self, digest: str, batch: list[pl.DataFrame], held: HeldExport) -> None:
        if not sum(map(len, batch)):
            return
        lines = pl.concat(batch, how="diagonal", rechunk=True)
        batch.clear()
        starts = run_starts(lines["receipt"], lines["sheet"], lines["flaw"])  # a receipt has one store and one day
        days = lines["day"][starts].to_numpy()
        if len(dated := days[~np.isnat(days)]):
            span = [*(held.days or ()), dated.min().item(), dated.max().item()]
            held.days = min(span), max(span)
        keys, part = _parts(days, lines["store"][starts])
        order = np.argsort(part, kind="stable")
        starts, sizes = starts[order], np.diff(starts, append=lines.height)[order]
        runs = lines[_OF_A_RUN][starts].hstack([pl.Series("size", sizes)])
        lines = lines.drop("store", *_OF_A_RUN)[rows_of_runs(starts, sizes)]
        spill = self._in_memory + lines.height > MEMORY_LINES
        self._in_memory += 0 if spill else lines.height
        runs_by_part = _cut(runs, np.bincount(part))
        lines_by_part = _cut(lines, np.bincount(part[order], sizes).astype(np.int64))
        for key, own_runs, own_lines in zip(keys, runs_by_part, lines_by_part, strict=True):
            frames = own_runs, own_lines
            held.months[key[0]] = held.months.get(key[0], 0) + own_lines.height
            self._pieces.setdefault(key, []).append(_Piece(digest, *(map(self._spilled, frames) if spill else frames)))

    def _spilled(self, piece: pl.DataFrame) -> _Spilled:
        # The file has no name, so a killed run leaves nothing of it.
        self._spill = self._spill or tempfile.TemporaryFile(dir=self.folder)  # noqa: SIM115
        buffer = io.BytesIO()
        piece.write_ipc(buffer, compression="lz4")
        return _Spilled(self._spill.tell(), self._spill.write(buffer.getbuffer()), piece.height)

    def _loaded(self, piece: pl.DataFrame | _Spilled) -> pl.DataFrame:
        if isinstance(piece, pl.DataFrame):
            return piece
        assert self._spill
        with self._turn:
            self._spill.seek(piece.offset)
            content = self._spill.read(piece.size)
        return pl.read_ipc(content)


def _cut(frame: pl.DataFrame, heights: Ints) -> list[pl.DataFrame]:
    """Into consecutive slices of these heights."""
    return [frame.slice(start, end - start) for start, end in pairwise([0, *np.cumsum(heights).tolist()])]


def _parts(days: NDArray[np.datetime64], stores: pl.Series) -> tuple[list[PartKey], Ints]:
    """The parts that occur, and each row's place among them, in the smallest type: that sorts quickest."""
    days, day = np.unique(days, return_inverse=True)
    months, month = np.unique(days.astype("datetime64[M]"), return_inverse=True)
    names, store = few_distinct(stores)
    found, part = np.unique(month[day] * len(names) + store, return_inverse=True)
    labels = [UNDATED if np.isnat(one) else str(one) for one in months]
    keys = [(labels[number // len(names)], names[number % len(names)]) for number in found.tolist()]
    return keys, part.astype(np.min_scalar_type(len(found)))
