"""The goods sheets and the costs, as tables to edit."""

from contextlib import suppress

from aislewise.documents import Strict
from aislewise.editing.costs import CostFiles
from aislewise.editing.goods import Cells, GoodsEdit, GoodsFiles
from aislewise.editing.sharing import Scope
from aislewise.editing.versions import unchanged
from aislewise.errors import InputError
from aislewise.settings import Money
from aislewise.store.description import Store
from aislewise.store.goods import Goods
from aislewise.store.goods_sheet import KEYS
from pipelines.workbench.calls import Call, Json


class _Edit(Strict):
    version: str
    sheet: Scope
    scope: Scope | None = None


class _Goods(_Edit):
    edits: list[GoodsEdit]


class _Costs(_Edit):
    values: dict[str, str | None]


def sheets(call: Call) -> Json:
    """A row for each category and subcategory: its cells in both sheets, and the values that it ends up with."""
    files, costs = GoodsFiles(call.workspace, call.store), CostFiles(call.workspace, call.store)
    versions = {"goods": files.version(), "costs": costs.version()}
    cells, store = {scope: Cells.read(path) for scope, path in files.sheets().items()}, _described(call)

    def row(name: str, category: str) -> Json:
        written = {
            scope: {key: sheet.get(found, key) for key in KEYS} if found else {}
            for scope, sheet in cells.items()
            for found in [sheet.find(name, category, store.hierarchy)]
        }
        used = store.by_name[name].model_dump(include=set(KEYS)) if category else {}
        return {"name": name, "category": category, "written": written, "used": used}

    rows = []
    for category, members in store.hierarchy.items():
        rows += [row(category, "")] * (members != [category]) + [row(name, category) for name in members]
    defaults = {"shared": Money().model_dump(), "store": call.workspace.settings.money.model_dump()}
    return {"versions": versions, "goods": rows, "costs": costs.written(), "inherited_costs": defaults}


def save_goods(call: Call) -> Json:
    body, files = call.body(_Goods), GoodsFiles(call.workspace, call.store)
    with unchanged(call.workspace, call.store, body.version, files.version):
        files.save(body.edits, body.sheet, call.night.catalogue.hierarchy, body.scope)
        return {"version": files.version()}


def save_costs(call: Call) -> Json:
    body, files = call.body(_Costs), CostFiles(call.workspace, call.store)
    with unchanged(call.workspace, call.store, body.version, files.version):
        files.save(body.values, body.sheet, body.scope)
        return {"version": files.version()}


def _described(call: Call) -> Store:
    """The bare products stand in for a store that cannot be described, so that a bad cell can still be mended."""
    with suppress(InputError):
        return call.cache.get(call.night, call.store).description
    hierarchy = call.night.catalogue.hierarchy
    return Store(goods=[Goods(name=name, category=category) for category, own in hierarchy.items() for name in own])
