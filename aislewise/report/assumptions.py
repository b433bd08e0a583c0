"""The assumptions behind every sum of money, each with the file that sets it."""

from pathlib import Path

from aislewise.drawing.parts import Table
from aislewise.runs.store_file import file_that_sets
from aislewise.runs.store_inputs import StoreInputs
from aislewise.store.goods import Goods

_MONEY = {
    "hours_per_slot": ("Hours to restock a slot", "g"),
    "hourly_cost": ("Cost of an hour", "g"),
    "dip": ("Sales that moved goods lose at first", ".0%"),
    "dip_weeks": ("Weeks for which they do", "g"),
    "payback_weeks": ("Weeks in which a change must pay", "g"),
    "sample_share": ("Share of the store's trade that the log holds", ".2%"),
}
_GOODS = ("margin", "unplanned", "elasticity")


def assumption_tables(inputs: StoreInputs) -> list[Table]:
    return [_costs(inputs), _goods(inputs)]


def _costs(inputs: StoreInputs) -> Table:
    workspace = inputs.night.workspace
    money, path = inputs.plan.money_settings(workspace.settings.money), workspace.store_file(inputs.store)

    def source(key: str) -> str:
        if found := file_that_sets(path, "money", key):
            return _relative(found, workspace.root)
        name = workspace.settings_file.name
        return name if key in workspace.settings.money.model_fields_set else f"Default; set it in {name}"

    rows = [
        [said, format(getattr(money, key), form), f"[money] {key}", source(key)] for key, (said, form) in _MONEY.items()
    ]
    return Table("Costs", ["Assumption", "Value", "Key", "Set in"], rows)


def _goods(inputs: StoreInputs) -> Table:
    """Goods with the same values and sources share a row, and a category stands for all of its own."""
    store, sheet = inputs.description, inputs.night.workspace.goods_file
    alike: dict[tuple[str, ...], list[Goods]] = {}
    for goods in store.goods:
        if not goods.new:
            written = "; ".join(f"{key}: {goods.sources[key]}" for key in _GOODS if key in goods.sources)
            source = written or f"Defaults; set them in {sheet.name if sheet else 'goods.csv'}"
            alike.setdefault(
                (f"{goods.margin:.0%}", f"{goods.unplanned:.0%}", f"{goods.elasticity:g}", source), []
            ).append(goods)
    rows = []
    for values, members in alike.items():
        names = {goods.name for goods in members}
        shown = (g.parent if names.issuperset(store.hierarchy[g.parent]) else g.name for g in members)
        rows.append([", ".join(dict.fromkeys(shown)), *values])
    return Table("Goods", ["Goods", "Gross margin", "Decided at the shelf", "Space elasticity", "Set in"], rows)


def _relative(path: Path, root: Path) -> str:
    path = path.resolve()
    return path.relative_to(root).as_posix() if path.is_relative_to(root) else path.name
