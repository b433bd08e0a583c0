"""What stands on a store's floor: stocking it, seeing how it does, and trying another layout."""

import math

from pydantic import Field

from aislewise.arrays import Floats
from aislewise.documents import Strict
from aislewise.drawing.colours import fills
from aislewise.editing.floors import FloorFiles
from aislewise.editing.sharing import Scope
from aislewise.errors import InputError
from aislewise.runs.description import adopted_goods
from aislewise.runs.heat import heat_of
from aislewise.runs.whatif import score_sheet
from aislewise.shoppers.walks import walks_of
from aislewise.store.description import Store
from aislewise.store.holds import label, spread
from aislewise.store.layout_sheet import Sheet
from pipelines.workbench.api.figures import floor_json, payoff_json, points
from pipelines.workbench.calls import Call, Json


class Shelved(Strict):
    """A layout as the page holds it, and the version of the floor's files that it started from."""

    version: str
    holds: dict[str, list[str]]
    pins: list[str] = Field(default_factory=list)

    def sheet(self, store: Store) -> Sheet:
        holds = store.read({slot: label(tuple(lot)) for slot, lot in self.holds.items()})
        return Sheet(holds, [store.shelves.index.spelt(slot, "pins") for slot in self.pins])


class _Save(Shelved):
    scope: Scope | None = None


class _Spread(Strict):
    goods: list[str] = Field(min_length=1)
    slots: list[str] = Field(min_length=1)


def layout(call: Call) -> Json:
    files = FloorFiles(call.workspace, call.store)
    version, store = files.version(), call.inputs.description
    assert store.floor is not None
    colours, baskets = fills(store.hierarchy), _baskets(call)
    return {
        "version": version,
        "floor": floor_json(store.floor),
        "holds": store.holds,
        "pins": store.pins,
        "pinned": {store.shelves.names[slot]: why for slot, why in store.changed(pins=[]).pinned.items()},
        "goods": [
            {"name": g.name, "category": g.parent, "colour": colours[g.parent], "baskets": baskets.get(g.name, 0)}
            for g in store.goods
        ],
        "is_adopted": adopted_goods(files.own) is not None,
        "has_draft": files.draft.exists(),
        "notes": store.notes,
    }


def spread_category(call: Call) -> Json:
    """Several goods along some slots, with more room for those in more baskets. Any beyond the slots are left out."""
    body, baskets = call.body(_Spread), _baskets(call)
    lots = [((name,), math.sqrt(1 + baskets.get(name, 0))) for name in body.goods[: len(body.slots)]]
    return {"holds": spread(lots, body.slots)}


def save(call: Call) -> Json:
    body, files = call.body(_Save), FloorFiles(call.workspace, call.store)
    with files.unchanged_since(body.version):
        holds = body.sheet(call.inputs.description).holds
        if adopted_goods(files.own) is not None:
            raise InputError("An adopted layout overrides the floor's own", remedy="Adopt this one, or undo that")
        files.save_holds({slot: label(lot) for slot, lot in holds.items()}, body.scope)
        return {"version": files.version()}


def heat(call: Call) -> Json:
    inputs = call.inputs
    store = inputs.description
    if not store.holds:
        raise InputError("Nothing stands on this floor yet", remedy="Stock it first")
    if not len(inputs.baskets):
        raise InputError(f"Store {call.store} has no baskets in the window", remedy=inputs.state[1])
    assert store.floor is not None
    found = heat_of(inputs)

    def by_slot(values: Floats) -> dict[str, float]:
        return {slot: v for slot, v in zip(store.shelves.names, values.tolist(), strict=True) if math.isfinite(v)}

    lines = (points(line, store.floor.metres) for line in walks_of(store.floor).stretches)
    return {
        "maps": {
            key: by_slot(getattr(found, key)) for key in ("traffic", "reach", "sales_per_metre", "margin_per_metre")
        },
        "walkways": [{"line": line, "traffic": n} for line, n in zip(lines, found.walkways.tolist(), strict=True)],
        "priced": found.priced,
        "currency": inputs.plan.money_settings(call.workspace.settings.money).currency,
        "ratings": [rating.model_dump() for rating in found.ratings],
    }


def whatif(call: Call) -> Json:
    body, inputs = call.body(Shelved), call.inputs
    sheet = body.sheet(inputs.description)
    payoff, broken = score_sheet(inputs, sheet)
    inputs.held_out.yardstick.forget(sheet.holds)
    is_behind = body.version != FloorFiles(call.workspace, call.store).version()
    return payoff_json(payoff) | {"broken": broken, "is_behind": is_behind}


def _baskets(call: Call) -> dict[str, int]:
    """The number of baskets that hold each subcategory."""
    baskets = call.inputs.baskets
    counts = baskets.incidence("subcategory").sum(axis=0).tolist() if len(baskets) else []
    return dict(zip(baskets.subcategories, map(int, counts), strict=False))
