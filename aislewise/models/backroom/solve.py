"""Search, bound and scenarios, within one budget."""

import math
from copy import copy
from dataclasses import replace

from aislewise.models.backroom.exact import bound, paths, proof
from aislewise.models.backroom.feasibility import nothing_found, require_feasible
from aislewise.models.backroom.geometry.spots import Spot, layout_of
from aislewise.models.backroom.problem import BackroomProblem
from aislewise.models.backroom.scenarios import SCENARIOS, changes_problem, compared
from aislewise.models.backroom.score import score
from aislewise.models.backroom.search.anneal import seed_kernels
from aislewise.models.backroom.search.runs import Incumbent, Search, steps_for
from aislewise.models.result import Result
from aislewise.search.budget import Budget, on_threads

_SCENARIO_EFFORT = 0.15
_TIDY_EFFORT = 0.05
_PATIENCE = 12
"""How many more times its effort the search may take while it has no valid layout at all."""


def solve(problem: BackroomProblem, budget: Budget, seed: int) -> Result:
    require_feasible(problem)
    return _Run(problem, budget, seed).result()


class _Run:
    def __init__(self, problem: BackroomProblem, budget: Budget, seed: int) -> None:
        self.problem, self.budget, self.seed = problem, budget, seed
        self.best = Incumbent(problem)
        self.search = Search(self.best)
        paths.warm_up()
        self.steps = steps_for(problem)
        self.clock = budget.start(self.steps)
        self.bound = 0.0

    def result(self) -> Result:
        wanted = self.best.current is not None if self.problem.scenarios is None else self.problem.scenarios
        self._improve(self.best, self._part(0.12))
        self._insist()
        self._raise_bound(0.35 if wanted else 0.5)
        if self.budget.effort is None and not proof.is_proved(self.best.cost, self.bound):
            self._improve(self.best, self._part(0.5 if wanted else 0.98), self.bound + 1e-6)
        scenarios = self._scenarios() if wanted else {}
        spots = self.best.spots
        assert spots is not None
        layout = score(self.problem, layout_of(self.problem, spots))
        proved = proof.is_proved(layout.objective, self.bound)
        rows = [compared(self.problem, name, found) for name, found in ({"nothing": spots} | scenarios).items()]
        return Result(
            model="backroom",
            status="optimal" if proved else "feasible",
            bound=layout.objective if proved else self.bound,
            seconds=self.clock.elapsed,
            layouts=[layout],
            details={"scenarios": rows} if wanted else {},
        )

    def _part(self, of_time_left: float, of_effort: float = 1.0) -> Budget:
        """Under an effort budget, time is only a cap, and a step may use all that is left."""
        if self.budget.effort is None:
            return replace(self.budget, seconds=self.clock.remaining * of_time_left)
        return replace(self.budget, effort=self.budget.effort * of_effort, seconds=self.clock.remaining)

    def _improve(self, incumbent: Incumbent, budget: Budget, enough: float = -math.inf) -> None:
        def search_with(seed: int) -> Search:
            clock, search = budget.start(self.steps), Search(copy(incumbent))
            search.run(clock, seed, enough)
            search.tidy(Budget(_TIDY_EFFORT, max(0.05, self.clock.remaining)).start(self.steps), seed)
            return search

        self.seed += 1000
        for search in on_threads(search_with, budget, self.seed):
            incumbent.offer(search.incumbent.spots)
            self.search.broken += search.broken

    def _insist(self) -> None:
        """Until there is a valid layout. Raises InputError when the budget is spent without one."""
        if self.best.spots is None and proof.is_small(self.problem):
            self.bound = max(self.bound, proof.solve_paper_model(self.best, self._part(0.4)))
        if self.best.spots is None:
            self._improve(self.best, self._part(0.9, _PATIENCE), enough=1e300)
        if self.best.spots is None:
            raise nothing_found(self.problem, self.search.broken)

    def _raise_bound(self, of_time_left: float) -> None:
        steps = Budget(min(4.0, max(0.3, self.budget.effort or self.budget.seconds / 3)), self._part(0.3).seconds)
        cheap = bound.lower_bound(self.problem, self.best.cost, steps.start(bound.STEPS))
        self.bound, small = max(self.bound, cheap.value), proof.is_small(self.problem)
        if not proof.is_proved(self.best.cost, self.bound):
            value, sketch = proof.solve_strips(self.best, cheap, self._part(of_time_left / (1 + small)))
            self.bound = max(self.bound, value)
            if sketch:
                seed_kernels(self.seed)
                self.search.mend(sketch, Budget(1, self.clock.remaining).start(self.steps))
                self.search.tidy(Budget(_TIDY_EFFORT, self.clock.remaining).start(self.steps), self.seed)
        if small and not proof.is_proved(self.best.cost, self.bound):
            self.bound = max(self.bound, proof.solve_paper_model(self.best, self._part(of_time_left)))

    def _scenarios(self) -> dict[str, list[Spot]]:
        """Each search starts with the best layout in hand, and hands back its own in case that is better still."""
        studies = {name: Incumbent(self.problem, concerns) for name, concerns in SCENARIOS.items()}
        distinct = [study for study in studies.values() if changes_problem(self.problem, study.concerns)]
        for done, study in enumerate(distinct):
            study.offer(self.best.spots)
            self._improve(study, self._part(0.95 / (len(distinct) - done), _SCENARIO_EFFORT))
            self.best.offer(study.spots)
        for study in studies.values():
            study.offer(self.best.spots)
        return {name: study.spots for name, study in studies.items() if study.spots}
