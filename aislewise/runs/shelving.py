"""What stands in one store, and what its proposals would put there."""

from dataclasses import dataclass

from aislewise.documents import read_json
from aislewise.errors import InputError, suggest
from aislewise.models import MODELS, get_model
from aislewise.models.problem_file import load_problem
from aislewise.models.result import Layout, Result, read_layouts
from aislewise.runs.description import describe_store
from aislewise.runs.inputs import Night
from aislewise.runs.records import History, Proposal
from aislewise.runs.store_file import StoreFile
from aislewise.store.description import Store
from aislewise.store.holds import Holds
from aislewise.workspace import Workspace


@dataclass(frozen=True)
class Shelving:
    """A store's current layout, its proposals and its history, as the commands change and show them."""

    workspace: Workspace
    store: str
    plan: StoreFile
    description: Store

    @classmethod
    def open(cls, workspace: Workspace, store: str) -> "Shelving":
        night = Night(workspace)
        night.require(store)
        plan = night.store_file(store)
        return cls(workspace, store, plan, describe_store(night, store, plan))

    @property
    def floor_model(self) -> str:
        """The first model that stands goods on the floor. Raises InputError if the store has no floor."""
        if self.description.floor is None:
            path, remedy = self.workspace.store_file(self.store), "Describe it in a [floor] table; see docs/stores.md"
            raise InputError(f"store {self.store!r} has no floor with slots", file=path, remedy=remedy)
        return next(name for name in (*self.plan.models, *MODELS) if self.plan.is_on_floor(name))

    def proposal(self, proposal_id: str | None) -> Proposal:
        """By default the latest."""
        history = History(self.workspace, self.store)
        proposal = history.get(proposal_id) if proposal_id else history.latest()
        if proposal is None or not proposal.models:
            remedy = proposal.reason if proposal else "Run `aislewise run` first"
            raise InputError(f"store {self.store!r} has no layout to adopt", file=history.folder, remedy=remedy)
        return proposal

    def result(self, proposal: Proposal, model: str) -> Layout:
        folder = History(self.workspace, self.store).folder
        if model not in proposal.models:
            cause = f"proposal {proposal.id} has no {model!r} layout"
            raise InputError(cause, file=folder, remedy=suggest(model, proposal.models))
        return read_layouts(folder / proposal.id / model / "result.json")[0]

    def proposed(self, proposal: Proposal, name: str, steps: int | None = None) -> Holds:
        """What a model's proposal, or its first ``steps``, puts in each slot."""
        layout, model = self.result(proposal, name), get_model(name)
        folder = History(self.workspace, self.store).folder / proposal.id / name
        if not self.plan.is_on_floor(name):
            raise InputError(
                f"the {name} layout is not made of the floor's slots", file=folder, remedy="See its report"
            )
        if steps is None:
            return model.holds(load_problem(folder / "problem.toml"), layout, self.description)
        layouts = self.by_step(proposal, name)
        if not 1 <= steps <= len(layouts):
            cause = f"proposal {proposal.id} has {len(layouts)} step{'s' * (len(layouts) != 1)}, and no step {steps}"
            raise InputError(cause, file=folder, remedy="Take the number from the store's report")
        return layouts[steps - 1]

    def by_step(self, proposal: Proposal, name: str) -> list[Holds]:
        """The layout after each step of a model's proposal."""
        folder = History(self.workspace, self.store).folder / proposal.id / name
        result = Result.model_validate(read_json(folder / "result.json"))
        return get_model(name).layouts_by_step(load_problem(folder / "problem.toml"), result, self.description)
