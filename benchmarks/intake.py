"""From the inbox to rules and transitions, beside DuckDB's plain copy of the same CSV to Parquet.

python -m benchmarks.intake chain --lines 10000000     # each side in a fresh process, imports included
python -m benchmarks.intake night                      # one more day, with one and three years held
"""

import argparse
import json
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def copy(folder: Path) -> dict[str, float]:
    import duckdb

    duckdb.connect().read_csv(str(folder / "inbox" / "*.csv")).write_parquet(str(folder / "copy.parquet"))
    return {}


def pipeline(folder: Path) -> dict[str, float]:
    """Stores go one to a core, as they do in a night."""
    from aislewise.affinity.rules import mine_rules
    from aislewise.baskets import LEVELS, Baskets
    from aislewise.traffic.transitions import transitions
    from aislewise.warehouse import holdings, store_baskets, take_in
    from aislewise.workspace import Workspace

    def one(store: str) -> int:
        held = store_baskets(ws, store)
        baskets = Baskets.of(held.frame, held.hierarchy)
        for level in LEVELS:
            transitions(baskets, level)
        return sum(mine_rules(held.frame, level, ws.settings.rules).height for level in LEVELS)

    ws, start = Workspace.open(folder), time.perf_counter()
    report = take_in(ws)
    intake = time.perf_counter() - start
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        rules = sum(pool.map(one, holdings(ws).stores))
    return {"intake_seconds": round(intake, 2), "lines": report.lines_read, "rules": rules}


def measured(side: str, folder: Path) -> dict[str, float]:
    start = time.perf_counter()
    command = [sys.executable, "-m", "benchmarks.intake", side, "--folder", str(folder)]
    figures = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    return {"seconds": round(time.perf_counter() - start, 2), **figures}


def chain(folder: Path, lines: int, stores: int, repeats: int) -> None:
    from benchmarks.generate import Chain

    (path,) = Chain(stores=stores, lines=lines).write(folder)
    os.sync()
    print(f"{lines:,} lines, {stores} stores, {path.stat().st_size / 1e6:,.0f} MB")
    seconds: dict[str, list[float]] = {"copy": [], "pipeline": []}
    for _ in range(repeats):
        shutil.rmtree(folder / "warehouse", ignore_errors=True)
        for side, times in seconds.items():
            figures = measured(side, folder)
            times.append(figures["seconds"])
            print(side, figures, flush=True)
    print(f"ratio of medians: {statistics.median(seconds['pipeline']) / statistics.median(seconds['copy']):.2f}")


def night(folder: Path, lines: int, stores: int, repeats: int) -> None:
    """``lines`` is for each year. Both histories end on the same day of a month."""
    from aislewise.warehouse import take_in
    from aislewise.workspace import Workspace
    from benchmarks.generate import Chain

    for years in (1, 3):
        root, generator = folder / str(years), Chain(stores=stores, days=365 * years + 14, lines=lines * years)
        generator.write(root, days_per_file=1)
        (root / "aislewise.toml").write_text("[intake]\nquiet_seconds = 0\n")
        ws = Workspace.open(root)
        take_in(ws)
        costs: dict[str, list[tuple[float, float]]] = {"one more day": [], "nothing new": []}
        for day in range(generator.days, generator.days + repeats):
            for times, new in zip(
                costs.values(), ([generator.deliver(root, range(day, day + 1)).name], []), strict=True
            ):
                wall, cpu = time.perf_counter(), time.process_time()
                assert take_in(ws).files_read == new
                times.append((time.perf_counter() - wall, time.process_time() - cpu))
        for what, times in costs.items():
            wall, cpu = map(statistics.median, zip(*times, strict=True))
            print(f"{years} held, {what}: {wall:.2f} s, {cpu:.2f} s of CPU", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=["chain", "night", "copy", "pipeline"])
    parser.add_argument("--lines", type=int, default=10_000_000)
    parser.add_argument("--stores", type=int, default=100)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--folder", type=Path, help="for scratch files")
    options = parser.parse_args()
    if options.what in ("copy", "pipeline"):
        figures = (copy if options.what == "copy" else pipeline)(options.folder)
        usage = resource.getrusage(resource.RUSAGE_SELF)
        cost = {"cpu_seconds": round(usage.ru_utime + usage.ru_stime, 2), "peak_mb": usage.ru_maxrss >> 10}
        return print(json.dumps(cost | figures))
    with tempfile.TemporaryDirectory(dir=options.folder) as folder:
        (chain if options.what == "chain" else night)(Path(folder), options.lines, options.stores, options.repeats)


if __name__ == "__main__":
    main()
