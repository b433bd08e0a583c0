from pathlib import Path

import numpy as np
import pytest

from aislewise.errors import InputError
from aislewise.models.block import MODEL
from aislewise.models.block.problem import places_in
from aislewise.models.problem_file import load_problem
from aislewise.search.budget import Budget
from aislewise.store.moves import CAGE
from tests.block.enumeration import small_store, true_front
from tests.block.stores import planted, problem_of, rated

CASES = Path(__file__).parents[2] / "benchmarks" / "cases" / "block"


def points(result):
    return sorted(((layout.objective, layout.metrics["adjacency"]) for layout in result.layouts), reverse=True)


@pytest.mark.parametrize("seed", range(24))
def test_small_stores_get_the_enumerated_front(seed):
    problem = small_store(seed, 5 + (seed % 5 == 0))
    if expected := true_front(problem):
        result = MODEL.solve(problem, Budget(0.5), seed)
        assert np.array(points(result)) == pytest.approx(np.array(expected))
        assert result.bound >= expected[0][0] - 1e-6
    else:
        with pytest.raises(InputError):
            MODEL.solve(problem, Budget(0.1), seed)


def test_one_layout_beats_all_three_published_ones():
    result = MODEL.solve(load_problem(CASES / "migros-2m.toml"), Budget(1), 0)
    assert any(revenue >= 126_200 and adjacency >= 0.93 for revenue, adjacency in points(result))
    assert result.status == "feasible"


def test_sizing_alone_is_proved_optimal():
    result = MODEL.solve(load_problem(CASES / "migros-5m-sizing.toml"), Budget(None, 600), 0)
    assert (result.status, points(result)) == ("optimal", [(343_836, 1)])


def test_a_large_store_with_little_slack_gets_valid_layouts():
    problem = planted(60, 52, seed=1, flex=0.05)
    result = MODEL.solve(problem, Budget(0.05), 0)
    assert all(MODEL.score(problem, layout) == layout for layout in result.layouts)


def test_fixed_lengths_are_packed_exactly():
    problem = planted(40, 14, seed=2, flex=0)
    assert len(MODEL.solve(problem, Budget(0.05), 0).layouts[0].placements) == 40


@pytest.mark.parametrize("threads", [1, 2])
def test_the_same_seed_gives_the_same_front(threads):
    first, again, other = (MODEL.solve(planted(20, 10, 0), Budget(0.1, threads=threads), seed) for seed in (1, 1, 2))
    assert first.layouts == again.layouts != other.layouts


def test_nothing_moves_for_no_gain():
    """Only `a` and `h` gain by meeting, and one swap does that."""
    names = "abcdefgh"
    current = {str(i): [[a, 3], [b, 3]] for i, (a, b) in enumerate(zip(names[::2], names[1::2], strict=True))}
    problem = problem_of(
        [(bay, 6) for bay in current], [(n, 3, 3, 1) for n in names], current=current, rel=rated("ahA")
    )
    (layout,) = MODEL.solve(problem, Budget(0.5), 0).layouts
    assert layout.metrics == {"adjacency": 1, "modules_moved": 6}
    first, second, third = MODEL.moves(problem, MODEL.current(problem), layout)
    assert (first.target, second.target, third.source, third.target) == (CAGE, first.source, CAGE, second.source)


def trade_off(**keys):
    """`a` and `c` can meet only by sharing the short bay, which costs the lucrative `a` its length."""
    departments = [("a", 2, 6, 10), ("b", 2, 6, 1), ("c", 2, 2, 1, {"bays": ["short"]})]
    return problem_of([("short", 4), ("long", 6)], departments, rel=rated("acA"), **keys)


@pytest.mark.parametrize(("least", "expected"), [(0, (64, 0)), (0.5, (28, 1))])
def test_the_planner_chooses_a_point(least, expected):
    result = MODEL.solve(trade_off(min_adjacency=least), Budget(0.1), 0)
    assert points(result) == [(64, 0), (28, 1)]
    assert (result.layouts[0].objective, result.layouts[0].metrics["adjacency"]) == expected


def test_a_current_layout_on_the_front_is_left_alone():
    problem = trade_off(current={"short": [["c", 2], ["a", 2]], "long": [["b", 6]]})
    assert places_in(MODEL.solve(problem, Budget(0.1), 0).layouts[0]) == problem.now


def test_an_adjacency_out_of_reach_is_noted():
    problem = problem_of([("x", 3)], [(n, 1, 1, 1) for n in "abc"], rel=rated("abA", "bcA", "acA"), min_adjacency=0.9)
    assert "highest found, 0.667" in MODEL.solve(problem, Budget(0.1), 0).notes[0]


def test_a_store_that_is_all_pinned_is_its_own_answer():
    departments = [(name, 1, 5, 1, {"pinned": True}) for name in "ab"]
    problem = problem_of([("x", 5)], departments, current={"x": [["b", 2], ["a", 3]]})
    assert places_in(MODEL.solve(problem, Budget(), 0).layouts[0]) == problem.now
