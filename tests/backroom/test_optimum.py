"""The search, the MIPs and the bound against each other and against enumeration."""

import math
from itertools import product

import numpy as np
import pytest

from aislewise.errors import InvalidLayout
from aislewise.models.backroom import MODEL
from aislewise.models.backroom.exact.bound import lower_bound
from aislewise.models.backroom.exact.paper_mip import PaperModel
from aislewise.models.backroom.exact.proof import EXACTLY, solve_strips
from aislewise.models.backroom.geometry.spots import Spot, layout_of
from aislewise.models.backroom.objective import objective
from aislewise.models.backroom.search.runs import Incumbent
from aislewise.models.problem_file import load_problem
from aislewise.search.budget import Budget
from aislewise.search.highs import run_highs
from tests.backroom.rooms import CASES, department, problem_of, random_room, searched


def tiny_room(seed):
    rng = np.random.default_rng(seed)
    doors = [{"name": "a", "at": [int(rng.integers(1, 7)), 0], "max_trips": 12}, {"name": "b", "at": [0, 4]}]
    departments = [
        department(f"D{k}", area, int(rng.integers(1, 10)), rng.integers(-9, 9, 2).tolist(), kind=kind)
        for k, (area, kind) in enumerate([(4, "frozen"), (6, "frozen"), (int(rng.choice([2, 4, 6])), "chilled")])
    ]
    keys = {"max_aspect": 2, "area_slack": 0, "max_wall_step": seed % 2, "frozen_weight": seed % 3}
    doors = doors if seed % 2 else [doors[0] | {"max_trips": None}]
    return problem_of(room=[[0, 0], [8, 0], [8, 6], [0, 6]], doors=doors, departments=departments, **keys)


def every_spot(problem, area):
    """In the 8 by 6 room, on half metres."""
    for w, h, door in product((1, 2, 3), (1, 2, 3), problem.doors):
        if w * h == area:
            for x in np.arange(0, 8.1 - w, 0.5).tolist():
                yield from (Spot((x, 0, x + w, h), 0, door.name), Spot((x, 6 - h, x + w, 6), 2, door.name))
            for y in np.arange(0, 6.1 - h, 0.5).tolist():
                yield from (Spot((8 - w, y, 8, y + h), 1, door.name), Spot((0, y, w, y + h), 3, door.name))


def enumerated(problem):
    """The cheapest valid layout: every combination is costed, and tried in order of cost."""

    def apart(a, b):
        return (np.minimum(a[..., 2:], b[..., 2:]) <= np.maximum(a[..., :2], b[..., :2])).any(axis=-1)

    at = {door.name: np.array(door.at) for door in problem.doors}
    porches = [np.array([x - 1, 0, x + 1, 2] if y == 0 else [0, y - 1, 2, y + 1]) for x, y in at.values()]
    options, boxes, centres, total = [], [], [], 0
    for k, d in enumerate(problem.departments):
        own = [s for s in every_spot(problem, d.area) if all(apart(np.array(s.bounds), porch) for porch in porches)]
        shape = [-1 if axis == k else 1 for axis in range(3)]
        walks = [abs(at[s.door] - s.centre).sum() + abs(at[s.door] - d.sales_floor).sum() for s in own]
        total = total + d.trips * np.reshape(walks, shape)
        options.append(own)
        boxes.append(np.array([s.bounds for s in own]).reshape(*[len(own) if n < 0 else 1 for n in shape], 4))
        centres.append((boxes[k][..., :2] + boxes[k][..., 2:]) / 2)
    total = total + 2 * problem.frozen_weight * abs(centres[0] - centres[1]).sum(axis=-1)
    total[~(apart(boxes[0], boxes[1]) & apart(boxes[0], boxes[2]) & apart(boxes[1], boxes[2]))] = math.inf
    for index in np.argsort(total, axis=None):
        spots = [own[i] for own, i in zip(options, np.unravel_index(index, total.shape), strict=True)]
        try:
            return MODEL.score(problem, layout_of(problem, spots)).objective
        except InvalidLayout:
            continue


@pytest.mark.parametrize("seed", range(4))
def test_the_search_matches_enumeration_and_the_bounds_stay_below(seed):
    problem = tiny_room(seed)
    best, found = enumerated(problem), searched(problem, effort=2)
    assert found.cost == pytest.approx(best)
    # A loose known cost, so that neither bound is simply cut off at the optimum.
    found.cost = 1.2 * best
    cheap = lower_bound(problem, found.cost, Budget().start(200))
    assert 0.7 * best < cheap.value <= solve_strips(found, cheap, Budget(effort=10))[0] <= best + 1e-6


@pytest.mark.parametrize(("seed", "count", "keys"), [(2, 5, {}), (6, 3, {"grid": 0.5}), (10, 4, {"obstacle": True})])
def test_the_search_matches_the_mips_optimum_where_that_is_valid(seed, count, keys):
    problem = random_room(seed, count, fill=0.3, **keys)
    paper = PaperModel(problem)
    outcome = run_highs(paper.model, 600, options=EXACTLY)
    assert outcome.proved
    assert MODEL.score(problem, layout_of(problem, paper.spots())).objective == pytest.approx(outcome.objective)
    assert searched(problem).cost == pytest.approx(outcome.objective)


@pytest.mark.parametrize("seed", range(8))
def test_the_bound_is_below_a_valid_layout_on_slopes_and_fine_grids(seed):
    problem = random_room(seed, 3, fill=0.2, sloped=seed % 2, grid=(1, 0.5, 0.1, 0.25)[seed // 2], obstacle=seed == 2)
    best = searched(problem, effort=0.3).cost
    assert 0.75 * best < lower_bound(problem, 1.2 * best, Budget().start(100)).value <= best + 1e-6


def test_a_mip_layout_that_boxes_a_room_in_gives_only_a_bound():
    problem = random_room(13, 4, fill=0.45)
    paper = PaperModel(problem)
    relaxed = run_highs(paper.model, 600, options=EXACTLY).objective
    assert objective(problem, paper.spots()) == pytest.approx(relaxed)
    assert not Incumbent(problem).offer(paper.spots())
    result = MODEL.solve(problem, Budget(), 0)
    assert result.status == "feasible"
    assert relaxed - 1e-6 <= result.bound < result.layouts[0].objective


def test_one_department_is_proved_best_beside_the_door():
    result = MODEL.solve(problem_of(), Budget(), 0)
    assert (result.status, result.bound, result.layouts[0].objective) == ("optimal", 8.5, 2 + 1.5 + 5)


@pytest.mark.parametrize("case", ["store-g", "store-g-sloped"])
def test_store_g_comes_within_a_hundredth_of_its_optimum_at_effort_one(case):
    result = MODEL.solve(load_problem(CASES / f"{case}.toml"), Budget(), 0)
    assert 0.98 * 3090.5 < result.bound <= 3090.5 <= result.layouts[0].objective < 1.01 * 3090.5
