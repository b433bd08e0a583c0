"""Made-up block problems."""

import numpy as np

from aislewise.documents import validate
from aislewise.models.block.problem import BlockProblem


def problem_of(bays, departments, **keys):
    """Bays as (name, length, keys) and departments as (name, least, most, unit revenue, keys); keys are optional."""

    def table(row, columns):
        return dict(zip(columns, row, strict=False)) | (row[-1] if isinstance(row[-1], dict) else {})

    document = {
        "bays": [table(bay, ("name", "length")) for bay in bays],
        "departments": [table(d, ("name", "min_length", "max_length", "unit_revenue")) for d in departments],
    }
    return validate(BlockProblem, document | keys)


def rated(*triples):
    return [{"a": a, "b": b, "rating": rating} for a, b, rating in triples]


def planted(departments, aisles, seed, *, flex=0.15, perimeter=4):
    """A store built round a hidden valid layout: a perimeter of a few departments, and aisles of uneven lengths."""
    rng = np.random.default_rng(seed)
    homes = np.sort(
        np.r_[np.zeros(perimeter), 1 : aisles + 1, rng.integers(1, aisles + 1, departments - aisles - perimeter)]
    )
    lengths, names = rng.integers(8, 30, departments), [f"d{i}" for i in rng.permutation(departments)]
    bays = [
        (f"b{i}", int(lengths[homes == i].sum()), {"neighbours": [f"b{i + 1}"] * (0 < i < aisles)})
        for i in range(aisles + 1)
    ]
    rows = [
        (
            name,
            int(n * (1 - flex) + 0.5),
            int(n * (1 + flex) + 0.5),
            rng.uniform(30, 900),
            {"elasticity": rng.uniform(0.4, 1)},
        )
        for name, n in zip(names, lengths, strict=True)
    ]
    chart = [
        (names[i], names[j], rng.choice(list("AEIIIXXX" if abs(homes[i] - homes[j]) > 1 else "AEIII")))
        for i, j in np.argwhere(np.triu(rng.random((departments, departments)) < 0.12, 1))
    ]
    return problem_of(bays, sorted(rows), rel=rated(*((a, b, str(r)) for a, b, r in chart)))
