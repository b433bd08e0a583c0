"""Machines that are unlike a developer's: another package called sql, nowhere to cache, many cores."""

import os
import subprocess
import sys
from pathlib import Path

import duckdb
import polars as pl
import pytest

from aislewise import database

ROOT = Path(__file__).parent.parent


def python(folder, code, **variables):
    """Runs in `folder`, whose modules come first."""
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"} | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=folder, env=environment | variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_another_package_called_sql_does_no_harm(tmp_path):
    (tmp_path / "sql").mkdir()
    (tmp_path / "sql" / "__init__.py").touch()
    assert "SELECT" in python(tmp_path, "from aislewise.database import statement; print(statement('pair_counts'))")


@pytest.mark.parametrize("shared", [False, True])
def test_kernels_run_with_a_read_only_install_and_no_home(tmp_path, shared):
    """A file in place of each folder stops root too. A cache is code, so one that others can write to is not used."""
    (tmp_path / "doubling.py").write_text("from aislewise.search.compiled import kernel\n@kernel\ndef f(x): return 2*x")
    for name in ("__pycache__", "home"):
        (tmp_path / name).touch()
    (cache := tmp_path / "tmp" / f"aislewise-kernels-{os.getuid()}").parent.mkdir()
    if shared:
        cache.mkdir()
        cache.chmod(0o777)
    places = {"HOME": str(tmp_path / "home"), "XDG_CACHE_HOME": str(tmp_path / "home"), "TMPDIR": str(cache.parent)}
    assert python(tmp_path, "import doubling; print(doubling.f(21))", **places) == "42\n"
    assert bool(list(cache.rglob("*.nbi"))) != shared


def test_stores_with_50000_named_products_are_summed_up_on_32_cores(tmp_path, monkeypatch):
    names = pl.Series([f"A product with a name of the usual length, number {i}" for i in range(50_000)])
    lines = pl.DataFrame(dict.fromkeys(("name", "subcategory", "category"), names)).with_row_index("product_key")
    lines = lines.with_columns(day=pl.date(2025, 3, 1), reason=pl.lit(None, pl.String))
    lines.sample(fraction=1, shuffle=True, seed=0).write_parquet(tmp_path / "part.parquet")
    files = [str(tmp_path / "part.parquet")] * 64
    connect = duckdb.connect
    monkeypatch.setattr(duckdb, "connect", lambda config: connect(config={"threads": 32} | config))
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: range(32), raising=False)
    monkeypatch.setattr(database, "_database", database._database.__wrapped__)
    opened = database._database(0)
    monkeypatch.setattr(database, "_database", lambda process: opened)
    assert database.query("month_descriptions", files=files)["name"].n_unique() == len(names)
    assert opened.sql("SELECT current_setting('temp_directory')").fetchall()[0][0]
