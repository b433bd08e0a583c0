"""The true front of a small store, by trying every layout. It shares no code with the product's scoring."""

from itertools import combinations, permutations, product

import numpy as np

from tests.block.stores import problem_of, rated

SCORES = {"A": 125, "E": 25, "I": 5, "X": -25, "XX": -125}


def small_store(seed, count=5):
    """Three bays, with some of every kind of rule. It may have no valid layout."""
    rng = np.random.default_rng(seed)
    homes, lengths = np.r_[0:3, rng.integers(0, 3, count - 3)], rng.integers(2, 5, count)
    room = [int(lengths[homes == bay].sum()) for bay in range(3)]
    contact = {"bay": "2", "start": 0, "at": room[2] - 1, "length": 2, "reversed": True}
    bays = [("0", room[0], {"neighbours": ["1"]}), ("1", room[1], {"contacts": [contact] * (seed % 2)}), ("2", room[2])]
    departments = [
        (
            f"d{i}",
            int(n - rng.integers(2)),
            int(n + rng.integers(3)),
            rng.uniform(1, 9),
            {"elasticity": rng.uniform(0.3, 1)},
        )
        for i, n in enumerate(lengths)
    ]
    if seed % 3 == 0:
        departments[0][-1]["pinned"] = {
            "bay": "0",
            "start": int(rng.integers(room[0] - lengths[0] + 1)),
            "length": int(lengths[0]),
        }
    if seed % 4 < 2:
        departments[1][-1]["bays"] = ["1", "2"]
    letters = rng.choice(["A", "E", "E", "I", "I", "X", "", "", ""], (count, count))
    chart = [(f"d{i}", f"d{j}", str(letters[i, j])) for i, j in combinations(range(count), 2) if letters[i, j]]
    return problem_of(bays, departments, rel=rated(*chart))


def true_front(problem):
    points = {point for layout in _layouts(problem) if (point := _measure(problem, layout))}
    front = []
    for revenue, adjacency in sorted(points, reverse=True):
        if not front or adjacency > front[-1][1]:
            front.append((revenue, adjacency))
    return front


def _layouts(problem):
    for homes in product(problem.bays, repeat=len(problem.departments)):
        rows = [[d for d, home in zip(problem.departments, homes, strict=True) if home is bay] for bay in problem.bays]
        for filled in product(*(_fillings(bay, row) for bay, row in zip(problem.bays, rows, strict=True))):
            yield {name: modules for row in filled for name, modules in row.items()}


def _fillings(bay, departments):
    if any(d.bays and bay.name not in d.bays for d in departments):
        return
    for lengths in product(*(range(d.min_length, d.max_length + 1) for d in departments)):
        if sum(lengths) == bay.length:
            for order in permutations(zip(departments, lengths, strict=True)):
                modules = iter(range(bay.length))
                yield {d.name: [(bay.name, next(modules)) for _ in range(length)] for d, length in order}


def _measure(problem, layout):
    owner = {module: name for name, modules in layout.items() for module in modules}
    links = [((bay, i), (bay, i + 1)) for bay, i in owner]
    for bay in problem.bays:
        links += [((bay.name, i), (other, i)) for other in bay.neighbours for i in range(bay.length)]
        links += [((bay.name, c.start + i), (c.bay, c.at - i)) for c in bay.contacts for i in range(c.length)]
    touching = {frozenset((owner.get(a), owner.get(b))) for a, b in links}
    scores = {frozenset((r.a, r.b)): SCORES[r.rating] for r in problem.rel}
    pins = [(d.name, d.pinned) for d in problem.departments if d.pinned]
    if any(scores.get(pair, 0) < 0 for pair in touching) or any(
        layout[name] != [(pin.bay, pin.start + i) for i in range(pin.length)] for name, pin in pins
    ):
        return None
    revenue = sum(
        d.unit_revenue * (d.min_length + (len(layout[d.name]) - d.min_length) ** d.elasticity)
        for d in problem.departments
    )
    won = sum(abs(score) for pair, score in scores.items() if score < 0 or pair in touching)
    return round(revenue, 7), won / sum(map(abs, scores.values())) if scores else 1.0
