"""Exposure against a floor worked by hand, against listing every shortest walk, and in the mirror."""

from itertools import pairwise

import numpy as np
import pytest
import shapely

from aislewise.shoppers.access import bridge
from aislewise.shoppers.walks import Walks, walks_of
from tests.floor.floors import fixture, floor_of, gondola, l_shaped, pillar, ring, surveyed, transformed

GRID = {"aisles": 3, "aisle_length": 2.5, "cross_aisles": 1, "entrance": "both", "tills": 1}
NARROW = {"aisles": 6, "aisle_length": 3, "aisle_width": 0.9, "back_doors": 1, "endcaps": "back"}

# W-1, W-2, L-1, L-2, R-1, R-2, N-1, entrance, exit. From W-1 to R-2 is 10 m either way round: by the front it passes
# and by the back W-2, L-2, N-1 and R-2, so 3 on average. From the entrance to R-2, the front is shorter.
RING_EXPOSURE = [
    [0, 2, 0, 2, 1, 3, 3, 0, 0],
    [2, 0, 2, 0, 3, 2, 1, 2, 2],
    [0, 2, 0, 2, 1, 3, 3, 0, 0],
    [2, 0, 2, 0, 3, 2, 1, 2, 2],
    [2, 4, 2, 4, 0, 1, 2, 0, 0],
    [4, 3, 4, 3, 1, 0, 1, 1, 1],
    [4, 2, 4, 2, 2, 1, 0, 4, 2],
    [2, 4, 2, 4, 1, 2, 5, 0, 0],
    [2, 4, 2, 4, 1, 2, 3, 0, 0],
]


@pytest.mark.parametrize("mirror", [False, True])
def test_a_small_floor_worked_by_hand(mirror):
    walks = walks_of(floor_of(transformed(ring(), mirror=mirror)))
    assert walks.exposure.names == ("W-1", "W-2", "L-1", "L-2", "R-1", "R-2", "N-1", "entrance", "exit")
    assert walks.exposure.values == pytest.approx(np.array(RING_EXPOSURE))
    assert walks.distance.values[0] == pytest.approx([0, 2, 0, 2, 8, 10, 6, 3, 7])


def test_a_location_counts_all_its_slots():
    # Locations W, R and N. To reach N from the entrance is to pass W; L is in no location.
    exposure = walks_of(floor_of(ring())).location_exposure([[0, 1], [4, 5], [6]])
    assert exposure[3].tolist() == pytest.approx([2, 2, 3, 0, 0])
    assert exposure[2, 4] == pytest.approx(2)
    # Of the four pairs of middles, one goes by N and two may.
    assert exposure[0, 1] == pytest.approx(2 + (1 + 0.5 + 0.5) / 4)


def every_shortest_walk(network):
    """By Floyd and Warshall, and a depth-first listing."""
    count = len(network.points)
    direct = np.full((count, count), np.inf)
    for a, b in network.edges:
        direct[a, b] = direct[b, a] = np.linalg.norm(network.points[a] - network.points[b])
    far = np.where(np.eye(count), 0, direct)
    for via in range(count):
        far = np.minimum(far, far[:, [via]] + far[via])

    def between(start, end):
        if start == end:
            return [[end]]
        steps = np.flatnonzero(direct[start] + far[:, end] < far[start, end] + 1e-6)
        return [[start, *rest] for step in steps for rest in between(step, end)]

    return between


def test_every_figure_is_the_mean_over_all_shortest_walks():
    table = floor_of(GRID | {"slot_length": 2.5}).model_dump(exclude_none=True)
    table["entrances"][0]["share"] = 3
    walks = walks_of(floor_of(table))
    network, slots = walks.network, len(walks.slots)
    between, nodes = every_shortest_walk(network), network.stops
    stands = [[(node, 1)] for node in nodes[:slots]] + [[(nodes[-3], 0.75), (nodes[-2], 0.25)], [(nodes[-1], 1)]]
    rng = np.random.default_rng(0)
    flow, value = rng.random((slots + 2, slots + 2)), rng.random(slots)
    passing, traffic, ties = np.zeros((slots + 2, slots + 2, slots)), dict.fromkeys(map(tuple, network.edges), 0), 0
    for k, m in zip(*np.nonzero(1 - np.eye(slots + 2)), strict=True):
        for start, end, share in [(a, b, p * q) for a, p in stands[k] for b, q in stands[m]]:
            ties = max(ties, len(listed := between(start, end)))
            for walk in listed:
                passing[k, m] += share / len(listed) * np.isin(nodes[:slots], walk[1:])
                for edge in pairwise(walk):
                    traffic[min(edge), max(edge)] += flow[k, m] * share / len(listed)
    assert ties >= 6
    np.testing.assert_allclose(walks.passing(), passing, atol=1e-6)
    np.testing.assert_allclose(walks.exposure.values, passing.sum(axis=2))
    np.testing.assert_allclose(walks.weighted_exposure(value), passing @ value)
    np.testing.assert_allclose(walks.slot_traffic(flow), np.einsum("kl,kls->s", flow, passing))
    np.testing.assert_allclose(walks.stretch_traffic(flow), list(traffic.values()))


