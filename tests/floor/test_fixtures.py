"""Islands, double-sided gondolas, heights, exits and gates, on floors small enough to work by hand."""

from itertools import pairwise

import numpy as np
import pytest

from aislewise.errors import InputError
from aislewise.shoppers.walks import Walks, walks_of
from tests.floor.floors import fixture, floor_of, ring, transformed
from tests.floor.test_plan import SMALL, from_table
from tests.floor.test_walks import every_shortest_walk


def island(slots=1, **keys):
    """The ring with a table for its gondola. The walkway is still the rectangle from (2, 1) to (6, 7)."""
    west, _, _, north = ring()["fixtures"]
    table = fixture("T", 4, 4, 4, "all", 2, slots, type="table", angle=90, height=0.9)
    return ring() | {"fixtures": [west, table, north]} | keys


def gate(x, y, facing, **keys):
    return {"name": "G", "x": x, "y": y, "facing": facing, **keys}


def test_an_island_keeps_its_slots_and_shares_its_length():
    floor = floor_of(island(2))
    assert [(s.name, s.length, s.height, s.geometry.bounds) for s in floor.slots if s.fixture == "T"] == [
        ("T-1", 2, 0.9, (3, 2, 5, 4)),
        ("T-2", 2, 0.9, (3, 4, 5, 6)),
    ]
    assert [run.slots for run in floor.runs] == [[0, 1], [2, 3], [4]]
    pairs = {(floor.slots[a].name, floor.slots[b].name) for a, b in np.argwhere(np.triu(floor.adjacent()))}
    assert pairs == {("W-1", "W-2"), ("T-1", "T-2"), ("W-1", "T-1"), ("W-2", "T-2"), ("T-2", "N-1")}


def test_an_island_is_shopped_from_its_nearest_side_and_not_walked_through():
    walks = walks_of(floor_of(island()))
    # Its stops are (2, 4), (6, 4), (4, 1) and (4, 7).
    assert walks.distance.values[2] == pytest.approx([1, 1, 0, 0, 3, 3])
    assert walks.distance.over(["entrance", "N-1"])[0, 1] == pytest.approx(9)
    # That walk goes by two of its sides, and passes it once.
    assert walks.exposure.over(["entrance", "N-1"])[0, 1] == pytest.approx(4)
    assert walks.route(5, 2).length == pytest.approx(3)


def test_an_island_against_a_wall_is_shopped_from_the_other_sides():
    table = ring()
    table["fixtures"].append(fixture("T", 6.7, 7.7, 0.6, "all", 0.6))
    assert {side.normal for side in floor_of(table).slots[-1].sides} == {(0, -1), (-1, 0)}


def test_figures_with_islands_are_the_mean_over_all_shortest_walks():
    walks = walks_of(floor_of(island(2)))
    network, between = walks.network, every_shortest_walk(walks.network)
    nodes = [[n, *(other for slot, other in network.other_sides if slot == i)] for i, n in enumerate(network.stops)]
    assert list(map(len, nodes)) == [1, 1, 3, 3, 1, 1, 1]

    def length(walk):
        return sum(np.linalg.norm(network.points[a] - network.points[b]) for a, b in pairwise(walk))

    passing, flow, walked = np.zeros((7, 7, 5)), np.random.default_rng(0).random((7, 7)), 0
    for k, m in zip(*np.nonzero(1 - np.eye(7)), strict=True):
        options = [between(start, end) for start in nodes[k] for end in nodes[m]]
        least = min(length(option[0]) for option in options)
        nearest = [option for option in options if length(option[0]) < least + 1e-3]
        for option in nearest:
            passing[k, m] += np.mean([[bool({*own} & {*walk[1:]}) for own in nodes[:5]] for walk in option], axis=0)
        passing[k, m] /= len(nearest)
        walked += flow[k, m] * least
    np.testing.assert_allclose(walks.passing(), passing, atol=1e-6)
    np.testing.assert_allclose(walks.weighted_exposure(np.arange(5)), passing @ np.arange(5), atol=1e-9)
    np.testing.assert_allclose(walks.slot_traffic(flow), np.einsum("kl,kls->s", flow, passing))
    assert walks.stretch_traffic(flow) @ [line.length for line in walks.stretches] == pytest.approx(walked)


