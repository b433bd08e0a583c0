"""The compiled rules against the plain ones, and packing against a linear programme."""

import numpy as np
import pytest
from scipy.optimize import linprog
from shapely import box

from aislewise.models.backroom.geometry.spots import Spot
from aislewise.models.backroom.objective import EVERYTHING
from aislewise.models.backroom.score import is_blocked
from aislewise.models.backroom.search.aisle import Sweep, aisle_shortfall
from aislewise.models.backroom.search.rows import Packing, Row, pack
from aislewise.models.backroom.search.state import empty_state, instance_of, passage_of, state_of
from tests.backroom.rooms import department, problem_of, random_room


def scattered(problem, rng):
    """Departments on their walls at random, without overlap."""
    instance, boxes = instance_of(problem, EVERYTHING), []
    fixed = [box(*bounds) for bounds in empty_state(problem).boxes[len(problem.departments) :]]
    for _ in range(30):
        w = rng.integers(len(instance.walls))
        wall, track = problem.plan.walls[w], rng.choice(instance.tracks[w])
        start = np.clip(rng.integers(-4, 40) / 2, track["low"], track["high"])
        across = track["across"] + wall.slope * start
        along, deep = (start, start + track["along"]), (across, across + track["depth"])
        (x0, x1), (y0, y1) = (deep, along) if wall.axis else (along, deep)
        shape = box(x0, y0, x1, y1)
        if track["low"] <= track["high"] and all(shape.intersection(o).area < 1e-9 for o in [*boxes, *fixed]):
            assert wall.holds(shape.bounds)
            assert shape.difference(problem.plan.outline).area < 1e-9
            boxes.append(shape)
    return boxes[: rng.integers(3, 9)]


@pytest.mark.parametrize("sloped", [False, True])
def test_the_compiled_aisle_agrees_with_the_one_on_polygons(sloped):
    rng, verdicts = np.random.default_rng(0), []
    for seed in range(150):
        problem = random_room(seed, 5, fill=0.42, sloped=sloped, obstacle=seed % 3 == 0)
        shapes = scattered(problem, rng)
        aisle = problem.plan.aisle([shape.bounds for shape in shapes], 2)
        plain = not any(is_blocked(problem, door, aisle) for door in problem.doors)
        plain &= all(shape.boundary.intersection(aisle).length > 1.99 for shape in shapes)
        boxes = np.array([shape.bounds for shape in shapes] + [obstacle.bounds for obstacle in problem.obstacles])
        verdicts.append((plain, aisle_shortfall(boxes, len(shapes), passage_of(problem), Sweep.of(len(boxes))) == 0))
    plain, compiled = np.array(verdicts).T
    assert 0.2 < plain.mean() < 0.8
    assert (plain != compiled).sum() <= (3 if sloped else 0)


@pytest.mark.parametrize("seed", range(5))
def test_a_pulled_row_is_as_cheap_as_its_linear_programme(seed):
    rng = np.random.default_rng(seed)
    widths, trips, door = rng.integers(2, 5, 5), rng.integers(1, 20, 5), int(rng.integers(2, 22))
    departments = [department(f"D{k}", 4 * int(w), int(n)) for k, (w, n) in enumerate(zip(widths, trips, strict=True))]
    room, doors = [[0, 0], [24, 0], [24, 12], [0, 12]], [{"name": "front", "at": [door, 0]}]
    problem = problem_of(room=room, doors=doors, departments=departments)
    instance = instance_of(problem, EVERYTHING)
    state = state_of(problem, instance, [Spot((3 * k, 8, 3 * k + w, 12), 2, "front") for k, w in enumerate(widths)])
    records = {name: getattr(instance, name).view(np.recarray) for name in ("departments", "walls", "tracks", "doors")}
    pack(instance._replace(**records), state, 2, Packing(True, 0.0, 0, 1.0), Row.of(5, len(state.boxes)))
    centres, eye = state.boxes[:5, 0] + widths / 2, np.eye(5)
    programme = linprog(
        np.r_[np.zeros(5), trips],
        np.block([[eye, -eye], [-eye, -eye], [eye[:-1] - eye[1:], np.zeros((4, 5))]]),
        np.r_[np.full(5, door), np.full(5, -door), -(widths[1:] + widths[:-1]) / 2],
        bounds=[*((w / 2, 24 - w / 2) for w in widths), *[(0, None)] * 5],
    )
    assert (state.boxes[1:5, 0] >= state.boxes[:4, 2] - 1e-9).all()
    assert trips @ abs(centres - door) == pytest.approx(programme.fun)
