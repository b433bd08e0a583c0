"""Pair rules beside mlxtend's `fpgrowth` with `association_rules`, on the same baskets.

    python -m benchmarks.rules --baskets 1000000

Each side starts from its own natural input, made beforehand: rows of receipt and subcategory, or a one-hot frame.
"""

import argparse
import time

import numpy as np
import pandas as pd
import polars as pl
from mlxtend.frequent_patterns import association_rules, fpgrowth

from aislewise.affinity.rules import mine_rules
from aislewise.settings.rules import RuleSettings
from benchmarks.generate import BASKET_LINES, Chain


def generated(baskets: int, seed: int) -> pl.DataFrame:
    chain = Chain(lines=round(baskets * BASKET_LINES * 1.02), seed=seed)
    lines = pl.concat(
        chain.day(day).select("store_id", "timestamp", "receipt_id", "product_id") for day in range(chain.days)
    )
    lines = lines.join(chain.catalogue, left_on="product_id", right_on="product", maintain_order="left")
    lines = lines.select("subcategory", receipt=pl.struct("store_id", "timestamp", "receipt_id").rle_id())
    return lines.filter(pl.col("receipt") < baskets).unique(maintain_order=True)


def timed(name, work):
    wall, cpu = time.perf_counter(), time.process_time()
    result = work()
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    print(f"{name}: {wall:.2f} s, {cpu:.2f} s of CPU", flush=True)
    return result, wall


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--baskets", type=int, default=1_000_000)
    parser.add_argument("--seed", type=int, default=0)
    options, settings = parser.parse_args(), RuleSettings()
    frame = generated(options.baskets, options.seed)
    names = frame["subcategory"].unique().sort()
    holds = np.zeros((frame["receipt"].n_unique(), len(names)), bool)
    holds[frame["receipt"], frame["subcategory"].cast(pl.Enum(names)).to_physical()] = True
    one_hot = pd.DataFrame(holds, columns=names.to_list())

    def peer():
        itemsets = fpgrowth(one_hot, settings.min_support, use_colnames=True, max_len=2)
        rules = association_rules(itemsets, min_threshold=settings.min_confidence)
        return rules[rules["lift"] >= settings.min_lift]

    ours, our_seconds = timed("aislewise", lambda: mine_rules(frame, "subcategory", settings))
    theirs, their_seconds = timed("mlxtend", peer)
    found = {(*a, *b): measures[:3] for a, b, *measures in ours.rows()}
    expected = {(*r.antecedents, *r.consequents): (r.support, r.confidence, r.lift) for r in theirs.itertuples()}
    same = found.keys() == expected.keys() and all(np.allclose(found[rule], expected[rule]) for rule in found)
    print(
        f"{len(holds):,} baskets, {len(found)} rules, the same: {same}; {their_seconds / our_seconds:.0f} times as fast"
    )


if __name__ == "__main__":
    main()
