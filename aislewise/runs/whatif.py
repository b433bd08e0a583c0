"""A planner's own layout, beside the current one."""

from dataclasses import dataclass
from pathlib import Path

from aislewise.errors import InputError
from aislewise.evidence.gains import gains
from aislewise.evidence.payoff import as_gain, payoff
from aislewise.evidence.record import Gain, Payoff
from aislewise.models.margin import MARGIN_MEASURES, margin_trial
from aislewise.runs.inputs import Night
from aislewise.runs.store_inputs import StoreInputs
from aislewise.store.description import Store
from aislewise.store.holds import Holds
from aislewise.store.layout_sheet import Sheet, broken_by, read_layout_sheet
from aislewise.workspace import Workspace


@dataclass(frozen=True)
class WhatIf:
    inputs: StoreInputs
    holds: Holds
    broken: list[str]
    payoff: Payoff
    gains: list[Gain]
    """The margin first."""

    @property
    def store(self) -> Store:
        return self.inputs.description


def what_if(workspace: Workspace, store: str, path: Path) -> WhatIf:
    """On the held-out days, so that a proposal's own sheet gets the proposal's figures."""
    inputs, settings = StoreInputs(Night(workspace), store), workspace.settings.evidence
    description = inputs.description
    if description.floor is None:
        remedy = "Describe it in a [floor] table; see docs/stores.md"
        raise InputError(f"store {store!r} has no floor with slots", file=workspace.store_file(store), remedy=remedy)
    sheet = read_layout_sheet(path, description)
    (value, broken), held_out = score_sheet(inputs, sheet), inputs.held_out
    old, new = (margin_trial(held_out, holds) for holds in (description.holds, sheet.holds))
    others = gains(MARGIN_MEASURES[1:], old, new, held_out.demand, settings)
    found = [as_gain(value, decides=True), *others]
    return WhatIf(inputs, sheet.holds, broken, value, found)


def score_sheet(inputs: StoreInputs, sheet: Sheet) -> tuple[Payoff, list[str]]:
    """A sheet's payoff and the rules that it breaks. The next sheet on the same ``inputs`` is much quicker."""
    if not inputs.baskets.held_out.any():
        raise InputError(f"store {inputs.store!r} has too few baskets to score a layout on", remedy=inputs.state[1])
    value = payoff(inputs.held_out, sheet.holds, inputs.night.workspace.settings.evidence)
    return value, broken_by(inputs.description, sheet)
