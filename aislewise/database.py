"""Running the statements in sql/, on one in-memory DuckDB for each process. Values are bound as parameters."""

import os
import tempfile
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast
from uuid import uuid4

import polars as pl
from numpy.typing import NDArray

from aislewise.machine import cores

if TYPE_CHECKING:
    import duckdb

Columns = dict[str, NDArray[Any]]

MOST_THREADS, MEGABYTES_A_THREAD = 8, 512
"""Each thread groups into a table of its own, so the memory that a statement needs grows with the threads."""


@cache
def statement(name: str) -> str:
    """The text of ``<name>.sql``. A wheel has sql/ inside this package, and a checkout has it alongside."""
    package = Path(__file__).parent
    folder = package / "sql" if (package / "sql").is_dir() else package.with_name("sql")
    return (folder / f"{name}.sql").read_text(encoding="utf-8")


@cache
def _database(process: int) -> "duckdb.DuckDBPyConnection":
    """Opening one takes longer than most statements. A forked process needs its own."""
    import duckdb

    threads = min(cores(), MOST_THREADS)
    return duckdb.connect(
        config={
            "threads": threads,
            "memory_limit": f"{max(1024, threads * MEGABYTES_A_THREAD)}MB",
            # DuckDB makes the folder only if it spills.
            "temp_directory": str(Path(tempfile.gettempdir()) / f"aislewise-spill-{uuid4().hex}"),
            "autoinstall_known_extensions": False,
        }
    )


def query(name: str, **parameters: Any) -> pl.DataFrame:
    with _database(os.getpid()).cursor() as cursor:
        return pl.DataFrame(cursor.sql(statement(name), params=parameters).to_arrow_table())


def query_arrays(name: str, tables: Mapping[str, Columns], **parameters: Any) -> Columns:
    """For small statements on numbers, where the way through Arrow would take longer than the work."""
    with _database(os.getpid()).cursor() as cursor:
        for table, columns in tables.items():
            cursor.register(table, columns)
        return cast(Columns, cursor.execute(statement(name), parameters).fetchnumpy())
