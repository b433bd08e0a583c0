"""Random stores with random rules: each model's layout keeps them all, or the model refuses and names one."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from aislewise.documents import validate
from aislewise.errors import Refusal
from aislewise.models import get_model
from aislewise.models.store_data import StoreData
from aislewise.search.budget import Budget
from aislewise.settings import Money
from aislewise.settings.rules import Rating
from aislewise.store.describe import Sources, describe
from aislewise.store.floor import Floor
from aislewise.store.rules import broken_rules
from tests.builders import demand_of, goods_row, random_baskets

SEEDS = range(24)
FACES = ("aisle", "aisle", "wall", "aisle", "chiller", "chiller", "freezer", "counter")


@dataclass
class Case:
    """A store as a planner would describe it, in terms that owe nothing to the store's description."""

    floor: Floor
    hierarchy: dict
    holds: dict
    sheet: dict
    pins: list
    apart: list
    together: list
    within: dict


def random_shelves(rng):
    """Faces in pairs across four aisles, each with its own slot length and height, and two displays."""
    faces = [
        {"name": f"F{i}", "type": kind, "x": 0.25 + 3 * (i // 2) + 2.5 * (i % 2), "y": 6, "length": 6, "depth": 0.5}
        | {"facing": "left" if i % 2 else "right", "slots": int(rng.integers(4, 7)), "height": rng.choice([1.6, 2.0])}
        for i, kind in enumerate(rng.permutation(FACES).tolist())
    ]
    end = {"type": "endcap", "y": 2.75, "length": 1, "depth": 0.5, "facing": "front", "slots": 1, "height": 1.8}
    return faces, [end | {"name": f"End{i}", "x": 3 * i} for i in (1, 2, 3)]


def stock(rng, faces, ends):
    """Fills the faces with new categories, and returns those. Some slots stay empty, and some are shared."""
    hierarchy = {}
    for face in faces:
        row = face["holds"] = []
        while len(row) < face["slots"]:
            category = f"C{len(hierarchy)}"
            members = hierarchy[category] = []
            for number in range(rng.integers(1, 4)):
                if len(row) < face["slots"]:
                    lot = [f"{category}{letter}{number}" for letter in "ab"[: 1 + (rng.random() < 0.12)]]
                    members += lot
                    row += [" + ".join(lot)] * min(int(rng.integers(1, 3)), face["slots"] - len(row))
            row += [""] * (len(row) < face["slots"] and rng.random() < 0.3)
    dry = [text for face in faces if face["type"] == "aisle" for text in face["holds"] if text]
    for end, text in zip(ends, ("Promo", str(rng.choice(dry)), str(rng.choice(["", "Novelty"]))), strict=True):
        end["holds"] = [text]
    return hierarchy


@cache
def random_case(seed):
    rng = np.random.default_rng(seed)
    faces, ends = random_shelves(rng)
    hierarchy = stock(rng, faces, ends)
    doors = {"entrances": [{"x": 1, "y": 1}], "tills": [{"x": 11, "y": 1}]}
    floor = validate(Floor, {"outline": [[0, 0], [12, 0], [12, 11], [0, 11]], "fixtures": faces + ends, **doors})
    holds = {slot.name: set(slot.holds.split(" + ")) for slot in floor.slots if slot.holds}

    def some(options, count):
        return rng.choice(list(options), count, replace=False).tolist()

    a, b, c, d, e = some((name for members in hierarchy.values() for name in members), 5)
    sheet = {a: {"pinned": True}, b: {"min_space": 0.95}, c: {"max_space": 1.05}}
    demanding = [{"min_space": 1.3}, {"fixtures": ["aisle", "chiller"]}, {"min_space": 40.0}]
    sheet[d] = demanding[seed // 4 % 3] if seed % 4 == 0 else {}
    confined = next(name for name, members in hierarchy.items() if e in members)
    fixtures = {slot.rpartition("-")[0] for slot, lot in holds.items() if lot & set(hierarchy[confined])}
    within = [slot.name for slot in floor.slots if slot.fixture in {*fixtures, "F0", "F1"}]
    *apart, first, second = some(hierarchy, 4)
    beside = [(x, y) for x, y in pairwise(floor.slots) if x.fixture == y.fixture and x.holds and y.holds]
    touching = [(holds[x.name], holds[y.name]) for x, y in beside]
    pairs = [(min(x), min(y)) for x, y in touching[:12] if x != y and min(x)[:2] != min(y)[:2]]
    together = [(first, second)] if seed % 9 == 1 else pairs[:1]
    return Case(floor, hierarchy, holds, sheet, some(holds, 2), [tuple(apart)], together, {confined: within})


def data_of(case, seed):
    names = [name for members in case.hierarchy.values() for name in members]
    rows = [goods_row(name, **values) for name, values in case.sheet.items()] + [goods_row("Novelty", "Novelties")]
    table = {"together": case.together, "categories": [{"name": n, "within": s} for n, s in case.within.items()]}
    ratings = [Rating(a=a, b=b, rating="X") for a, b in case.apart]
    store = describe(Sources(case.hierarchy, case.floor, rows, {"visibility": table}, ratings))
    demand = demand_of(random_baskets(names, 200, seed, 0.1), case.hierarchy)
    data = replace(StoreData.of(demand), store=store.changed(pins=case.pins))
    return replace(data, money=Money(sample_share=0.001))


def faults(case, layout):
    """The rules of docs/goods.md, checked from the case alone."""
    slots = {slot.name: slot for slot in case.floor.slots}
    after = {slot: set(lot) for slot, lot in layout.items()}
    adjacent = {(case.floor.slots[i].name, case.floor.slots[j].name) for i, j in np.argwhere(case.floor.adjacent())}

    def where(holds, name):
        return [slot for slot in slots if holds.get(slot, set()) & set(case.hierarchy.get(name, [name]))]

    def space(holds, name):
        return sum(slots[slot].length * slots[slot].height / len(holds[slot]) for slot in where(holds, name))

    def stretches(holds, name):
        places = {(slots[slot].fixture, int(slot.rpartition("-")[2])) for slot in where(holds, name)}
        return sum((fixture, number - 1) not in places for fixture, number in places)

    def touch(a, b):
        return any(x == y or (x, y) in adjacent for x in where(after, a) for y in where(after, b))

    pinned = {"Promo", *(name for name, values in case.sheet.items() if values.get("pinned"))}
    for name, slot in slots.items():
        lot = case.holds.get(name, set())
        if (slot.type == "counter" or name in case.pins or lot & pinned) and after.get(name, set()) != lot:
            yield f"{name} is pinned"
        if len(lot) > 1 and lot not in after.values():
            yield f"{lot} are parted"
    for name in set().union(*case.holds.values()):
        old, new, values = where(case.holds, name), where(after, name), case.sheet.get(name, {})
        kinds = {slots[slot].type for slot in old}
        kinds = values.get("fixtures") or kinds | ({"wall", "aisle"} if kinds & {"wall", "aisle"} else set())
        fixed = [
            slot for slot in old if slots[slot].type == "counter" or slot in case.pins or case.holds[slot] & pinned
        ]
        if any(slots[slot].type not in kinds for slot in new if slot not in fixed) or (name in pinned and old != new):
            yield f"{name} is on the wrong fixture"
        count, share = len(old), space(after, name) / space(case.holds, name)
        least = values.get("min_space", (int(0.65 * count) or 0.65) / count)
        most = values.get("max_space", max(np.ceil(1.5 * count) / count, least + 1 / count))
        if (
            not min(least, most - 1 / count if "max_space" in values else least) - 1e-6 <= share <= most + 1e-6
            or not new
        ):
            yield f"{name} has {share:.0%} of its space"
    names = [*case.hierarchy, *set().union(*case.holds.values())]
    yield from (f"{name} is split" for name in names if stretches(after, name) > stretches(case.holds, name))
    yield from (f"{name} has strayed" for name, own in case.within.items() if set(where(after, name)) - set(own))
    yield from (f"{pair} touch" for pair in case.apart if touch(*pair))
    yield from (f"{pair} do not touch" for pair in case.together if not touch(*pair))


@pytest.mark.parametrize(
    ("name", "section"),
    [("profit", {"walk_cap": False}), ("visibility", {"walk_cap": False, "curve_steps": 0}), ("block", {})],
)
def test_a_layout_keeps_every_rule_or_the_model_names_one(name, section):
    model, outcomes = get_model(name), Counter()
    for seed in SEEDS:
        case = random_case(seed)
        data = data_of(case, seed)
        try:
            problem = validate(model.problem_type, model.derive({"model": name, **section}, data))
            result = model.solve(problem, Budget(0.05), seed)
        except Refusal as refusal:
            # A store that keeps its rules as it stands always has a layout.
            assert list(faults(case, case.holds)), (seed, refusal)
            ruled = [*case.sheet, *(name for pair in case.apart + case.together for name in pair)]
            assert any(repr(goods) in str(refusal) for goods in ruled), (seed, refusal)
            outcomes["refused"] += 1
            continue
        for layout in result.layouts:
            holds = model.holds(problem, layout, data.store)
            assert (seed, list(faults(case, holds)), broken_rules(data.store, holds)) == (seed, [], [])
        outcomes["moved" if holds != data.store.holds else "kept"] += 1
    assert 0 < outcomes["refused"] < len(SEEDS) / 2 and outcomes["moved"] > len(SEEDS) / 3, outcomes


def test_the_two_checkers_agree_on_layouts_that_break_rules():
    """Without this, a checker that found nothing would pass the test above."""
    verdicts = Counter()
    for seed in SEEDS:
        case, rng = random_case(seed), np.random.default_rng(seed)
        store = data_of(case, seed).store
        for a, b in (rng.choice(list(store.holds), 2, replace=False) for _ in range(20)):
            swapped = store.holds | {a: store.holds[b], b: store.holds[a]}
            verdicts[any(faults(case, swapped)), bool(broken_rules(store, swapped))] += 1
    assert set(verdicts) == {(True, True), (False, False)}
