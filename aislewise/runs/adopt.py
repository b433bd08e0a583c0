"""Recording a proposal as what now stands in the store."""

from collections.abc import Sequence

import tomlkit

from aislewise.documents import read_text
from aislewise.errors import InputError, suggest
from aislewise.files import locked, write_json, write_text
from aislewise.models import SALES_FLOOR_MODELS
from aislewise.models.result import read_layouts
from aislewise.names import store_key
from aislewise.runs.inputs import Night
from aislewise.runs.records import History, Proposal
from aislewise.workspace import Workspace


def adopt(
    workspace: Workspace, store: str, proposal_id: str | None = None, models: Sequence[str] = ()
) -> tuple[Proposal, list[str]]:
    """Copies the layouts to stores/adopted/ and names them as ``current_layout`` in the store's own file.

    The rest of that file, and any plan that it shares, stay as the planner wrote them. By default the latest proposal's
    sales floor is adopted, and its backroom if the verdict there is to change. Returns the models adopted too.
    """
    Night(workspace).require(store)
    history, path = History(workspace, store), workspace.store_file(store)
    with locked(history.lock):
        proposal = history.get(proposal_id) if proposal_id else history.latest()
        if proposal is None or not proposal.models:
            remedy = proposal.reason if proposal else "Run `aislewise run` first"
            raise InputError(f"store {store!r} has no layout to adopt", file=history.folder, remedy=remedy)
        first, *others = proposal.models
        followers = [
            m for m in others if m not in SALES_FLOOR_MODELS and proposal.models[m].evidence.verdict == "change"
        ]
        chosen = list(models) or [first, *followers]
        for name in chosen:
            if name not in proposal.models:
                cause = f"proposal {proposal.id} has no {name!r} layout"
                raise InputError(cause, file=history.folder, remedy=suggest(name, proposal.models))
        Night(workspace).store_file(store)  # A mistake in the file is reported before anything is written.
        document = tomlkit.parse(read_text(path))
        for name in chosen:
            layout = read_layouts(history.folder / proposal.id / name / "result.json")[0]
            adopted = f"adopted/{store_key(store)}/{proposal.id}-{name}.json"
            write_json(path.parent / adopted, {"model": name, "layouts": [layout.model_dump()]})
            section = document if document.get("model") == name else document.setdefault(name, tomlkit.table())
            section["current_layout"] = adopted
        write_text(path, tomlkit.dumps(document))
    return proposal, chosen
