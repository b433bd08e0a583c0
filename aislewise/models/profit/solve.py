"""From a problem to its steps."""

from typing import Any

from aislewise.errors import Refusal
from aislewise.models.profit.problem import ProfitProblem
from aislewise.models.profit.score import Scorer, scorer_of
from aislewise.models.profit.search.rounds import ROUNDS, Search
from aislewise.models.profit.steps import paying_steps, worth_the_risk
from aislewise.models.result import Result
from aislewise.search.budget import Budget, Clock, on_threads
from aislewise.store.holds import Holds
from aislewise.store.rules import broken_rules, require_room
from aislewise.store.steps import Step, separate_parts

MENDING_ROUNDS = 12
"""The further rounds that a store gets if it breaks a rule and the search has not yet mended it."""


def solve(problem: ProfitProblem, budget: Budget, seed: int) -> Result:
    scorer, notes = scorer_of(problem), list(problem.notes)
    now, seconds = scorer.store.holds, 0.0
    steps: list[Step] = []
    if problem.group_steps is not None and not problem.resting_until:
        steps = [scorer.read_step(step) for step in problem.group_steps]
    elif not problem.resting_until:
        require_room(scorer.store)
        best, seconds = _searched(scorer, budget, seed)
        steps = paying_steps(now, separate_parts(now, best), scorer.value, scorer.is_valid)
        steps = worth_the_risk(now, steps, scorer.value)
        if broken := broken_rules(scorer.store, now):
            notes.append(f"The first step is needed whatever it earns, to keep the rules. {' '.join(broken[:3])}")
    details: dict[str, Any] = {"max_moves": problem.most_moves}
    return Result(model="profit", seconds=seconds, layouts=[scorer.in_steps(steps)], details=details, notes=notes)


def _searched(scorer: Scorer, budget: Budget, seed: int) -> tuple[Holds, float]:
    """The best layout, and the seconds spent once the kernels were loaded. A scorer serves one thread."""

    def search(own_seed: int) -> tuple[Holds, float]:
        state = Search(scorer if budget.threads == 1 else Scorer(scorer.problem), own_seed)
        state.load_kernels()
        clock = budget.start(ROUNDS)
        state.run(clock)
        for _ in range(MENDING_ROUNDS):
            if not state.tables.scorer.is_valid(state.tables.holds(state.best)):
                state.run(Clock(1, budget.seconds))
        return state.tables.holds(state.best), clock.elapsed

    found = on_threads(search, budget, seed)
    best, seconds = max(found, key=lambda pair: (scorer.is_valid(pair[0]), scorer.net(pair[0])))
    if faults := scorer.faults(best):
        cause = f"no layout within max_moves = {scorer.problem.most_moves} was found that keeps every rule. As the "
        cause += f"store stands: {' '.join(broken_rules(scorer.store, scorer.store.holds)[:5] or faults[:5])}"
        raise Refusal(cause, place="profit", remedy="Raise max_moves or walk_cap, or relax that rule")
    return best, seconds
