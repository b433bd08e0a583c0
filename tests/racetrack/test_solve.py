"""The search, from a problem to its result."""

import csv
import json
from itertools import combinations, permutations

import numpy as np
import pytest
from shapely.geometry import shape

from aislewise.errors import InputError
from aislewise.models.racetrack import MODEL
from aislewise.models.racetrack.allotment import allot, revenue_bound
from aislewise.models.racetrack.geometry import Geometry
from aislewise.models.racetrack.search.choice import point_of
from aislewise.models.racetrack.search.convert import constructed, instance_of, walker_of
from aislewise.models.racetrack.search.population import Search
from aislewise.search.budget import Budget
from benchmarks.racetrack import generated
from tests.builders import cli
from tests.commands import run
from tests.racetrack.stores import CASES, QUICK, by_hand, by_name, case, changed, random_problem, with_department

PUBLISHED = {r["case"]: float(r["published"]) for r in csv.DictReader((CASES / "expected.csv").read_text().split())}


def best(problem, budget=QUICK, seed=0):
    return MODEL.solve(problem, budget, seed).layouts[0]


@pytest.mark.parametrize("name", ["fixed-17-front", "flexible-12-24x16", "flexible-20-24x16"])
def test_a_short_search_passes_the_published_result(name):
    result = MODEL.solve(case(name), Budget(0.5), 0)
    assert PUBLISHED[name] < result.layouts[0].objective < result.bound
    assert result.status == "feasible"


def test_it_does_as_well_as_trying_every_order_on_a_grid_of_racetracks():
    departments = [{"name": f"d{i}", "area": 8 + i, "unit_revenue": 7 - i, "impulse_rank": 1} for i in range(6)]
    problem = random_problem(3, 6, departments=departments, width=9, depth=7, aisle=None, centred=True, max_shape=1.4)
    store, areas = instance_of(problem), allot(problem)
    search = Search(store, constructed(problem, store), True, 0)
    for order in permutations(range(6)):
        for upper, lower in combinations(range(3, 6), 2):
            for width in (0.2, 0.35, 0.5, 0.65):
                bays = order[:upper], order[upper:lower], order[lower:]
                search.measure(walker_of(store, bays, areas, (width, 0.5, 0.5, 0.5)))
    exhaustive = max(found.revenue * found.adjacency for found in search.found()) * revenue_bound(problem)
    layout = best(problem, Budget(0.5))
    assert layout.objective >= exhaustive * (1 - 1e-9)
    assert Geometry.of(problem, layout).track.polygon.centroid.coords[0] == pytest.approx((4.5, 3.5))


def test_the_same_seed_gives_the_same_layout_on_two_threads():
    problem, budget = case("flexible-12-24x16"), Budget(0.05, threads=2)
    assert best(problem, budget, 1) == best(problem, budget, 1) != best(problem, budget, 2)


def test_each_objective_is_best_at_its_own_measure():
    by_revenue, by_adjacency = (best(case("fixed-17-front", objective=goal)) for goal in ("revenue", "adjacency"))
    assert by_revenue.objective == by_revenue.metrics["revenue"] > by_adjacency.metrics["revenue"]
    assert by_adjacency.objective == by_adjacency.metrics["adjacency"] > by_revenue.metrics["adjacency"]


def test_reaching_the_bound_proves_a_layout_optimal():
    result = MODEL.solve(by_hand(second_entrance="back", max_shape=1.6), QUICK, 0)
    assert (result.status, result.bound) == ("optimal", pytest.approx(108))


def test_no_layout_on_the_front_beats_another_and_min_adjacency_chooses_among_them():
    problem = case("flexible-12-25.5x17", objective="front")
    points = sorted(map(point_of, MODEL.solve(problem, Budget(0.3), 0).layouts))
    assert len(points) >= 4
    assert (np.diff(points, axis=0) * (1, -1) > 0).all()
    assert point_of(best(changed(problem, min_adjacency=points[1][1]), Budget(0.3))) == points[1]
    assert "No layout found reaches" in MODEL.solve(changed(problem, min_adjacency=1), QUICK, 0).notes[0]


def test_the_proposal_is_no_worse_than_the_current_layout_in_either_measure():
    now = best(case("flexible-12-24x16", objective="revenue"))
    proposed = best(case("flexible-12-24x16", objective="front", current_layout=now))
    assert (np.array(point_of(proposed)) >= np.array(point_of(now)) - 1e-6).all()


@pytest.mark.parametrize("objective", ["product", "front"])
def test_nothing_moves_for_no_gain(objective):
    problem = by_hand(second_entrance="back", objective=objective)
    assert MODEL.moves(problem, MODEL.current(problem), best(problem)) == []


def test_holds_win_over_revenue():
    problem = with_department(case("fixed-16-front"), "F", side="back", bay="outer")
    placed = by_name(best(with_department(with_department(problem, "E", bay="upper"), "N", bay="island")))
    assert "back" in placed["F"]["sides"]
    assert shape(placed["F"]["geometry"]).bounds[3] == pytest.approx(8)
    assert placed["E"]["bay"] == "upper"
    assert placed["N"]["bay"] != "outer"


def test_contacts_stay_well_clear_of_the_minimum():
    problem = case("flexible-20-27x18")
    layout = best(problem)
    assert MODEL.score(changed(problem, min_contact=0.02), layout).objective == layout.objective


@pytest.mark.parametrize("flexible", [False, True])
def test_forty_departments_get_a_valid_layout(flexible):
    problem = generated(40, flexible)
    assert MODEL.score(problem, best(problem)).objective > 0


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (case("flexible-12-24x16", width=20), "areas do not fit: .* at least 329 and the aisle 40.* Take 49 off"),
        (case("fixed-16-front", width=13), "do not fill the floor.* Add 8 "),
        (case("flexible-12-24x16", aisle={"min_width": 3, "max_width": 4}), "a loop 3 wide"),
        (case("fixed-16-front", max_shape=1.001), "^max_shape: no layout was found.* over the limit of 1.001"),
        (case("fixed-16-front", min_contact=5, max_shape=3), "min_contact.* does not front the racetrack"),
    ],
)
def test_a_problem_with_no_layout_says_which_limit_is_to_blame(problem, words):
    with pytest.raises(InputError, match=words):
        best(problem)


def test_solve_and_score_on_the_command_line(tmp_path):
    path = CASES / "flexible-12-24x16.toml"
    solved = cli("solve", path, "--effort", 0.1, "--out", tmp_path, "--json")
    scored = run("score", path, tmp_path / "result.json", "--json")
    assert json.loads(solved.stdout)["layouts"] == json.loads(scored.stdout)["layouts"]
    assert "Traffic zones" in (tmp_path / "index.html").read_text(encoding="utf-8")
