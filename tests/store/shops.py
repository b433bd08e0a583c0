"""Small stores, described as a planner would."""

from aislewise.documents import validate
from aislewise.store.describe import Sources, describe
from aislewise.store.floor import Floor
from aislewise.store.goods_sheet import read_goods_sheet

HIERARCHY = {
    "Fresh": ["Milk", "Cheese", "Peas", "Ham"],
    "Drinks": ["Cola", "Water"],
    "Larder": ["Pickles", "Olives", "Rice"],
    "Household": ["Bleach"],
}


def fixture(name, kind, x, y, facing, holds, slot=1.0, **more):
    shape = {"x": x, "y": y, "length": slot * len(holds), "depth": 0.6, "facing": facing}
    return {"name": name, "type": kind, "holds": holds, "slots": len(holds), **shape, **more}


def floor_of(fixtures, width=12, depth=12):
    doors = {"entrances": [{"x": 2, "y": 0}], "tills": [{"x": width - 2, "y": 0}]}
    return validate(Floor, {"width": width, "depth": depth, "fixtures": fixtures, **doors})


FIXTURES = [
    fixture("Cold", "chiller", 0.3, 6, "right", ["Milk", "Milk", "Cheese", ""]),
    fixture("Ice", "freezer", 11.7, 6, "left", ["Peas", ""]),
    fixture("Deli", "counter", 3, 11.7, "front", ["Ham"], 2),
    fixture("Back", "wall", 8, 11.7, "front", ["Bleach", ""], 2),
    fixture("G1", "aisle", 5.7, 6, "left", ["Cola", "Cola", "Cola", "Water"]),
    fixture("G2", "aisle", 6.3, 6, "right", ["Pickles + Olives", "Rice", "Rice", ""]),
    fixture("E1", "endcap", 6, 3.7, "front", ["Cola"], 1.2),
    fixture("E2", "endcap", 6, 8.3, "back", ["Promo"], 1.2),
]


def shop(folder=None, sheet=None, fixtures=FIXTURES, **sources):
    """``sheet`` is the text of a goods sheet, which is saved in ``folder``."""
    rows = []
    if sheet:
        (folder / "goods.csv").write_text(sheet, encoding="utf-8")
        rows = read_goods_sheet(folder / "goods.csv")
    return describe(Sources(HIERARCHY, floor_of(fixtures), rows, **sources))


def edited(store, **slots):
    """The current layout with other goods in some slots, whose names are written as ``G1_2``."""
    typed = {slot: " + ".join(lot) for slot, lot in store.holds.items()}
    return store.read(typed | {slot.replace("_", "-"): text for slot, text in slots.items()})
