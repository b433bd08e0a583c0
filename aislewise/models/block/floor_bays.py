"""A floor's runs of shelf as bays, with a slot for each module."""

from collections.abc import Collection, Iterator
from itertools import groupby

import numpy as np

from aislewise.models.block.problem import Bay, Contact
from aislewise.store.floor import Floor, Run


def bays_of(floor: Floor, usable: Collection[str] | None = None) -> list[Bay]:
    """A bay for each length of a run with one type of fixture, over the ``usable`` slots. They have no contacts yet."""
    bays: dict[str, Bay] = {}
    for run in floor.runs:
        for piece in _pieces(floor, run, usable):
            slots = [floor.slots[i] for i in piece]
            name = " to ".join(dict.fromkeys((slots[0].fixture, slots[-1].fixture)))
            name = f"{name} from {slots[0].name}" if name in bays else name
            bays[name] = Bay(name=name, length=len(slots), type=slots[0].type, slots=[slot.name for slot in slots])
    return list(bays.values())


def with_contacts(floor: Floor, bays: list[Bay]) -> list[Bay]:
    """Bays whose slots face or touch each other on the floor, unless the planner has said which are neighbours."""
    if any(bay.neighbours or bay.contacts for bay in bays):
        return bays
    module = {slot: (b, i) for b, bay in enumerate(bays) for i, slot in enumerate(bay.slots)}
    pairs: dict[tuple[int, int], set[tuple[int, int]]] = {}
    for first, second in np.argwhere(floor.adjacent()).tolist():
        here, there = module.get(floor.slots[first].name), module.get(floor.slots[second].name)
        if here and there and here < there and there != (here[0], here[1] + 1):
            pairs.setdefault((here[0], there[0]), set()).add((here[1], there[1]))
    contacts: list[list[Contact]] = [[] for _ in bays]
    for (a, b), modules in sorted(pairs.items()):
        contacts[a] += _diagonals(bays[b].name, modules)
    return [bay.model_copy(update={"contacts": found}) for bay, found in zip(bays, contacts, strict=True)]


def _pieces(floor: Floor, run: Run, usable: Collection[str] | None) -> Iterator[list[int]]:
    """One slot that is out of use is stepped over, as shoppers hardly see it. Two or more end the bay."""
    for _, same_type in groupby(run.slots, lambda i: floor.slots[i].type):
        piece: list[int] = []
        for in_use, slots in groupby(same_type, lambda i: usable is None or floor.slots[i].name in usable):
            if in_use:
                piece += slots
            elif len(list(slots)) > 1 and piece:
                yield piece
                piece = []
        if piece:
            yield piece


def _diagonals(bay: str, modules: set[tuple[int, int]]) -> Iterator[Contact]:
    """Pairs of modules as a few long contacts."""
    while modules:
        start, at = min(modules)
        step, length = (-1 if (start + 1, at - 1) in modules and (start + 1, at + 1) not in modules else 1), 1
        while (start + length, at + step * length) in modules:
            length += 1
        contact = Contact(bay=bay, start=start, at=at, length=length, reversed=step < 0)
        modules = modules - set(contact.modules())
        yield contact
