"""Saying which lengths or rules leave no valid layout."""

from itertools import combinations

import numpy as np

from aislewise.errors import InputError, listing
from aislewise.models.block.problem import BlockProblem, Department, Place, Places, fits, stretches_of
from aislewise.models.block.score import adjacent
from aislewise.models.on_floor import breaches


def require_no_plain_conflict(problem: BlockProblem) -> None:
    """The checks that need no search."""
    _check_pins(problem)
    _check_totals(problem)
    stretches = stretches_of(problem.bays, problem.pins)
    free = [department for department in problem.departments if not department.pinned]
    for department in free:
        _check_room(problem, department, stretches)
    for stretch in stretches:
        _check_fillable(problem, stretch, [d for d in free if fits(problem, d, stretch)])


def rule_of(problem: BlockProblem, department: Department) -> str:
    """A department's name, with what ties it down."""
    if pin := problem.pins.get(department.name):
        return f"{department.name!r} (pinned in bay {pin.bay!r})"
    return f"{department.name!r}" + (f" (limited to {listing(department.bays, 4)})" if department.bays else "")


def nearest_miss(problem: BlockProblem, places: Places) -> str:
    """What is wrong with the best layout of a search that found no valid one."""
    faults = []
    for bay in problem.bays:
        row = [name for name, place in places.items() if place.bay == bay.name]
        if over := sum(places[name].length for name in row) - bay.length:
            how = f"{abs(over)} module{'s' * (abs(over) > 1)} too {'short' if over > 0 else 'long'}"
            faults.append(f"bay {bay.name!r} is {how} for {listing(row)}" if row else f"bay {bay.name!r} is empty")
    if not faults:
        for pair in np.argwhere(np.triu(adjacent(problem, places) & problem.forbidden(problem.names))):
            a, b = (rule_of(problem, problem.departments[i]) for i in pair)
            faults.append(f"{a} is next to {b}, though they are rated X or XX")
        faults += breaches(problem.contents.store, problem.holds(places)) if problem.contents and not faults else []
    return "; ".join(faults[:6] or ["a pinned department is in the way"]) + "; and more" * (len(faults) > 6)


def _check_pins(problem: BlockProblem) -> None:
    for department in problem.departments:
        if not (pin := problem.pins.get(department.name)):
            continue
        key = f"departments[{department.name!r}]"
        if not department.min_length <= pin.length <= department.max_length:
            cause = f"it is pinned at {pin.length} modules, outside {department.min_length} to {department.max_length}"
            raise InputError(cause, place=key, remedy="Change the pin or the range")
        if not department.may_use(problem.bay[pin.bay]):
            cause = f"it is pinned in bay {pin.bay!r} but limited to {listing(department.bays)}"
            raise InputError(cause, place=key, remedy="Drop one of the two rules")
    for (a, first), (b, second) in combinations(problem.pins.items(), 2):
        if first.shared(second):
            cause = f"{a!r} and {b!r} are pinned on the same modules of bay {first.bay!r}"
            raise InputError(cause, place="departments", remedy="Move one of the pins")
    for i, j in np.argwhere(adjacent(problem, problem.pins) & problem.forbidden(problem.names)):
        cause = f"{problem.names[i]!r} and {problem.names[j]!r} are pinned next to each other, and rated X or XX"
        raise InputError(cause, place="departments", remedy="Unpin one, or change the rating")


def _check_totals(problem: BlockProblem) -> None:
    room, pinned = sum(bay.length for bay in problem.bays), sum(pin.length for pin in problem.pins.values())
    least = pinned + sum(d.min_length for d in problem.departments if not d.pinned)
    most = pinned + sum(d.max_length for d in problem.departments if not d.pinned)
    pins = ", with the pinned ones at their pinned lengths" if pinned else ""
    if least > room:
        cause = f"the bays have {room} modules, and the departments' minimum lengths add up to {least}{pins}"
        raise InputError(cause, place="departments", remedy=f"Take {least - room} off min_length, or add shelving")
    if most < room:
        cause = f"the bays have {room} modules to fill, and the departments' maximum lengths add up to {most}{pins}"
        raise InputError(cause, place="departments", remedy=f"Add {room - most} to max_length, or shorten the bays")


def _check_room(problem: BlockProblem, department: Department, stretches: list[Place]) -> None:
    longest = max((s.length for s in stretches if department.may_use(problem.bay[s.bay])), default=0)
    if longest < department.min_length:
        cause = (
            f"{rule_of(problem, department)} needs {department.min_length} modules in one run, and the longest "
            f"{'that is not pinned ' * bool(problem.pins)}in the bays that it may use has {longest}"
        )
        remedy = "Lower its min_length, allow it more bays, or split it into two departments"
        raise InputError(cause, place=f"departments[{department.name!r}]", remedy=remedy)
    if not any(fits(problem, department, stretch) for stretch in stretches):
        cause = (
            f"there is no room for {rule_of(problem, department)}: no run of {department.min_length} to "
            f"{department.max_length} modules gives all its goods their fixtures and space"
        )
        remedy = "Widen its length range, allow its goods other `fixtures` or space, or unpin something"
        raise InputError(cause, place=f"departments[{department.name!r}]", remedy=remedy)


def _check_fillable(problem: BlockProblem, stretch: Place, candidates: list[Department]) -> None:
    totals = 1  # Bit `n` is set if some of the candidates can add up to `n` modules.
    for department in candidates:
        without = totals
        for length in range(department.min_length, min(department.max_length, stretch.length) + 1):
            totals |= without << length
        totals &= (2 << stretch.length) - 1
    if not totals >> stretch.length:
        what = f"its {stretch.length} modules"
        if stretch.length < problem.bay[stretch.bay].length:
            pins = listing(name for name, pin in problem.pins.items() if pin.bay == stretch.bay)
            what = f"the {stretch.length} modules from {stretch.start} to {stretch.end} that pinning {pins} leaves"
        cause = f"no departments that may stand in it can fill {what} exactly"
        if candidates:
            cause += f": {listing(d.name for d in candidates)} can fill {totals.bit_length() - 1} at most"
        remedy = "Widen a department's length range, allow more departments there, or change the bay's length"
        raise InputError(cause, place=f"bays[{stretch.bay!r}]", remedy=remedy)
