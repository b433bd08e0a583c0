"""Small made-up logs in the forms of real ones. cases/expected.json has their figures and what each tests."""

import json
from pathlib import Path

import pytest

from aislewise.warehouse import read_catalogue, take_in
from aislewise.workspace import Workspace
from tests.commands import inspect, run
from tests.intake.real_forms import REAL_FORMS, made_up_sales, olist

CASES = Path(__file__).with_name("cases")
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))
IN_DOUBT = {"wide_with_text_columns.csv": "could be the store", "id_then_item_columns.csv": "taken as a basket"}


@pytest.mark.parametrize("name", [name for name, case in EXPECTED.items() if len(case) > 1])
def test_a_case_gives_its_figures(name):
    case = EXPECTED[name]
    found = inspect(CASES / name, *case.get("args", ()))
    figures = {key: value for key, value in case.items() if key not in ("what", "args")}
    assert {key: found[key] for key in figures} == figures
    assert [IN_DOUBT[name] in doubt for doubt in found["doubts"]] == [True] * (name in IN_DOUBT)


def test_a_products_file_with_three_levels_and_a_blurb(tmp_path):
    run("init", tmp_path / "ws", CASES / "outlet_id.csv", "--products", CASES / "products_three_levels.csv")
    catalogue = read_catalogue(Workspace.open(tmp_path / "ws"))
    assert catalogue.hierarchy == {"Drinks": ["Cat 0", "Cat 1"], "Food": ["Cat 2", "Cat 3"]}
    assert catalogue.products.filter(product="101")["name"][0] == "Name 0"


@pytest.mark.parametrize("form", REAL_FORMS)
def test_a_real_form_gives_the_true_figures_also_in_a_workspace(tmp_path, form):
    sales = made_up_sales()
    (tmp_path / "log.csv").write_bytes(form(sales).content)
    found, truth = inspect(tmp_path / "log.csv"), form(sales).truth(sales)
    assert {key: found[key] for key in truth} == truth
    assert len(found["doubts"]) == (form is olist)
    run("init", tmp_path / "ws", tmp_path / "log.csv")
    settings = tmp_path / "ws" / "aislewise.toml"
    settings.write_text(settings.read_text(encoding="utf-8").replace("[intake]\n", "[intake]\nquiet_seconds = 0\n"))
    assert inspect(tmp_path / "ws" / "inbox" / "log.csv") == found
    assert take_in(Workspace.open(tmp_path / "ws")).lines_kept == found["lines_kept"]
