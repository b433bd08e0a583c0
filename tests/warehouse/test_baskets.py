"""From the warehouse to a store's baskets."""

from datetime import date

import polars as pl

from aislewise.baskets import Baskets
from aislewise.traffic.transitions import transitions
from aislewise.warehouse import holdings, read_catalogue, store_baskets

PRODUCTS = "product,subcategory,category\ntea,Tea,Drinks\nchai,Tea,Drinks\ndiesel,Diesel,Fuel\n"


def test_baskets_follow_the_products_file_without_reading_the_inbox(shop):
    rows = ["1,tea,1", "1,chai,2", "1,diesel,4", "2,jam,8", "2,ham,16", "3,petrol,32"]
    shop.deliver("1.csv", *(f"A,2025-01-01,{row}" for row in rows), "A,2025-01-02,1,tea,64")
    shop.ws.products_file.write_text(PRODUCTS)
    shop.configure('exclude = { fuel = ["Fuel"] }')
    assert shop.take_in().set_aside == {"unknown product": 3, "fuel": 1}
    day = date(2025, 1, 1)
    held = store_baskets(shop.ws, "A", day, day)
    assert held.frame.drop("receipt").rows() == [(day, "Tea", "Drinks", 2, 3, None)]
    assert (held.hierarchy, held.lines) == ({"Drinks": ["Tea"]}, 5)
    assert held.unknown.rows() == [("petrol", 1, 32), ("ham", 1, 16), ("jam", 1, 8)]
    assert abs(held.unknown_share - 56 / 59) < 1e-8
    assert held.fingerprint == holdings(shop.ws).fingerprint("A", day, day)
    shop.ws.products_file.write_text(PRODUCTS + "petrol,Petrol,Fuel\njam,Jam,Spreads\n")
    report = shop.take_in()
    assert (report.files_read, report.set_aside, shop.sales()) == ([], {"fuel": 2, "unknown product": 1}, {"A": 91})
    shop.configure("")
    assert (shop.take_in().set_aside, shop.sales()) == ({"unknown product": 1}, {"A": 127})


def test_the_hierarchy_may_be_in_the_log(shop):
    header = b"date,receipt,product,category,department\n"
    shop.deliver("1.csv", content=header + b"2025-01-01,1,tea,Herbs,Food\n2025-01-01,1,bag,Bags,Other\n")
    shop.deliver("2.csv", content=header + b"2025-03-02,1,tea,Black tea,Drinks\n")
    shop.configure('exclude = ["other"]')
    assert shop.take_in().set_aside == {"excluded": 1}
    assert read_catalogue(shop.ws).hierarchy == {"Drinks": ["Black tea"]}
    for month, name in ((2, "jam"), (4, "ham"), (4, "egg")):
        shop.deliver(f"{name}.csv", content=header + f"2025-0{month}-01,{name},{name},{name},Food\n".encode())
        shop.take_in()
    assert read_catalogue(shop.ws).hierarchy == {"Drinks": ["Black tea"], "Food": ["egg", "ham", "jam"]}


def test_only_the_chosen_stores_are_kept(shop):
    shop.deliver("1.csv", "A,2025-01-01,1,tea,1", "B,2025-01-01,1,tea,2")
    shop.configure('stores = ["B"]')
    assert (shop.take_in().set_aside, shop.sales()) == ({"other store": 1}, {"B": 2})
    assert store_baskets(shop.ws, "A").frame.schema == store_baskets(shop.ws, "B").frame.schema


def test_a_pick_order_counts_only_when_the_settings_say_so(shop):
    def tea_to_jam():
        shop.take_in()
        held = store_baskets(shop.ws, "main", date(2025, 1, 1), date(2025, 1, 1))
        return transitions(Baskets.of(held.frame, held.hierarchy), "category").over(["tea", "jam"]).tolist()

    shop.deliver("1.csv", content=b"order_id,product_id,add_to_cart_order\n1,jam,2\n1,tea,1\n")
    assert tea_to_jam() == [[0, 0.5], [0.5, 0]]
    shop.configure("pick_order = true")
    assert tea_to_jam() == [[0, 1], [0, 0]]


def test_customers_are_not_kept(shop):
    rows = b"customer,date,product,qty\nSECRET1,2025-01-01,tea,1\nSECRET2,2025-01-01,tea,-1\n"
    shop.deliver("1.csv", content=rows)
    shop.deliver("2.csv", content=rows.replace(b"tea", b"jam"))
    shop.deliver("3.csv", content=rows + b"SECRET3,2025-01-01,tea,1,1\n")
    report = shop.take_in()
    assert report.conflicts and report.quarantined
    texts = [str(pl.read_parquet(path.read_bytes()).rows()) for path in shop.ws.warehouse.rglob("*.parquet")]
    texts += [path.read_text() for path in shop.root.rglob("*.json")]
    assert "SECRET" not in "".join(texts)
