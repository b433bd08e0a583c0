"""One store's baskets and plan, read once, so that a run never mixes two states of the workspace."""

from dataclasses import dataclass, field
from functools import cached_property

import polars as pl

from aislewise.baskets import Baskets, is_split_by_day, with_periods
from aislewise.demand import Demand
from aislewise.models.store_data import StoreData
from aislewise.money.trade import days_open_a_year
from aislewise.runs.description import describe_store
from aislewise.runs.inputs import Night
from aislewise.runs.records import State
from aislewise.runs.store_file import StoreFile
from aislewise.settings.rules import RuleSettings
from aislewise.store.description import Store
from aislewise.store.history import LayoutHistory, Past
from aislewise.warehouse import DamagedWarehouse, StoreBaskets, store_baskets, take_in


@dataclass(frozen=True)
class StoreInputs:
    night: Night
    store: str
    _on: list["StoreInputs"] = field(default_factory=list, init=False, repr=False, compare=False)

    @cached_property
    def plan(self) -> StoreFile:
        return self.night.store_file(self.store)

    @cached_property
    def rules(self) -> RuleSettings:
        return self.plan.rule_settings(self.night.workspace.settings.rules)

    @cached_property
    def description(self) -> Store:
        return describe_store(self.night, self.store, self.plan, self.held.hierarchy)

    @cached_property
    def past(self) -> Past:
        return LayoutHistory(self.night.workspace, self.store).past(self.description)

    @cached_property
    def repairs(self) -> list[str]:
        """The damaged warehouse files that this run met and had rebuilt."""
        return []

    @cached_property
    def held(self) -> StoreBaskets:
        self.night.require(self.store)
        workspace, window = self.night.workspace, self.night.window
        try:
            return store_baskets(workspace, self.store, window.first, window.last)
        except DamagedWarehouse as error:
            take_in(workspace)
            self.repairs.append(f"{error.file} was damaged, and has been rebuilt from the inbox.")
            return store_baskets(workspace, self.store, window.first, window.last)

    @cached_property
    def frame(self) -> pl.DataFrame:
        return with_periods(self.held.frame)

    def on(self, baskets: pl.DataFrame) -> "StoreInputs":
        """The same store with these rows of the ``baskets`` asset as its `frame`. Stages share the copy."""
        if not self._on or self._on[0].frame is not baskets:
            other = StoreInputs(self.night, self.store)
            read = {name: value for name, value in vars(self).items() if name in ("description", "past")}
            vars(other).update(read, plan=self.plan, held=self.held, frame=baskets)
            self._on[:] = [other]
        return self._on[0]

    @cached_property
    def demands(self) -> dict[str, Demand]:
        """Of the whole ``window``, and of the part that the search may ``fit``."""
        parts = {"window": self.baskets, "fit": self.baskets.select(~self.baskets.held_out)}
        return {name: Demand.of(part, self.rules) for name, part in parts.items()}

    @cached_property
    def baskets(self) -> Baskets:
        return Baskets.of(self.frame, self.held.hierarchy)

    @cached_property
    def state(self) -> tuple[State, str]:
        """Whether the store can have a layout, and if not, why."""
        limits, window = self.night.workspace.settings.window, self.night.window
        if self.night.is_stale(self.store):
            last_sale = self.night.held.days(self.store, None, window.last)[1]
            return "stale", (
                f"Its last sale was on {last_sale}, more than {limits.stale_after_days} days before the window ends. "
                "Check that its exports still reach the inbox."
            )
        if not self.plan.models:
            name = self.night.workspace.store_file(self.store).name
            return "no_plan", f"It has no plan. Describe its floor in stores/{name}."
        fitting = int((~self.baskets.held_out).sum())
        if len(self.baskets) < limits.min_baskets or not 0 < fitting < len(self.baskets):
            return "too_few_baskets", (
                f"It has {len(self.baskets):,} baskets in the window, and a layout needs "
                f"{max(limits.min_baskets, 10):,}. "
                "Add exports, or change days or min_baskets under [window] in aislewise.toml."
            )
        return "ready", ""

    @property
    def is_split_by_day(self) -> bool:
        return is_split_by_day(self.frame)

    @cached_property
    def held_out(self) -> StoreData:
        return self.data(held_out=True)

    def data(self, *, held_out: bool) -> StoreData:
        """The held-out or the fitting part of the window."""
        return self.data_with(Demand.of(self.baskets.select(self.baskets.held_out == held_out), self.rules))

    def data_with(self, demand: Demand) -> StoreData:
        return StoreData(
            demand,
            self.description,
            past=self.past,
            money=self.plan.money_settings(self.night.workspace.settings.money),
            today=self.night.today,
            days_open=days_open_a_year(self.baskets.day),
        )
