"""How far a measured lift can be trusted, on every panel in a folder.

python -m benchmarks.lift placebo FOLDER    false lifts and coverage, on one date and on staggered dates
python -m benchmarks.lift error FOLDER      the error beside other estimators; needs the extra `benchmark`
python -m benchmarks.lift power FOLDER      how often the lift that `pilot` calls detectable is found
python -m benchmarks.lift moved FOLDER      the same as placebo for the moved goods' share, where there are categories
python -m benchmarks.lift speed             `aislewise lift` on 1,000 generated stores and two years
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta
from pathlib import Path

import numpy as np
import polars as pl

from aislewise.lift import Change, Estimate, Panel, measure_lift, plan_pilot
from aislewise.lift.panel_file import read_panel
from aislewise.lift.weekly import TradingDays
from tests.lift.chains import START, chain_sales

PLANTED, STAGGER_WEEKS = 0.03, 12


@dataclass(frozen=True)
class Trial:
    """Some stores of a panel, cut to the weeks before and after a date."""

    panel: Panel
    start: int
    random: np.random.Generator

    def changes(self, count: int, spread_weeks: int = 0, categories: tuple[str, ...] = ()) -> list[Change]:
        delays = self.random.integers(0, spread_weeks * self.panel.periods_a_week + 1, count)
        stores = self.random.choice(self.panel.stores, count, replace=False)
        days = [self.panel.day_of(self.start + int(delay)) for delay in delays]
        return [Change(store=s, first_day=day, categories=categories) for s, day in zip(stores, days, strict=True)]

    def planted(self, changes: list[Change], lift: float) -> Panel:
        sales = self.panel.sales.copy()
        for change in changes:
            sales[self.panel.row_of[change.store], self.panel.period_from(change.first_day) :] *= 1 + lift
        return replace(self.panel, sales=sales)


def trials(panel: Panel, options: argparse.Namespace, before: int, after: int, cut: bool = True) -> Iterator[Trial]:
    """Any date, and any stores that traded in the week before it. Closures and missing days stay in.

    The history is ``before`` weeks if ``cut``, and otherwise all that there is, which is at least as much.
    """
    week, periods = panel.periods_a_week, panel.sales.shape[1]
    for number in range(options.trials):
        random = np.random.default_rng([options.seed, number])
        start = int(random.integers(before * week, periods - (after + 1) * week + 1))
        trading = np.flatnonzero(np.isfinite(panel.sales[:, start - week : start]).any(axis=1))
        rows = np.sort(random.permutation(trading)[: options.stores + options.controls])
        first = start - before * week if cut else 0
        end = start + (after + 1) * week  # the last day could be a holiday
        stores = [panel.stores[row] for row in rows]
        part = Panel(stores, panel.day_of(first), panel.period_days, panel.sales[rows, first:end], {})
        if options.what == "moved":
            names = random.choice(sorted(panel.by_category), 8, replace=False).tolist()
            goods = panel.sales_of(names)[rows, first:end].ravel()
            part = replace(part, by_category={"moved": (np.arange(len(goods)), goods)})
        yield Trial(part, start - first, random)


def summary(found: list[Estimate], truth: float) -> str:
    """A trial with no figures counts as not covered."""
    given = [one for one in found if one.lift is not None]
    covered = sum(one.low <= truth <= one.high for one in given) / len(found)
    error = np.sqrt(np.mean([(one.lift - truth) ** 2 for one in given]))
    reach = np.mean([(one.high - one.low) / 2 for one in given])
    return f"covers {truth:.0%} in {covered:.1%}, error {error:.2%}, reach {reach:.2%}"


def called(found: list[Estimate]) -> str:
    clear = sum(one.lift is not None and not one.low <= 0 <= one.high for one in found) / len(found)
    return f"interval excludes 0 in {clear:.1%}, verdicts {dict(Counter(one.verdict for one in found).most_common())}"


def placebo(panel: Panel, options: argparse.Namespace) -> Iterator[str]:
    for before, spread in ((26, 0), (56, 0), (56, STAGGER_WEEKS)):
        plain, lifted = [], []
        for trial in trials(panel, options, before, options.weeks + spread):
            changes = trial.changes(options.stores, spread)
            plain.append(measure_lift(trial.panel, changes, options.weeks))
            lifted.append(measure_lift(trial.planted(changes, PLANTED), changes, options.weeks))
        yield f"{before} weeks before, dates within {spread} weeks: {called(plain)}; {summary(lifted, PLANTED)}"


def moved(panel: Panel, options: argparse.Namespace) -> Iterator[str]:
    if len(panel.by_category) > 8:
        found = [
            measure_lift(trial.panel, trial.changes(options.stores, 0, ("moved",)), options.weeks).moved
            for trial in trials(panel, options, 56, options.weeks)
        ]
        yield f"the share of 8 random categories: {called(found)}; {summary(found, 0)}"


def error(panel: Panel, options: argparse.Namespace) -> Iterator[str]:
    """The others need a full grid, so all get the stores that have every week, and the same weekly logs."""
    errors, seconds, before = {}, Counter(), 56
    for trial in trials(panel, options, before, options.weeks):
        days = TradingDays(trial.panel, 0, trial.panel.sales.shape[1])
        window = days.sales(), trial.start, before, options.weeks
        logs = days.logs(*window) + days.season(*window)
        whole = np.isfinite(logs).all(axis=1)
        stores = [store for store, kept in zip(trial.panel.stores, whole, strict=True) if kept]
        trial = replace(trial, panel=replace(trial.panel, stores=stores, sales=trial.panel.sales[whole]))
        changes = trial.changes(options.stores)
        changed = np.isin(stores, [change.store for change in changes])
        for estimator in (None, difference_in_differences, synthetic_control):
            name, began = estimator.__name__ if estimator else "aislewise", time.process_time()
            if estimator:
                value = estimator(logs[whole], changed, before)
            else:
                value = np.log1p(measure_lift(trial.panel, changes, options.weeks).lift)
            errors.setdefault(name, []).append(value)
            seconds[name] += time.process_time() - began
    sizes = {name: np.sqrt(np.mean(np.square(values))) for name, values in errors.items()}
    for name, size in sizes.items():
        each = 1000 * seconds[name] / options.trials
        yield f"{name}: error {size:.2%}, ours is {sizes['aislewise'] / size:.2f} of it, {each:.0f} CPU ms a trial"


def difference_in_differences(logs: np.ndarray, changed: np.ndarray, before: int) -> float:
    moves = logs[:, before:].mean(axis=1) - logs[:, :before].mean(axis=1)
    return moves[changed].mean() - moves[~changed].mean()


def synthetic_control(logs: np.ndarray, changed: np.ndarray, before: int) -> float:
    """pysyncon's, for the changed stores' mean. Each store's level is taken out first, and all weeks weigh the same."""
    import pandas as pd
    from pysyncon import Synth

    centred = logs - logs[:, :before].mean(axis=1, keepdims=True)
    target, donors = pd.Series(centred[changed].mean(axis=0), name="changed"), pd.DataFrame(centred[~changed].T)
    spreads = pd.concat([donors, target], axis=1)[:before].var(axis=1).to_numpy()  # it divides each week by its spread
    model = Synth()
    model.fit(X0=donors[:before], X1=target[:before], Z0=donors[:before], Z1=target[:before], custom_V=spreads * 1e2)
    return (target - donors @ model.W)[before:].mean()


