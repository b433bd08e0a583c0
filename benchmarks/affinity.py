"""Pairs rated on real baskets and on the same baskets shuffled, by the paper's rule and by the adjusted chart.

python -m benchmarks.affinity DEMO_WORKSPACE GROCERIES_FOLDER
"""

import csv
import random
import sys
from collections.abc import Iterator
from pathlib import Path

import polars as pl

from aislewise.affinity.adjusted import adjusted_chart_of
from aislewise.affinity.chart import rate
from aislewise.affinity.rules import mine_rules, pair_rules
from aislewise.settings.rules import RuleSettings
from aislewise.warehouse import holdings, store_baskets
from aislewise.workspace import Workspace

Baskets = list[list[str]]
SHUFFLES, TRADES_PER_BASKET = 3, 10


def shuffled(baskets: Baskets, seed: int) -> Baskets:
    """Baskets keep their sizes and goods their popularity: two baskets at a time deal out what they do not share."""
    rng, sets = random.Random(seed), [set(basket) for basket in baskets]
    for _ in range(TRADES_PER_BASKET * len(sets)):
        i, j = rng.randrange(len(sets)), rng.randrange(len(sets))
        shared, others = sets[i] & sets[j], sorted(sets[i] ^ sets[j])
        rng.shuffle(others)
        cut = len(sets[i]) - len(shared)
        sets[i], sets[j] = shared.union(others[:cut]), shared.union(others[cut:])
    return [sorted(basket) for basket in sets]


def rated(baskets: Baskets) -> tuple[int, int]:
    rows = [(receipt, name) for receipt, basket in enumerate(baskets) for name in set(basket)]
    frame, settings = pl.DataFrame(rows, ["receipt", "goods"], orient="row"), RuleSettings()
    return len(rate(pair_rules(mine_rules(frame, "goods", settings)), settings)), len(adjusted_chart_of(frame, "goods"))


def cases(demo: Path, groceries: Path) -> Iterator[tuple[str, list[Baskets]]]:
    workspace = Workspace.open(demo)
    frames = [store_baskets(workspace, store).frame for store in holdings(workspace).stores]
    for level in ("category", "subcategory"):
        stores = [frame.group_by("receipt", maintain_order=True).agg(level)[level].to_list() for frame in frames]
        yield f"Demo, {len(frames)} stores, by {level}", stores
    with (groceries / "baskets.csv").open(encoding="utf-8") as file:
        baskets = [[name.strip() for name in row] for row in csv.reader(file)]
    yield "Groceries, by product", [baskets]
    products = pl.read_csv(groceries / "products.csv")
    for level in ("level2", "level1"):
        group = {name.strip(): own for name, own in products.select(products.columns[0], level).rows()}
        yield f"Groceries, by {level}", [[[group[name] for name in basket] for basket in baskets]]


def main() -> None:
    print("| Baskets | Confidence: real | shuffled | Adjusted: real | shuffled |\n|---|--:|--:|--:|--:|")
    for name, stores in cases(*map(Path, sys.argv[1:3])):
        real = [rated(baskets) for baskets in stores]
        fake = [rated(shuffled(baskets, seed)) for baskets in stores for seed in range(SHUFFLES)]
        cells = (f"{sum(r[i] for r in real):,} | {sum(f[i] for f in fake) / SHUFFLES:,.1f}" for i in (0, 1))
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
