"""A part holds one store's lines of one month. A month's index has a row for each part."""

from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from aislewise.intake.catalogue import Exclusions
from aislewise.intake.lines import DECIMALS, DESCRIPTIONS, LINE_SCHEMA
from aislewise.intake.runs import for_each_row, run_starts
from aislewise.intake.settle import line_marks, settle
from aislewise.intake.spellings import Tally
from aislewise.names import store_key
from aislewise.warehouse.register import Register
from aislewise.warehouse.storage import LINES, Stored, get_frame, put_table

PART_SCHEMA = pl.Schema(
    {name: kind for name, kind in LINE_SCHEMA.items() if name != "store"}
    | {"export": pl.UInt64(), "reason": pl.String()}
)
_DAY = {"day": pl.Date, "lines": pl.Int64, "baskets": pl.Int64, "sales": pl.Float64, "mark": pl.UInt64}
_CONFLICT = {"winner": pl.String, "loser": pl.String, "receipts": pl.Int64, "example": pl.String}
INDEX_SCHEMA = pl.Schema(
    {
        "store": pl.String(),
        "name": pl.String(),
        "size": pl.Int64(),
        "checksum": pl.Int64(),
        "described": pl.Boolean(),
        "days": pl.List(pl.Struct(_DAY)),
        "exports": pl.List(pl.Struct({"export": pl.UInt64, "lines": pl.Int64})),
        "set_aside": pl.List(pl.Struct({"reason": pl.String, "lines": pl.Int64})),
        "conflicts": pl.List(pl.Struct(_CONFLICT)),
    }
)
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


@lru_cache(maxsize=256)
def read_index(folder: Path, index: Stored) -> pl.DataFrame:
    return get_frame(folder, index)


@lru_cache(maxsize=256)
def _rows_by_store(folder: Path, index: Stored) -> dict[str, int]:
    return {store: row for row, store in enumerate(read_index(folder, index)["store"])}


def rows_of_store(folder: Path, indexes: list[Stored], store: str) -> pl.DataFrame:
    """Its row of each index that has one."""
    rows = [(index, _rows_by_store(folder, index).get(store)) for index in indexes]
    found = [read_index(folder, index).slice(row, 1) for index, row in rows if row is not None]
    return pl.concat(found) if found else INDEX_SCHEMA.to_frame()


def files_of(index: pl.DataFrame) -> list[Stored]:
    return [Stored(*row) for row in zip(*(index[field].to_list() for field in Stored._fields), strict=True)]


class PartWriter:
    def __init__(self, folder: Path, register: Register, exclusions: Exclusions) -> None:
        self.folder, self.exclusions = folder, exclusions
        order = register.in_order()
        self._ranks = {int(digest, 16): rank for rank, digest in enumerate(order)}
        self._files = [register.exports[digest].file for digest in order]

    def write(self, month: str, stores: list[str], lines: pl.DataFrame, tally: Tally | None) -> pl.DataFrame:
        """Settles, stores and tallies the lines of a few stores, and gives their rows of the index.

        The lines are sorted by ``store``, which is a position in ``stores``. Small parts are quicker done together.
        """
        versions = lines.select("store", "export")
        starts = run_starts(*versions)
        versions = versions[starts].with_columns(lines=np.diff(starts, append=lines.height))
        ranks = np.array([self._ranks[export] * _SHEETS for export in versions["export"]])
        rank = for_each_row(ranks, starts, lines.height) + lines["sheet"].to_numpy()
        lines, disagreements = settle(lines.with_columns(rank=rank), self.exclusions)
        if tally:
            tally.add(lines)
        sizes = versions.group_by("store", maintain_order=True).agg(pl.sum("lines"))
        table, start, rows = _as_table(lines), 0, []
        for store, size in sizes.iter_rows():
            stem = f"{LINES}/{store_key(stores[store])}/{month}"
            stored = put_table(self.folder, stem, table.slice(start, size), **_PARQUET)
            described = any(lines[column].slice(start, size).count() for column in DESCRIPTIONS if column in lines)
            rows.append((store, *stored, described))
            start += size
        index = pl.DataFrame(rows, ["store", *Stored._fields, "described"], orient="row")
        conflicts = [
            (store, self._file(winner), self._file(loser), receipts, f"{example} in store {stores[store]}")
            for store, winner, loser, receipts, example in disagreements
        ]
        lists = {
            "days": _days(lines),
            "exports": versions.group_by("store", "export").agg(pl.sum("lines")),
            "set_aside": lines.select("store", "reason").drop_nulls().group_by("store", "reason").len("lines"),
            "conflicts": pl.DataFrame(conflicts, {"store": pl.Int64, **_CONFLICT}, orient="row"),
        }
        for name, entries in lists.items():
            entries = entries.sort(entries.columns[:3]).select("store", pl.struct(pl.exclude("store")).alias(name))
            index = index.join(entries.group_by("store").agg(name), "store", how="left")
        return (
            index.with_columns(store=pl.Series(stores).gather(index["store"]))
            .select(INDEX_SCHEMA.names())
            .cast(INDEX_SCHEMA)
        )

    def _file(self, rank: int) -> str:
        export, sheet = divmod(rank, _SHEETS)
        return f"{self._files[export]} (sheet {sheet + 1})" if sheet else self._files[export]


def _as_table(lines: pl.DataFrame) -> Any:
    """The columns of a part as an Arrow table, with nulls for those that the lines lack."""
    import pyarrow as pa

    filled = {column.name: column.to_arrow(compat_level=pl.CompatLevel.newest()) for column in lines if column.count()}
    usual = PART_SCHEMA.to_frame().to_arrow().schema
    lacking = {f.type for f in usual if f.name not in filled}
    nulls = {kind: pa.nulls(lines.height, kind, pa.system_memory_pool()) for kind in lacking}
    columns = {f.name: filled[f.name] if f.name in filled else nulls[f.type] for f in usual}
    kinds = {f.name: columns[f.name].type if f.type == pa.large_string() else f.type for f in usual}
    fields = [pa.field(name, kind, nullable=name not in _NEVER_NULL) for name, kind in kinds.items()]
    return pa.Table.from_arrays([*columns.values()], schema=pa.schema(fields))


def _days(lines: pl.DataFrame) -> pl.DataFrame:
    """Summed for each run of a receipt's lines first, which leaves a tenth of the rows to group."""
    starts, kept = run_starts(lines["receipt"]), lines["reason"].is_null().to_numpy()
    sales, marks = lines["sales"].to_numpy(), line_marks(lines).to_numpy()
    priced = kept & ~np.isnan(sales)
    values = {"lines": kept, "priced": priced, "sales": np.where(priced, sales, 0), "mark": marks * kept}
    sums = [pl.Series(name, np.add.reduceat(column, starts)) for name, column in values.items()]
    runs = lines["store", "day", "receipt"][starts].hstack(sums).filter(pl.col("lines") > 0)
    total = pl.when(pl.sum("priced") > 0).then(pl.sum("sales").round(DECIMALS))
    return runs.group_by("store", "day").agg(
        pl.sum("lines"), baskets=pl.n_unique("receipt"), sales=total, mark=pl.sum("mark")
    )
