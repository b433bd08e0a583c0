"""The block model beside the paper's own tabu search, and its simulation beside a plain Python one.

python -m benchmarks.block migros [--seeds 10] [--seconds 10]
python -m benchmarks.block large --seeds 1 --seconds 30
python -m benchmarks.block simulation        # needs the demo extra
"""

import argparse
import time
from pathlib import Path

import numpy as np
import polars as pl
from numba import njit

import aislewise.demo
from aislewise.baskets import Baskets
from aislewise.demand import Demand
from aislewise.demo.products import NOT_MERCHANDISE, demo_data, demo_products
from aislewise.documents import read_toml, validate
from aislewise.models.block import MODEL
from aislewise.models.block.problem import as_layout
from aislewise.models.block.search.encoding import END, ORDER, decode, encoding_of
from aislewise.models.block.search.evaluation import Archive, adjacency, copy, is_new, keep, revenue_and_moved
from aislewise.models.block.search.run import Search
from aislewise.models.block.search.sizing import FOR_REVENUE, misfit, settle
from aislewise.models.block.search.start import find_valid, from_current
from aislewise.models.block.simulation.shoppers import simulation_of
from aislewise.models.block.simulation.validation import validated
from aislewise.models.problem_file import load_problem
from aislewise.models.store_data import StoreData
from aislewise.search.budget import Budget
from aislewise.store.describe import Sources, describe
from aislewise.store.floor import Floor
from aislewise.store.goods_sheet import read_goods_sheet
from tests.block.stores import planted

CASES = Path(__file__).parent / "cases" / "block"
PLANS = Path(aislewise.demo.__file__).parent / "plans"


@njit
def multinomial_tabu(s, archive, layout, seed):
    """Ozgormus and Smith's search: the best swap for one objective, drawn at each step."""
    np.random.seed(seed)
    count = len(s.departments)
    trial, best, tabu, last_new = layout.copy(), layout.copy(), np.zeros((count, count)), 0
    for step in range(500):
        for_revenue, best_value, pair = np.random.random() < 0.5, -np.inf, (0, 0)
        for i in range(s.tokens):
            for j in range(i):
                a, b = layout[ORDER, i], layout[ORDER, j]
                if a == END or b == END:
                    continue
                copy(layout, trial)
                trial[ORDER, i], trial[ORDER, j] = b, a
                if misfit(s.stretches, s.departments, s.allowed, trial, s.tokens):
                    continue
                settle(s.stretches, s.departments, s.revenue, trial, s.tokens, FOR_REVENUE)
                closeness, clashes = adjacency(s.pairs, s.scores, s.contacts_from, s.contacts, trial)
                revenue = revenue_and_moved(s.departments, s.revenue, trial)[0]
                if not clashes and is_new(archive.points, archive.size[0], revenue, closeness, 1 << 30):
                    keep(archive, trial, revenue, closeness, 0)
                    last_new = step
                elif clashes or tabu[a, b] > step:
                    continue
                if (revenue if for_revenue else closeness) > best_value:
                    best_value, pair = revenue if for_revenue else closeness, (a, b)
                    copy(trial, best)
        copy(best, layout)
        tabu[pair] = tabu[pair[1], pair[0]] = step + np.random.randint(15, 31)
        if step - last_new >= 50:
            return


def papers_front(problem, seconds, seed):
    """From our first valid layout, and restarted from its own front until the time is up."""
    encoding, rng = encoding_of(problem), np.random.default_rng(seed)
    search = Search(encoding, Archive.like(from_current(problem, encoding)), rng)
    find_valid(problem, search, Budget().start(10**7))
    layout, archive = search.archive.layouts[0], Archive.like(search.archive.layouts[0])
    multinomial_tabu(encoding, archive, layout, seed)
    ends = time.perf_counter() + seconds
    while time.perf_counter() < ends:
        multinomial_tabu(encoding, archive, archive.layouts[rng.integers(archive.size[0])].copy(), rng.integers(2**31))
    return [MODEL.score(problem, as_layout(problem, decode(problem, x))) for x in archive.layouts[: archive.size[0]]]


