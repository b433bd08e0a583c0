"""From a problem to its best layout, or its front, by tabu search."""

import time
from contextlib import suppress
from itertools import islice

import numpy as np

from aislewise.errors import InputError, InvalidLayout, Refusal, listing
from aislewise.models.racetrack.allotment import adjacency_bound, require_areas_fit, revenue_bound
from aislewise.models.racetrack.current import current_geometry
from aislewise.models.racetrack.geometry import Geometry
from aislewise.models.racetrack.problem import RacetrackProblem
from aislewise.models.racetrack.score import faults, measured, score
from aislewise.models.racetrack.search.choice import ranked, shortlist
from aislewise.models.racetrack.search.convert import constructed, encoding_of, instance_of, walker_near
from aislewise.models.racetrack.search.population import Search
from aislewise.models.racetrack.search.state import Aim, Instance, Walker
from aislewise.models.racetrack.tiling import tile
from aislewise.models.rebuild.problem import SPACE_HINT
from aislewise.models.result import Layout, Result
from aislewise.search.budget import Budget, on_threads
from aislewise.search.front import non_dominated

STEPS = 80_000
"""Candidates for each department at effort 1."""
TIE_BREAK = 1e-5
PRODUCT, REVENUE, ADJACENCY = Aim(0.0, 0.0, 1.0, 0.0), Aim(1.0, TIE_BREAK, 0.0, 0.0), Aim(TIE_BREAK, 1.0, 0.0, 0.0)
AIMS = {"product": PRODUCT, "revenue": REVENUE, "adjacency": ADJACENCY, "front": PRODUCT}
NEARBY = 0.05
"""The share of the budget for layouts close to the current one."""


def solve(problem: RacetrackProblem, budget: Budget, seed: int) -> Result:
    now = current_geometry(problem)
    for i, area in zip(problem.pinned, problem.pinned_areas(), strict=True):
        problem.departments[i].require_room_for_pin(area)
    try:
        require_areas_fit(problem)
    except InputError as error:
        raise Refusal(error.cause, place=error.place, remedy=f"{error.remedy}. {SPACE_HINT}") from None
    instance = instance_of(problem, now)
    from_current = walker_near(now, instance) if now else None
    if problem.pinned and not (now and now.tiled and from_current):
        cause = f"the pin of {problem.names[problem.pinned[0]]!r} needs a current layout that fills all three bays"
        raise Refusal(cause, place="current_layout", remedy="Remove this key, and list the bays under `current`")
    start = from_current if from_current and problem.pinned else constructed(problem, instance)
    Search(instance, start, problem.centred, 0)  # Compiles before the clock starts.
    started = time.perf_counter()
    searches = on_threads(lambda own: _search(problem, instance, start, from_current, budget, own), budget, seed)
    current, most_revenue = measured(now) if now else None, revenue_bound(problem)
    found = [one for search in searches for one in search.found()]
    points = [(one.revenue * most_revenue, one.adjacency) for one in found]
    closest = min((search.closest for search in searches), key=lambda one: one.fault)
    walkers = [found[i].walker for i in shortlist(problem, points, current)] if found else [closest.walker]
    kept = {i: now.polygons[i] for i in problem.pinned} if now else {}
    drafts = [tile(problem, encoding_of(instance, walker), kept) for walker in walkers]
    layouts = _valid(problem, [current, *drafts] if current else drafts)
    if not layouts:
        raise _no_layout(problem, drafts[0])
    layouts = ranked(problem, layouts, current)
    bound = problem.value(most_revenue, adjacency_bound(problem))
    return Result(
        model=problem.model,
        status="optimal" if layouts[0].objective >= bound * (1 - 1e-9) else "feasible",
        bound=max(bound, layouts[0].objective),
        seconds=time.perf_counter() - started,
        layouts=layouts,
        notes=_notes(problem, layouts[0]),
    )


def _search(
    problem: RacetrackProblem, instance: Instance, start: Walker, from_current: Walker | None, budget: Budget, seed: int
) -> Search:
    search, steps, aim = (
        Search(instance, start, problem.centred, seed),
        STEPS * len(problem.departments),
        AIMS[problem.goal],
    )
    starts = [from_current, start] if from_current else [start]
    if from_current:
        search.polish(from_current, aim, budget.share(NEARBY).start(round(steps * NEARBY)))
        budget = budget.share(1 - NEARBY)
    if problem.goal == "front":
        _trace_front(search, starts, budget, steps)
    else:
        search.run(starts, aim, budget, steps)
    return search


def _trace_front(search: Search, starts: list[Walker], budget: Budget, steps: int) -> None:
    """The ends first: their distance apart gives the weights that point at the knee, and to either side of it."""
    for aim, share in ((REVENUE, 0.12), (ADJACENCY, 0.12), (PRODUCT, 0.3)):
        search.run(starts, aim, budget.share(share), round(steps * share))
    points = [(one.revenue, one.adjacency) for one in search.found() or [search.closest]]
    revenue_span, adjacency_span = np.ptp([points[i] for i in non_dominated(points)], axis=0) + 1e-6

    def leaning(to_revenue: float) -> Aim:
        weight = float(to_revenue * adjacency_span / (to_revenue * adjacency_span + revenue_span))
        return Aim(weight, 1 - weight, 0.0, 0.0)

    search.run(starts, leaning(1), budget.share(0.26), round(steps * 0.26))
    for aim in map(leaning, (0.25, 0.5, 1, 2, 4)):
        search.polish(search.fittest(aim), aim, budget.share(0.04).start(round(steps * 0.04)))


def _valid(problem: RacetrackProblem, drafts: list[Layout]) -> list[Layout]:
    layouts = []
    for draft in drafts:
        with suppress(InvalidLayout):
            layouts.append(score(problem, draft))
    return layouts


def _no_layout(problem: RacetrackProblem, closest: Layout) -> Refusal:
    broken = list(islice(faults(Geometry.of(problem, closest)), 4))
    limits = ", ".join(dict.fromkeys(fault.place for fault in broken))
    causes = "; ".join(fault.cause for fault in broken)
    remedy = ". ".join([*dict.fromkeys(fault.remedy for fault in broken), "A longer search may also find one"])
    pins = f" that leaves {listing(problem.names[i] for i in problem.pinned)} pinned" * bool(problem.pinned)
    cause = f"no layout was found within the limits{pins}. In the closest, {causes}"
    return Refusal(cause, place=limits, remedy=remedy)


def _notes(problem: RacetrackProblem, best: Layout) -> list[str]:
    if best.metrics["adjacency"] >= (problem.min_adjacency or 0) - 1e-9:
        return []
    return [f"No layout found reaches min_adjacency = {problem.min_adjacency:g}, so the closest is recommended."]
