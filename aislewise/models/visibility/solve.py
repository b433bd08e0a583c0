"""Solving a problem at its level."""

from dataclasses import replace
from typing import Any

from aislewise.arrays import Ints
from aislewise.errors import InputError
from aislewise.models.on_floor import refusing
from aislewise.models.result import Layout, Result
from aislewise.models.visibility.data import ProblemData
from aislewise.models.visibility.exact.options import Options
from aislewise.models.visibility.exact.proof import MOST_OPTIONS, Proof, prove
from aislewise.models.visibility.problem import VisibilityProblem
from aislewise.models.visibility.rules import rules_of, store_contacts
from aislewise.models.visibility.score import faults, measured, score
from aislewise.models.visibility.scorer import Scorer
from aislewise.models.visibility.search.curve import smaller_changes
from aislewise.models.visibility.search.goal import Goal
from aislewise.models.visibility.search.pool import held_in_place, strategic_pool
from aislewise.models.visibility.search.refine import about, refine, true_value
from aislewise.models.visibility.search.run import scaled, search, warm_up
from aislewise.models.visibility.search.space import Space
from aislewise.models.visibility.search.start import first_layout
from aislewise.models.visibility.search.swaps import Swaps
from aislewise.models.visibility.search.tables import category_sum, slot_sum
from aislewise.search.budget import Budget, Clock

TIE_BREAK = 1e-10
"""The least cost of moving a slot, as a share of the objective: of equal layouts, the one with fewest moves wins."""
CURVE_SHARE = 0.35
POOL_SEARCHES = 3


class Solver:
    """The search of one problem. Making one finds a first valid layout and loads the kernels, off the clock."""

    def __init__(self, problem: VisibilityProblem, seed: int) -> None:
        self.problem, self.seed = problem, seed
        self.scorer = scorer = Scorer(ProblemData.of(problem))
        rules = [*rules_of(scorer), *store_contacts(scorer.data)]
        space = Space(scorer.data, rules, keep_order=problem.level in ("strategic", "pooled"))
        with refusing(problem.description):
            self.first = first_layout(space)
            # What is left are rules that no move bears on, such as a category's number of slots.
            if broken := faults(scorer, space.spots(self.first)):
                raise InputError(f"no move mends this: {'; '.join(broken[:3])}", remedy="Change the sizes, or the rule")
        scale = abs(scorer.objective(scorer.data.current or space.spots(self.first))) or 1.0
        self._move_cost = max(problem.move_cost, TIE_BREAK) * scale
        self.goal = self._goal(space)
        one_search = self._is_quadratic and problem.level != "pooled" and not problem.curve_steps
        warm_up(self.goal, self.first, annealing=not (one_search and Swaps(self.goal, self.first).suffice))

    def solve(self, budget: Budget) -> Result:
        problem, clock = self.problem, Clock(None, budget.seconds)
        steps = problem.curve_steps if self.scorer.data.current else 0
        main = budget.share(1 - CURVE_SHARE if steps else 1)
        others: list[Ints] = []
        if problem.level == "pooled":
            best, *others = self._pooled(main)
            proof = Proof(best, None, optimal=False)
        else:
            proof = self._searched_and_proved(main)
        best, details = proof.start, dict[str, Any]()
        if steps:
            seconds = min(clock.remaining, budget.seconds * CURVE_SHARE)
            best, details["curve"] = self._curve(best, steps, replace(scaled(budget, 0.5), seconds=seconds))
        layouts = [self._layout(start) for start in (best, *others)]
        notes, bound = list(problem.notes), layouts[0].objective if proof.optimal else proof.bound
        if problem.level == "strategic" and self._is_quadratic:
            details["category_bound"], bound = proof.bound, None
            notes.append(
                "The strategic level maximises category_exposure. The objective is that layout's slot-level value."
            )
        status: Any = "optimal" if proof.optimal else "feasible"
        return Result(
            model="visibility",
            status=status,
            bound=bound,
            seconds=clock.elapsed,
            layouts=layouts,
            details=details,
            notes=notes,
        )

    def value(self, start: Ints, goal: Goal | None = None) -> float:
        goal = goal or self.goal
        return goal.value(start) if self._is_quadratic else true_value(self.scorer, goal, start)

    def _goal(self, space: Space) -> Goal:
        gain = category_sum(space, self.scorer) if space.keep_order else slot_sum(space, space.data.exposure)
        return Goal(space, gain, self._move_cost)

    @property
    def _is_quadratic(self) -> bool:
        return not (self.problem.impulse or self.problem.short_route_share)

    def _search(self, goal: Goal, start: Ints, budget: Budget, seed: int) -> Ints:
        if self._is_quadratic:
            return search(goal, start, budget, seed)
        return refine(self.scorer, goal, start, budget, seed)

    def _searched_and_proved(self, budget: Budget) -> Proof:
        """A proof ends the work early. Without one, a budget of time goes back to the search."""
        problem, goal, clock = self.problem, self.goal, Clock(None, budget.seconds)
        options = Options.of(goal) if problem.prove and not problem.move_cost and self._is_quadratic else None
        if options is None or len(options.unit) > MOST_OPTIONS:
            return Proof(self._search(goal, self.first, budget, self.seed), None, optimal=False)
        best = search(goal, self.first, replace(budget.share(0.25), effort=budget.effort or 1.0), self.seed)
        proof = prove(options, best, replace(budget, seconds=0.9 * clock.remaining))
        if proof.optimal or budget.effort:
            return proof
        return proof._replace(start=search(goal, proof.start, replace(budget, seconds=clock.remaining), self.seed + 1))

    def _pooled(self, budget: Budget) -> list[Ints]:
        clock, each = Clock(None, budget.seconds), scaled(budget, 0.4 / POOL_SEARCHES)
        found = [search(self.goal, self.first, each, self.seed + number) for number in range(POOL_SEARCHES)]
        pool, solved = strategic_pool(self.goal, found, Clock(None, 0.2 * budget.seconds), self.seed), []
        for number, start in enumerate(pool):
            goal = self._goal(held_in_place(self.goal.space, start))
            each = replace(scaled(budget, 0.2), seconds=clock.remaining / (len(pool) - number))
            best = self._search(goal, start, each, self.seed)
            solved.append((self.value(best, goal), best))
        return [best for _, best in sorted(solved, key=lambda pair: -pair[0])]

    def _curve(self, best: Ints, steps: int, budget: Budget) -> tuple[Ints, list[dict[str, Any]]]:
        """The curve up to the best layout, which is one of its steps if that proves better for its moves."""
        scorer, pooled = self.scorer, self.problem.level == "pooled"
        goal = self._goal(replace(self.goal.space, keep_order=False)) if pooled else self.goal
        smaller = smaller_changes(about(scorer, goal, best), self.first, best, steps, budget, self.seed)
        best = best if pooled else max([best, *smaller], key=self.value)
        current, last = scorer.data.current, self._layout(best)
        layouts = [measured(scorer, current)] if current and not faults(scorer, current) else []
        for layout in sorted(map(self._layout, smaller), key=lambda layout: layout.metrics["slots_moved"]):
            fewer = layout.metrics["slots_moved"] < last.metrics["slots_moved"]
            if fewer and (not layouts or layout.objective > layouts[-1].objective):
                layouts.append(layout)
        return best, [layout.model_dump() for layout in ([*layouts, last] if last.metrics["slots_moved"] else [last])]

    def _layout(self, start: Ints) -> Layout:
        return score(self.scorer, Layout(placements=self.scorer.data.placements(self.goal.space.spots(start))))
