"""Running the statements in sql/, on one in-memory DuckDB for each process."""

import os
from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING, Any, cast

import polars as pl
from numpy.typing import NDArray

from sql import statement

if TYPE_CHECKING:
    import duckdb

Columns = dict[str, NDArray[Any]]


@cache
def _database(process: int) -> "duckdb.DuckDBPyConnection":
    """Opening one takes longer than most statements. A forked process needs its own."""
    import duckdb

    return duckdb.connect(config={"memory_limit": "1GB", "temp_directory": "", "autoinstall_known_extensions": False})


def query(name: str, **parameters: Any) -> pl.DataFrame:
    with _database(os.getpid()).cursor() as cursor:
        return pl.DataFrame(cursor.sql(statement(name), params=parameters).to_arrow_table())


def query_arrays(name: str, tables: Mapping[str, Columns], **parameters: Any) -> Columns:
    """For small statements on numbers, where the way through Arrow would take longer than the work."""
    with _database(os.getpid()).cursor() as cursor:
        for table, columns in tables.items():
            cursor.register(table, columns)
        return cast(Columns, cursor.execute(statement(name), parameters).fetchnumpy())
