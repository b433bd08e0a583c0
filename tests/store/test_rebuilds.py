"""The models that would rebuild a store keep each of its rules, or refuse by name."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
import shapely
from shapely.geometry import shape

from aislewise.documents import validate
from aislewise.drawing import Drawing
from aislewise.errors import InputError, InvalidLayout, Refusal
from aislewise.models import get_model
from aislewise.models.problem_file import load_problem, save_problem
from aislewise.models.store_data import SalesFloor, StoreData
from aislewise.search.budget import Budget
from aislewise.store.description import Store
from aislewise.store.floor import Floor
from aislewise.store.goods import Goods
from tests.builders import demand_of, random_baskets

NAMES = ["Fruit", "Bread", "Milk", "Ice", "Soap", "Wine", "Tins", "Sweets"]
DEMAND = demand_of(random_baskets(NAMES, 300, together=[("Bread", "Milk")]), {name: [name] for name in NAMES})
QUICK, SEEDS, FLOORS = Budget(0.03), range(8), ("racetrack", "aisles")
ROOM = {"room": [[0, 0], [12, 0], [12, 8], [0, 8]], "doors": [{"name": "main", "at": [6, 0]}], "scenarios": False}


def floor_of(names=NAMES, back="wall", **keys):
    """Three categories along the walls and five on the four faces of two gondolas."""
    holds = dict(zip(["Left", "Back", "Right", "A1", "A2", "A3"], names, strict=False))
    plan = {"aisles": 3, "aisle_length": 9, "aisle_width": 3, "slot_length": 1.5, "endcaps": False, "tills": 2}
    types = {"Back": back, "Right": "chiller", "A1": "freezer"}
    return validate(Floor, plan | {"types": types, "holds": holds | {"A4": [names[6]] * 3 + [names[7]] * 3}} | keys)


def data_of(floor=None, apart=(), together=(), **goods):
    store = Store(
        floor=floor or floor_of(),
        goods=[Goods(name=name, **goods.get(name, {})) for name in NAMES],
        apart=list(apart),
        together=list(together),
    )
    return StoreData(DEMAND, store)


def random_data(seed):
    rng = np.random.default_rng(seed)
    floor = floor_of(
        rng.permutation(NAMES).tolist(), rng.choice(["wall", "counter"]), aisle_width=rng.uniform(2.6, 3.4)
    )
    a, b, c, d, e, f, *_ = rng.permutation(NAMES).tolist()
    goods = {name: {"unplanned": rng.choice([0.05, 0.2, 0.5])} for name in NAMES}
    goods[a] |= {"pinned": True} if rng.random() < 0.6 else {}
    goods[e] |= {"min_space": rng.choice([0.97, 1.0, 1.04])}
    goods[f] |= {"max_space": rng.choice([0.96, 1.0, 1.02])}
    return data_of(floor, [(a, b), (b, c)][: rng.integers(1, 3)], [(c, d)][: rng.integers(2)], **goods)


def problem_of(name, data, **section):
    model = get_model(name)
    return validate(model.problem_type, model.derive({"model": name} | section, data))


def polygons_of(layout):
    return {placement["name"]: shape(placement["geometry"]) for placement in layout.placements}


def shared_front(drawing, a, b, step=0.1):
    """The metres along which one passes straight from ``a`` to ``b``, over nothing but up to 3 m of aisle."""
    layers = [
        [s.geometry for s in drawing.shapes if s.layer in own] for own in (("racetrack", "aisles"), ("centre walls",))
    ]
    aisle, walls = map(shapely.union_all, layers)
    x, y = np.meshgrid(*(np.arange(step / 3, end, step) for end in drawing.bounds[2:]))
    inside = [shapely.contains_xy(own, x, y) for own in (walls.buffer(step), a, b, aisle)]
    cells, lines = np.select(inside, list(".ab-"), "."), 0
    for line in map("".join, [*cells, *cells.T]):
        lines += any(f"{p}{'-' * gap}{q}" in line for (p, q), gap in product(["ab", "ba"], range(int(3 / step))))
    return lines * step


def broken(name, problem, layout, store):
    model = get_model(name)
    now, new, drawing = polygons_of(model.current(problem)), polygons_of(layout), model.draw(problem, layout)
    for goods in store.goods:
        before, after = now[goods.name], new[goods.name]
        slots = [slot for slot in store.floor.slots if slot.holds == goods.name]
        if goods.pinned or slots[0].type == "counter":
            reach = 0.25 if slots[0].type == "counter" else 2.5
            if not after.equals(before) or any(after.distance(slot.geometry.centroid) > reach for slot in slots):
                yield f"{goods.name} has moved"
        if not (goods.min_space or 0) - 1e-3 <= after.area / before.area <= (goods.max_space or 9) + 1e-3:
            yield f"{goods.name} is out of its limits"
    yield from (f"{a} meets {b}" for a, b in store.apart if shared_front(drawing, new[a], new[b]) > 0.7)
    yield from (f"{a} is far from {b}" for a, b in store.together if new[a].distance(new[b]) > 3.6)


@pytest.mark.parametrize("name", FLOORS)
def test_a_sales_floor_keeps_every_rule_or_is_refused_by_name(name, tmp_path):
    model, refusals, changed = get_model(name), [], 0
    for seed in SEEDS:
        data = random_data(seed)
        try:
            save_problem(problem_of(name, data), tmp_path / "problem.toml")
            problem = load_problem(tmp_path / "problem.toml")
            layouts = model.solve(problem, QUICK, seed).layouts
        except Refusal as error:
            refusals.append(str(error))
            continue
        for layout in layouts:
            assert not list(broken(name, problem, layout, data.store)), seed
        changed += bool(model.moves(problem, model.current(problem), layouts[0]))
    for message in refusals:
        assert any(repr(goods) in message for goods in NAMES), message
        assert any(rule in message for rule in ("pinned", "counter", "apart", "neighbours", "_space")), message
    assert changed > len(SEEDS) / 2, refusals


def test_a_backroom_keeps_every_temperature_or_is_refused_by_name():
    model, refused = get_model("backroom"), 0
    for seed in SEEDS:
        data = random_data(seed)
        slots = {slot.holds: slot for slot in data.store.floor.slots}
        needs = {name: {"chiller": "chilled", "freezer": "frozen"}.get(slot.type) for name, slot in slots.items()}
        kinds = [{"kind": ["ambient", "frozen"][seed % 2]} if seed % 3 == 0 else {} for _ in range(4)]
        rooms = [{"name": name, "area": 4} | kind for name, kind in zip(NAMES, kinds, strict=False)]
        data = replace(data, sales_floor=SalesFloor({name: slot.front for name, slot in slots.items()}, Drawing([])))
        unfit = [r["name"] for r in rooms if r.get("kind") not in (None, needs[r["name"]] or "ambient")]
        if unfit:
            with pytest.raises(Refusal, match=f"serves '{unfit[0]}', kept"):
                problem_of("backroom", data, departments=rooms, **ROOM)
            refused += 1
            continue
        problem = problem_of("backroom", data, departments=rooms, **ROOM)
        for room in model.draw(problem, model.solve(problem, QUICK, seed).layouts[0]).shapes:
            if room.layer == "departments":
                assert room.properties["kind"] in ([needs[room.label]] if needs[room.label] else ["storage", "ambient"])
    assert 0 < refused < len(SEEDS) / 2


@pytest.mark.parametrize("name", FLOORS)
def test_score_checks_the_rules_that_the_problem_carries(name):
    model, free = get_model(name), problem_of(name, data_of())
    now, proposed = model.current(free), model.solve(free, QUICK, 0).layouts[0]
    mover = next(move.name for move in model.moves(free, now, proposed) if move.name in NAMES)
    rows = [row.model_copy(update={"pinned": row.name == mover}) for row in free.departments]
    with pytest.raises(InvalidLayout, match=f"'{mover}' is pinned, and has moved"):
        model.score(free.model_copy(update={"departments": rows}), proposed)
    places = polygons_of(proposed)
    pairs = sorted(((a, b) for a in NAMES for b in NAMES if a < b), key=lambda p: places[p[0]].distance(places[p[1]]))
    near = max(pairs, key=lambda p: shared_front(model.draw(free, proposed), places[p[0]], places[p[1]], 0.5))
    for key, pair, message in (("apart", near, "must stay apart"), ("together", pairs[-1], "must be neighbours")):
        with pytest.raises(InvalidLayout, match=message):
            model.score(free.model_copy(update={key: [pair]}), proposed)


@pytest.mark.parametrize("name", FLOORS)
def test_the_goods_fill_in_what_the_table_leaves_out(name):
    data = data_of(**{goods: {"unplanned": 0.5, "elasticity": 0.3, "min_space": 0.95} for goods in NAMES[:2]})
    impulse = {"racetrack": ("impulse_rank", 1, 3), "aisles": ("impulse_share", 0.5, 0.1)}
    key, derived, written = impulse[name]
    problem = problem_of(name, data, departments=[{"name": "bread", key: written, "min_area": 7}])
    fruit, bread = problem.departments[:2]
    assert (getattr(fruit, key), getattr(bread, key), bread.min_area) == (derived, written, 7)
    assert fruit.min_area == pytest.approx(0.95 * polygons_of(get_model(name).current(problem))["Fruit"].area)
    assert name == "aisles" or (fruit.elasticity, problem.departments[2].impulse_rank) == (0.3, 3)


def test_goods_for_the_wall_alone_stay_in_the_ring_or_are_refused():
    data = data_of(Fruit={"fixtures": ["wall"]})
    assert problem_of("racetrack", data).departments[0].bay == "outer"
    with pytest.raises(Refusal, match="'Fruit' may stand only on wall fixtures"):
        problem_of("aisles", data)


@pytest.mark.parametrize("name", FLOORS)
def test_the_table_must_fit_the_floor(name):
    floor = floor_of()
    _, _, width, depth = floor.geometry.bounds
    with pytest.raises(InputError, match=f"300 by 200 m does not fit the store's floor of {width:g} by {depth:g} m"):
        problem_of(name, data_of(), width=300, depth=200)
    outline = [[0, 0], [width + 6, 0], [width + 6, 3], [width, 3], [width, depth], [0, depth]]
    with pytest.raises(Refusal, match="outline is not an upright rectangle"):
        problem_of(name, data_of(validate(Floor, floor.model_dump() | {"outline": outline})))
    in_feet = problem_of(name, data_of(), unit="ft")
    assert (in_feet.width, in_feet.depth) == pytest.approx((width / 0.3048, depth / 0.3048))


def test_a_backroom_stands_behind_the_floor_in_its_own_unit():
    data = replace(data_of(), sales_floor=SalesFloor({"Fruit": (3.048, 0)}, Drawing([])))
    depth, section = data.store.floor.geometry.bounds[3], ROOM | {"departments": [{"name": "Fruit", "area": 4}]}
    assert problem_of("backroom", data, **section).departments[0].sales_floor == pytest.approx((3.05, -depth))
    in_feet = problem_of("backroom", data, unit="ft", **section)
    assert in_feet.departments[0].sales_floor == pytest.approx((10, -depth / 0.3048), abs=0.01)
    for origin, message in (([0, 4], "lies over the shelves"), ([0, 90], "has no door within")):
        with pytest.raises(InputError, match=message):
            problem_of("backroom", data, origin=origin, **section)


@pytest.mark.parametrize("name", FLOORS)
def test_a_pin_in_the_table_binds_the_store_and_outlasts_an_adoption(name):
    section = {"departments": [{"name": "Milk", "pinned": True}], "apart": [["Soap", "Fruit"]]}
    model, data = get_model(name), StoreData.of(DEMAND, floor_of(), **{name: section})
    assert [goods for goods in NAMES if data.store.is_pinned(goods)] == ["Milk"]
    assert data.store.apart == [("Soap", "Fruit")]
    first = problem_of(name, data, **section)
    adopted = model.solve(first, QUICK, 0).layouts[0]
    assert model.moves(first, model.current(first), adopted)
    second = problem_of(name, data, current_layout=adopted.model_dump(), **section)
    assert not model.moves(second, model.current(second), adopted)
    assert polygons_of(model.solve(second, QUICK, 1).layouts[0])["Milk"] == polygons_of(model.current(first))["Milk"]


def test_a_pin_that_cannot_be_kept_is_refused_by_name():
    pinned = data_of(Milk={"pinned": True, "min_space": 1.2})
    own = {"width": 8, "depth": 8, "departments": [{"name": name, "area": 8} for name in NAMES]}
    for name in FLOORS:
        with pytest.raises(Refusal, match=r"'Milk' is pinned at an area of .* breaks its min_area"):
            get_model(name).solve(problem_of(name, pinned), QUICK, 0)
        with pytest.raises(Refusal, match=r"'Milk' is pinned in .* does not say where this department is"):
            problem_of(name, pinned, **own)
        with pytest.raises(Refusal, match="this is not pinned, but 'Milk' is pinned"):
            problem_of(name, pinned, departments=[{"name": "Milk", "pinned": False}])
    with pytest.raises(Refusal, match="the MIP cannot keep the pin of 'Milk'"):
        problem_of("racetrack", pinned, method="mip")
