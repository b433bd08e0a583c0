"""Running the statements in sql/, on one in-memory DuckDB for each process."""

import os
from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING, Any

import polars as pl

from sql import statement

if TYPE_CHECKING:
    import duckdb


@cache
def _database(process: int) -> "duckdb.DuckDBPyConnection":
    """Opening one takes longer than most statements. A forked process needs its own."""
    import duckdb

    return duckdb.connect(config={"memory_limit": "1GB", "temp_directory": "", "autoinstall_known_extensions": False})


def query(name: str, tables: Mapping[str, pl.DataFrame] | None = None, **parameters: Any) -> pl.DataFrame:
    with _database(os.getpid()).cursor() as cursor:
        for table, frame in (tables or {}).items():
            cursor.register(table, frame.to_arrow())
        return pl.DataFrame(cursor.sql(statement(name), params=parameters).to_arrow_table())
