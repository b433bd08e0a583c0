"""The one way to order moves: goods go only where it is clear, and as little as possible waits in a cage."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from aislewise.store.goods import temperature_of
from aislewise.store.guesses import Temperature
from aislewise.store.holds import Holds, Lot, label
from aislewise.store.shelves import Shelves

T = TypeVar("T", bound=Hashable)
CAGE, STOCK = "holding cage", "stock room"
_WARMEST_FIRST: tuple[Temperature, ...] = ("ambient", "chilled", "frozen")


@dataclass(frozen=True)
class Move:
    """One instruction for the store's staff."""

    name: str
    source: str
    target: str
    slots: int = 0
    """How many slots get new goods by it, where the model has slots."""
    note: str = ""
    metres: float = 0.0
    """The length of those slots."""
    temperature: Temperature = "ambient"


def in_order(
    waiting: Sequence[T], in_the_way: Mapping[T, set[T]], reluctance: Callable[[T], tuple[float, ...]] = lambda _: ()
) -> Iterator[tuple[T, bool]]:
    """Each thing as it moves to its new place (False), or is first cleared out of the way (True).

    ``in_the_way`` gives the things that now stand on each one's new place. Something is cleared only where all wait
    for one another: of those in such a ring, the one with the least ``reluctance``.
    """
    left, standing = list(waiting), set(waiting)

    def blockers(thing: T) -> set[T]:
        return (in_the_way[thing] & standing) - {thing}

    def upstream(thing: T) -> set[T]:
        found, fresh = set[T](), blockers(thing)
        while fresh:
            found |= fresh
            fresh = {other for one in fresh for other in blockers(one)} - found
        return found

    while left:
        # What is off sale goes back as soon as it can, so only the moves that it waits for come before.
        cleared = sorted((thing for thing in left if thing not in standing), key=reluctance, reverse=True)
        urgent = {cleared[0]} | upstream(cleared[0]) if cleared else set(left)
        if ready := [thing for thing in left if not blockers(thing) and (thing in urgent or thing in cleared)]:
            thing = min(ready, key=lambda thing: thing in standing)
            left.remove(thing)
            standing.discard(thing)
            yield thing, False
            continue
        rings = [thing for thing in left if thing in urgent and thing in upstream(thing)]
        waits = [blockers(other) for other in left]
        freed = {thing: sum((thing in own) + 2 * (own == {thing}) for own in waits) for thing in rings}
        thing = min(rings, key=lambda thing: (reluctance(thing)[:1], -freed[thing], reluctance(thing)))
        standing.discard(thing)
        yield thing, True


def shelf_moves(shelves: Shelves, before: Holds, after: Holds) -> list[Move]:
    """From one layout of slots to another. Only the slots that change are named, so a display can move alone."""
    leaves: dict[Lot, list[int]] = {}
    takes: dict[Lot, list[int]] = {}
    for slot, name in enumerate(shelves.names):
        old, new = before.get(name, ()), after.get(name, ())
        if set(old) != set(new):
            leaves.setdefault(old, []).append(slot)
            takes.setdefault(new, []).append(slot)
    emptied = set(takes.pop((), []))
    leaves.pop((), None)
    lots = list(dict.fromkeys([*leaves, *takes]))
    in_the_way = {lot: {o for o in leaves if set(leaves[o]) & set(takes.get(lot, ()))} for lot in lots}

    def coldness(lot: Lot) -> int:
        kinds = (temperature_of(shelves.types[slot]) for slot in leaves.get(lot) or takes[lot])
        return max(map(_WARMEST_FIRST.index, kinds))

    def whole(holds: Holds, lot: Lot) -> list[int]:
        return [slot for slot, name in enumerate(shelves.names) if holds.get(name) == lot]

    moves, caged = [], set()
    for lot, to_cage in in_order(lots, in_the_way, lambda lot: (coldness(lot), len(leaves.get(lot, ())))):
        old_slots, new_slots, cold = leaves.get(lot, []), takes.get(lot, []), _WARMEST_FIRST[coldness(lot)]
        if to_cage:
            caged.add(lot)
            note = f"Makes room for {', '.join(label(o) for o in lots if lot in in_the_way[o])}."
            moves.append(Move(label(lot), shelves.describe(old_slots), CAGE, 0, note, 0.0, cold))
            continue
        was, now = whole(before, lot), whole(after, lot)
        kept = shelves.describe(set(was) & set(now))
        lengths = [f"{shelves.length[slots].sum():.1f} m" for slots in (was, now)]
        notes = [f"From {lengths[0]} to {lengths[1]} of shelf."] * (lengths[0] != lengths[1])
        if was and now and not np.isclose(*(shelves.length[s].sum() / shelves.space[s].sum() for s in (was, now))):
            growth = shelves.space[now].sum() / shelves.space[was].sum() - 1
            notes.append(f"The fixtures differ in height, so its space changes by {growth:+.0%}.")
        notes += [f"It keeps {kept}."] * bool(kept and old_slots and new_slots)
        left_empty = [slot for slot in old_slots if slot in emptied]
        notes += [f"{shelves.describe(left_empty)} stays empty."] * bool(left_empty)
        source = CAGE if lot in caged else shelves.describe(old_slots) or kept or STOCK
        target = shelves.describe(new_slots) if old_slots and new_slots else shelves.describe(now) or STOCK
        changed = [*new_slots, *left_empty]
        metres = float(shelves.length[changed].sum())
        moves.append(Move(label(lot), source, target, len(changed), " ".join(notes), metres, cold))
    return moves
