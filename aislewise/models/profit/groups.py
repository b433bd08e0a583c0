"""Store groups: the same steps for like stores, found on their trade together."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from aislewise.files import digest
from aislewise.models.profit.from_store import SAMPLE
from aislewise.models.profit.problem import ProfitProblem
from aislewise.models.profit.score import Scorer, typed_step
from aislewise.models.profit.solve import solve
from aislewise.search.budget import Budget
from aislewise.shoppers.lists import Lists
from aislewise.store.description import Store
from aislewise.store.holds import changed_slots
from aislewise.store.steps import along

Typed = list[dict[str, str]]


def alike(problems: Mapping[str, ProfitProblem]) -> list[dict[str, ProfitProblem]]:
    """Sets of two or more stores that can take the same steps: they have one description, and are not resting."""
    sets: dict[str, dict[str, ProfitProblem]] = {}
    for store, problem in problems.items():
        if not problem.resting_until:
            shared = problem.model_dump(include={*Store.model_fields, "vacated", "max_moves"})
            sets.setdefault(digest(shared), {})[store] = problem
    return [stores for stores in sets.values() if len(stores) > 1]


def group_steps(
    problems: Sequence[ProfitProblem], budget: Budget, seed: int, standing: Typed | None, margin: float
) -> Typed:
    """For stores with one description. The ``standing`` steps stay unless new ones gain ``margin`` more."""
    pooled = _pooled(problems)
    scorer = Scorer(pooled)
    found = scorer.steps_in(solve(pooled, budget, seed).layouts[0])
    if standing:
        layouts = along(scorer.store.holds, map(scorer.read_step, standing))
        old, new = layouts[-1], along(scorer.store.holds, found)[-1]
        is_still_to_do = all(changed_slots(*pair) for pair in pairwise(layouts))
        still_good = is_still_to_do and all(map(Scorer(pooled.lenient()).is_valid, layouts[1:])) and scorer.net(old) > 0
        if still_good and scorer.net(new) - scorer.net(old) <= margin * scorer.margin_now * scorer.years:
            return standing
    return [typed_step(step) for step in found]


def _pooled(problems: Sequence[ProfitProblem]) -> ProfitProblem:
    """The group's mean store, with the first one's costs and limits. Each store's baskets count by its sales."""
    first, rng = problems[0], np.random.default_rng(0)
    scale = [first.money.sample_share / problem.money.sample_share / len(problems) for problem in problems]
    weights = [factor * sum(problem.sales.values()) for factor, problem in zip(scale, problems, strict=True)]
    baskets = []
    for problem, weight in zip(problems, weights, strict=True):
        own, share = problem.baskets.baskets, weight / sum(weights) if sum(weights) else 1 / len(problems)
        baskets += [own[i] for i in rng.permutation(len(own))[: max(1, round(share * SAMPLE))]]
    sales = {name: sum(k * p.sales.get(name, 0) for k, p in zip(scale, problems, strict=True)) for name in first.sales}
    earlier = [
        era.model_copy(update={"sales": {name: factor * value for name, value in era.sales.items()}})
        for factor, problem in zip(scale, problems, strict=True)
        for era in problem.earlier
    ]
    in_order = all(problem.pick_order for problem in problems)
    return first.but(baskets=Lists(baskets), sales=sales, earlier=earlier, pick_order=in_order)
