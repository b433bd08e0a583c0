"""The tables counted from a store's baskets, and the demand that the models read from them."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import polars as pl

from aislewise.affinity.adjusted import adjusted_chart_of
from aislewise.affinity.chart import overlay, rate
from aislewise.affinity.rules import mine_rules, pair_rules
from aislewise.baskets import LEVELS, Level
from aislewise.demand import Demand, written_ratings
from aislewise.errors import InputError
from aislewise.matrix import ENTRANCE, EXIT, Matrix
from aislewise.runs import tables
from aislewise.runs.store_inputs import StoreInputs
from aislewise.settings.rules import Rating, RuleSettings
from aislewise.traffic.transitions import MOST_GROUPS


def association_rules(inputs: StoreInputs, settings: RuleSettings) -> pl.DataFrame:
    return _by_part_and_level(
        tables.ASSOCIATION_RULES, inputs, lambda part, level: mine_rules(_baskets(inputs, part), level, settings)
    )


def rel_chart(inputs: StoreInputs, rules: pl.DataFrame, settings: RuleSettings) -> pl.DataFrame:
    def piece(part: str, level: Level) -> pl.DataFrame:
        if settings.method == "adjusted":
            mined = adjusted_chart_of(_baskets(inputs, part), level)
        else:
            mined = rate(pair_rules(rules.filter(part=part, level=level)), settings)
        try:
            written = written_ratings(inputs.held.hierarchy, level, settings)
        except InputError as error:
            raise (error if inputs.plan.rules else error.in_file(inputs.night.workspace.settings_file)) from None
        schema = dict.fromkeys(Rating.model_fields, pl.String)
        return pl.DataFrame([rating.model_dump() for rating in overlay(mined, written)], schema=schema)

    return _by_part_and_level(tables.REL_CHART, inputs, piece)


def transition_counts(inputs: StoreInputs) -> pl.DataFrame:
    def piece(part: str, level: Level) -> pl.DataFrame:
        matrix = inputs.demands[part].transitions(level)
        names, (source, target) = pl.Series(matrix.names), np.nonzero(matrix.values)
        return pl.DataFrame({"source": names[source], "target": names[target], "walks": matrix.values[source, target]})

    return _by_part_and_level(tables.TRANSITION_COUNTS, inputs, piece, _walked_levels(inputs))


def department_sales(inputs: StoreInputs) -> pl.DataFrame:
    def piece(part: str, level: Level) -> pl.DataFrame:
        demand = inputs.demands[part]
        names = demand.baskets.names(level)
        sales = [None] * len(names) if demand.baskets.sales is None else demand.sales_per_day(names)
        return pl.DataFrame({"name": names, "units_per_day": demand.units_per_day(names), "sales_per_day": sales})

    return _by_part_and_level(tables.DEPARTMENT_SALES, inputs, piece)


def ratings_in(chart: pl.DataFrame, part: str, level: Level) -> list[Rating]:
    return [Rating(**row) for row in chart.filter(part=part, level=level).drop("part", "level").to_dicts()]


def fitting_demand(inputs: StoreInputs, upstream: Mapping[str, Any]) -> Demand:
    """The demand that the search sees. It answers from those of this module's tables that are ``upstream``."""
    demand = inputs.demands["fit"]
    stored: dict[tuple[str, Level], Any] = {}
    for level in LEVELS:
        if (chart := upstream.get(tables.REL_CHART.name)) is not None:
            stored["ratings", level] = ratings_in(chart, "fit", level)
        if (sales := upstream.get(tables.DEPARTMENT_SALES.name)) is not None:
            sold = sales.filter(part="fit", level=level)
            stored |= {
                (what, level): dict(sold.select("name", f"{what}_per_day").rows()) for what in ("units", "sales")
            }
        if (counts := upstream.get(tables.TRANSITION_COUNTS.name)) is not None and level in _walked_levels(inputs):
            names = (*demand.baskets.names(level), ENTRANCE, EXIT)
            stored["transitions", level] = Matrix.of_pairs(counts.filter(part="fit", level=level), "walks", names)
    return replace(demand, stored=stored)


def flow_error(inputs: StoreInputs, counts: pl.DataFrame) -> float:
    """How far, at worst, the walks into or out of a stop are from the baskets that hold it, in baskets.

    An observed walk may come back to a stop, so there the walks need only reach that number and balance.
    """
    worst, total = 0.0, inputs.frame["receipt"].n_unique()
    for level in _walked_levels(inputs):
        steps = counts.filter(part="window", level=level)
        out, into = (dict(steps.group_by(end).agg(pl.col("walks").sum()).rows()) for end in ("source", "target"))
        out[EXIT] = into[ENTRANCE] = total
        holding = dict(inputs.frame.group_by(level).agg(pl.col("receipt").n_unique()).rows())
        holding |= {ENTRANCE: total, EXIT: total}
        for stop in holding.keys() | out.keys() | into.keys():
            left, reached, held = out.get(stop, 0), into.get(stop, 0), holding.get(stop, 0)
            surplus = left - held if inputs.baskets.picks is None else 0
            worst = max(worst, abs(left - reached), held - left, surplus)
    return worst


def _by_part_and_level(
    table: tables.Table,
    inputs: StoreInputs,
    piece: Callable[[str, Level], pl.DataFrame],
    levels: tuple[Level, ...] = LEVELS,
) -> pl.DataFrame:
    pieces = [
        table.conform(piece(part, level).with_columns(part=pl.lit(part), level=pl.lit(level)))
        for (part, demand), level in product(inputs.demands.items(), levels)
        if len(demand.baskets)
    ]
    return pl.concat([table.schema.to_frame(), *pieces])


def _baskets(inputs: StoreInputs, part: str) -> pl.DataFrame:
    return inputs.frame.filter(held_out=False) if part == "fit" else inputs.frame


def _walked_levels(inputs: StoreInputs) -> tuple[Level, ...]:
    return tuple(level for level in LEVELS if len(inputs.baskets.names(level)) <= MOST_GROUPS)
