"""From a problem to its front, with the recommended layout first."""

import numpy as np

from aislewise.errors import InputError, InvalidLayout
from aislewise.models.block.choice import chosen
from aislewise.models.block.problem import BlockProblem, Places, as_layout
from aislewise.models.block.score import score
from aislewise.models.block.search.conflicts import nearest_miss, require_no_plain_conflict
from aislewise.models.block.search.encoding import Encoding, decode, encoding_of
from aislewise.models.block.search.evaluation import ADJACENCY, MOVED, REVENUE, Archive
from aislewise.models.block.search.run import Search
from aislewise.models.block.search.start import find_valid, from_current
from aislewise.models.on_floor import refusing
from aislewise.models.result import Layout, Result
from aislewise.search.budget import Budget, Clock, on_threads
from aislewise.search.front import non_dominated

TIDYING = 0.25
"""The share of the budget spent on moving less, when there is a current layout."""


def solve(problem: BlockProblem, budget: Budget, seed: int) -> Result:
    with refusing(problem.contents.store if problem.contents else None):
        return _solve(problem, budget, seed)


def _solve(problem: BlockProblem, budget: Budget, seed: int) -> Result:
    require_no_plain_conflict(problem)
    bound = revenue_bound(problem)
    if len(problem.pins) == len(problem.departments):
        return _result(problem, [problem.pins], bound, 0.0)
    encoding = encoding_of(problem)
    home = from_current(problem, encoding)
    # One try loads the kernels before the clock starts.
    Search(encoding, Archive.like(home), np.random.default_rng(0)).repair(home.copy(), 1)
    clock = budget.start(1)

    def run(seed: int) -> tuple[list[Places], Places | None]:
        search = Search(encoding, Archive.like(home), np.random.default_rng(seed))
        own = budget.start(search.nightly_tries)
        if miss := find_valid(problem, search, own):
            return [], miss
        goal = (bound * (1 - 1e-12), encoding.scores[: encoding.wishes].sum() - 1e-9)
        search.explore(own, 1 - TIDYING * bool(problem.now), goal)
        if problem.now:
            _tidy(problem, search, own)
        return [decode(problem, layout) for layout in search.archive.layouts[: search.size]], None

    outcomes = on_threads(run, budget, seed)
    if found := [places for front, _ in outcomes for places in front]:
        return _result(problem, found, bound, clock.elapsed)
    miss = nearest_miss(problem, outcomes[0][1] or {})
    remedy = "Relax one of those rules, or search for longer"
    raise InputError(f"no layout was found in which all the rules hold. In the nearest, {miss}", remedy=remedy)


def revenue_bound(problem: BlockProblem) -> float:
    """The revenue if all the bays were one: each spare module goes where it earns most."""
    lengths = [problem.pins[d.name].length if d.pinned else d.min_length for d in problem.departments]
    spare = sum(bay.length for bay in problem.bays) - sum(lengths)
    longest = max(bay.length for bay in problem.bays)
    gains = [
        d.unit_revenue * (d.modules_earning(length + 1) - d.modules_earning(length))
        for d in problem.departments
        for length in range(d.min_length, 0 if d.pinned else min(d.max_length, longest))
    ]
    base = sum(d.unit_revenue * d.modules_earning(n) for d, n in zip(problem.departments, lengths, strict=True))
    return base + sum(sorted(gains, reverse=True)[:spare])


def _tidy(problem: BlockProblem, search: Search, clock: Clock) -> None:
    """Every other walk goes to the layout that will be recommended."""
    home = from_current(problem, search.encoding)
    for turn, tries in enumerate(clock.batches(search.tries // 2)):
        points = search.archive.points[: search.size]
        if not points[:, MOVED].any():
            return
        point = (
            int(search.rng.integers(search.size)) if turn % 2 else _choice(problem, search.encoding, points.tolist())
        )
        search.tidy(point, tries, home)


def _choice(problem: BlockProblem, encoding: Encoding, points: list[list[float]]) -> int:
    total, apart = np.abs(encoding.scores).sum(), -encoding.scores[encoding.wishes :].sum()
    order = non_dominated([(point[REVENUE], point[ADJACENCY]) for point in points])
    front = [(points[i][REVENUE], (points[i][ADJACENCY] + apart) / total if total else 1.0) for i in order]
    return order[chosen(problem, front)]


def _valid(problem: BlockProblem, found: list[Places]) -> list[Layout]:
    """The search sees only departments, so a rule on two subcategories may still fail one of its layouts."""
    layouts, faults = [], list[str]()
    for places in [*found, problem.now]:
        try:
            if places is not problem.now or faults:
                layouts.append(score(problem, as_layout(problem, places)))
        except InvalidLayout as error:
            faults.append(error.cause)
    if not layouts:
        raise InputError(f"no layout was found in which all the rules hold. In one, {faults[0]}", remedy="Relax a rule")
    return layouts


def _result(problem: BlockProblem, found: list[Places], bound: float, seconds: float) -> Result:
    def points(layouts: list[Layout]) -> list[tuple[float, float]]:
        return [(layout.objective, layout.metrics["adjacency"]) for layout in layouts]

    layouts = _valid(problem, found)
    layouts.sort(key=lambda layout: layout.metrics.get("modules_moved", 0))
    front = [layouts[i] for i in non_dominated(points(layouts))]
    front.insert(0, front.pop(chosen(problem, points(front))))
    revenue, adjacency = points(front)[0]
    notes = []
    if problem.min_adjacency is not None and adjacency < problem.min_adjacency - 1e-9:
        notes.append(
            f"No layout was found with the min_adjacency of {problem.min_adjacency:g}. The one recommended has the "
            f"highest found, {adjacency:.3f}."
        )
    proved = len(problem.pins) == len(problem.departments) or (revenue >= bound * (1 - 1e-11) and adjacency > 1 - 1e-12)
    status = "optimal" if proved else "feasible"
    return Result(model="block", status=status, bound=max(bound, revenue), seconds=seconds, layouts=front, notes=notes)
