"""The order of moves, checked by carrying them out."""

import random

import pytest

from aislewise.store.holds import changed_slots
from aislewise.store.moves import CAGE, in_order, shelf_moves
from tests.store.shops import edited, shop


@pytest.mark.parametrize("seed", range(40))
def test_nothing_moves_onto_a_taken_place_and_only_rings_need_a_cage(seed):
    rng, things = random.Random(seed), list(range(8))
    acyclic = seed % 2
    blockers = {a: {b for b in things if (b > a or not acyclic) and rng.random() < 0.2} for a in things}
    standing, done = set(things), []
    for thing, to_cage in in_order(things, blockers):
        assert not (to_cage and acyclic)
        assert to_cage or not (blockers[thing] - {thing}) & standing
        standing.discard(thing)
        done += [thing] * (not to_cage)
    assert sorted(done) == things


def test_dry_goods_wait_in_the_cage_before_cold_ones_do():
    store = shop()
    moves = shelf_moves(store.shelves, store.holds, edited(store, Cold_3="Water", G1_4="Cheese"))
    assert [(m.name, m.source, m.target) for m in moves] == [
        ("Water", "G1-4", CAGE),
        ("Cheese", "Cold-3", "G1-4"),
        ("Water", CAGE, "Cold-3"),
    ]


def test_cold_goods_that_must_wait_go_back_before_anything_else_moves():
    store = shop()
    after = edited(store, Cold_1="Cheese", Cold_3="Milk", G2_4="Rice", Back_2="Bleach")
    moves = shelf_moves(store.shelves, store.holds, after)
    first = next(i for i, move in enumerate(moves) if move.target == CAGE)
    assert (moves[first + 2].name, moves[first + 2].source) == (moves[first].name, CAGE)
    assert sum(move.slots for move in moves) == len(changed_slots(store.holds, after))


def test_a_change_of_size_is_given_in_metres():
    store = shop()
    moves = shelf_moves(store.shelves, store.holds, edited(store, Back_2="Bleach", E1_1=""))
    assert {(m.name, m.metres, m.note) for m in moves} == {
        ("Bleach", 2.0, "From 2.0 m to 4.0 m of shelf."),
        ("Cola", 1.2, "From 4.2 m to 3.0 m of shelf. E1-1 stays empty."),
    }