def power(panel: Panel, options: argparse.Namespace) -> Iterator[str]:
    """The plan sees only the weeks before. Its own stores then get the lift that it called detectable."""
    for before, cut in [(options.before, True)] if options.before else [(26, False), (56, True)]:
        found, sizes = [], []
        for trial in trials(panel, options, before, options.weeks, cut):
            past = replace(trial.panel, sales=trial.panel.sales[:, : trial.start])
            plan = plan_pilot(past, options.stores, options.weeks, seed=int(trial.random.integers(1 << 30)))
            changes = [Change(store=store, first_day=past.day_of(trial.start)) for store in plan.stores]
            found.append(measure_lift(trial.planted(changes, plan.detectable), changes, options.weeks))
            sizes.append(plan.detectable)
        share = np.mean([one.verdict == "lift" for one in found])
        history = before if cut else f"{before} or more"
        yield f"{history} weeks before: median detectable {np.median(sizes):.2%}, found in {share:.1%}"


def speed() -> None:
    """The whole command, from a CSV file."""
    random = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        sales, changes = Path(folder) / "sales.csv", Path(folder) / "changes.csv"
        for categories, count, dates in ((0, 5, 1), (0, 50, 10), (0, 500, 100), (5, 50, 10)):
            frame = chain_sales(stores=1000, weeks=104, categories=categories, lost=0.01).rename({"day": "date"})
            frame.write_csv(sales, float_precision=2)
            days = [START + timedelta(672 - 3 * int(step)) for step in random.permutation(count) % dates]
            table = {"store": [str(store) for store in range(1, count + 1)], "date": days, "categories": "c0;c1"}
            pl.DataFrame(table).write_csv(changes)
            command = [sys.executable, "-m", "pipelines.cli", "lift", sales, "--changes", changes, "--json"]
            used, began = _cpu_seconds(), time.perf_counter()
            found = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
            cost = f"{time.perf_counter() - began:.1f} s, {_cpu_seconds() - used:.1f} CPU s"
            print(f"{frame.height:,} rows, {found['stores']} stores changed on {dates} dates: {cost}", flush=True)


def _cpu_seconds() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def main() -> None:
    studies = {study.__name__: study for study in (placebo, error, power, moved)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=[*studies, "speed"])
    parser.add_argument("folder", type=Path, nargs="?")
    for name, default in {"trials": 1000, "stores": 5, "controls": 95, "weeks": 8, "seed": 0}.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--before", type=int, help="for power: only this many weeks of history")
    options = parser.parse_args()
    if options.what == "speed":
        return speed()
    paths = sorted(p for kind in ("parquet", "csv") for p in options.folder.glob(f"*.{kind}")) if options.folder else []
    if not paths:
        parser.error("name a folder that holds panels as .parquet or .csv")
    for path in paths:
        began, used = time.perf_counter(), time.process_time()
        for line in studies[options.what](read_panel(path), options):
            print(f"{path.stem}, {line}", flush=True)
        print(f"{path.stem}: {time.perf_counter() - began:.0f} s, {time.process_time() - used:.0f} CPU s", flush=True)


if __name__ == "__main__":
    main()
