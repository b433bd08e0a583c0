"""The goods sheet and the layout sheet, as people type and save them."""

import polars as pl
import pytest

from aislewise.errors import InputError
from aislewise.store.describe import Sources, describe
from aislewise.store.goods_sheet import read_goods_sheet, write_guessed_sheet
from aislewise.store.guesses import guess_temperature
from aislewise.store.layout_sheet import read_layout_sheet, write_layout_sheet
from tests.store.shops import FIXTURES, HIERARCHY, edited, fixture, floor_of, shop


def test_the_more_specific_row_wins_and_a_blank_inherits(tmp_path):
    goods = shop(tmp_path, "Name;Margin;Unplanned\nmilk;12,5 %;\nFRESH;0,3;5%\n").by_name
    assert (goods["Milk"].margin, goods["Milk"].unplanned, goods["Milk"].elasticity) == (0.125, 0.05, 0.17)
    assert (goods["Cheese"].margin, goods["Rice"].margin) == (0.3, 0.25)


def test_a_stores_own_sheet_comes_after_the_workspaces(tmp_path):
    (tmp_path / "goods.csv").write_text("name,margin\nMilk,0.1\nCheese,0.2\nFresh,0.3\n")
    pl.DataFrame({"name": ["Milk", "Fresh"], "margin": [0.4, 0.5]}).write_excel(tmp_path / "own.xlsx")
    rows = [*read_goods_sheet(tmp_path / "goods.csv"), *read_goods_sheet(tmp_path / "own.xlsx")]
    goods = describe(Sources(HIERARCHY, rows=rows)).by_name
    assert [goods[name].margin for name in ("Milk", "Cheese", "Ham")] == [0.4, 0.2, 0.5]
    assert goods["Milk"].sources == {"margin": "own.xlsx"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,margin\nMilk,25\n", r"goods.csv, line 2 \(Milk\), column 'margin': 25 is too large.*25% or 0.25"),
        ("name,margin\nMilk,-1\n", r"line 2 \(Milk\), column 'margin'"),
        ("name,margin\nMlik,0.2\n", r"line 2: 'Mlik' is no category or subcategory.*Did you mean 'Milk'"),
        ("name,pinned\nMilk,maybe\n", r"column 'pinned': 'maybe' is neither yes nor no"),
        ("name,fixtures\nMilk,chiler\n", r"no fixture type 'chiler'. Did you mean 'chiller'"),
        ("name,margn\nMilk,0.2\n", r"unknown column 'margn'. Did you mean 'margin'"),
        ("name,margin\nMilk,0.2\nmilk,0.3\n", r"line 3: 'milk' already has a row, on line 2"),
        ("name,min_space,max_space\nMilk,2,1\n", r"min_space above its max_space"),
    ],
)
def test_a_slip_in_the_goods_sheet_is_named(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        shop(tmp_path, text)


def test_a_row_with_less_effect_than_it_seems_is_said(tmp_path):
    notes = shop(tmp_path, "name,category,pinned\nMillk,Fresh,yes\nCola,Fresh,yes\nKombucha,Drinks,yes\n").notes
    assert len(notes) == 2 and "no effect. Did you mean 'Milk'?" in notes[0] and "stays in 'Drinks'" in notes[1]


def test_a_guess_never_overrides_the_floor_or_the_planner(tmp_path):
    write_guessed_sheet(tmp_path / "guessed.csv", HIERARCHY | {"Gone": ["Gone"]})
    text = (tmp_path / "guessed.csv").read_text(encoding="utf-8-sig")
    assert "Peas,Fresh,wall|aisle" in text and "Milk,Fresh,chiller" in text
    store = shop(tmp_path, text)
    assert store.limits["Peas"].types == {"freezer"} and store.by_name["Milk"].sources["unplanned"].endswith(
        "(a guess)"
    )
    assert shop(tmp_path, text.replace("Peas,Fresh,wall|aisle", "Peas,Fresh,chiller")).limits["Peas"].types == {
        "chiller"
    }
    assert shop(tmp_path, text.replace("Fresh,,,,,,,,,", "Fresh,,,,,,,0.3,,")).by_name["Milk"].unplanned == 0.3


@pytest.mark.parametrize(
    ("name", "category", "kept"),
    [
        ("Yoghurt", "", "chilled"),
        ("Pizza", "Frozen meals", "frozen"),
        ("Ice cream", "Dairy", "frozen"),
        ("Canned meat", "Meat & fish", "ambient"),
        ("shelf-stable dairy", "fresh products", "ambient"),
        ("Peanut butter", "", "ambient"),
        ("Shampoo", "", "ambient"),
        ("Käse", "", "chilled"),
    ],
)
def test_temperatures_are_guessed_from_names(name, category, kept):
    assert guess_temperature(name, category) == kept


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_layout_sheet_reads_back_with_names_that_look_like_formulas(tmp_path, suffix):
    hierarchy = {"A": ["=1+1", "Salt + pepper", "-2"], "B": ["007"]}
    floor = floor_of([fixture("W", "wall", 0.3, 6, "right", ["=1+1", "Salt + pepper + -2", "", "007"])])
    store, path = describe(Sources(hierarchy, floor)).changed(pins=["W-3"]), tmp_path / f"sheet{suffix}"
    write_layout_sheet(path, store, store.holds)
    holds = {"W-1": ("=1+1",), "W-2": ("Salt + pepper", "-2"), "W-4": ("007",)}
    assert read_layout_sheet(path, store) == (holds, ["W-3"])
    assert b",=" not in path.read_bytes() or suffix == ".xlsx"


def test_an_edited_sheet_gives_its_layout_and_only_its_own_pins(tmp_path):
    store, path = shop(), tmp_path / "sheet.csv"
    write_layout_sheet(path, store, store.holds)
    text = path.read_text(encoding="utf-8-sig")
    assert "Deli-1,Ham,yes" in text
    path.write_text(text.replace("G1-3,Cola,", "g1-3, WATER ,x"), encoding="utf-16")
    assert read_layout_sheet(path, store) == (edited(store, G1_3="Water"), ["G1-3"])
    for bad, message in [
        (text.replace("G1-3,Cola,\n", ""), "no row for slot 'G1-3'"),
        (text.replace("G1-3,", "G1-2,"), "slot G1-2 already has a row"),
        (text.replace("G1-3,", "G7-3,"), r"line \d+: there is no slot 'G7-3'"),
        (text.replace("G1-3,Cola", "G1-3,Colla"), r"sheet.csv, slot 'G1-3'.*Did you mean 'Cola'"),
    ]:
        path.write_text(bad)
        with pytest.raises(InputError, match=message):
            read_layout_sheet(path, store)


def test_slots_that_name_a_category_are_shared_out():
    wall = fixture("G1", "aisle", 5.7, 6, "left", ["Drinks", "Drinks", "Drinks", "Larder"])
    store = shop(fixtures=[FIXTURES[0], wall])
    lots = [store.holds[f"G1-{n}"] for n in range(1, 5)]
    assert lots == [("Cola",), ("Cola",), ("Water",), ("Pickles", "Olives", "Rice")] and "a guess" in store.notes[0]