@pytest.mark.parametrize("shape", [{"length": 4, "depth": 2, "angle": 90}, {"length": 2, "depth": 4}])
@pytest.mark.parametrize("slots", [{}, {"slots": 4}, {"slots": 2}])
def test_a_double_sided_gondola_is_two_faces(shape, slots):
    west, *faces, north = ring()["fixtures"]
    both = {"name": "G", "x": 4, "y": 4, "facing": "Both", "holds": list("ABCD")} | shape | slots
    faces = [faces[0] | {"name": "Ga", "holds": ["A", "B"]}, faces[1] | {"name": "Gb", "holds": ["C", "D"]}]
    assert floor_of(ring() | {"fixtures": [west, both, north]}) == floor_of(
        ring() | {"fixtures": [west, *faces, north]}
    )


def test_heights_go_by_name_before_type():
    floor = floor_of(SMALL | {"heights": {"back": 2.4, "Wall": 2, "A1": 1.5}})
    assert [f.height for f in floor.fixtures] == [2, 2.4, 2, 1.5, None, None, None]


def test_walks_end_at_tills_and_not_at_exits():
    floor = floor_of(ring() | {"exits": [{"x": 7, "y": 7}]})
    assert np.array_equal(walks_of(floor).distance.values, walks_of(floor_of(ring())).distance.values)
    assert floor_of(ring() | {"tills": [], "exits": ring()["tills"]}) == floor_of(ring())
    with pytest.raises(InputError, match="exit 'Out' cannot be reached"):
        floor_of(ring() | {"exits": [{"name": "Out", "x": 17, "y": 7}]})


@pytest.mark.parametrize("change", [{}, {"mirror": True}, {"degrees": 33}])
@pytest.mark.parametrize("keys", [{}, {"length": 1}])
def test_a_gate_is_passed_one_way(change, keys, tmp_path):
    walks = walks_of(floor_of(transformed(ring() | {"gates": [gate(2, 4, "back", **keys)]}, **change)))
    # The way back is round the gondola, whose walkway is 20 m long.
    assert walks.distance.over(["W-1", "W-2"]) == pytest.approx(np.array([[0, 2], [18, 0]]), abs=1e-3)
    assert walks.exposure.over(["W-1", "W-2"])[1, 0] == pytest.approx(5)
    walks.save(tmp_path / "w.npz")
    assert np.array_equal(Walks.load(tmp_path / "w.npz").distance.values, walks.distance.values)


def test_the_way_back_past_an_entrance_gate_is_by_the_tills():
    rail = {"outline": [[3.9, 0], [4.1, 0], [4.1, 2], [3.9, 2]]}
    walks = walks_of(floor_of(ring() | {"obstacles": [rail], "gates": [gate(2, 4, "back")]}))
    # From W-2 to the back, across, down to the till, 4 m round outside, and in again.
    assert walks.distance.over(["W-2", "W-1"])[0, 1] == pytest.approx(2 + 4 + 7 + 4 + 3, abs=1)
    assert np.isfinite(walks.stretch_traffic(np.ones((9, 9)))).all()


def test_a_gate_that_traps_shoppers_is_named():
    gates = [gate(2, 4, "back", name="West"), gate(6, 4, "back", name="East")]
    with pytest.raises(InputError, match=r"(?s)gate 'West' traps shoppers.*slot W-2.*gate 'East' traps"):
        walks_of(floor_of(ring() | {"gates": gates}))
    with pytest.raises(InputError, match=r"gate 'West' shuts shoppers out.*slot W-2"):
        walks_of(floor_of(ring() | {"gates": [g | {"facing": "front"} for g in gates]}))


def test_a_table_gives_all_of_it_and_the_dump_keeps_it(tmp_path):
    rows = """\
name,type,x,y,length,depth,facing,slots,holds,height,weight
T,table,2,5,1.5,1,All,2,Promo|Pickles + Olives,0.9,40
G,aisle,5,4,1,3,both,,Tea,1.8,
In,entrance,2,0
Till,till,6,0
Out,exit,7,1
Turnstile,gate,6,4,,,front
"""
    floor = from_table(tmp_path, rows)
    assert [(s.name, s.holds, s.height) for s in floor.slots] == [
        ("T-1", "Promo", 0.9),
        ("T-2", "Pickles + Olives", 0.9),
        *((name, "Tea", 1.8) for name in ("Ga-1", "Ga-2", "Gb-1", "Gb-2")),
    ]
    assert ([d.name for d in floor.tills], [d.name for d in floor.exits]) == (["Till"], ["Out"])
    assert floor.gate_lines[0].bounds == pytest.approx((5.5, 4, 7, 4), abs=1e-3)
    assert floor_of(floor.model_dump()) == floor
