"""What a step does and why it pays, in a planner's words."""

import numpy as np

from aislewise.money.yardstick import Yardstick
from aislewise.shoppers.trips import WANDERING
from aislewise.store.description import Store
from aislewise.store.holds import Holds, changed_slots

NOTICEABLE_REACH, NOTICEABLE_SPACE = 0.06, 0.12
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
    earned = yardstick.margins(was)[WANDERING]
    gains = yardstick.margins(now)[WANDERING] - earned
    old, new = store.slots_of(before), store.slots_of(after)
    winner, is_smaller = int(gains.argmax()), now.space < was.space * (1 - NOTICEABLE_SPACE)
    name, reach = store.goods[winner].name, [yardstick.reach(own)[WANDERING, winner] for own in (was, now)]

    def resized(i: int) -> str:
        first, last = (shelves.length[slots.get(store.goods[i].name, [])].sum() for slots in (old, new))
        if abs(last - first) > 0.05 and (last > first) == (now.space[i] > was.space[i]):
            return f"{'grows' if last > first else 'shrinks'} from {first:.1f} to {last:.1f} m"
        return f"gets a {'taller' if now.space[i] > was.space[i] else 'lower'} fixture"

    said = [resized(winner)] * bool(now.space[winner] > was.space[winner] * (1 + NOTICEABLE_SPACE))
    if reach[1] > reach[0] + (NOTICEABLE_REACH if said else 0.01):
        said.append(f"is passed by {reach[1]:.0%} of other shoppers, up from {reach[0]:.0%}")
    if not said:
        return "More shoppers pass the goods that earn most from it."
    sentence, losers = f"{name} {' and '.join(said)}", np.flatnonzero(is_smaller).tolist()
    if len(losers) == 1 and len(said) == 1 and said[0].startswith("grows") and earned[losers[0]] > 0:
        times = earned[winner] / was.space[winner] / (earned[losers[0]] / was.space[losers[0]])
        if times >= 1.15:
            loser = f"{store.goods[losers[0]].name}, which {resized(losers[0])}"
            return f"{sentence}: a metre of it earns {times:.{times < 10:d}f} times as much as one of {loser}."
    if losers:
        return f"{sentence}; {_and([f'{store.goods[i].name} {resized(i)}' for i in losers])}."
    fills = any(slot not in before for slot in changed_slots(before, after)) and sentence.endswith(" m")
    return sentence + ", on shelf that stood empty" * fills + "."


def _and(names: list[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)
