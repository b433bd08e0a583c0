"""What a step does and why it pays, in a planner's words."""

import numpy as np

from aislewise.money.yardstick import Yardstick
from aislewise.shoppers.trips import WANDERING
from aislewise.store.description import Store
from aislewise.store.holds import Holds, changed_slots

NOTICEABLE_REACH, NOTICEABLE_SPACE = 0.02, 0.12
"""In points, and as a share."""


def title_of(store: Store, before: Holds, after: Holds) -> str:
    old, new, run = store.slots_of(before), store.slots_of(after), store.shelves.run[:, 0]
    touched = [name for name in store.by_name if old.get(name) != new.get(name)]
    away = [name for name in touched if not set(run[new.get(name, [])]) <= set(run[old.get(name, [])])]
    grown = [name for name in touched if len(new.get(name, ())) > len(old.get(name, ()))]
    categories = list(dict.fromkeys(store.by_name[name].parent for name in away or touched))
    if away:
        whole = all(set(store.hierarchy[category]) & old.keys() <= set(away) for category in categories)
        names = categories if whole or len(away) > 3 else away
        return f"{'Swap' if len(names) == 2 else 'Move'} {_and(names)}"
    if grown and len(grown) < 3 and all(set(old.get(name, ())) & set(new.get(name, ())) for name in grown):
        return f"Give {_and(grown)} more room"
    return f"Rearrange {_and(categories)}"


def reason_for(yardstick: Yardstick, before: Holds, after: Holds) -> str:
    """One sentence, on the goods that gain most and on where their space comes from."""
    store, shelves = yardstick.store, yardstick.store.shelves
    was, now = yardstick.footfall(before), yardstick.footfall(after)
    gains = (yardstick.margins(now) - yardstick.margins(was))[WANDERING]
    reach = yardstick.reach(was)[WANDERING], yardstick.reach(now)[WANDERING]
    old, new = store.slots_of(before), store.slots_of(after)

    def metres(name: str) -> str:
        first, last = (shelves.length[slots.get(name, [])].sum() for slots in (old, new))
        return f"from {first:.1f} to {last:.1f} m" if abs(last - first) > 0.05 else "on a fixture of another height"

    clauses = []
    for i in np.argsort(-gains)[:2]:
        name, said = store.goods[i].name, []
        if now.space[i] > was.space[i] * (1 + NOTICEABLE_SPACE):
            said.append(f"grows {metres(name)}")
        if reach[1][i] > reach[0][i] + NOTICEABLE_REACH:
            said.append(f"is passed by {reach[1][i]:.0%} of other shoppers, up from {reach[0][i]:.0%}")
        if said and gains[i] > gains.max() / 4:
            clauses.append(f"{name} {' and '.join(said)}")
    smaller = [
        goods.name
        for goods, a, b in zip(store.goods, was.space, now.space, strict=True)
        if b < a * (1 - NOTICEABLE_SPACE)
    ]
    if smaller:
        clauses.append(_and([f"{name} shrinks {metres(name)}" for name in smaller]))
    if filled := sum((slot not in before) - (slot not in after) for slot in changed_slots(before, after)):
        clauses.append(
            f"{'an empty slot is' if filled == 1 else f'{filled} empty slots are'} put to use" * (filled > 0)
        )
    return "; ".join(filter(None, clauses)) + "." if clauses else "More shoppers pass the goods that earn most from it."


def _and(names: list[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)
