"""Finding a first valid layout, or saying why there is none."""

import numpy as np

from aislewise.arrays import Ints
from aislewise.errors import InputError
from aislewise.models.block.problem import BlockProblem, Places
from aislewise.models.block.search.conflicts import nearest_miss, rule_of
from aislewise.models.block.search.encoding import BAY, LEAST, LENGTH, START, Encoding, decode, encode
from aislewise.models.block.search.run import Search
from aislewise.models.block.search.sizing import misfit
from aislewise.search.budget import Clock

QUICK_WALKS, FEWEST_WALKS = 4, 24
EXACT_SECONDS = 5.0
"""The least time for the exact check: knowing what to change is worth a short overrun."""


def from_current(problem: BlockProblem, encoding: Encoding) -> Ints:
    """The current layout as far as the rules allow. The rest, largest first, go where most room is left."""
    stretches, departments = encoding.stretches, encoding.departments
    rows: list[list[int]] = [[] for _ in stretches]
    room, homeless = stretches[:, LENGTH].copy(), []
    for d in np.argsort(departments[:, START], kind="stable").tolist():
        along = departments[d, START] - stretches[:, START]
        here = (stretches[:, BAY] == departments[d, BAY]) & (along >= 0) & (along < stretches[:, LENGTH])
        if (here & encoding.allowed[d]).any():
            rows[here.argmax()].append(d)
            room[here] -= departments[d, LEAST]
        elif not problem.departments[d].pinned:
            homeless.append(d)
    for d in sorted(homeless, key=lambda d: -departments[d, LEAST]):
        stretch = int(np.where(encoding.allowed[d], room, -np.inf).argmax())
        rows[stretch].append(d)
        room[stretch] -= departments[d, LEAST]
    return encode(problem, encoding, rows)


def find_valid(problem: BlockProblem, search: Search, clock: Clock) -> Places | None:
    """Puts a valid layout in the search's archive. If the budget ends first, returns the nearest miss."""
    closest = from_current(problem, search.encoding)
    least, walks = search.repair(closest, 1), 0
    while least and (walks < QUICK_WALKS or (clock.remaining and (walks < FEWEST_WALKS or not clock.done))):
        layout, walks = closest.copy(), walks + 1
        if (breach := search.repair(layout, search.tries)) <= least:
            closest, least = layout, breach
        clock.spent += search.tries
        if least and walks == QUICK_WALKS and (packed := _packed(problem, search.encoding, closest, clock)) is not None:
            closest, least = packed, search.repair(packed, search.tries)
    return decode(problem, closest) if least else None


def _packed(problem: BlockProblem, encoding: Encoding, closest: Ints, clock: Clock) -> Ints | None:
    """A layout that fills the bays, if ``closest`` does not. Raises InputError if none can."""
    if not misfit(encoding.stretches, encoding.departments, encoding.allowed, closest, encoding.tokens):
        return None
    from aislewise.models.block.exact.packing import culprits, pack

    seconds = float(np.clip(clock.remaining / 2, EXACT_SECONDS, 30))
    packing = pack(problem, seconds)
    if not packing.impossible:
        return None if packing.rows is None else encode(problem, encoding, packing.rows)
    miss = f"In the nearest layout found, {nearest_miss(problem, decode(problem, closest))}"
    if ruled := culprits(problem, seconds):
        rules = ", ".join(rule_of(problem, department) for department in ruled)
        cause = f"the bays cannot be filled exactly while these rules all hold: {rules}. {miss}"
        raise InputError(cause, place="departments", remedy="Drop one of these rules, or widen the length ranges")
    cause = f"the departments' length ranges cannot fill every bay exactly. {miss}"
    raise InputError(cause, place="departments", remedy="Widen those departments' ranges, or change the bays")
