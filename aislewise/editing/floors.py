"""Saving a store's floor, and what stands on it.

A floor with faults is kept as a draft beside the store file, so that the nights go on with the last sound one.
"""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomlkit

from aislewise.documents import read_json, read_toml, validate
from aislewise.editing.backdrops import Backdrop, drawings_folder
from aislewise.editing.sharing import Scope, SharedFile, files_of, other_stores, plan_of, require_consent
from aislewise.editing.sketch import Sketch
from aislewise.editing.toml_files import edited, set_key, set_rows
from aislewise.editing.versions import inside, unchanged, version_of
from aislewise.errors import InputError, listing
from aislewise.files import write_json
from aislewise.names import folded, store_key
from aislewise.runs.description import adopted_goods, describe_store
from aislewise.runs.inputs import Night
from aislewise.runs.store_file import floor_files
from aislewise.shoppers.review import review_floor
from aislewise.store.floor import Floor
from aislewise.store.floor.draft import LISTS
from aislewise.store.floor.fixtures import METRES
from aislewise.store.history import LayoutHistory
from aislewise.workspace import Workspace


@dataclass(frozen=True)
class FloorFiles:
    """The files that hold one store's floor, its draft and the picture that it was traced from."""

    workspace: Workspace
    store: str

    @property
    def own(self) -> Path:
        return self.workspace.store_file(self.store)

    @property
    def draft(self) -> Path:
        return drawings_folder(self.workspace) / f"{store_key(self.store)}.toml"

    @property
    def table(self) -> dict[str, Any] | None:
        """The floor that the nights use."""
        return plan_of(self.workspace, self.store).floor

    def version(self) -> str:
        named = [value for value in (self.table or {}).values() if isinstance(value, Path)]
        history = LayoutHistory(self.workspace, self.store).path
        return version_of([*files_of(self.workspace, self.store), *named, self.draft, self._placement, history])

    def unchanged_since(self, version: str) -> AbstractContextManager[None]:
        return unchanged(self.workspace, self.store, version, self.version)

    def sketch(self) -> Sketch:
        """The draft, or else the floor."""
        if self.draft.exists():
            return Sketch.of(read_toml(self.draft).get("floor", {}), self.draft)
        return Sketch.of(self.table, self.own) if self.table else Sketch()

    def is_draft_behind(self) -> bool:
        """Whether a file with the floor was changed after the draft was saved."""
        sources = floor_files(self.own) if self.own.exists() and self.draft.exists() else []
        return any(path.stat().st_mtime_ns > self.draft.stat().st_mtime_ns for path in sources)

    def backdrop(self) -> Backdrop | None:
        return validate(Backdrop, read_json(self._placement), self._placement) if self._placement.exists() else None

    def save(self, sketch: Sketch, backdrop: Backdrop | None, *, illustrative: bool, scope: Scope | None) -> str:
        """Returns why it could only be kept as a draft, or nothing if it has become the store's floor."""
        plan, why = plan_of(self.workspace, self.store), ""
        if review_floor(sketch.table(), self.own).faults:
            why = "It becomes the store's floor once its faults are mended."
        elif plan.illustrative != illustrative or not self._is_saved(sketch):
            path, stores = self._target(scope)
            if not (why := self._misfit(path, stores, sketch)):
                with edited(path) as document:
                    if plan.floor is None and "profit" not in plan.models:
                        set_key(document, "models", ["profit", *plan.models])
                    if plan.illustrative != illustrative:
                        set_key(document, "illustrative", illustrative)
                    if not self._is_saved(sketch):
                        _put_floor(document, sketch.table(self._unit))
        if why:
            self._save_draft(sketch)
        else:
            self.discard_draft()
        if backdrop:
            write_json(inside(self.workspace, self._placement), backdrop.model_dump())
        else:
            self._placement.unlink(missing_ok=True)
        return why

    def save_holds(self, goods: Mapping[str, str], scope: Scope | None) -> None:
        """Sets the text of each slot, and of those that change in any draft too. Parameters stay parameters."""
        table = self.table
        if table is None:
            raise InputError("there is no floor to stock", file=self.own, remedy="Draw one first")
        saved, follows = Sketch.of(table, self.own), self.draft.exists() and not self.is_draft_behind()
        with edited(self._target(scope)[0]) as document:
            if "aisles" in table:
                _put_holds(document, table, goods)
            else:
                _put_floor(document, saved.holding(goods).table(self._unit))
        if follows:
            draft, old = self.sketch(), saved.goods
            changed = {slot: goods.get(slot, "") for slot in {*old, *goods} if old.get(slot) != goods.get(slot)}
            self._save_draft(draft.holding(draft.goods | changed))

    def discard_draft(self) -> None:
        self.draft.unlink(missing_ok=True)

    @property
    def _placement(self) -> Path:
        return self.draft.with_suffix(".json")

    @property
    def _unit(self) -> str:
        unit = (self.table or {}).get("unit")
        return str(unit) if unit in METRES else "m"

    def _is_saved(self, sketch: Sketch) -> bool:
        try:
            return self.table is not None and Sketch.of(self.table).table() == sketch.table()
        except InputError:
            return False

    def _target(self, scope: Scope | None) -> tuple[Path, list[str]]:
        """The file to write, and the stores that it reaches. A plan changes only if ``scope`` is ``shared``."""

        def sources(store: str) -> list[Path]:
            path = self.workspace.store_file(store)
            return floor_files(path) if path.exists() else []

        own, nearest = self.own.resolve(), next(iter(sources(self.store)), self.own.resolve())
        others = other_stores(self.workspace, self.store, lambda store: nearest in sources(store))
        if nearest != own and others and scope is None:
            raise SharedFile(nearest, others, can_part=True)
        if nearest != own and others and scope == "shared":
            return inside(self.workspace, nearest), [self.store, *others]
        require_consent(self.workspace, self.store, scope)
        return inside(self.workspace, own), [self.store, *others * (nearest == own)]

    def _save_draft(self, sketch: Sketch) -> None:
        with edited(inside(self.workspace, self.draft)) as document:
            _put_floor(document, sketch.table())
        self.draft.touch()

    def _misfit(self, target: Path, stores: list[str], sketch: Sketch) -> str:
        """What would be wrong with one of these stores on this floor, such as a rule for a slot that is gone."""
        night, slots = Night(self.workspace), {folded(name) for f in sketch.fixtures for name in f.slot_names}
        try:
            for store in stores:
                path = self.workspace.store_file(store)
                if store != self.store and floor_files(path)[0] != target:
                    cause = f"Store {store} has changes of its own on top of this plan's floor, which might not fit"
                    raise InputError(cause, remedy="Save for this store only, or first redraw that store's floor")
                if gone := [s for s in (path.exists() and adopted_goods(path)) or () if folded(s) not in slots]:
                    cause = f"The layout that store {store} has adopted uses {listing(gone)}, which this floor lacks"
                    raise InputError(cause, remedy="Keep those slots, empty them first, or undo the adoption")
            plan = plan_of(self.workspace, self.store).model_copy(update={"floor": sketch.table()})
            describe_store(night, self.store, plan)
        except InputError as error:
            return str(error)
        return ""


def _put_floor(document: Any, table: Mapping[str, Any]) -> None:
    if not isinstance(document.get("floor"), tomlkit.items.Table) or "fixtures" not in document["floor"]:
        document.pop("floor", None)
        document["floor"] = tomlkit.table()
    floor = document["floor"]
    for key in [key for key in floor if key not in table and key != "slot_length"]:
        del floor[key]
    for key, value in table.items():
        (set_rows if key in LISTS else set_key)(floor, key, value)


def _put_holds(document: Any, table: Mapping[str, Any], goods: Mapping[str, str]) -> None:
    spelt = {folded(name): name for name in table.get("holds", {})}
    for fixture in validate(Floor, table, within="floor").fixtures:
        if (holds := [goods.get(slot, "") for slot in fixture.slot_names]) != (fixture.holds or [""] * fixture.slots):
            document.setdefault("floor", tomlkit.table(True)).setdefault("holds", {})
            set_key(document["floor"]["holds"], spelt.get(folded(fixture.name), fixture.name), holds)
