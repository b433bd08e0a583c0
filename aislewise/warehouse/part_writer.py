"""Writing parts: settling their lines, storing them as Parquet, and what their index is to say."""

from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from aislewise.intake.catalogue import Exclusions
from aislewise.intake.lines import DECIMALS, DESCRIPTIONS
from aislewise.intake.runs import for_each_row, run_starts
from aislewise.intake.settle import line_marks, settle
from aislewise.intake.spellings import Tally
from aislewise.names import store_key
from aislewise.warehouse.parts import CONFLICT, PART_SCHEMA, Written
from aislewise.warehouse.register import Register
from aislewise.warehouse.storage import LINES, Stored, put_table

_NEVER_NULL = ("receipt", "product_key", "units", "sheet", "line", "export")
"""Parquet is written sooner for being told so."""
_PARQUET: dict[str, Any] = {
    "compression": dict.fromkeys(PART_SCHEMA, "lz4") | {"product_key": "none", "line": "none"},
    "use_dictionary": ["sales"],
    "column_encoding": {"line": "DELTA_BINARY_PACKED"},
    "write_statistics": ["reason"],
    "store_schema": False,
}
"""For each column, the quickest form that is also small. The audit reads the null count of ``reason``.

Without Arrow's own schema, texts read back as plain strings, which more programs know than the views they come from.
"""
_SHEETS = 1 << 16


class PartWriter:
    def __init__(self, folder: Path, register: Register, exclusions: Exclusions) -> None:
        self.folder, self.exclusions = folder, exclusions
        order = register.in_order()
        self._ranks = {int(digest, 16): rank for rank, digest in enumerate(order)}
        self._files = [register.exports[digest].file for digest in order]

    def write(self, month: str, stores: list[str], lines: pl.DataFrame, tally: Tally | None) -> Written:
        """Settles, tallies and stores the lines of a few stores. Small parts are quicker done together.

        The lines are sorted by ``store``, which is a position in ``stores``.
        """
        starts = run_starts(lines["store"], lines["export"])
        versions = lines["store", "export"][starts].hstack([pl.Series("lines", np.diff(starts, append=lines.height))])
        ranks = np.array([self._ranks[export] * _SHEETS for export in versions["export"]])
        rank = for_each_row(ranks, starts, lines.height) + lines["sheet"].to_numpy()
        lines, disagreements = settle(lines.hstack([pl.Series("rank", rank)]), self.exclusions)
        if tally:
            tally.add(lines)
        table, firsts, files = _as_table(lines), run_starts(lines["store"]).tolist(), []
        for start, end in pairwise([*firsts, lines.height]):
            store = lines["store"][start]
            stem = f"{LINES}/{store_key(stores[store])}/{month}"
            stored = put_table(self.folder, stem, table[start:end], **_PARQUET)
            described = any(lines[name][start:end].count() for name in DESCRIPTIONS if name in lines)
            files.append((store, *stored, described))
        conflicts = [
            (store, self._file(winner), self._file(loser), receipts, f"{example} in store {stores[store]}")
            for store, winner, loser, receipts, example in disagreements
        ]
        frames = (
            pl.DataFrame(files, ["store", *Stored._fields, "described"], orient="row"),
            _days(lines),
            versions,
            lines["store", "reason"].drop_nulls().group_by("store", "reason").len("lines"),
            pl.DataFrame(conflicts, {"store": pl.Int64, **CONFLICT}, orient="row"),
        )
        names = pl.Series("store", stores)
        return Written(*(frame.replace_column(0, names[frame["store"]]) for frame in frames))

    def _file(self, rank: int) -> str:
        export, sheet = divmod(rank, _SHEETS)
        return f"{self._files[export]} (sheet {sheet + 1})" if sheet else self._files[export]


@cache
def _arrow_schema() -> Any:
    return PART_SCHEMA.to_frame().to_arrow().schema


def _as_table(lines: pl.DataFrame) -> Any:
    """The columns of a part as an Arrow table, with nulls for those that the lines lack."""
    import pyarrow as pa

    usual, given = _arrow_schema(), (column for column in lines if column.name in PART_SCHEMA and column.count())
    filled = {column.name: column.to_arrow(compat_level=pl.CompatLevel.newest()) for column in given}
    lacking = {f.type for f in usual if f.name not in filled}
    nulls = {kind: pa.nulls(lines.height, kind, pa.system_memory_pool()) for kind in lacking}
    columns = {f.name: filled[f.name] if f.name in filled else nulls[f.type] for f in usual}
    kinds = {f.name: columns[f.name].type if f.type == pa.large_string() else f.type for f in usual}
    fields = [pa.field(name, kind, nullable=name not in _NEVER_NULL) for name, kind in kinds.items()]
    return pa.Table.from_arrays([*columns.values()], schema=pa.schema(fields))


def _days(lines: pl.DataFrame) -> pl.DataFrame:
    """Summed for each run of a receipt's lines first, which leaves a tenth of the rows to group."""
    kept, sales = lines["reason"].is_null().to_numpy(), lines["sales"].to_numpy()
    starts = run_starts(lines["receipt"], pl.Series(kept), pl.Series(np.isnan(sales)))
    ends, marks = np.append(starts[1:], lines.height), np.cumsum(line_marks(lines).to_numpy())
    sums = {
        "lines": ends - starts,
        "sales": np.add.reduceat(sales, starts),
        "mark": np.diff(marks[ends - 1], prepend=np.uint64(0)),
    }
    columns = [pl.Series(name, column[kept[starts]], nan_to_null=True) for name, column in sums.items()]
    runs: pl.DataFrame = lines["store", "day", "receipt"][starts[kept[starts]]].hstack(columns)
    total = pl.when(pl.col("sales").count() > 0).then(pl.sum("sales").round(DECIMALS))
    return runs.group_by("store", "day").agg(
        pl.sum("lines"), baskets=pl.n_unique("receipt"), sales=total, mark=pl.sum("mark")
    )
