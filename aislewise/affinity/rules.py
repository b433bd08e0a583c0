"""Association rules (Agrawal, Imieliński and Swami, 1993) among a store's products, subcategories or categories."""

import warnings
from itertools import chain

import numpy as np
import polars as pl

from aislewise.affinity.chart import PairRule
from aislewise.affinity.counts import Counts
from aislewise.affinity.thresholds import passing
from aislewise.settings.rules import RuleSettings

RULE_SCHEMA = pl.Schema(
    {
        "antecedent": pl.List(pl.String),
        "consequent": pl.List(pl.String),
        "support": pl.Float64(),
        "confidence": pl.Float64(),
        "lift": pl.Float64(),
        "baskets": pl.Int64(),
        "antecedent_baskets": pl.Int64(),
        "consequent_baskets": pl.Int64(),
        "both_baskets": pl.Int64(),
    }
)
RULES = 500_000
"""About the most that we make. A set of k items gives up to 2^k - 2."""
Itemset = frozenset[int]
Itemsets = dict[Itemset, int]


def mine_rules(frame: pl.DataFrame, level_column: str, settings: RuleSettings) -> pl.DataFrame:
    """The passing rules, most confident first. ``frame`` has ``receipt`` and ``level_column``; rows may repeat."""
    counts = Counts.of(frame, level_column, settings.min_support)
    itemsets = _passing_pairs(counts, settings) if settings.max_length == 2 else counts.itemsets(settings.max_length)
    if all(len(itemset) == 1 for itemset in itemsets):
        return RULE_SCHEMA.to_frame()
    if len(itemsets) > (most := RULES >> (settings.max_length - 1)):
        raise counts.too_many(settings.max_length, most)
    return _as_frame(_confident_rules(itemsets, counts.baskets, settings), itemsets, counts, settings)


def warm_up() -> None:
    """Loads mlxtend and the kernels."""
    mine_rules(pl.DataFrame({"receipt": [1, 1], "product": ["tea", "cake"]}), "product", RuleSettings(min_lift=0))


def _confident_rules(itemsets: Itemsets, baskets: int, settings: RuleSettings) -> list[list[Itemset]]:
    """Each rule's two sides. mlxtend compares rounded quotients, so it is asked for a few too many."""
    import pandas as pd

    with warnings.catch_warnings():  # importing mlxtend turns on every deprecation warning in the process
        from mlxtend.frequent_patterns import association_rules

    # As plain objects, which spares pandas the guessing of types, and mlxtend the slow arithmetic of numpy's scalars.
    rows = np.array([(held / baskets, itemset) for itemset, held in itemsets.items()], object)
    supports = pd.DataFrame(rows, columns=pd.Index(["support", "itemsets"], object), dtype=object)
    rules = association_rules(supports, min_threshold=settings.min_confidence - 1e-9, return_metrics=[])
    sides: list[list[Itemset]] = rules.to_numpy().tolist()
    return sides


def _as_frame(rules: list[list[Itemset]], itemsets: Itemsets, counts: Counts, settings: RuleSettings) -> pl.DataFrame:
    """Those of the ``rules`` that pass the exact test, in order."""
    import pyarrow as pa

    names = {side: sorted(counts.names[item] for item in side) for side in set(chain.from_iterable(rules))}
    place = {side: i for i, side in enumerate(sorted(names, key=names.__getitem__))}
    rows = [(place[a], place[b], itemsets[a], itemsets[b], itemsets[a | b]) for a, b in rules]
    table = np.array(rows, np.int64).reshape(-1, 5).T
    a, b, antecedent, consequent, both = table
    order = np.lexsort((b, a, consequent, -both / antecedent))
    passes = passing(counts.baskets, antecedent, consequent, both, settings)
    a, b, antecedent, consequent, both = table[:, order[passes[order]]]
    # Arrow makes a column of lists far quicker than polars does.
    sides = pl.Series(pa.array([names[side] for side in place], pa.large_list(pa.large_string())))
    measures = both / counts.baskets, both / antecedent, both * counts.baskets / (antecedent * consequent)
    columns = sides[a], sides[b], *measures, np.full(len(both), counts.baskets), antecedent, consequent, both
    return pl.DataFrame([pl.Series(name, column) for name, column in zip(RULE_SCHEMA, columns, strict=True)])


def _passing_pairs(counts: Counts, settings: RuleSettings) -> Itemsets:
    """The pairs that pass in either direction, and their items."""
    a, b, both = counts.pairs()
    rarer, commoner = np.sort([counts.singles[a], counts.singles[b]], axis=0)
    passes = passing(counts.baskets, rarer, commoner, both, settings)
    pairs = zip(a[passes].tolist(), b[passes].tolist(), both[passes].tolist(), strict=True)
    itemsets = {frozenset((i, j)): baskets for i, j, baskets in pairs}
    return itemsets | {frozenset([item]): int(counts.singles[item]) for item in set().union(*itemsets)}


def pair_rules(rules: pl.DataFrame) -> list[PairRule]:
    """The rules with one item on each side, which make the REL chart."""
    rows = rules.select(PairRule._fields).iter_rows()
    return [PairRule(a[0], b[0], *counts) for a, b, *counts in rows if len(a) == len(b) == 1]


def why_no_rules(frame: pl.DataFrame, level_column: str, settings: RuleSettings) -> str:
    """The first threshold that no pair gets past, and how near the best one comes."""
    counts = Counts.of(frame, level_column, settings.min_support)
    if not counts.baskets:
        return "There are no baskets."
    if frame.select("receipt", level_column).n_unique() == counts.baskets:
        return f"No basket holds more than one {level_column}."
    a, b, both = counts.pairs()
    if not len(both):
        return (
            f"No pair is in {counts.fewest:,} of the {counts.baskets:,} baskets, which a support of "
            f"{settings.min_support:g} asks. Lower `min_support`."
        )
    rarer, commoner = np.sort([counts.singles[a], counts.singles[b]], axis=0)
    confident = passing(counts.baskets, rarer, commoner, both, settings.model_copy(update={"min_lift": 0}))
    if not confident.any():
        return (
            f"Of the pairs with enough support, the most confident reaches {(both / rarer).max():.3f}, under the "
            f"threshold of {settings.min_confidence:g}. Lower `min_confidence`."
        )
    lift = (both * counts.baskets / (rarer * commoner))[confident].max()
    return (
        f"Of the pairs with enough support and confidence, the highest lift is {lift:.3f}, under the threshold of "
        f"{settings.min_lift:g}. Lower `min_lift`."
    )
