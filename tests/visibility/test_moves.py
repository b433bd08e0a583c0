"""The move list, carried out step by step on shelves that hold one thing at a time."""

import re

from aislewise.models.result import Layout
from aislewise.models.visibility import MODEL
from aislewise.store.moves import CAGE
from tests.visibility import small_stores as small

SLOTS = [slot for location in small.LOCATIONS for slot in location["slots"]]


def slots_in(text):
    first, last = re.fullmatch(r"(\w+)(?: to (\w+))?", text).groups()
    return SLOTS[SLOTS.index(first) : SLOTS.index(last or first) + 1]


def moves_to(layout):
    problem = small.problem(small.document())
    proposed = Layout(placements=[{"name": name, "slots": slots} for name, slots in layout.items()])
    return MODEL.moves(problem, MODEL.current(problem), proposed)


def test_every_shelf_is_clear_before_it_is_filled():
    keys = small.document()
    now = small.current(keys)
    for layout in list(small.every_layout(keys))[::5]:
        shelves, cage, moves = {slot: name for name, slots in now.items() for slot in slots}, set(), moves_to(layout)
        for move in moves:
            if move.source == CAGE:
                cage.remove(move.name)
            else:
                assert {shelves.pop(slot) for slot in slots_in(move.source)} == {move.name}
            if move.target == CAGE:
                cage.add(move.name)
            else:
                assert not shelves.keys() & slots_in(move.target)
                shelves |= dict.fromkeys(slots_in(move.target), move.name)
        assert shelves == {slot: name for name, slots in layout.items() for slot in slots}
        assert sum(move.slots for move in moves) == small.moved(now, layout)


def test_a_ring_needs_the_cage_once_and_a_chain_never():
    now = small.current(small.document())
    ring = moves_to(now | {"Bread": ["A2"], "Cake": ["A3"], "Rolls": ["A1"]})
    assert [move.target == CAGE for move in ring] == [True, False, False, False]
    chain = moves_to(now | {"Milk": ["W2", "W3"], "Eggs": ["W4"]})
    assert [(move.name, move.note) for move in chain] == [("Eggs", ""), ("Milk", "It keeps W2. W1 stays empty.")]
