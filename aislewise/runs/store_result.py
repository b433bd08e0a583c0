"""All that a run worked out for one store, and the two halves of publishing it."""

import shutil
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from aislewise.files import remove_scratch
from aislewise.models.problem_file import write_toml
from aislewise.runs.draft import ProposalDraft
from aislewise.runs.inputs import Night
from aislewise.runs.layout_stage import Upstream
from aislewise.runs.layouts import ModelRun
from aislewise.runs.records import Proposal
from aislewise.runs.retention import remove_old_proposals
from aislewise.runs.store_inputs import StoreInputs


class InvalidProposal(Exception):
    """A model gave a layout that breaks a rule. That is our fault, not the user's."""


@dataclass(frozen=True)
class StoreResult:
    draft: ProposalDraft
    inputs: StoreInputs
    proposal: Proposal
    models: list[ModelRun]
    """In the order of the proposal's."""
    rel_chart: pl.DataFrame

    @classmethod
    def of(cls, draft: ProposalDraft, proposal: Proposal, upstream: Upstream) -> "StoreResult":
        models = [upstream[f"{name}_layout"].with_record(record) for name, record in proposal.models.items()]
        return cls(draft, draft.inputs.on(upstream["baskets"]), proposal, models, upstream["rel_chart"])

    @property
    def night(self) -> Night:
        return self.draft.night

    @property
    def store(self) -> str:
        return self.draft.store

    @property
    def is_past(self) -> bool:
        return self.draft.is_past

    def keep(self) -> None:
        """The first half: the proposal exists from here on, and nothing points to it yet."""
        plan, history = self.inputs.plan, self.draft.history
        for run in self.models:
            if run.fault:
                raise InvalidProposal(f"The {run.name} layout is not valid: {run.fault}")
        self.draft.begin()
        written = plan.model_dump(exclude_defaults=True, exclude={"sections"}) | plan.sections
        write_toml(history.folder / self.draft.id / "store.toml", written)
        history.keep(self.proposal)

    def finish(self, report: Path) -> None:
        """The second half, once the page is in the folder ``report``. Only this run's tables and the latest's stay."""
        draft, history = self.draft, self.draft.history
        if not draft.is_past:
            history.make_latest(self.proposal)
        latest = history.latest()
        for folder in draft.tables.parent.glob("*"):
            if folder.name not in (draft.id, latest.id if latest else None):
                shutil.rmtree(folder, ignore_errors=True)
        remove_old_proposals(history, self.proposal)
        models = (run.folder for run in self.models)
        remove_scratch(draft.tables, history.folder, history.folder / draft.id, *models, report, report / draft.id)
