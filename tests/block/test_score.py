import json

import pytest
from shapely import unary_union

from aislewise.errors import InputError, InvalidLayout
from aislewise.models.block import MODEL
from aislewise.models.problem_file import load_problem
from aislewise.models.result import Layout, read_layouts
from tests.block.stores import planted, problem_of, rated
from tests.block.test_search import CASES
from tests.builders import cli


def layout_of(*rows):
    return Layout(placements=[dict(zip(("name", "bay", "start", "length"), row, strict=True)) for row in rows])


def store(**keys):
    departments = [
        ("a", 1, 5, 10, {"elasticity": 0.5}),
        ("b", 1, 5, 2),
        ("c", 1, 5, 3, keys.pop("c", {})),
        ("d", 1, 5, 1),
    ]
    return problem_of([("x", 6, {"neighbours": ["y"]}), ("y", 6)], departments, **keys)


VALID = [("a", "x", 0, 5), ("b", "x", 5, 1), ("c", "y", 0, 5), ("d", "y", 5, 1)]


def test_a_case_worked_by_hand():
    """`a` and `d` meet only at a corner, which is not adjacent."""
    scored = MODEL.score(store(rel=rated("abA", "acE", "adI", "bcX")), layout_of(*VALID))
    assert scored.objective == 10 * (1 + 2) + 2 + 15 + 1
    assert scored.metrics["adjacency"] == 175 / 180


def test_the_published_layouts_score_as_recorded():
    problem = load_problem(CASES / "migros-2m.toml")
    scored = [MODEL.score(problem, layout) for layout in read_layouts(CASES / "migros-2m.published.json")]
    assert [(round(s.objective), round(s.metrics["adjacency"], 3)) for s in scored] == [
        (121_819, 0.886),
        (119_477, 0.914),
        (119_770, 0.812),
    ]


@pytest.mark.parametrize(
    ("keys", "first", "message"),
    [
        ({}, ("a", "x", 0, 4), "bay 'x' is empty from 4 to 5"),
        ({}, ("a", "x", 0, 6), "outside 1 to 5"),
        ({}, ("a", "x", 3, 5), "ends at module 8"),
        ({}, ("a", "z", 0, 5), "no bay 'z'"),
        ({"rel": rated("acX")}, VALID[0], "'a' is next to 'c'"),
        ({"c": {"bays": ["x"]}}, VALID[0], "may not stand in bay 'y'"),
        ({"c": {"pinned": {"bay": "y", "start": 1, "length": 5}}}, VALID[0], "not where it is pinned"),
    ],
)
def test_each_broken_rule_is_named(keys, first, message):
    with pytest.raises(InvalidLayout, match=message):
        MODEL.score(store(**keys), layout_of(first, *VALID[1:]))


def test_overlaps_are_refused():
    with pytest.raises(InvalidLayout, match="'b' overlaps 'a'"):
        MODEL.score(store(), layout_of(VALID[0], ("b", "x", 4, 2), *VALID[2:]))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"c": {"bays": ["z"]}}, "no bay or type of bay 'z'"),
        ({"c": {"pinned": True}}, "no current place"),
        ({"c": {"pinned": {"bay": "y", "start": 0}}}, r"pinned.*length.*missing"),
        ({"c": {"elasticity": 1.5}}, "elasticity"),
        ({"c": {"max_length": 0}}, "max_length"),
        ({"current": {"x": [["a", 7]]}}, "ends at module 7"),
        ({"current": {"x": [["e", 1]]}}, "'e' is no department"),
        ({"current": {"x": [["a", 1]], "y": [["a", 1]]}}, "two places"),
        ({"rel": rated("azA")}, "'z' is rated"),
    ],
)
def test_mistakes_in_a_problem(keys, message):
    with pytest.raises(InputError, match=message):
        store(**keys)


def test_moves_start_with_a_department_whose_new_place_is_clear():
    after = layout_of(("a", "x", 0, 3), ("b", "x", 3, 3), *VALID[2:])
    moves = MODEL.moves(store(), layout_of(*reversed(VALID)), after)
    assert [(m.name, m.target, m.slots, m.note) for m in moves] == [
        ("a", "bay x, modules 1 to 3", 0, "From 5 to 3 modules."),
        ("b", "bay x, modules 4 to 6", 2, "From 1 to 3 modules."),
    ]
    assert MODEL.moves(store(), after, after) == []


@pytest.mark.parametrize(("aisles", "perimeter"), [(3, 20), (10, 9), (30, 8), (4, 1), (0, 12)])
def test_the_schematic_is_to_scale_with_no_overlaps(aisles, perimeter):
    problem = planted(aisles + perimeter, aisles, 0, perimeter=perimeter)
    layout = layout_of(
        *((d.name, bay.name, 0, bay.length) for d, bay in zip(problem.departments, problem.bays, strict=False))
    )
    shapes = [shape for shape in MODEL.draw(problem, layout).shapes if shape.layer == "departments"]
    widths = [shape.geometry.area / shape.properties["length"] for shape in shapes]
    assert widths == pytest.approx([widths[0]] * len(problem.bays), rel=0.03)  # A bay may end inside a corner.
    assert unary_union([s.geometry for s in shapes]).area == pytest.approx(sum(s.geometry.area for s in shapes))


def test_solve_and_score_agree_on_the_command_line(tmp_path):
    solved = cli("solve", CASES / "migros-2m.toml", "--effort", 0.1, "--json", "--out", tmp_path)
    scored = cli("score", CASES / "migros-2m.toml", tmp_path / "result.json", "--json")
    assert json.loads(solved.stdout)["layouts"] == json.loads(scored.stdout)["layouts"]
    assert "Fish and Fruit and vegetables" in (tmp_path / "index.html").read_text()
