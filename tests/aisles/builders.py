"""Small stores for the aisles model."""

from pathlib import Path

import numpy as np

from aislewise.documents import anchored, read_toml, validate
from aislewise.models.aisles.problem import AislesProblem

CASES = Path(__file__).parents[2] / "benchmarks" / "cases" / "aisles"


def case(name, **changes):
    return validate(AislesProblem, anchored(read_toml(CASES / f"{name}.toml"), CASES) | changes)


def small_document(areas=(300, 250, 200, 150, 120, 100), seed=0, **changes):
    """60 by 40 with the racetrack at (10, 8): sub-areas of 344, 360, 360, 344 and an island of 512."""
    random = np.random.default_rng(seed)
    names = [f"D{i}" for i in range(len(areas))]
    document = {
        "width": 60,
        "depth": 40,
        "racetrack_width": 4,
        "racetrack_corner": [10, 8],
        "decay": {"distance": 12},
        "strip_area": 20,
        "entrances": [{"name": "main", "at": [30, 0], "width": 4}],
        "departments": [
            {"name": name, "area": area, "unit_revenue": random.uniform(1, 9), "impulse_share": random.uniform(0, 1)}
            for name, area in zip(names, areas, strict=True)
        ],
        "rel": [
            {"a": a, "b": b, "rating": str(random.choice(["A", "E", "I", "O", "U", "X"]))}
            for i, a in enumerate(names)
            for b in names[:i]
        ],
    }
    return {key: value for key, value in (document | changes).items() if value is not None}


def small(*arguments, **changes):
    return validate(AislesProblem, small_document(*arguments, **changes))


def awkward_document(seed):
    """Doors on any wall, corners included; pillars and rooms anywhere; sides that are no whole number of cells."""
    random = np.random.default_rng(seed)
    size = random.uniform(50, 90, 2).round(1)
    entrances, fixed = [], []
    for i, wall in enumerate(random.choice(4, random.integers(1, 4))):
        at = random.uniform(3, size - 3).round(1)
        at[wall % 2] = size[wall % 2] * (wall // 2)
        entrances.append({"name": f"door {i}", "at": at.tolist(), "width": 4})
    for i in range(random.integers(0, 4)):
        sides = random.uniform(1, 9, 2).round(1)
        low = np.clip(random.uniform(-15, size + 5).round(1), 0, size - sides)
        fixed.append({"name": f"room {i}", "bounds": [*low.tolist(), *np.minimum(low + sides, size).tolist()]})
    shares = random.uniform(1, 3, random.integers(7, 15))
    return small_document(
        (shares / shares.sum() * size.prod() * random.uniform(0.45, 0.65)).round(1).tolist(),
        seed,
        width=size[0].item(),
        depth=size[1].item(),
        racetrack_width=3,
        racetrack_corner=None,
        cell_size=2.5,
        entrances=entrances,
        fixed_areas=fixed,
        area_flex=float(random.choice([0, 0.02, 0.1, 0.3])),
        cross_aisles={"front_to_back": [2] * random.integers(3), "left_to_right": [2] * random.integers(2)},
    )
