"""The profit model's gains, speed and size.

python -m benchmarks.profit gains DIR     the demo's supermarkets, held out; DIR is a demo workspace, or is made one
python -m benchmarks.profit speed DIR     each of them at the nightly effort, beside a search 20 times as long
python -m benchmarks.profit large         a store of 600 slots and 300,000 baskets
"""

import argparse
import resource
import time
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import polars as pl

from aislewise.baskets import Baskets
from aislewise.demand import Demand
from aislewise.demo.build import build_demo
from aislewise.documents import validate
from aislewise.evidence.payoff import payoff
from aislewise.evidence.record import Payoff
from aislewise.models.profit import MODEL
from aislewise.models.profit.problem import ProfitProblem
from aislewise.models.store_data import StoreData
from aislewise.runs.inputs import Night
from aislewise.runs.store_inputs import StoreInputs
from aislewise.search.budget import Budget
from aislewise.settings import EvidenceSettings
from aislewise.settings.rules import RuleSettings
from aislewise.store.floor import Floor
from aislewise.warehouse import take_in
from aislewise.workspace import Workspace
from benchmarks.visibility.stores import HYPERMARKET


def supermarkets(folder: Path) -> Iterator[tuple[str, StoreData, StoreData]]:
    """Each store's fitting and held-out data, solved alone even if it is in a group."""
    workspace = Workspace.open(folder if (folder / "aislewise.toml").exists() else build_demo(folder).root)
    take_in(workspace)
    night = Night(workspace)
    for store in sorted(night.held.stores, key=int):
        if (inputs := StoreInputs(night, store)).plan.floor:
            yield store, inputs.data(held_out=False), inputs.held_out


def problem_of(fitting: StoreData, **keys: object) -> ProfitProblem:
    return validate(ProfitProblem, MODEL.derive(keys, fitting))


def proposed(problem: ProfitProblem, held_out: StoreData) -> Payoff:
    """As a night does it."""
    layout = MODEL.confirm(problem, MODEL.solve(problem, Budget(), 0).layouts[0], held_out, is_new=True)
    holds = MODEL.holds(problem, layout, held_out.store)
    return payoff(held_out, holds, EvidenceSettings(), MODEL.steps(problem, layout))


def gains(folder: Path) -> None:
    print(
        "| Store | Steps | Slots | Margin | No wandering | Random order | Walk | Payback, weeks |\n|---"
        + "|--:" * 7
        + "|"
    )
    found = []
    for store, fitting, held_out in supermarkets(folder):
        own = proposed(problem_of(fitting, max_moves=24), held_out)
        found.append([own.change, own.direct_change, own.random_order_change, own.walk_change])
        margin = f"{own.change:+.1%} ({own.low:+.1%} to {own.high:+.1%})"
        cells = [store, len(own.steps), own.slots, margin, *(f"{share:+.1%}" for share in found[-1][1:])]
        print("|", " | ".join(map(str, cells)), f"| {own.payback_weeks(own.change, own.cost) or 0:.0f} |", flush=True)
    print("| Mean | | |", " | ".join(f"{share:+.2%}" for share in np.mean(found, axis=0)), "| |")


def speed(folder: Path) -> None:
    rows = []
    for store, fitting, _ in supermarkets(folder):
        if not rows:
            MODEL.solve(problem_of(fitting), Budget(0.1), 0)
        figures = []
        for effort in (1, 20):
            problem, started = problem_of(fitting), time.process_time()
            figures += [
                MODEL.solve(problem, Budget(effort), 0).layouts[0].metrics["gain"],
                time.process_time() - started,
            ]
        rows.append([figures[1], figures[3], figures[0] / figures[2]])
        print(store, "{:+.2%} in {:.1f} CPU s; at effort 20, {:+.2%} in {:.0f}".format(*figures), flush=True)
    for name, row in (("least", np.min(rows, axis=0)), ("mean", np.mean(rows, axis=0)), ("most", np.max(rows, axis=0))):
        print(name, "{:.1f} CPU s against {:.0f}, and {:.1%} of the long search's gain".format(*row))


def hypermarket(baskets: int) -> tuple[StoreData, StoreData]:
    """600 slots, with categories of five subcategories, and baskets of ten goods drawn for twelve kinds of trip."""
    floor, rng, hierarchy, holds = Floor.model_validate(HYPERMARKET), np.random.default_rng(0), {}, {}
    for run in floor.runs:
        for kind in dict.fromkeys(floor.slots[slot].type for slot in run.slots):
            slots = [floor.slots[slot].name for slot in run.slots if floor.slots[slot].type == kind]
            for part in np.array_split(slots, round(len(slots) / 10)):
                names = hierarchy[f"c{len(hierarchy)}"] = [f"c{len(hierarchy)}{letter}" for letter in "abcde"]
                holds |= zip(
                    part.tolist(), np.repeat(names, 1 + rng.multinomial(len(part) - 5, [0.2] * 5)).tolist(), strict=True
                )
    names = pl.Series([name for members in hierarchy.values() for name in members])
    liking = np.repeat(rng.lognormal(0, 0.7, len(hierarchy)) * rng.gamma(0.5, 1, (12, len(hierarchy))), 5, axis=1)
    liking = np.cumsum(liking * rng.lognormal(0, 0.7, len(names)), axis=1)
    receipt = np.repeat(np.arange(baskets), rng.geometric(0.1, baskets))
    item = np.searchsorted(
        (liking / liking[:, -1:] + np.arange(12)[:, None]).ravel(), receipt % 12 + rng.random(len(receipt))
    )
    item %= len(names)
    frame = pl.DataFrame(
        {
            "receipt": receipt,
            "subcategory": names.cast(pl.Enum(names))[item],
            "sales": rng.lognormal(1, 0.5, len(names))[item],
        }
    )
    frame = frame.unique(["receipt", "subcategory"]).with_columns(
        day=pl.lit(date(2026, 1, 1)) + pl.duration(days=pl.col("receipt") * 91 // baskets), units=1.0
    )
    whole, stocked = Baskets.of(frame, hierarchy), floor.holding(holds)
    fitting, held_out = (
        Demand.of(whole.select(whole.held_out == side), RuleSettings(method="adjusted")) for side in (0, 1)
    )
    data = StoreData.of(fitting, stocked)
    return data, replace(data, demand=held_out)


def large(_: Path | None) -> None:
    fitting, held_out = hypermarket(300_000)
    started, cpu = time.perf_counter(), time.process_time()
    own = proposed(problem_of(fitting), held_out)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{len(fitting.store.shelves)} slots: {len(own.steps)} steps, {own.slots} slots, {own.change:+.1%} held out")
    print(
        f"{time.perf_counter() - started:.0f} s, {time.process_time() - cpu:.0f} CPU s, {peak:.0f} MB with the baskets"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=["gains", "speed", "large"])
    parser.add_argument("folder", type=Path, nargs="?")
    options = parser.parse_args()
    globals()[options.what](options.folder)
