"""A problem with no valid layout says which lengths or rules are to blame."""

import pytest

from aislewise.errors import InputError
from aislewise.models.block import MODEL
from aislewise.search.budget import Budget
from tests.block.stores import problem_of, rated

BAYS = [("x", 6), ("y", 6)]


def pin(bay, start, length):
    return {"pinned": {"bay": bay, "start": start, "length": length}}


def complaint(departments, bays=BAYS, **keys):
    with pytest.raises(InputError) as raised:
        MODEL.solve(problem_of(bays, departments, **keys), Budget(0.1), 0)
    return str(raised.value)


@pytest.mark.parametrize(
    ("departments", "message"),
    [
        (
            [("a", 6, 6, 1), ("b", 4, 6, 1), ("c", 4, 6, 1)],
            "12 modules, and the departments' minimum lengths add up to 14",
        ),
        ([("a", 1, 6, 1), ("b", 1, 5, 1)], "maximum lengths add up to 11. Add 1"),
        ([("a", 7, 9, 1), ("b", 1, 5, 1)], "'a' needs 7 modules in one run"),
        ([(name, 4, 4, 1) for name in "abc"], "bays['x']: no departments that may stand in it can fill its 6 modules"),
        ([("a", 2, 6, 1, pin("x", 1, 5)), ("b", 2, 6, 1), ("c", 2, 6, 1)], "from 0 to 1 that pinning 'a' leaves"),
        ([("a", 1, 6, 1, pin("x", 0, 4)), ("b", 1, 6, 1, pin("x", 3, 3)), ("c", 1, 6, 1)], "'a' and 'b' are pinned on"),
        ([("a", 1, 3, 1, pin("x", 0, 4)), ("b", 1, 9, 1)], "pinned at 4 modules, outside 1 to 3"),
        ([("a", 1, 6, 1, pin("x", 0, 6) | {"bays": ["y"]}), ("b", 1, 6, 1)], "pinned in bay 'x' but limited to 'y'"),
    ],
)
def test_plain_conflicts(departments, message):
    assert message in complaint(departments)


def test_lengths_that_add_up_and_still_do_not_fit():
    departments = [(name, n, n, 1) for name, n in zip("abcde", (6, 5, 3, 2, 2), strict=True)]
    message = complaint(departments, [*BAYS, ("z", 6)])
    assert "length ranges cannot fill every bay exactly" in message
    assert "1 module too short" in message


def test_only_the_limits_that_clash_are_named():
    limits = {"a": ["x"], "b": ["x"], "c": ["x", "y"], "d": []}
    message = complaint([(name, 4 if name in "ab" else 2, 4, 1, {"bays": bays}) for name, bays in limits.items()])
    assert "these rules all hold: 'a' (limited to 'x'), 'b' (limited to 'x')." in message


def test_pinned_neighbours_that_must_be_apart():
    departments = [("a", 1, 6, 1, pin("x", 0, 3)), ("b", 1, 6, 1, pin("x", 3, 3)), ("c", 1, 6, 1)]
    assert "'a' and 'b' are pinned next to each other" in complaint(departments, rel=rated("abX"))


def test_neighbours_that_cannot_be_kept_apart():
    departments = [("a", 3, 3, 1, {"bays": ["x"]}), ("b", 3, 3, 1, {"bays": ["x"]}), ("c", 6, 6, 1)]
    assert "'a' (limited to 'x') is next to 'b' (limited to 'x')" in complaint(departments, rel=rated("abX", "acX"))
