"""A small shop with baskets, as the pipeline hands it to the model."""

from dataclasses import replace

from aislewise.baskets import Baskets
from aislewise.demand import Demand
from aislewise.documents import validate
from aislewise.models.block import MODEL
from aislewise.models.store_data import StoreData
from aislewise.store.describe import Sources, describe
from aislewise.store.floor import Floor
from tests.builders import basket_frame, random_baskets

HIERARCHY = {
    "Dairy": ["Milk", "Cheese"],
    "Meat": ["Beef"],
    "Bakery": ["Bread", "Cakes"],
    "Drinks": ["Cola", "Tea"],
    "Snacks": ["Chips"],
    "Cleaning": ["Soap"],
}
NAMES = [name for names in HIERARCHY.values() for name in names]
HOLDS = {
    "Cold": ["Milk", "Milk", "Cheese", "Cheese", "Beef", "Beef"],
    "West": ["Bread", "Bread", "Cakes", "Chips", "Chips", "Chips"],
    "East": ["Cola", "Cola", "Tea", "Tea", "Soap", "Soap"],
}


def floor_of(holds=HOLDS):
    """West and East face each other over one aisle. Cold stands back to back with West."""
    faces = [("Cold", "chiller", 2.25, "left"), ("West", "aisle", 2.75, "right"), ("East", "aisle", 5.25, "left")]
    fixtures = [
        {"name": name, "type": kind, "x": x, "y": 5, "length": 6, "depth": 0.5, "facing": facing, "slots": 6}
        | ({"holds": holds[name]} if name in holds else {})
        for name, kind, x, facing in faces
    ]
    outline, doors = (
        [[0, 0], [5.5, 0], [5.5, 10], [0, 10]],
        {"entrances": [{"x": 1, "y": 1}], "tills": [{"x": 4, "y": 1}]},
    )
    return validate(Floor, {"outline": outline, "fixtures": fixtures, **doors})


def frame_of(count=1800, seed=0):
    return basket_frame(random_baskets(NAMES, count, seed, 0.15, together=[("Soap", "Chips")]), days=90)


def shop(holds=HOLDS, frame=None):
    """The fitting and the held-out data."""
    baskets, floor = Baskets.of(frame_of() if frame is None else frame, HIERARCHY), floor_of(holds)
    store = describe(Sources(HIERARCHY, floor, strict=False))
    return [StoreData(Demand.of(baskets.select(baskets.held_out == held)), store) for held in (False, True)]


def derived(data, rows=(), adopted=None, **section):
    """As in the pipeline, the store's description reads the table too, unless that lays out bays of its own."""
    tables = {} if section.keys() & {"bays", "current"} else {"block": section}
    store = describe(Sources(HIERARCHY, data.store.floor, rows, tables, adopted=adopted, strict=False))
    return validate(MODEL.problem_type, MODEL.derive({"model": "block", **section}, replace(data, store=store)))


def by_name(problem):
    return {department.name: department for department in problem.departments}
