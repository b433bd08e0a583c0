"""A store's description, from the workspace's files."""

from dataclasses import replace
from pathlib import Path

from pydantic import RootModel

from aislewise.demand import written_ratings
from aislewise.documents import validate
from aislewise.errors import InputError
from aislewise.files import digest
from aislewise.models import get_model
from aislewise.models.rel import Chart
from aislewise.models.result import Layout, read_layouts
from aislewise.names import store_id
from aislewise.runs.inputs import Night
from aislewise.runs.store_file import StoreFile, read_store_file
from aislewise.settings.rules import Rating, RuleSettings
from aislewise.store.describe import Sources, describe
from aislewise.store.description import Store
from aislewise.store.floor import Floor
from aislewise.store.goods_sheet import read_goods_sheet
from aislewise.store.history import LayoutHistory
from aislewise.store.holds import label, typed_in
from aislewise.store.model_tables import REBUILDS
from aislewise.workspace import Workspace


def describe_store(night: Night, store: str, plan: StoreFile, hierarchy: dict[str, list[str]] | None = None) -> Store:
    """``hierarchy`` is by default that of the warehouse's products."""
    workspace, hierarchy = night.workspace, hierarchy or night.catalogue.hierarchy
    on_floor = plan.floor_models
    sheets = filter(None, [workspace.goods_file, plan.goods])
    try:
        sources = Sources(
            hierarchy,
            None if plan.floor is None else validate(Floor, plan.floor, within="floor"),
            [row for path in sheets for row in read_goods_sheet(path)],
            {name: plan.section(name) for name in (*on_floor, *REBUILDS)},
            _ratings(night, plan, hierarchy),
            strict=any(name != "block" for name in on_floor if name in plan.models),
        )
        if not (adopted := _adopted(plan)):
            return describe(sources)
        described = describe(_with_adopted(sources, *adopted, plan))
    except InputError as error:
        raise error.in_file(workspace.store_file(store)) from None
    adoptions = LayoutHistory(workspace, store).in_force()
    if adoptions and adoptions[-1].planned not in ("", planned_digest(described)):
        described.notes.append(
            f"The store file's `holds` has been edited since the layout adopted on {adoptions[-1].on}, which overrides "
            "it. To change what stands there, adopt a layout sheet; to go back to `holds`, undo the adoption."
        )
    return described


def planned_digest(store: Store) -> str:
    """A fingerprint of what the store file's own ``holds`` put on the shelves."""
    return digest({slot.name: slot.holds for slot in store.floor.slots if slot.holds}) if store.floor else ""


def adopted_goods(path: Path) -> dict[str, str] | None:
    """What the layout that a store file has adopted puts in each slot, or None if it has adopted none."""
    plan = read_store_file(path)
    if not (adopted := _adopted(plan)):
        return None
    if all(placement.get("slots") for placement in adopted[1].placements):
        return typed_in(adopted[1].placements)
    night = Night(Workspace.open(path.resolve().parent.parent))
    return {slot: label(lot) for slot, lot in describe_store(night, store_id(path.stem), plan).holds.items()}


def _adopted(plan: StoreFile) -> tuple[str, Layout] | None:
    """The first ``current_layout`` in a table of a model that stands goods on the floor, with that model."""
    for model in plan.floor_models:
        if isinstance(given := plan.sections.get(model, {}).get("current_layout"), str | Path):
            return model, read_layouts(Path(given))[0]
        if given is not None:
            return model, validate(Layout, given, within=f"{model}.current_layout")
    return None


def _with_adopted(sources: Sources, model: str, layout: Layout, plan: StoreFile) -> Sources:
    pins = list(map(str, (layout.model_extra or {}).get("pins", [])))
    if all(placement.get("slots") for placement in layout.placements):
        return replace(sources, adopted=typed_in(layout.placements), pins=pins)
    holds = get_model(model).adopted_holds(layout, plan.section(model), describe(sources))
    return replace(sources, adopted={slot: label(lot) for slot, lot in holds.items()}, pins=pins)


def _ratings(night: Night, plan: StoreFile, hierarchy: dict[str, list[str]]) -> list[Rating]:
    """The planner's: those under ``[rules]``, and then those in each model's ``rel``."""
    rules: RuleSettings = plan.rule_settings(night.workspace.settings.rules)
    try:
        ratings = written_ratings(hierarchy, "subcategory", rules)
    except InputError as error:
        raise (error if plan.rules else error.in_file(night.workspace.settings_file)) from None
    for name, section in plan.sections.items():
        ratings += validate(RootModel[Chart], section.get("rel", []), within=f"{name}.rel").root
    return ratings
