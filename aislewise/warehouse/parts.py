"""A part holds one store's lines of one month. A month's index has a row for each part."""

from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from aislewise.intake.catalogue import Exclusions
from aislewise.intake.lines import DECIMALS, DESCRIPTIONS, LINE_SCHEMA
from aislewise.intake.runs import run_starts
from aislewise.intake.settle import line_marks, settle
from aislewise.names import store_key
from aislewise.warehouse.register import Register
from aislewise.warehouse.storage import LINES, Stored, get_frame, put_frame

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
_SHEETS = 1 << 16


@lru_cache(maxsize=256)
def read_index(folder: Path, index: Stored) -> pl.DataFrame:
    return get_frame(folder, index)


def files_of(index: pl.DataFrame) -> list[Stored]:
    return [Stored(*row) for row in index.select("name", "size", "checksum").iter_rows()]


class PartWriter:
    def __init__(self, folder: Path, register: Register, exclusions: Exclusions) -> None:
        self.folder, self.exclusions = folder, exclusions
        order = register.in_order()
        self._ranks = {int(digest, 16): rank for rank, digest in enumerate(order)}
        self._files = [register.exports[digest].file for digest in order]

    def write(self, month: str, store: str, pieces: list[pl.DataFrame]) -> dict[str, Any]:
        """Settles and stores the lines, and gives their row of the index."""
        lines = pl.concat([PART_SCHEMA.to_frame(), *pieces], how="diagonal", rechunk=True)
        exports = lines["export"].value_counts(name="lines").sort("export")
        ranks = [self._ranks[export] * _SHEETS for export in exports["export"]]
        rank = pl.col("export").replace_strict(exports["export"], ranks, return_dtype=pl.Int64) + pl.col("sheet")
        lines, disagreements = settle(lines.with_columns(rank=rank), self.exclusions)
        stored = put_frame(self.folder, f"{LINES}/{store_key(store)}/{month}", lines.drop("rank"))
        conflicts = [
            (self._file(winner), self._file(loser), receipts, f"{example} in store {store}")
            for winner, loser, receipts, example in disagreements
        ]
        return {
            "store": store,
            **stored._asdict(),
            "days": _days(lines),
            "described": any(lines[column].count() for column in DESCRIPTIONS),
            "exports": exports.to_dicts(),
            "set_aside": lines["reason"].drop_nulls().value_counts(name="lines").to_dicts(),
            "conflicts": [dict(zip(_CONFLICT, conflict, strict=True)) for conflict in conflicts],
        }

    def _file(self, rank: int) -> str:
        export, sheet = divmod(rank, _SHEETS)
        return f"{self._files[export]} (sheet {sheet + 1})" if sheet else self._files[export]


def _days(lines: pl.DataFrame) -> list[dict[str, Any]]:
    """Summed for each run of a receipt's lines first, which leaves a tenth of the rows to group."""
    starts, kept = run_starts(lines.select("receipt")), lines["reason"].is_null().to_numpy()
    sales = lines["sales"].to_numpy()
    priced = kept & ~np.isnan(sales)
    values = {
        "lines": kept,
        "priced": priced,
        "sales": np.where(priced, sales, 0),
        "mark": line_marks(lines).to_numpy() * kept,
    }
    runs = lines.select("day", "receipt")[starts].hstack(
        [pl.Series(k, np.add.reduceat(v, starts)) for k, v in values.items()]
    )
    total = pl.when(pl.sum("priced") > 0).then(pl.sum("sales").round(DECIMALS))
    days = runs.filter(pl.col("lines") > 0).group_by("day")
    return days.agg(pl.sum("lines", "mark"), baskets=pl.n_unique("receipt"), sales=total).sort("day").to_dicts()
