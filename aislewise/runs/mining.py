"""Building a store's tables, and handing them on to the models."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from aislewise.affinity.adjusted import adjusted_chart_of
from aislewise.affinity.chart import overlay, rate
from aislewise.affinity.rules import mine_rules, pair_rules
from aislewise.baskets import LEVELS, Level
from aislewise.demand import Demand, written_ratings
from aislewise.errors import InputError
from aislewise.files import atomic
from aislewise.matrix import ENTRANCE, EXIT, Matrix
from aislewise.runs import tables
from aislewise.runs.store_inputs import StoreInputs
from aislewise.settings.rules import Rating
from aislewise.traffic.transitions import MOST_GROUPS

PARTS = ("window", "fit")


@dataclass(frozen=True)
class Mining:
    """The tables of one run. ``folder`` is named after the run's inputs, so whatever lies there belongs to them."""

    inputs: StoreInputs
    folder: Path
    _frames: dict[str, pl.DataFrame] = field(default_factory=dict)

    def path(self, table: tables.Table) -> Path:
        return self.folder / f"{table.name}.parquet"

    def build(self, table: tables.Table) -> pl.DataFrame:
        """Computes and stores a table."""
        if table is tables.BASKETS:
            return self.store(table, self.inputs.frame)
        return self.store(table, pl.concat([pl.DataFrame(schema=table.schema), *self._pieces(table)]))

    def store(self, table: tables.Table, frame: pl.DataFrame) -> pl.DataFrame:
        frame = frame.select(table.schema.names()).cast(table.schema)
        with atomic(self.path(table)) as scratch:
            frame.write_parquet(scratch)
        self._frames[table.name] = frame
        return frame

    def get(self, table: tables.Table, part: str | None = None, level: Level | None = None) -> pl.DataFrame:
        """A table as its asset stored it. One that is missing or damaged is built now."""
        if table.name not in self._frames:
            try:
                self._frames[table.name] = pl.read_parquet(self.path(table), glob=False, hive_partitioning=False)
            except (OSError, pl.exceptions.PolarsError):
                self.build(table)
        return self._frames[table.name].filter(part=part, level=level) if part else self._frames[table.name]

    def chart(self, part: str, level: Level) -> list[Rating]:
        return [Rating(**row) for row in self.get(tables.REL_CHART, part, level).drop("part", "level").to_dicts()]

    def fitting_demand(self) -> Demand:
        """The demand that the search sees, answering from the stored tables."""
        demand = self._demands["fit"]
        stored: dict[tuple[str, Level], Any] = {}
        for level in self._levels:
            names = (*demand.baskets.names(level), ENTRANCE, EXIT)
            steps, values = self.get(tables.TRANSITION_COUNTS, "fit", level), np.zeros((len(names), len(names)))
            source, target = (steps[end].cast(pl.Enum(names)).to_physical().to_numpy() for end in ("source", "target"))
            values[source, target] = steps["walks"].to_numpy()
            sold = self.get(tables.DEPARTMENT_SALES, "fit", level)
            stored |= {
                ("transitions", level): Matrix(names, values),
                ("ratings", level): self.chart("fit", level),
                ("units", level): dict(sold.select("name", "units_per_day").rows()),
                ("sales", level): dict(sold.select("name", "sales_per_day").rows()),
            }
        return replace(demand, stored=stored)

    def flow_error(self) -> float:
        """How far, at worst, the stored walks into or out of a stop are from the baskets that hold it, in baskets.

        An observed walk may come back to a stop, so there the walks need only reach that number and balance.
        """
        worst, frame = 0.0, self.get(tables.BASKETS)
        for level in self._levels:
            steps = self.get(tables.TRANSITION_COUNTS, "window", level)
            out, into = (dict(steps.group_by(end).agg(pl.col("walks").sum()).rows()) for end in ("source", "target"))
            out[EXIT] = into[ENTRANCE] = total = frame["receipt"].n_unique()
            holding = dict(frame.group_by(level).agg(pl.col("receipt").n_unique()).rows()) | {
                ENTRANCE: total,
                EXIT: total,
            }
            for stop in holding.keys() | out.keys() | into.keys():
                left, reached, held = out.get(stop, 0), into.get(stop, 0), holding.get(stop, 0)
                surplus = left - held if self.inputs.baskets.picks is None else 0
                worst = max(worst, abs(left - reached), held - left, surplus)
        return worst

    @cached_property
    def _demands(self) -> dict[str, Demand]:
        baskets = self.inputs.baskets
        parts = (baskets, baskets.select(~baskets.held_out))
        return {name: Demand.of(part, self.inputs.rules) for name, part in zip(PARTS, parts, strict=True)}

    @cached_property
    def _levels(self) -> list[Level]:
        return [level for level in LEVELS if len(self.inputs.baskets.names(level)) <= MOST_GROUPS]

    def _pieces(self, table: tables.Table) -> Iterator[pl.DataFrame]:
        builders: dict[str, Callable[[str, Level], pl.DataFrame]] = {
            "association_rules": self._rules,
            "rel_chart": self._chart,
            "transition_counts": self._transitions,
            "department_sales": self._sales,
        }
        for part, level in product(PARTS, self._levels if table is tables.TRANSITION_COUNTS else LEVELS):
            if len(self._demands[part].baskets):
                piece = builders[table.name](part, level).with_columns(part=pl.lit(part), level=pl.lit(level))
                yield piece.select(table.schema.names()).cast(table.schema)

    def _rules(self, part: str, level: Level) -> pl.DataFrame:
        return mine_rules(self._baskets(part), level, self.inputs.rules)

    def _baskets(self, part: str) -> pl.DataFrame:
        frame = self.get(tables.BASKETS)
        return frame.filter(held_out=False) if part == "fit" else frame

    def _chart(self, part: str, level: Level) -> pl.DataFrame:
        if self.inputs.rules.method == "adjusted":
            mined = adjusted_chart_of(self._baskets(part), level)
        else:
            mined = rate(pair_rules(self.get(tables.ASSOCIATION_RULES, part, level)), self.inputs.rules)
        try:
            written = written_ratings(self.inputs.held.hierarchy, level, self.inputs.rules)
        except InputError as error:
            raise (
                error if self.inputs.plan.rules else error.in_file(self.inputs.night.workspace.settings_file)
            ) from None
        schema = dict.fromkeys(Rating.model_fields, pl.String)
        return pl.DataFrame([rating.model_dump() for rating in overlay(mined, written)], schema=schema)

    def _transitions(self, part: str, level: Level) -> pl.DataFrame:
        matrix = self._demands[part].transitions(level)
        names, (source, target) = pl.Series(matrix.names), np.nonzero(matrix.values)
        return pl.DataFrame({"source": names[source], "target": names[target], "walks": matrix.values[source, target]})

    def _sales(self, part: str, level: Level) -> pl.DataFrame:
        demand = self._demands[part]
        names = demand.baskets.names(level)
        sales = [None] * len(names) if demand.baskets.sales is None else demand.sales_per_day(names)
        return pl.DataFrame({"name": names, "units_per_day": demand.units_per_day(names), "sales_per_day": sales})
