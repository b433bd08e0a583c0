"""``plan`` tells of every fault at once, however the floor is described, and draws what it understood."""

import json
import sys

import pytest

from aislewise.errors import InputError
from aislewise.shoppers.review import review_floor
from pipelines.cli import main
from tests.floor.drawings import lines, rectangle, shop
from tests.floor.floors import fixture, floor_of, ring
from tests.floor.test_plan import SMALL, TABLE, from_table


def messages(call, *arguments):
    with pytest.raises(InputError) as raised:
        call(*arguments)
    return str(raised.value).splitlines()[1:]


def says(found, *phrases):
    return len(found) == len(phrases) and all(phrase in line for phrase, line in zip(phrases, found, strict=True))


def test_every_fault_of_parameters():
    found = messages(floor_of, {"aisles": 0, "aisle_lenght": 5, "entrance": "top"})
    assert says(found, "Did you mean 'aisle_length'", "store.toml, floor.aisles", "floor.entrance")
    found = messages(floor_of, SMALL | {"types": {"Z": "bin"}, "heights": {"wal": 2}, "tills": 9})
    assert says(found, "floor.types", "Did you mean 'wall'", "floor.tills")


def test_every_fault_of_a_table(tmp_path):
    text = TABLE.replace("wall,0.5,4", "wall,half,four").replace("4,1,left", "0,1,lfet").replace("6,0,", "60,0,")
    found = messages(from_table, tmp_path, text)
    assert says(found, "line 2, column 'x'", "line 2, column 'y'", "(G1), column 'length'", "'lfet'", "till at (60")


def test_every_fault_of_a_list_and_its_gates(tmp_path):
    table = ring() | {"gates": [{"x": x, "y": 4, "facing": "back"} for x in (2, 6)]}
    table["fixtures"] += [fixture("l", 3.5, 4, 1, "left"), {"name": "Y", "x": 5, "y": 7, "length": 1, "depth": 1}]
    found = list(map(str, review_floor(table, tmp_path).faults))
    assert says(found, "['Y'].facing", "called 'L'", "'L' overlaps fixture 'l'", "(2, 4) traps", "(6, 4) traps")


@pytest.fixture
def plan(tmp_path, monkeypatch, capsys):
    def run(document, *flags, out="p.svg"):
        document.saveas(tmp_path / "f.dxf")
        (tmp_path / "s.toml").write_text('[floor]\ndrawing = "f.dxf"')
        arguments = ["plan", str(tmp_path / "s.toml"), "--out", str(tmp_path / out), *flags]
        monkeypatch.setattr(sys, "argv", ["aislewise", *arguments])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, *capsys.readouterr()

    return run


@pytest.mark.parametrize("out", ["p.svg", "p.dxf", "p.geojson"])
def test_plan_draws_and_lists_the_faults_of_a_drawing(plan, tmp_path, out):
    document, space = shop(doors=False)
    lines(space, "AISLE", [(6, 3), (6, 9), (7, 9)])
    rectangle(space, "CHILLER", 19.5, 3, 20.5, 9)
    rectangle(space, "NOTES", 0, 0, 1, 1)
    code, printed, errors = plan(document, "--json", out=out)
    result = json.loads(printed)
    phrases = ("not part of a closed shape", "no entrance", "no till", "'Chiller1' is inside the outline")
    assert (code, result["fixtures"], result["drawing"]) == (2, 3, str(tmp_path / out))
    assert says(errors.splitlines()[1:], *phrases)
    assert says([fault["message"] for fault in result["faults"]], *phrases)
    assert result["faults"][3]["at"] == pytest.approx([20, 6])
    assert says(result["ignored"], "'NOTES'")
    assert "Aisle1a" in (tmp_path / out).read_text()
    assert ("FAULTS" if out == "p.dxf" else phrases[0]) in (tmp_path / out).read_text()


def test_plan_lists_what_it_ignored_of_a_sound_drawing_and_never_writes_over_it(plan):
    document, space = shop()
    rectangle(space, "SHELVES", 6, 3, 7, 9)
    code, printed, _ = plan(document)
    assert code == 0
    assert "the layer 'SHELVES'" in printed
    assert "20.0 by 12.0 m" in printed
    code, _, errors = plan(document, out="f.dxf")
    assert code == 2
    assert "the drawing that the floor is read from" in errors
