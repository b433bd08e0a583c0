"""One model for one store: its problem, the search, the standing proposal and the evidence."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import polars as pl

from aislewise.documents import read_json, validate
from aislewise.errors import InputError
from aislewise.evidence.recommend import priced
from aislewise.evidence.record import Evidence
from aislewise.evidence.study import as_study
from aislewise.evidence.verdict import Judge
from aislewise.files import digest, write_json
from aislewise.models import MODELS, get_model
from aislewise.models.model import Model
from aislewise.models.problem import Problem
from aislewise.models.problem_file import load_problem, save_problem
from aislewise.models.result import Result
from aislewise.models.store_data import SalesFloor, StoreData
from aislewise.runs.records import History, ModelRecord, Proposal
from aislewise.runs.store_inputs import StoreInputs
from aislewise.search.budget import Budget
from aislewise.settings import Settings
from aislewise.store.holds import changed_slots
from aislewise.store.rules import broken_rules


def budget_of(settings: Settings) -> Budget:
    """One thread: stores are what runs in parallel, and the layout must not depend on the machine."""
    return Budget(settings.search.effort, settings.search.seconds)


def problem_of(name: str, inputs: StoreInputs, data: StoreData) -> Problem:
    model = get_model(name)
    problem: Problem = validate(model.problem_type, model.derive(inputs.plan.section(name), data), within=name)
    return problem


@dataclass(frozen=True)
class ModelRun:
    """Its folder gets problem.toml, solved.json (what `solve` gives for it) and result.json (what is proposed)."""

    name: str
    inputs: StoreInputs
    fitting: StoreData
    history: History
    proposal_id: str
    standing: Proposal | None
    exposure: pl.DataFrame | None = None
    """The rows of ``exposure_matrix`` or ``exposure_field``, for a model that reads one."""
    saved: Result | None = None
    """Its `result`, if it has been read back."""

    @cached_property
    def model(self) -> Model[Any]:
        return get_model(self.name)

    @property
    def folder(self) -> Path:
        return self.history.folder / self.proposal_id / self.name

    @cached_property
    def problem(self) -> Problem:
        return problem_of(self.name, self.inputs, self.fitting)

    @cached_property
    def held_out(self) -> StoreData:
        return replace(self.fitting, demand=self.inputs.held_out.demand)

    @cached_property
    def terms(self) -> str:
        rules, search = self.inputs.rules.model_dump(), self.inputs.night.workspace.settings.search.model_dump()
        asked = self.inputs.plan.asked_of(self.name), self.inputs.night.goods_digest, self.inputs.description.pins
        # A proposal fitted under one way of splitting has seen baskets that the other holds out.
        terms = [asked, rules, search, MODELS[self.name].version, self.inputs.is_split_by_day]
        if self.model.decides_on_money:
            data = self.fitting
            terms += [data.store.holds, data.money.model_dump(), data.group_steps]
        return digest(terms)

    @cached_property
    def earlier_search(self) -> Result | None:
        """The folder is named after the inputs, so a result that lies there already is what a search would give."""
        return read_result(self.folder / "solved.json")

    @cached_property
    def solved(self) -> Result:
        """Tonight's search."""
        settings = self.inputs.night.workspace.settings
        if self.earlier_search:
            return self.earlier_search
        if self.exposure is None or self.exposure.is_empty():
            return self.model.solve(self.problem, budget_of(settings), settings.search.seed)
        return self.model.solve_on(self.exposure, self.problem, budget_of(settings), settings.search.seed)

    @cached_property
    def result(self) -> Result:
        """The standing proposal, unless tonight's is clearly better."""
        if self.saved:
            return self.saved
        solved, standing = self.solved, self._standing_result
        settled = self._judge.settle(standing, solved) if standing else None
        result = settled or solved
        if self._judge.has_enough_data:
            first = self.model.confirm(self.problem, result.layouts[0], self.held_out, is_new=not settled)
            result = result.model_copy(update={"layouts": [first, *result.layouts[1:]]})
        return result

    def save(self) -> Path:
        """Returns the file of the result."""
        if not self.earlier_search:
            save_problem(self.problem, self.folder / "problem.toml")
            write_json(self.folder / "solved.json", self.solved.model_dump())
        write_json(self.folder / "result.json", self.result.model_dump())
        return self.folder / "result.json"

    def with_record(self, record: ModelRecord) -> "ModelRun":
        """This run, answering with a record that has been worked out already."""
        vars(self).update(record=record, evidence=record.evidence)
        return self

    @cached_property
    def evidence(self) -> Evidence:
        plan, layout = self.inputs.plan, self.result.layouts[0]
        evidence = self._judge.weigh(layout)
        if MODELS[self.name].own_floor is None:
            return as_study(evidence, self.held_out, self.name, plan.rebuild_cost(self.name))
        return priced(evidence, self._judge, layout) if plan.is_on_floor(self.name) else evidence

    @cached_property
    def record(self) -> ModelRecord:
        since, origin = self.inputs.night.window.last, self.proposal_id
        before = self._standing_result
        if self._earlier and before and before.layouts[0].placements == self.result.layouts[0].placements:
            since, origin = self._earlier.since, self._earlier.origin
        objective = self.result.layouts[0].objective
        return ModelRecord(terms=self.terms, since=since, origin=origin, objective=objective, evidence=self.evidence)

    @cached_property
    def fault(self) -> str | None:
        """Why the saved layout is not valid for the saved problem, or None. Both are read back from disk."""
        try:
            problem = self.model.lenient(load_problem(self.folder / "problem.toml"))
            saved = validate(Result, read_json(self.folder / "result.json")).layouts[0]
            objective = self.model.score(problem, saved).objective
        except InputError as error:
            return str(error)
        if abs(objective - saved.objective) > 1e-6 * max(1, abs(objective)):
            return f"The layout claims an objective of {saved.objective}, and scores {objective}."
        if self.inputs.plan.is_on_floor(self.name):
            store = self.inputs.description
            holds = self.model.holds(problem, saved, store)
            return " ".join(broken_rules(store, holds) if changed_slots(store.holds, holds) else ()) or None
        return None

    def sales_floor(self) -> SalesFloor:
        """The floor that the backroom should serve: the proposal, unless the verdict is to leave the floor alone."""
        current = self.model.current(self.problem)
        layout = current if current and self.evidence.verdict != "change" else self.result.layouts[0]
        return SalesFloor(self.model.positions(self.problem, layout), self.model.draw(self.problem, layout))

    @cached_property
    def _earlier(self) -> ModelRecord | None:
        record = self.standing.models.get(self.name) if self.standing else None
        return record if record and record.terms == self.terms else None

    @cached_property
    def _standing_result(self) -> Result | None:
        if not (self.standing and self._earlier):
            return None
        result = read_result(self.history.folder / self.standing.id / self.name / "result.json")
        return result if result and self.model.may_stand(self.problem, result.layouts[0]) else None

    @cached_property
    def _judge(self) -> Judge:
        settings = self.inputs.night.workspace.settings.evidence
        return Judge(self.model, self.problem, self.inputs.plan.section(self.name), self.held_out, settings)


def read_result(path: Path) -> Result | None:
    try:
        return validate(Result, read_json(path))
    except InputError:
        return None
