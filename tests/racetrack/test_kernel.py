"""Properties of random encodings: they tile the store, and the kernel sees what the polygons show."""

import numpy as np
import pytest
import shapely
from shapely.geometry import shape

from aislewise.models.racetrack import MODEL
from aislewise.models.racetrack.allotment import fitted, revenue_bound
from aislewise.models.racetrack.geometry import Survey
from aislewise.models.racetrack.score import faults, measured
from aislewise.models.racetrack.search.convert import constructed, encoding_of, store_of, surveyed, walker_of
from aislewise.models.racetrack.search.population import Search
from aislewise.models.racetrack.search.state import AREA, Aim
from aislewise.models.racetrack.search.tabu import Pace, walk
from aislewise.models.racetrack.tiling import tile
from tests.racetrack.stores import by_name, case, random_problem


def random_walker(problem, store, rng):
    count = len(problem.departments)
    breaks = np.sort(rng.choice(np.arange(2, count), 2, replace=False))
    areas = fitted(rng.uniform(4, 20, count + 1), problem)
    return walker_of(store, np.split(rng.permutation(count), breaks), areas, rng.random(4))


def wandering(problem, seed, count):
    """The walkers of a hot search, which lie on both sides of the limits, with what the kernel makes of them."""
    store = store_of(problem)
    walker = constructed(problem, store)
    search, tabu = Search(store, walker, False, seed), np.zeros(8, np.int64)
    for _ in range(count):
        point = walk(
            store, walker, tabu, search.bench, search.archive, Aim(0.0, 0.0, 1.0, 1.0), Pace(0.1, 50, 1.0), 300
        )
        yield point, store, walker


@pytest.mark.parametrize("seed", range(20))
def test_any_encoding_tiles_the_store_exactly(seed):
    problem, rng = random_problem(seed), np.random.default_rng(seed)
    store, floor = store_of(problem), shapely.box(0, 0, problem.width, problem.depth)
    for _ in range(10):
        walker = random_walker(problem, store, rng)
        encoding = encoding_of(store, walker)
        placements = by_name(tile(problem, encoding))
        pieces = [shape(placements[name]["geometry"]) for name in problem.names]
        assert all(piece.geom_type == "Polygon" and piece.is_valid for piece in pieces)
        pieces.append(encoding.track.polygon - encoding.island.polygon)
        assert shapely.area(pieces) == pytest.approx(walker.sizes[:, AREA], abs=1e-6)
        # They cover the floor and add up to it, so none overlaps another.
        assert shapely.area(pieces).sum() == pytest.approx(floor.area, rel=1e-9)
        assert shapely.union_all(pieces).symmetric_difference(floor).area < 1e-6


@pytest.mark.parametrize("seed", range(20))
def test_the_kernels_score_is_the_score_from_the_polygons(seed):
    problem, compared = random_problem(seed, count=7 + seed % 9), 0
    for (revenue, adjacency, fault), store, walker in wandering(problem, seed, 16):
        if fault == 0:
            metrics = MODEL.score(problem, tile(problem, encoding_of(store, walker))).metrics
            assert metrics["revenue"] == pytest.approx(revenue * revenue_bound(problem), rel=1e-7)
            assert metrics["adjacency"] == pytest.approx(adjacency, abs=1e-9)
            compared += 1
    assert compared


def test_the_kernels_fault_is_the_excess_of_shape_under_the_best_corner_cuts():
    problem, compared = case("fixed-17-front"), 0
    for (_, _, fault), store, walker in wandering(problem, 0, 60):
        survey = Survey.of(problem, tile(problem, encoding_of(store, walker)))
        if [one.place for one in faults(survey)] == ["max_shape"]:
            excess = (survey.shapes / problem.max_shape - 1).clip(min=0).sum()
            assert fault >= excess - 1e-9
            compared += fault == pytest.approx(excess, abs=1e-9)
    # The rest also have a contact that is too close to the minimum.
    assert compared >= 40


@pytest.mark.parametrize("seed", range(6))
def test_a_layout_turns_back_into_its_walker(seed):
    problem = random_problem(seed, count=9)
    store, walker = next((store, walker) for point, store, walker in wandering(problem, seed, 50) if point[2] == 0)
    layout = measured(Survey.of(problem, tile(problem, encoding_of(store, walker))))
    again = surveyed(Survey.of(problem, layout), store)
    assert again.order.tolist() == walker.order.tolist()
    assert encoding_of(store, again).island == pytest.approx(encoding_of(store, walker).island, abs=0.01)


def test_a_walker_at_a_local_optimum_is_forced_on_and_does_not_come_straight_back():
    problem = case("fixed-16-front")
    store = store_of(problem)
    walker, aim = constructed(problem, store), Aim(0.0, 0.0, 1.0, 1.0)
    search, tabu = Search(store, walker, False, 0), np.zeros(400, np.int64)
    walk(store, walker, tabu[:0], search.bench, search.archive, aim, Pace(0.0, 10**9, 0.5), 100_000)
    walk(store, walker, tabu, search.bench, search.archive, aim, Pace(0.0, 100, 0.5), 5_000)
    left = tabu[tabu != 0]
    assert len(set(left)) == len(left) > 20
