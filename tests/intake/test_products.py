"""The products file, and the hierarchy made from it."""

import pytest

from aislewise.errors import InputError
from aislewise.intake.catalogue import Catalogue
from aislewise.intake.products import read_products, write_products


def listed(tmp_path, text):
    (tmp_path / "products.csv").write_text(text, encoding="utf-8")
    return read_products([tmp_path / "products.csv"])


@pytest.mark.parametrize(
    "header",
    [
        "product,subcategory,category",
        "labels,level2,level1",
        "SKU,Category,Department",
        "Artikel,Warengruppe,Abteilung",
    ],
)
def test_levels_are_recognised(tmp_path, header):
    products = listed(tmp_path, f"{header}\n1,Milk,Dairy\n2,Cheese,dairy \n3,Tea,Drinks\n")
    assert Catalogue.of(products, None).hierarchy == {"Dairy": ["Cheese", "Milk"], "Drinks": ["Tea"]}


def test_one_level_is_enough(tmp_path):
    assert Catalogue.of(listed(tmp_path, "product,category\n1,Tea\n2,\n"), None).hierarchy == {"Tea": ["Tea"]}


def test_names_are_made_distinct(tmp_path):
    text = "product,subcategory,category\n1,Other,A\n2,other,B\n3,Other (A),A\n4,Exit,Entrance\n"
    hierarchy = Catalogue.of(listed(tmp_path, text), None).hierarchy
    assert hierarchy == {
        "A": ["Other (A)", "Other (A)+"],
        "B": ["Other (B)"],
        "Entrance (category)": ["Exit (Entrance)"],
    }


def test_numbered_levels_take_their_names_from_tables_nearby(tmp_path):
    (tmp_path / "aisles.csv").write_text("aisle_id,aisle\n7,tea\n8,coffee\n")
    (tmp_path / "departments.csv").write_text("department_id,department\n7,drinks\n")
    products = listed(tmp_path, "product_id,product_name,aisle_id,department_id\n1,Sencha,7,7\n2,Mocha,8,7\n")
    assert Catalogue.of(products, None).hierarchy == {"drinks": ["coffee", "tea"]}


def test_a_product_has_one_place(tmp_path):
    with pytest.raises(InputError, match=r"line 4.*'tea'.*line 2"):
        listed(tmp_path, "product,category\nTea,A\nTea,a\ntea,B\n")


def test_formulas_are_written_as_text_and_read_back(tmp_path):
    products = listed(tmp_path, "product,subcategory,category\n=1+1,@sub,-cat\n")
    write_products(products, tmp_path / "saved.csv")
    assert "'=1+1,'@sub,'-cat" in (tmp_path / "saved.csv").read_text(encoding="utf-8")
    assert read_products([tmp_path / "saved.csv"]).equals(products)
