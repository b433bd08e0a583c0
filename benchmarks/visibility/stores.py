"""Made-up stores for the visibility benchmarks: a hypermarket, and the demo's supermarket."""

from pathlib import Path

import numpy as np
import polars as pl

import aislewise.demo
from aislewise.baskets import Baskets
from aislewise.demand import Demand
from aislewise.documents import read_toml, validate
from aislewise.models.store_data import StoreData
from aislewise.models.visibility import MODEL
from aislewise.store.describe import Sources, describe
from aislewise.store.floor import Floor
from aislewise.store.goods_sheet import read_goods_sheet

HYPERMARKET = {
    "aisles": 14,
    "aisle_length": 24,
    "aisle_width": 1.75,
    "shelf_depth": 0.55,
    "slot_length": 1.2,
    "endcaps": False,
    "tills": 12,
    "types": {"Back": "chiller", "Right": "chiller", "A25": "freezer", "A26": "freezer"},
}


def missions(hierarchy, count, seed):
    """Baskets of unequally popular goods, each drawn for one of twelve kinds of shopping trip."""
    rng = np.random.default_rng(seed)
    names = np.array([name for members in hierarchy.values() for name in members])
    parent = np.repeat(np.arange(len(hierarchy)), [len(members) for members in hierarchy.values()])
    liking = (rng.lognormal(0, 0.7, len(hierarchy)) * rng.gamma(0.5, 1, (12, len(hierarchy))))[:, parent]
    liking *= rng.lognormal(0, 0.7, len(names))
    liking /= liking.sum(axis=1, keepdims=True)
    rows = [
        (receipt, item)
        for receipt in range(count)
        for item in np.unique(rng.choice(len(names), rng.geometric(0.1), p=liking[rng.integers(12)]))
    ]
    receipt, item = np.array(rows).T
    frame = pl.DataFrame({"receipt": receipt, "subcategory": names[item]})
    return Demand.of(Baskets.of(frame.with_columns(day=pl.lit(None, pl.Date), units=1.0, sales=1.0), hierarchy))


def hypermarket():
    """The section and data of a store with 600 slots and 60 categories of five subcategories, unequally long."""
    floor, rng, categories = Floor.model_validate(HYPERMARKET), np.random.default_rng(0), []
    for run in floor.runs:
        for kind in dict.fromkeys(floor.slots[slot].type for slot in run.slots):
            slots = [floor.slots[slot].name for slot in run.slots if floor.slots[slot].type == kind]
            count = round(len(slots) / 10)
            lengths = 5 + rng.multinomial(len(slots) - 5 * count - rng.integers(3), np.full(count, 1 / count))
            for length in lengths.tolist():
                name, sizes = f"c{len(categories) + 1:02}", 1 + rng.multinomial(length - 5, [0.2] * 5)
                categories.append(
                    {
                        "name": name,
                        "subcategories": [name + letter for letter in "abcde"],
                        "sizes": sizes.tolist(),
                        "fixtures": ["wall", "aisle"] if kind in ("wall", "aisle") else [kind],
                        "current": slots[:length],
                    }
                )
                slots = slots[length:]
    demand = missions({category["name"]: category["subcategories"] for category in categories}, 20_000, 0)
    section = {"categories": categories, "curve_steps": 0, "move_cost": 0}
    return section, StoreData.of(demand, floor, visibility=section)


def supermarket(seed):
    """The demo's plan with made-up baskets, so that no data set is needed."""
    folder = Path(aislewise.demo.__file__).parent
    plan, hierarchy = read_toml(folder / "plans" / "supermarket.toml"), {}
    floor = Floor.model_validate(plan["floor"])
    stocked = {slot.holds for slot in floor.slots}
    for category, name in (
        pl.read_csv(folder / "categories.csv")["category", "subcategory"].unique(maintain_order=True).rows()
    ):
        if name in stocked:
            hierarchy.setdefault(category, []).append(name)
    rows = [row for row in read_goods_sheet(folder / "plans" / "goods.csv") if row.name in hierarchy]
    return {}, StoreData(missions(hierarchy, 3000, seed), describe(Sources(hierarchy, floor, rows)))


def problem_of(section, data):
    return validate(MODEL.problem_type, MODEL.derive(section, data))
