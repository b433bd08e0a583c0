"""Properties of random encodings: they tile the store, and the kernel sees what the polygons show."""

import numpy as np
import pytest
import shapely
from shapely.geometry import shape

from aislewise.models.racetrack import MODEL
from aislewise.models.racetrack.allotment import fitted, revenue_bound
from aislewise.models.racetrack.geometry import Geometry
from aislewise.models.racetrack.score import faults, measured
from aislewise.models.racetrack.search.convert import constructed, encoding_of, instance_of, walker_near, walker_of
from aislewise.models.racetrack.search.population import Search
from aislewise.models.racetrack.search.state import AREA, Aim
from aislewise.models.racetrack.search.tabu import Pace, walk
from aislewise.models.racetrack.tiling import tile
from tests.racetrack.stores import by_name, case, random_problem


def random_walker(problem, instance, rng):
    count = len(problem.departments)
    breaks = np.sort(rng.choice(np.arange(2, count), 2, replace=False))
    areas = fitted(rng.uniform(4, 20, count + 1), problem)
    return walker_of(instance, np.split(rng.permutation(count), breaks), areas, rng.random(4))


def wandering(problem, seed, count):
    """The walkers of a hot search, which lie on both sides of the limits, with what the kernel makes of them."""
    instance = instance_of(problem)
    walker = constructed(problem, instance)
    search, tabu = Search(instance, walker, False, seed), np.zeros(8, np.int64)
    for _ in range(count):
        point = walk(
            instance, walker, tabu, search.scratch, search.archive, Aim(0.0, 0.0, 1.0, 1.0), Pace(0.1, 50, 1.0), 300
        )
        yield point, instance, walker


@pytest.mark.parametrize("seed", range(20))
def test_any_encoding_tiles_the_store_exactly(seed):
    problem, rng = random_problem(seed), np.random.default_rng(seed)
    instance, floor = instance_of(problem), shapely.box(0, 0, problem.width, problem.depth)
    for _ in range(10):
        walker = random_walker(problem, instance, rng)
        encoding = encoding_of(instance, walker)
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
    for (revenue, adjacency, fault), instance, walker in wandering(problem, seed, 16):
        if fault == 0:
            metrics = MODEL.score(problem, tile(problem, encoding_of(instance, walker))).metrics
            assert metrics["revenue"] == pytest.approx(revenue * revenue_bound(problem), rel=1e-7)
            assert metrics["adjacency"] == pytest.approx(adjacency, abs=1e-9)
            compared += 1
    assert compared


def test_the_kernels_fault_is_the_excess_of_shape_under_the_best_corner_cuts():
    problem, compared = case("fixed-17-front"), 0
    for (_, _, fault), instance, walker in wandering(problem, 0, 60):
        geometry = Geometry.of(problem, tile(problem, encoding_of(instance, walker)))
        if [one.place for one in faults(geometry)] == ["max_shape"]:
            excess = (geometry.shapes / problem.max_shape - 1).clip(min=0).sum()
            assert fault >= excess - 1e-9
            compared += fault == pytest.approx(excess, abs=1e-9)
    # The rest also have a contact that is too close to the minimum.
    assert compared >= 40


@pytest.mark.parametrize("seed", range(6))
def test_a_layout_turns_back_into_its_walker(seed):
    problem = random_problem(seed, count=9)
    instance, walker = next(
        (instance, walker) for point, instance, walker in wandering(problem, seed, 50) if point[2] == 0
    )
    layout = measured(Geometry.of(problem, tile(problem, encoding_of(instance, walker))))
    again = walker_near(Geometry.of(problem, layout), instance)
    assert again.order.tolist() == walker.order.tolist()
    assert encoding_of(instance, again).island == pytest.approx(encoding_of(instance, walker).island, abs=0.01)


def test_a_walker_at_a_local_optimum_is_forced_on_and_does_not_come_straight_back():
    problem = case("fixed-16-front")
    instance = instance_of(problem)
    walker, aim = constructed(problem, instance), Aim(0.0, 0.0, 1.0, 1.0)
    search, tabu = Search(instance, walker, False, 0), np.zeros(400, np.int64)
    walk(instance, walker, tabu[:0], search.scratch, search.archive, aim, Pace(0.0, 10**9, 0.5), 100_000)
    walk(instance, walker, tabu, search.scratch, search.archive, aim, Pace(0.0, 100, 0.5), 5_000)
    left = tabu[tabu != 0]
    assert len(set(left)) == len(left) > 20
