"""Rooms to test and to measure on."""

import math
from pathlib import Path

import numpy as np

from aislewise.documents import validate
from aislewise.models.backroom.geometry.spots import Spot, layout_of
from aislewise.models.backroom.problem import BackroomProblem
from aislewise.models.backroom.search.runs import Incumbent, Search, steps_for
from aislewise.search.budget import Budget

CASES = Path(__file__).parents[2] / "benchmarks" / "cases" / "backroom"
QUICK = Budget(effort=0.5)


def problem_of(**keys):
    """By default a 12 by 8 room with a door in the middle of its front wall, and one department."""
    plain = {
        "room": [[0, 0], [12, 0], [12, 8], [0, 8]],
        "doors": [{"name": "front", "at": [6, 0]}],
        "departments": [department("Dairy", 6)],
    }
    return validate(BackroomProblem, plain | keys)


def department(name, area, trips=1, sales_floor=(6, -5), **keys):
    return {"name": name, "area": area, "trips": trips, "sales_floor": sales_floor} | keys


def technical(name, area, **keys):
    return {"name": name, "area": area, "kind": "technical"} | keys


def layout(problem, *spots):
    """From (bounds, wall, door) for each department."""
    return layout_of(problem, [Spot(*spot) for spot in spots])


def searched(problem, effort=1.0, seed=0):
    """The search alone, with no help from a MIP."""
    search, steps = Search(Incumbent(problem)), steps_for(problem)
    search.run(Budget(effort).start(steps), seed)
    search.tidy(Budget(effort / 20).start(steps), seed)
    return search.incumbent


def random_room(seed, count, fill=0.35, grid=1.0, sloped=False, obstacle=False):
    """Departments cover about `fill` of the floor. Doors are on any wall, and the corners run either way round."""
    rng = np.random.default_rng(seed)
    areas = [int(a) * int(b) for a, b in zip(rng.integers(2, 5, count), rng.integers(3, 7, count), strict=True)]
    depth = math.ceil(math.sqrt(sum(areas) / fill / rng.uniform(1, 2)))
    width = math.ceil(sum(areas) / fill / depth)
    corners = np.array([[0, 0], [width, 0], [width, depth], [0, depth]], float)
    if sloped:
        corners[2, 1] += rng.integers(1, depth // 2 + 1)
        corners[3, 0] += rng.integers(0, 3)
    trips = rng.integers(1, 26, count) * (np.arange(count) < max(2, count * 2 // 3))
    doors = []
    for wall in rng.choice(4, rng.integers(1, 4), replace=False):
        start, end = corners[wall], corners[(wall + 1) % 4]
        length = math.dist(start, end)
        at = start + (end - start) * round(rng.uniform(0.3, 0.7) * length) / length
        doors.append({"name": f"door {wall}", "at": at.round(6).tolist(), "width": float(rng.choice([1, 2, 2, 3]))})
    for door in doors:
        door["max_trips"] = math.ceil(trips.sum() / len(doors) + 0.6 * trips.max())
        door["max_trips"] = max(door["max_trips"], int(trips.max()))
    departments = [
        department(
            f"D{k}",
            area,
            int(n),
            rng.integers(-30, 50, 2).tolist(),
            kind="frozen" if k < 2 + count // 12 else "chilled",
        )
        if n
        else technical(f"T{k}", area)
        for k, (area, n) in enumerate(zip(areas, trips, strict=True))
    ]
    return problem_of(
        room=corners[:: rng.choice([1, -1])].tolist(),
        grid=grid,
        max_wall_step=int(rng.integers(1, 4)),
        frozen_weight=float(rng.choice([0.5, 1, 5])),
        doors=doors,
        obstacles=[{"bounds": [width - 2, -1, width + 1, 1]}] * obstacle,
        departments=departments,
    )


def packed_room(seed, width=30, depth=14):
    """A room known to have a layout: rows fill its front and back walls from end to end, but for two doors."""
    rng = np.random.default_rng(seed)
    deepest, departments = (depth - 2) // 2, []
    stretches = [(0, width // 3 - 1), (width // 3 + 1, 2 * width // 3 - 1), (2 * width // 3 + 1, width), (0, width)]
    for start, end in stretches:
        while start < end:
            along = end - start if end - start < 6 else int(rng.integers(2, 5))
            name, area = f"D{len(departments)}", along * int(rng.integers(deepest - 1, deepest + 1))
            goods = department(name, area, int(rng.integers(1, 26)), [int(rng.integers(width)), -5])
            departments.append(goods if rng.random() < 0.6 else technical(name, area))
            start += along
    doors = [{"name": f"door {x}", "at": [x, 0]} for x in (width // 3, 2 * width // 3)]
    corners = [[0, 0], [width, 0], [width, depth], [0, depth]]
    return problem_of(room=corners, max_wall_step=1, area_slack=0.1, max_aspect=3, doors=doors, departments=departments)
