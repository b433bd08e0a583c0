"""A change as a list of steps, each of which can be done on its own after those before it."""

from collections.abc import Iterable, Sequence
from itertools import accumulate

from aislewise.store.holds import Holds, Lot, changed_slots

Step = dict[str, Lot]
"""The new lot of each slot that it changes, which is empty where the slot is cleared."""


def after_step(holds: Holds, step: Step) -> Holds:
    return {slot: lot for slot, lot in (holds | step).items() if lot}


def along(start: Holds, steps: Iterable[Step]) -> list[Holds]:
    """``start``, and the layout after each step."""
    return list(accumulate(steps, after_step, initial=start))


def step_between(before: Holds, after: Holds) -> Step:
    return {slot: after.get(slot, ()) for slot in changed_slots(before, after)}


def merged(steps: Sequence[Step]) -> Step:
    return {slot: lot for step in steps for slot, lot in step.items()}


def separate_parts(before: Holds, after: Holds) -> list[Step]:
    """The smallest pieces of a change in which no goods take part twice."""
    parts: list[tuple[set[str], Step]] = []
    for slot, lot in step_between(before, after).items():
        goods = {*lot, *before.get(slot, ())}
        joined = [part for part in parts if part[0] & goods]
        parts = [part for part in parts if not part[0] & goods]
        parts.append((goods.union(*(names for names, _ in joined)), merged([*(s for _, s in joined), {slot: lot}])))
    return [step for _, step in parts]
