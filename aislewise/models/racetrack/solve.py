"""From a problem to its best layout, or its front, by tabu search."""

import time
from contextlib import suppress

from aislewise.errors import InputError, InvalidLayout
from aislewise.models.budget import Budget, on_threads
from aislewise.models.racetrack.allotment import adjacency_bound, require_areas_fit, revenue_bound
from aislewise.models.racetrack.choice import ranked, shortlist
from aislewise.models.racetrack.current import current_survey
from aislewise.models.racetrack.problem import RacetrackProblem
from aislewise.models.racetrack.score import faults, measured, score
from aislewise.models.racetrack.search.convert import constructed, encoding_of, store_of, surveyed
from aislewise.models.racetrack.search.population import Search
from aislewise.models.racetrack.search.state import Aim, Store, Walker
from aislewise.models.racetrack.survey import Survey
from aislewise.models.racetrack.tiling import tile
from aislewise.models.result import Layout, Result

STEPS = 80_000
"""Candidates for each department at effort 1."""
TIE_BREAK = 1e-5
PRODUCT, REVENUE, ADJACENCY = Aim(0.0, 0.0, 1.0, 0.0), Aim(1.0, TIE_BREAK, 0.0, 0.0), Aim(TIE_BREAK, 1.0, 0.0, 0.0)
RUNS = {
    "product": [(PRODUCT, 1.0)],
    "revenue": [(REVENUE, 1.0)],
    "adjacency": [(ADJACENCY, 1.0)],
    "front": [
        (PRODUCT, 0.48),
        (Aim(0.8, 0.2, 0.0, 0.0), 0.13),
        (Aim(0.2, 0.8, 0.0, 0.0), 0.13),
        (REVENUE, 0.13),
        (ADJACENCY, 0.13),
    ],
}
"""For each objective: the aim of each run, and its share of the budget."""
NEARBY = 0.05
"""The share of the budget for layouts close to the current one."""


def solve(problem: RacetrackProblem, budget: Budget, seed: int) -> Result:
    require_areas_fit(problem)
    now = current_survey(problem)
    store = store_of(problem, now)
    start, standing = constructed(problem, store), surveyed(now, store) if now else None
    encoding_of(store, Search(store, start, problem.centred, 0).closest.walker)  # Compiles before the clock starts.
    started = time.perf_counter()
    searches = on_threads(lambda own: _search(problem, store, start, standing, budget, own), budget, seed)
    current, most_revenue = measured(now) if now else None, revenue_bound(problem)
    found = [one for search in searches for one in search.found()]
    points = [(one.revenue * most_revenue, one.adjacency) for one in found]
    closest = min((search.closest for search in searches), key=lambda one: one.fault)
    walkers = [found[i].walker for i in shortlist(problem, points, current)] if found else [closest.walker]
    drafts = [tile(problem, encoding_of(store, walker)) for walker in walkers]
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
    problem: RacetrackProblem, store: Store, start: Walker, standing: Walker | None, budget: Budget, seed: int
) -> Search:
    search, steps, runs = Search(store, start, problem.centred, seed), STEPS * len(store.scores), RUNS[problem.goal]
    if standing:
        search.polish(standing, runs[0][0], budget.share(NEARBY).start(round(steps * NEARBY)))
        budget = budget.share(1 - NEARBY)
    for aim, share in runs:
        search.run([standing, start] if standing else [start], aim, budget.share(share), round(steps * share))
    return search


def _valid(problem: RacetrackProblem, drafts: list[Layout]) -> list[Layout]:
    layouts = []
    for draft in drafts:
        with suppress(InvalidLayout):
            layouts.append(score(problem, draft))
    return layouts


def _no_layout(problem: RacetrackProblem, closest: Layout) -> InputError:
    broken = list(faults(Survey.of(problem, closest)))
    limits = ", ".join(dict.fromkeys(fault.place for fault in broken))
    causes = "; ".join(fault.cause for fault in broken[:4])
    remedy = ". ".join([*dict.fromkeys(fault.remedy for fault in broken[:4]), "A longer search may also find one"])
    return InputError(f"no layout was found within the limits. In the closest, {causes}", place=limits, remedy=remedy)


def _notes(problem: RacetrackProblem, best: Layout) -> list[str]:
    if best.metrics["adjacency"] >= (problem.min_adjacency or 0) - 1e-9:
        return []
    return [f"No layout found reaches min_adjacency = {problem.min_adjacency:g}, so the closest is recommended."]