def same_slots(floor, other, **change):
    """The position in ``other`` of each of the stops of ``floor``."""
    moved = transformed({"outline": [slot.front for slot in floor.slots]}, **change)["outline"]
    gaps = np.linalg.norm(np.array(moved)[:, None] - [slot.front for slot in other.slots], axis=2)
    return [*gaps.argmin(axis=1), -2, -1]


@pytest.mark.parametrize("table", [l_shaped(), GRID, NARROW, surveyed(0), surveyed(5), surveyed(11)])
@pytest.mark.parametrize("change", [{"mirror": True}, {"degrees": 27, "shift": (5000, -80)}, {"scale": 1 / 0.3048}])
def test_a_floor_scores_the_same_mirrored_turned_or_in_feet(table, change):
    floor = floor_of(table)
    unit = {"unit": "ft" if "scale" in change else "m"}
    other = floor_of(transformed(floor.model_dump(exclude_none=True), **change) | unit)
    order = np.ix_(*[same_slots(floor, other, **change)] * 2)
    np.testing.assert_allclose(walks_of(other).exposure.values[order], walks_of(floor).exposure.values, atol=1e-6)
    distance = walks_of(other).distance.values[order] * other.metres
    np.testing.assert_allclose(distance, walks_of(floor).distance.values, atol=1e-3)


@pytest.mark.parametrize("table", [l_shaped(), GRID, NARROW, *map(surveyed, range(6))])
def test_nobody_walks_through_anything(table):
    floor = floor_of(table)
    walks = walks_of(floor)
    solid = shapely.union_all([thing.geometry for thing in (*floor.fixtures, *floor.obstacles)]).buffer(-1e-3)
    assert not shapely.intersects(solid, walks.stretches).any()
    assert shapely.covers(floor.geometry.buffer(1e-3), walks.stretches).all()
    for stop in range(1, len(floor.slots), 7):
        route = walks.route(0, stop)
        assert route.length == pytest.approx(walks.distance.values[0, stop], abs=1e-2)
        assert shapely.Point(route.coords[-1]).distance(shapely.Point(floor.slots[stop].front)) < 3.2


def test_walkways_run_down_the_middle_of_each_aisle():
    walks = walks_of(floor_of({"aisles": 3, "aisle_length": 10, "aisle_width": 3}))
    crossings = shapely.union_all(walks.stretches).intersection(shapely.LineString([(0, 11.1), (99, 11.1)]))
    assert sorted(shapely.get_coordinates(crossings)[:, 0]) == pytest.approx([0.9 + 1.5, 6.6, 10.8])


@pytest.mark.parametrize(("half", "distance"), [(0.1, 2 + 2 * 0.39), (0.55, 18)])
def test_a_pillar_is_walked_round_unless_it_blocks_the_aisle(half, distance):
    walks = walks_of(floor_of(ring() | {"obstacles": [pillar(6, 4, half)]}))
    assert walks.distance.over(["R-1", "R-2"])[0, 1] == pytest.approx(distance)


def test_open_floor_is_crossed_and_its_far_side_is_not_seen():
    shelves = [fixture("A", 0.5, 10, 12, "right", slots=3), fixture("B", 19.5, 10, 12, "left", slots=3)]
    doors = {"entrances": [{"x": 2, "y": 0}], "tills": [{"x": 18, "y": 0}]}
    walks = walks_of(floor_of({"width": 20, "depth": 20, "fixtures": shelves + gondola("G", 10, 10, 2, 1), **doors}))
    assert walks.exposure.over(["A-1", "A-3"])[0, 1] == pytest.approx(2)
    assert walks.distance.over(["A-2", "GL-1"])[0, 1] < 12


def test_lanes_that_fail_to_meet_are_bridged_on_foot():
    way = bridge(np.array([[2.0, 3.0]]), np.array([[6.0, 3.0]]), floor_of(ring()).space)
    corner = np.hypot(0.71, 1.29)
    assert shapely.length(shapely.linestrings(way)).sum() == pytest.approx(2 * corner + 2.58)


def test_saved_walks_load_and_goods_do_not_change_them(tmp_path):
    walks = walks_of(floor_of(GRID))
    assert walks_of(floor_of(GRID | {"holds": {"A1": "Tea"}})) is walks
    walks.save(tmp_path / "walks.npz")
    loaded = Walks.load(tmp_path / "walks.npz")
    assert loaded.names == walks.names
    assert np.array_equal(loaded.exposure.values, walks.exposure.values)
