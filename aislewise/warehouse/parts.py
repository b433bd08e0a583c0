"""A part holds one store's lines of one month. A month's index has a row for each part."""

from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from aislewise.intake.lines import LINE_SCHEMA
from aislewise.warehouse.storage import Stored, get_frame

PART_SCHEMA = pl.Schema(
    {name: kind for name, kind in LINE_SCHEMA.items() if name != "store"}
    | {"export": pl.UInt64(), "reason": pl.String()}
)
_DAY = {"day": pl.Date, "lines": pl.Int64, "baskets": pl.Int64, "sales": pl.Float64, "mark": pl.UInt64}
CONFLICT = {"winner": pl.String, "loser": pl.String, "receipts": pl.Int64, "example": pl.String}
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
        "conflicts": pl.List(pl.Struct(CONFLICT)),
    }
)


@lru_cache(maxsize=256)
def read_index(folder: Path, index: Stored) -> pl.DataFrame:
    return get_frame(folder, index)


@lru_cache(maxsize=256)
def _rows_by_store(folder: Path, index: Stored) -> dict[str, int]:
    return {store: row for row, store in enumerate(read_index(folder, index)["store"])}


def rows_of_store(folder: Path, indexes: list[Stored], store: str) -> list[dict[str, Any]]:
    """Its row of each index that has one. So few are quicker to work on in Python than as a frame."""
    rows = [(index, _rows_by_store(folder, index).get(store)) for index in indexes]
    return [read_index(folder, index).row(row, named=True) for index, row in rows if row is not None]


def files_of(index: pl.DataFrame) -> list[Stored]:
    return [Stored(*row) for row in zip(*(index[field].to_list() for field in Stored._fields), strict=True)]


class Written(NamedTuple):
    """What the index is to say of some parts. Each frame starts with ``store``, and is named as its list there."""

    files: pl.DataFrame
    days: pl.DataFrame
    exports: pl.DataFrame
    """An export may have several rows for a store."""
    set_aside: pl.DataFrame
    conflicts: pl.DataFrame


def index_of(batches: list[Written]) -> pl.DataFrame:
    """A row for each of the parts."""
    if not batches:
        return INDEX_SCHEMA.to_frame()
    whole = Written(*map(pl.concat, zip(*batches, strict=True)))
    whole = whole._replace(exports=whole.exports.group_by("store", "export").agg(pl.sum("lines")))
    index = whole.files
    for name, entries in zip(Written._fields[1:], whole[1:], strict=True):
        entries = entries.sort(entries.columns[:3]).select("store", pl.struct(pl.exclude("store")).alias(name))
        index = index.join(entries.group_by("store").agg(name), "store", how="left")
    return index.select(INDEX_SCHEMA.names()).cast(INDEX_SCHEMA)
