"""Problem files, what-ifs and the messages for mistakes."""

import json
from pathlib import Path

import pytest

from aislewise.errors import InputError
from aislewise.models.problem_file import load_problem
from aislewise.models.result import Layout
from aislewise.models.visibility import MODEL
from aislewise.models.visibility.qaplib import score_qaplib, solve_qaplib
from aislewise.search.budget import Budget
from tests.builders import cli
from tests.visibility import small_stores as small
from tests.visibility.small_stores import changed

CASES = Path(__file__).parents[2] / "benchmarks" / "cases" / "visibility"


def test_the_command_proves_the_tactical_case():
    result = json.loads(cli("solve", CASES / "tactical.toml", "--json").stdout)
    assert (result["status"], round(result["layouts"][0]["objective"], 2)) == ("optimal", 608_702.00)


def test_the_known_values_of_the_other_levels():
    problem = load_problem(CASES / "integrated.toml")
    assert round(MODEL.current(problem).objective, 2) == 603_471.63
    found = {
        level: MODEL.solve(problem.model_copy(update={"level": level, "prove": False}), Budget(), 0).layouts[0]
        for level in ("strategic", "pooled", "integrated")
    }
    assert round(found["strategic"].metrics["category_exposure"], 2) == 608_507.40
    assert found["strategic"].objective < found["pooled"].objective <= found["integrated"].objective
    assert found["integrated"].objective > 646_713


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"categories": changed("Soap", fixtures=["asle"])}, "fixture type 'asle'. Did you mean 'aisle'"),
        ({"categories": changed("Gum", current=["E2"])}, "no slot 'E2'"),
        ({"categories": changed("Gum", current=["W1"])}, "'Milk' and 'Gum' share slot 'W1'"),
        ({"categories": changed("Dairy", sizes=[1])}, "2 subcategories and 1 sizes"),
        ({"categories": changed("Soap", sizes=[3])}, "needs 3 slots, and current lists 2"),
        ({"categories": changed("Soap", sizes=[5], current=None)}, "need 12 slots, and the store has 11"),
        ({"categories": changed("Soap", fixtures=["endcap"])}, "'Soap' needs 2 slots side by side.*on endcap"),
        ({"categories": changed("Gum", fixtures=["wall"], pinned=True)}, "on wall fixtures; 'Gum' stays on E1"),
        ({"categories": [c | {"fixtures": ["aisle"]} for c in small.CATEGORIES]}, "need 9 slots, and only 6"),
        ({"categories": changed("Gum", current=None), "level": "tactical"}, "'Gum' has no current place"),
        ({"together": [["Milk", "Bred"]]}, "Did you mean 'Bread'"),
        ({"together": [["Milk", "Dairy"]]}, "hold the same goods"),
        ({"walk_cap": 6}, "For 6% write 0.06"),
        ({"walk_cap": 0.1, "distance": None}, "the current walk is not known"),
        ({"impulse": {"Gum": 2}}, "impulse needs to know where shoppers walk"),
        ({"short_route_share": 0.5}, "needs baskets"),
        ({"exposure": None}, "the slots are not described"),
    ],
)
def test_a_mistake_is_named(keys, message):
    with pytest.raises(InputError, match=message):
        MODEL.solve(small.problem(small.document() | keys), Budget(), 0)


def test_only_the_rules_in_conflict_are_named():
    categories = [c | {"pinned": c["name"] != "Soap"} for c in small.CATEGORIES]
    keys = small.document(categories=categories, rel=[{"a": "Gum", "b": "Bakery", "rating": "XX"}], max_moves=9)
    with pytest.raises(InputError) as raised:
        MODEL.solve(small.problem(keys), Budget(), 0)
    assert raised.value.cause.split("together: ")[1].split("; ") == [
        "'Bakery' stays on A1 to A3 (it is pinned)",
        "'Gum' stays on E1 (it is pinned)",
        "'Gum' and 'Bakery' stay apart (rated XX)",
    ]


def packing(runs, lengths):
    locations = [
        {"name": f"R{r}", "fixture": "aisle", "slots": [f"{r}-{i}" for i in range(n)]} for r, n in enumerate(runs)
    ]
    return small.problem(small.document(0, locations, [{"name": f"c{i}", "sizes": [n]} for i, n in enumerate(lengths)]))


def test_a_tight_packing_is_found_without_luck(monkeypatch):
    monkeypatch.setattr("aislewise.models.visibility.search.packing.TRIES", 0)
    layout = MODEL.solve(packing([10, 10], [5, 4, 3, 3, 3, 2]), Budget(0.1), 0).layouts[0]
    assert len({slot for placement in layout.placements for slot in placement["slots"]}) == 20


def test_an_impossible_packing_is_said_to_be():
    with pytest.raises(InputError, match="no way was found to pack"):
        MODEL.solve(packing([3, 3], [2, 2, 2]), Budget(), 0)


def what_if(**slots):
    keys = small.document()
    rows = [{"name": name, "slots": own} for name, own in (small.current(keys) | slots).items() if own]
    return MODEL.score(small.problem(keys), Layout(placements=rows))


@pytest.mark.parametrize(
    ("slots", "message"),
    [
        ({"Eggs": ["W4"]}, "the category 'Dairy' is split over W1 to W2, W4"),
        ({"Milk": ["W1", "W3"], "Eggs": ["W2"]}, "'Milk' is split"),
        ({"Soap": ["B1"]}, "'Soap' has 1 slots and needs 2"),
        ({"Gum": []}, "'Gum' has no place"),
        ({"Tea": ["B3"]}, "'Tea' is not in the problem"),
    ],
)
def test_a_misshapen_what_if_is_refused(slots, message):
    with pytest.raises(InputError, match=message):
        what_if(**slots)


def test_a_what_if_may_edit_slot_alone():
    rows = [row | {"slot": "B2"} if row["name"] == "Soap" else row for row in what_if().placements]
    edited = MODEL.score(small.problem(small.document()), Layout(placements=rows))
    assert edited.objective == what_if(Soap=["B2", "B3"]).objective
    assert "'Soap'" in edited.metrics["note"]


def test_qaplib_by_hand(tmp_path):
    """The heavy pair 0-1 takes the near places 1 and 2, and unit 2, which only 1 needs, is nearer to place 2."""
    path = tmp_path / "three.dat"
    path.write_text("3\n\n0 9 0\n9 0 1\n0 1 0\n\n0 5 3\n5 0 1\n3 1 0\n")
    layout = solve_qaplib(path, Budget(0.01), 0).layouts[0]
    assert (layout.objective, layout.permutation) == (24, [1, 2, 0])
    assert score_qaplib(path, Layout(placements=[], permutation=[0, 1, 2])).objective == 92
    with pytest.raises(InputError, match="no permutation"):
        score_qaplib(path, Layout(placements=[], permutation=[0, 1, 1]))


@pytest.mark.parametrize(("text", "message"), [("", "its size"), ("2\n1 2 3", "needs 8"), ("1\n1\nx", "line 3: 'x'")])
def test_a_broken_qaplib_file_is_refused(tmp_path, text, message):
    (tmp_path / "bad.dat").write_text(text)
    with pytest.raises(InputError, match=message):
        solve_qaplib(tmp_path / "bad.dat", Budget(), 0)
