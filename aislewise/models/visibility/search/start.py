"""A first valid layout, and the rules to blame when none is found."""

from collections.abc import Sequence
from dataclasses import replace

from aislewise.arrays import Ints
from aislewise.errors import InputError
from aislewise.models.visibility.rules import Confinement, Rule
from aislewise.models.visibility.search.annealer import SINGLE, Annealer
from aislewise.models.visibility.search.goal import Goal
from aislewise.models.visibility.search.packing import pack, require_room
from aislewise.models.visibility.search.space import Space
from aislewise.models.visibility.search.tables import slot_sum
from aislewise.search.budget import Clock

STEPS_PER_PIECE = (100, 500, 2500)
"""Of each attempt in turn. Most rules are met in the first."""
LAST_RESORT = 20_000
SECONDS = 30.0


def first_layout(space: Space) -> Ints:
    """A layout that keeps every rule. Raises InputError naming rules that cannot be kept together."""
    require_room(space)
    if (start := _attempt(space, (*STEPS_PER_PIECE, LAST_RESORT))) is not None:
        return start
    rules = _fewest_to_blame(space)
    if not rules:
        cause = "there is no room: no way was found to pack all the categories into the runs of shelf, each unbroken"
        raise InputError(cause, place="categories", remedy="Change some sizes, or divide a long category in two")
    cause = "no layout was found that keeps " + ("this rule: " if len(rules) == 1 else "these rules together: ")
    raise InputError(cause + "; ".join(rule.text for rule in rules), remedy="Remove or relax one")


def _attempt(space: Space, efforts: Sequence[int]) -> Ints | None:
    start = pack(space, SECONDS)
    if start is None or all(isinstance(rule, Confinement) for rule in space.rules):
        return start
    exposure = slot_sum(space, space.data.exposure)
    # With nothing to gain, only the prices of the broken rules steer the search.
    goal = Goal(space, exposure._replace(site=exposure.site * 0), 0.0)
    if goal.value(start) > -float("inf"):
        return start
    for seed, steps in enumerate(efforts):
        if (found := Annealer(goal, start, seed).run(Clock(steps * len(start), SECONDS), SINGLE)) is not None:
            return found
    return None


def _fewest_to_blame(space: Space) -> list[Rule]:
    """Drops rules, many at first and then one at a time, as long as no layout is found for the rest."""
    rules, chunk = list(space.rules), len(space.rules)
    while chunk:
        for first in reversed(range(0, len(rules), chunk)):
            rest = rules[:first] + rules[first + chunk :]
            if _attempt(replace(space, rules=rest), STEPS_PER_PIECE) is None:
                rules = rest
        chunk = 0 if chunk == 1 else min((chunk + 1) // 2, len(rules))
    return rules
