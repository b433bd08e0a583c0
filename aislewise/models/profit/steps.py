"""Cutting a change into steps that each leave a valid store and pay for themselves, the best payback first."""

from collections.abc import Callable, Sequence
from itertools import chain

import numpy as np

from aislewise.store.holds import Holds
from aislewise.store.steps import Step, after_step, along, merged

Valuer = Callable[[Holds, Holds], tuple[float, float]]
"""The gain, in the time that a change has to pay, and the cost of going from one layout to another."""
Check = Callable[[Holds], bool]

LOW_END = 0.55
"""About the share of a gain that the low end of its interval keeps."""


def paying_steps(
    start: Holds, parts: Sequence[Step], value: Valuer, is_valid: Check, *, reorder: bool = True
) -> list[Step]:
    """Parts that need one another become one step, and those that do not pay are left out.

    If the store breaks a rule at the ``start``, the first step mends that, whatever it costs.
    """
    left, steps, standing = list(parts), list[Step](), start
    if reorder:
        left.sort(key=lambda part: _payback(value(start, after_step(start, part))))

    def fewest_with(wanted: list[Step]) -> list[Step]:
        """``wanted``, and as few other parts as leave a valid store."""
        if is_valid(after_step(standing, merged(wanted))):
            return wanted
        chosen = list(left)
        for part in reversed(left):
            rest = [other for other in chosen if other is not part]
            if part not in wanted and is_valid(after_step(standing, merged(rest))):
                chosen = rest
        return chosen

    def pays(step: Step) -> bool:
        after = after_step(standing, step)
        return is_valid(after) and _payback(value(standing, after)) <= 1

    mending = 0
    while left:
        if not steps and not is_valid(start):
            chosen, mending = fewest_with([]), 1
        else:
            alone = ([part] for part in left if pays(part))
            together = (own for own in (fewest_with([part]) for part in left) if len(own) > 1 and pays(merged(own)))
            if not (chosen := next(chain(alone, together), [])):
                break
        steps.append(merged(chosen))
        left, standing = [part for part in left if part not in chosen], after_step(standing, steps[-1])
    return _in_payback_order(start, steps, mending, value, is_valid) if reorder else steps


def worth_the_risk(start: Holds, steps: list[Step], value: Valuer) -> list[Step]:
    """The most steps that pay together even at the low end. A last step that barely pays must not sink the first."""
    layouts = along(start, steps)
    counts = (n for n in range(len(steps), 0, -1) if _payback(value(start, layouts[n])) <= LOW_END)
    return steps[: next(counts, len(steps))]


def _payback(value: tuple[float, float]) -> float:
    """As a share of the time allowed. Of steps that cost nothing, the larger gain comes first."""
    gain, cost = value
    return np.inf if gain <= 0 else cost / gain if cost else -gain


def _in_payback_order(start: Holds, steps: list[Step], first: int, value: Valuer, is_valid: Check) -> list[Step]:
    """A step's gain depends a little on those before it, so neighbours are swapped until the order is true."""
    for _ in steps:
        swapped, layouts = False, along(start, steps)
        for i in range(first, len(steps) - 1):
            before, between, after = layouts[i : i + 3]
            if _payback(value(between, after)) < _payback(value(before, between)):
                other = after_step(before, steps[i + 1])
                paybacks = _payback(value(before, other)), _payback(value(other, after))
                if is_valid(other) and paybacks[0] <= paybacks[1] <= 1:
                    steps[i], steps[i + 1], layouts[i + 1], swapped = steps[i + 1], steps[i], other, True
        if not swapped:
            break
    return steps
