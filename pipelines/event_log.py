"""Dagster's SQLite event log, in the same files, at less cost for each run."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import lru_cache
from pathlib import Path
from typing import Any, Self

import dagster as dg
import sqlalchemy as db
from dagster._core.storage.event_log import SqliteEventLogStorage
from dagster._core.storage.event_log.sqlite.sqlite_event_log import INDEX_SHARD_NAME
from dagster._core.storage.sql import create_engine
from dagster._core.storage.sqlite import SQLITE_BUSY_TIMEOUT_SECONDS
from dagster._serdes import ConfigurableClassData
from sqlalchemy.pool import QueuePool

PAGE_BYTES = 1024
"""A run's file has two dozen tables and indexes that stay empty, and each takes a page."""
_HAS_PARTITION = 'SELECT 1 FROM dynamic_partitions WHERE partitions_def_name = ? AND "partition" = ?'
_more_follows = ContextVar("more_follows", default=False)


class LeanEventLogStorage(SqliteEventLogStorage):
    """Dagster's own makes an engine, and compiles its statement anew, for every event. This keeps the engines.

    It keeps the index open too, and a run's own file while its steps are running.
    """

    def __init__(self, inst_data: ConfigurableClassData | None) -> None:
        self._inst_data = inst_data
        self._tables: set[str] = set()

    @classmethod
    def config_type(cls) -> dict[str, Any]:
        return {}

    @classmethod
    def from_config_value(cls, inst_data: ConfigurableClassData | None, config_value: Any) -> Self:
        return cls(inst_data)

    def register_instance(self, instance: dg.DagsterInstance) -> None:
        """The files lie where Dagster's default puts them, so the settings name no folder and survive a move."""
        self._base_dir = str(Path(instance.root_directory, "history", "runs").absolute())
        self._index = _engine(self.conn_string_for_shard(INDEX_SHARD_NAME))
        super().__init__(self._base_dir, self._inst_data)
        super().register_instance(instance)

    def dispose(self) -> None:
        self._index.dispose()
        super().dispose()

    def has_table(self, table_name: str) -> bool:
        """Dagster asks for every input of every step. A table that is there stays."""
        if table_name not in self._tables and super().has_table(table_name):
            self._tables.add(table_name)
        return table_name in self._tables

    def has_dynamic_partition(self, partitions_def_name: str, partition_key: str) -> bool:
        """Dagster asks hundreds of times in a store's run, and would spend longer building the query than on it."""
        self._check_partitions_table()
        with self.index_connection() as connection:
            return connection.exec_driver_sql(_HAS_PARTITION, (partitions_def_name, partition_key)).first() is not None

    def store_event(self, event: dg.EventLogEntry) -> None:
        """A step's events are always followed by one of the run itself, which closes the file."""
        before = _more_follows.set(event.step_key is not None)
        try:
            super().store_event(event)
        finally:
            _more_follows.reset(before)
        # The UI watches this file, which SQLite leaves untouched while it is open.
        with suppress(OSError):
            os.utime(self.path_for_shard(event.run_id))

    def _initdb(self, engine: db.Engine, for_index_shard: bool = False) -> None:
        if not for_index_shard:
            # Dagster turns this on only after making the tables, each of which has then waited for the disk.
            with suppress(db.exc.OperationalError), engine.connect() as connection:
                connection.exec_driver_sql("PRAGMA journal_mode = WAL")
        super()._initdb(self._index if for_index_shard else engine, for_index_shard)

    @contextmanager
    def _connect(self, shard: str) -> Iterator[db.Connection]:
        with self._db_lock:
            engine = self._index if shard == INDEX_SHARD_NAME else _run_engine(self.conn_string_for_shard(shard))
            try:
                if shard not in self._initialized_dbs:
                    self._initdb(engine)
                    self._initialized_dbs.add(shard)
                with engine.connect() as connection, connection.begin():
                    yield connection
            finally:
                if engine is not self._index and not _more_follows.get():
                    engine.pool.dispose()


@lru_cache(maxsize=16)
def _run_engine(address: str) -> db.Engine:
    return _engine(address)


def _engine(address: str) -> db.Engine:
    options = {"timeout": SQLITE_BUSY_TIMEOUT_SECONDS}
    engine: db.Engine = create_engine(address, poolclass=QueuePool, connect_args=options)

    @db.event.listens_for(engine, "connect")
    def configure(connection: Any, _: Any) -> None:
        connection.execute(f"PRAGMA page_size = {PAGE_BYTES}")  # only a new file takes notice
        connection.execute("PRAGMA synchronous = NORMAL")  # a power cut may lose the last events, but spoils no file

    return engine
