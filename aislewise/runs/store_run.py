"""One run for one store."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path

from aislewise.demand import NoAmounts
from aislewise.errors import InputError, Refusal, listing
from aislewise.files import digest, locked, remove_scratch
from aislewise.models import MODELS
from aislewise.models.problem_file import write_toml
from aislewise.models.store_data import StoreData
from aislewise.names import store_key
from aislewise.runs.groups import locations_of, steps_of
from aislewise.runs.inputs import Night
from aislewise.runs.layouts import ModelRun
from aislewise.runs.mining import Mining
from aislewise.runs.records import Failure, History, ModelRecord, Proposal
from aislewise.runs.store_inputs import StoreInputs
from aislewise.warehouse import check_format


class InvalidProposal(Exception):
    """A model gave a layout that breaks a rule. That is our fault, not the user's."""


class StoreRun:
    """Each stage is computed when first asked for, so any asset can be materialised alone.

    All that a run writes goes to folders named after its inputs. Only publishing changes what readers see.
    """

    def __init__(self, night: Night, store: str) -> None:
        self.night, self.store = night, store
        self.inputs = StoreInputs(night, store)
        self.history = History(night.workspace, store)
        self.skipped: dict[str, str] = {}
        """The models that lack amounts, and the alternatives that cannot keep a rule, each with the message."""
        self._models: dict[str, ModelRun | None] = {}
        self._failed = False

    @classmethod
    @contextmanager
    def open(cls, night: Night, store: str) -> Iterator["StoreRun"]:
        """Waits for any other run of the store to end, so that each sees the proposal that the last one left."""
        check_format(night.workspace)
        run = cls(night, store)
        with locked(run.history.lock):
            yield run

    @contextmanager
    def step(self) -> Iterator[None]:
        """Names the store file in a mistake that names no other, and leaves word of a failure for the chain report."""
        try:
            yield
        except InputError as error:
            self.fail(str(error.in_file(self.night.workspace.store_file(self.store))), users_mistake=True)
            raise
        except Exception as error:
            self.fail(f"{type(error).__name__}: {error}")
            raise

    def begin(self) -> None:
        """For a run that means to publish: until it has, the store counts as unfinished."""
        if not self.is_past:
            self.history.mark_unfinished(Failure())

    def fail(self, reason: str, *, users_mistake: bool = False) -> None:
        with suppress(OSError, InputError):
            if not self._failed and not self.is_past:
                reason = reason.replace(f"{self.night.workspace.root}/", "")
                self.history.mark_unfinished(Failure(reason=reason, users_mistake=users_mistake))
        self._failed = True

    @cached_property
    def is_past(self) -> bool:
        return self.night.is_past(self.store)

    @cached_property
    def fingerprints(self) -> dict[str, str]:
        return self.night.inputs(self.store, self.inputs.plan, self.inputs.held.fingerprint)

    @cached_property
    def standing(self) -> Proposal | None:
        """The last proposal with layouts as of this run's date. Repeating a run takes the one that it took."""
        before = self.history.latest()
        if self.is_past:
            known = [self.history.find(name) for name in self.history.ids() if name[:10] <= str(self.night.as_of)]
            ranked = [((p.inputs == self.fingerprints, str(p.as_of), p.made), p) for p in known if p]
            before = max(ranked, key=lambda pair: pair[0])[1] if ranked else None
        if before and (before.inputs == self.fingerprints or not before.models):
            return self.history.find(before.standing)
        return before

    @cached_property
    def id(self) -> str:
        fingerprint = digest(self.fingerprints, self.standing.id if self.standing else None)
        return f"{self.night.window.last or 'undated'}-{fingerprint[:10]}"

    @cached_property
    def mining(self) -> Mining:
        return Mining(self.inputs, self.night.workspace.warehouse / "derived" / store_key(self.store) / self.id)

    def uses(self, name: str) -> bool:
        return self.inputs.state[0] == "ready" and name in self.inputs.plan.models

    def model(self, name: str) -> ModelRun | None:
        """None where the store gets no such layout; `why_not` then says why."""
        if name not in self._models:
            run = (
                ModelRun(name, self.inputs, self._data_for(name), self.history, self.id, self.standing)
                if self.uses(name)
                else None
            )
            try:
                self._models[name] = run if run and run.solved else None
            except Refusal as error:
                if name == self.inputs.plan.sales_floor_model:
                    raise
                self._models[name], self.skipped[name] = None, f"No {name} layout: {error}"
            except NoAmounts as error:
                self._models[name], self.skipped[name] = None, f"No {name} layout: {error}"
        return self._models[name]

    def why_not(self, name: str) -> str:
        return self.inputs.state[1] or self.skipped.get(name) or f"The store file does not ask for the {name} model."

    @property
    def models(self) -> list[ModelRun]:
        return [run for name in self.inputs.plan.models if (run := self.model(name))]

    @cached_property
    def proposal(self) -> Proposal:
        """The outcome, with the evidence for each model."""
        models = {run.name: run.record for run in self.models}
        state, reason = self.inputs.state
        if state == "ready" and not models:
            state, reason = "no_amounts", " ".join(self.skipped.values())
        window, plan = self.night.window, self.inputs.plan
        first_day, last_day = self.night.held.days(self.store, window.first, window.last)
        return Proposal(
            id=self.id,
            store=self.store,
            name=plan.name,
            state=state,
            reason=reason,
            made=datetime.now(UTC),
            as_of=window.last,
            first_day=first_day,
            last_day=last_day,
            baskets=len(self.inputs.baskets),
            illustrative=plan.illustrative,
            fingerprint=digest(self.fingerprints),
            inputs=self.fingerprints,
            standing=self.standing.id if self.standing else None,
            settings=self.night.workspace.settings.model_dump(mode="json"),
            models=models,
            warnings=[
                *((*self.inputs.description.notes, *self.skipped.values()) if models else ()),
                *filter(None, [self._shortfall(models), self.coverage_fault()]),
            ],
        )

    def _shortfall(self, models: dict[str, ModelRecord]) -> str | None:
        """For a store that is advised to change, where earlier changes did clearly less than the model said."""
        measured, evidence = self.night.lift.shortfall, next((own.evidence for own in models.values()), None)
        if not (measured and measured.shortfall and evidence and evidence.verdict == "change"):
            return None
        short, payoff = measured.shortfall, evidence.payoff
        text = (
            f"Earlier resets in {measured.stores} store{'s' * (measured.stores != 1)} brought {short.factor:.2f} times "
            f"the lift that was predicted ({short.low:.2f} to {short.high:.2f})."
        )
        if payoff and payoff.priced:
            pays = "still pays" if payoff.pays_at(short.factor * payoff.change) else "does not pay"
            text += f" At that factor this change {pays} in time."
        return text

    def coverage_fault(self) -> str | None:
        held = self.inputs.held
        if held.unknown_share <= self.night.workspace.settings.intake.max_unknown_share:
            return None
        return (
            f"Products that are not in products.csv make up {held.unknown_share:.1%} of this store's trade and "
            f"are left out. Add them; the biggest sellers are {listing(held.unknown['product'], 5)}."
        )

    def keep(self) -> None:
        """The first half of publishing: the proposal exists from here on, and nothing points to it yet."""
        proposal, plan = self.proposal, self.inputs.plan
        for run in self.models:
            if run.fault:
                raise InvalidProposal(f"The {run.name} layout is not valid: {run.fault}")
        self.begin()
        written = plan.model_dump(exclude_defaults=True, exclude={"sections"}) | plan.sections
        write_toml(self.history.folder / self.id / "store.toml", written)
        self.history.keep(proposal)

    def finish(self, report: Path) -> None:
        """The second half, once the page is in the folder ``report``. Only this run's tables and the latest's stay."""
        if not self.is_past:
            self.history.make_latest(self.proposal)
        latest, kept = self.history.latest(), self.history.folder / self.id
        for folder in self.mining.folder.parent.glob("*"):
            if folder.name not in (self.id, latest.id if latest else None):
                shutil.rmtree(folder, ignore_errors=True)
        models = (run.folder for run in self.models)
        remove_scratch(self.mining.folder, self.history.folder, kept, *models, report, report / self.id)

    def _data_for(self, name: str) -> StoreData:
        plan, needs, data = self.inputs.plan, MODELS[name].inputs, self._fitting
        if plan.group and name == "visibility":
            data = replace(data, group_locations=locations_of(self.night, plan.group))
        if plan.group and name == "profit":
            data = replace(data, group_steps=steps_of(self.night, plan.group).get(self.store))
        if "sales_floor" in needs and plan.sales_floor_model and (leader := self.model(plan.sales_floor_model)):
            return replace(data, sales_floor=leader.sales_floor())
        return data

    @cached_property
    def _fitting(self) -> StoreData:
        return self.inputs.data_with(self.mining.fitting_demand())