def report(label, layouts, least):
    points = [(layout.objective, layout.metrics["adjacency"]) for layout in layouts]
    best = max((revenue for revenue, adjacency in points if adjacency >= least), default=0)
    most_revenue, most_adjacency = np.max(points, axis=0)
    print(
        f"{label}: {len(points)} points, most revenue {most_revenue:,.0f}, most adjacency {most_adjacency:.3f}, "
        f"most revenue at adjacency {least} or more {best:,.0f}",
        flush=True,
    )


def fronts(problem, least, arguments):
    MODEL.solve(problem, Budget(0.01), 0)
    for seed in range(arguments.seeds):
        started = time.perf_counter()
        result = MODEL.solve(problem, Budget(None, arguments.seconds), seed)
        report(f"seed {seed}, ours in {time.perf_counter() - started:.1f} s", result.layouts, least)
        if seed < arguments.peer_seeds:
            report(f"seed {seed}, the paper's search", papers_front(problem, arguments.seconds, seed), least)
    print(f"bound on revenue {result.bound:,.0f}")


def demo_stores(count):
    products = demo_products().filter(~pl.col("category").is_in(NOT_MERCHANDISE))
    lines = (
        pl.read_parquet(demo_data("transactions"))
        .join(products, left_on=pl.col("product_id").cast(pl.String), right_on="product")
        .group_by("store_id", "subcategory", receipt="basket_id", day=pl.col("transaction_timestamp").dt.date())
        .agg(units=pl.col("quantity").sum(), sales=pl.col("sales_value").sum())
    )
    hierarchy = {name: sorted(set(rows["subcategory"])) for (name,), rows in sorted(products.group_by("category"))}
    for store in lines["store_id"].value_counts(sort=True)["store_id"][:count]:
        yield store, Baskets.of(lines.filter(store_id=store), hierarchy)


def plain_walks(store, spend):
    """The mean walk if each shopper goes to the nearest department left on their list."""
    problem, distance, total = store.problem, store.walks.distance.values.tolist(), 0.0
    places = [problem.now[department.name] for department in store.departments]
    stops = [store.walks.slots.index(problem.slots_of(place)[place.length // 2]) for place in places]
    for row in spend.tolist():
        at, left = -2, {stop for stop, amount in zip(stops, row, strict=True) if amount}
        while left:
            step = min(left, key=distance[at].__getitem__)
            total, at, left = total + distance[at][step], step, left - {step}
        total += distance[at][-1]
    return total / len(spend)


def simulation():
    floor = validate(Floor, read_toml(PLANS / "supermarket.toml")["floor"])
    section = {"model": "block", **read_toml(PLANS / "block.toml")["block"]}
    rows = read_goods_sheet(PLANS / "goods.csv")
    for rank, (name, baskets) in enumerate(demo_stores(20)):
        data = StoreData(
            Demand.of(baskets.select(~baskets.held_out)), describe(Sources(baskets.hierarchy, floor, rows))
        )
        store = simulation_of(validate(MODEL.problem_type, MODEL.derive(section, data)), data.walks)
        check = validated(store, baskets.select(baskets.held_out))
        names = [*(department.name for department in store.departments), "total"]
        misses = [name for name, miss in zip(names, check.misses, strict=True) if miss]
        print(f"store {name}: simulated {check.simulated[-1] / check.actual[-1] - 1:+.1%} of actual, misses {misses}")
        if rank == 0:
            lists, started = store.real_lists(baskets), time.perf_counter()
            walk = store.simulate([store.problem.now], lists, 100_000)[0].walk_m.mean()
            print(f"100,000 shoppers: {time.perf_counter() - started:.2f} s, mean walk {walk:.1f} m")
            spend, started = lists(np.random.default_rng(0), 100_000), time.perf_counter()
            walk = plain_walks(store, spend)
            print(f"nearest-first routes alone, in Python: {time.perf_counter() - started:.2f} s, {walk:.1f} m")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("case", choices=("migros", "large", "simulation"))
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--peer-seeds", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=10)
    arguments = parser.parse_args()
    if arguments.case == "migros":
        sizing = MODEL.solve(load_problem(CASES / "migros-5m-sizing.toml"), Budget(), 0)
        print(f"5M sizing: {sizing.layouts[0].objective:,.0f}, {sizing.status}")
        fronts(load_problem(CASES / "migros-2m.toml"), 0.93, arguments)
    elif arguments.case == "large":
        fronts(planted(60, 52, seed=0), 0.65, arguments)
    else:
        simulation()
