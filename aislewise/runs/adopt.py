"""Recording that a store's shelves have moved, and taking that back."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

import tomlkit

from aislewise.documents import read_text
from aislewise.errors import InputError, listing
from aislewise.evidence.payoff import payoff
from aislewise.files import digest, locked, write_json, write_text
from aislewise.models import MODELS, SALES_FLOOR_MODELS
from aislewise.models.problem_file import inline_toml
from aislewise.names import store_key
from aislewise.runs.description import planned_digest
from aislewise.runs.inputs import Night
from aislewise.runs.records import History
from aislewise.runs.shelving import Shelving
from aislewise.runs.store_inputs import StoreInputs
from aislewise.settings import WEEKS_A_YEAR
from aislewise.store.history import Adoption, LayoutHistory
from aislewise.store.holds import Holds, changed_slots, label
from aislewise.store.layout_sheet import broken_by, read_layout_sheet
from aislewise.workspace import Workspace


def adopt(
    workspace: Workspace,
    store: str,
    proposal_id: str | None = None,
    models: Sequence[str] = (),
    *,
    steps: int | None = None,
    on: date | None = None,
) -> Adoption:
    """Makes a proposal, or its first ``steps``, the current layout from the day ``on``, which is by default today.

    By default the latest proposal's sales floor is adopted, and its backroom if the verdict there is to change.
    """
    with locked(History(workspace, store).lock):
        shelving = Shelving.open(workspace, store)
        proposal = shelving.proposal(proposal_id)
        first, *others = proposal.models
        changing = [
            m for m in others if m not in SALES_FLOOR_MODELS and proposal.models[m].evidence.verdict == "change"
        ]
        chosen = list(dict.fromkeys(models)) or [first, *(changing if steps is None else ())]
        layouts = {name: shelving.result(proposal, name).model_dump() for name in chosen}
        on_floor = [name for name in chosen if shelving.plan.is_on_floor(name)]
        if len(on_floor) > 1:
            raise InputError("a floor has one layout at a time", remedy=f"Choose one of {listing(on_floor)}")
        if steps is not None and not on_floor:
            raise InputError(f"the {chosen[0]} layout has no steps", remedy="Adopt it whole, without --step")
        adoption = Adoption(on=on or date.today(), proposal=proposal.id, steps=steps, models=chosen)
        adoption.sales_floor = any(name in SALES_FLOOR_MODELS for name in chosen)
        for name in chosen:
            if name in on_floor:
                holds = shelving.proposed(proposal, name, steps)
                layouts[name] = _on_floor(shelving, adoption, holds, shelving.description.pins)
            elif name in SALES_FLOOR_MODELS and not on_floor:
                adoption.predicted = proposal.models[name].evidence.sales_change
        return _record(shelving, adoption, layouts)


def adopt_sheet(workspace: Workspace, store: str, path: Path, on: date | None = None) -> tuple[Adoption, list[str]]:
    """Makes a layout sheet the current layout, even if it breaks rules: it says what stands. Returns those too."""
    with locked(History(workspace, store).lock):
        shelving = Shelving.open(workspace, store)
        model, sheet = shelving.floor_model, read_layout_sheet(path, shelving.description)
        adoption = Adoption(on=on or date.today(), sheet=path.name, models=[model])
        layout = _on_floor(shelving, adoption, sheet.holds, sheet.pins)
        return _record(shelving, adoption, {model: layout}), broken_by(shelving.description, sheet)


def undo(workspace: Workspace, store: str, on: date | None = None) -> Adoption | None:
    """Goes back one adoption, with the old layout standing again from the day ``on``.

    Returns that adoption, or None for one that was made before adoptions were dated.
    """
    Night(workspace).require(store)
    history, path = LayoutHistory(workspace, store), workspace.store_file(store)
    with locked(History(workspace, store).lock):
        adoptions, document = history.adoptions(), tomlkit.parse(read_text(path))
        last = next((adoption for adoption in reversed(adoptions) if adoption.undone is None), None)
        if last and on and on < last.on:
            raise InputError(f"that layout was adopted on {last.on}", remedy="Give that day or a later one with --on")
        for model, value in (last.replaced if last else _before_undated(document, history)).items():
            _point(document, model, value)
        write_text(path, tomlkit.dumps(document))
        if last:
            last.undone = on or max(date.today(), last.on)
            history.write(adoptions)
    return last


def _on_floor(shelving: Shelving, adoption: Adoption, holds: Holds, pins: list[str]) -> dict[str, Any]:
    """Notes the change and its modelled gain in ``adoption``, and returns the layout to keep."""
    store = shelving.description
    adoption.before, adoption.after = ({slot: label(lot) for slot, lot in own.items()} for own in (store.holds, holds))
    changed = changed_slots(store.holds, holds)
    adoption.moved = sorted({name for slot in changed for own in (store.holds, holds) for name in own.get(slot, ())})
    adoption.sales_floor, adoption.planned = bool(changed), planned_digest(store)
    inputs = StoreInputs(Night(shelving.workspace), shelving.store)
    # A store with too few baskets for a prediction can still say what stands in it.
    if changed and inputs.baskets.held_out.any():
        value = payoff(inputs.held_out, holds, shelving.workspace.settings.evidence)
        adoption.predicted, adoption.dip = value.sales_change, value.dip / (value.margin or 1) * WEEKS_A_YEAR
        adoption.dip_weeks = inputs.held_out.money.dip_weeks
    return {"placements": store.placements(holds), "pins": pins}


def _record(shelving: Shelving, adoption: Adoption, layouts: dict[str, dict[str, Any]]) -> Adoption:
    """Copies the layouts to stores/adopted/, and names each as ``current_layout`` in the store's own file.

    The rest of that file, and any plan that it shares, stay as the planner wrote them. It is written last: an adoption
    that was cut short has changed nothing but the history, from which an undo removes it.
    """
    history, path = LayoutHistory(shelving.workspace, shelving.store), shelving.workspace.store_file(shelving.store)
    adoptions, document = history.adoptions(), tomlkit.parse(read_text(path))
    if (earlier := history.in_force()) and adoption.sales_floor and adoption.on < earlier[-1].on:
        cause = f"the last layout was adopted on {earlier[-1].on}, which is after {adoption.on}"
        raise InputError(cause, file=history.path, remedy="Give a later day with --on, or undo that adoption first")
    pointers: dict[str, str | None] = {}
    if any(map(shelving.plan.is_on_floor, layouts)):
        pointers = {name: "" for name in MODELS if shelving.plan.is_on_floor(name) and _pointer(document, name)}
    for name, layout in layouts.items():
        file = f"adopted/{store_key(shelving.store)}/{adoption.on}-{digest(layout)[:8]}-{name}.json"
        write_json(path.parent / file, {"model": name, "layouts": [layout]})
        pointers[name] = tomlkit.item(file).as_string()
    adoption.replaced = {name: _pointer(document, name) for name in pointers}
    for name, value in pointers.items():
        _point(document, name, value)
    history.write([*adoptions, adoption])
    write_text(path, tomlkit.dumps(document))
    return adoption


def _table(document: Any, model: str) -> Any:
    return document if document.get("model") == model else document.get(model, {})


def _pointer(document: Any, model: str) -> str | None:
    """A model's ``current_layout`` as TOML: empty if its table has none, and None if there is no table."""
    if model not in document and document.get("model") != model:
        return None
    value = _table(document, model).get("current_layout")
    return "" if value is None else inline_toml(value.unwrap())


def _point(document: Any, model: str, value: str | None) -> None:
    """The inverse of `_pointer`."""
    if value:
        table = document if document.get("model") == model else document.setdefault(model, tomlkit.table())
        table["current_layout"] = tomlkit.value(value)
        return
    _table(document, model).pop("current_layout", None)
    if value is None and model in document and not document[model]:
        del document[model]


def _before_undated(document: Any, history: LayoutHistory) -> dict[str, str | None]:
    """For each layout adopted with no history: the one adopted before it, if there was one."""
    found: dict[str, str | None] = {}
    folder = f"adopted/{history.folder.name}/"
    dated = {str(adoption.on) for adoption in history.adoptions()}
    for model in MODELS:
        if str(name := _table(document, model).get("current_layout")).startswith(folder):
            files = sorted(
                history.folder.glob(f"*-{model}.json"), key=lambda file: (file.stat().st_mtime_ns, file.name)
            )
            names = [folder + file.name for file in files if file.name[:10] not in dated or folder + file.name == name]
            earlier = names[: names.index(name)] if name in names else []
            found[model] = tomlkit.item(earlier[-1]).as_string() if earlier else ""
    if not found:
        raise InputError(f"store {history.store!r} has no adoption to undo", file=history.folder)
    return found
