"""How one log is read: forms, shapes, values and meaning."""

from datetime import date

import polars as pl
import pytest

from aislewise.errors import InputError
from aislewise.intake import reasons
from tests.intake.exports import FORMS, plain, random_receipts, true_baskets


def baskets(log):
    return sorted(
        sorted(names) for names in log.items("product").group_by("receipt").agg("product")["product"].to_list()
    )


def entries(log):
    rows = (
        log.kept("store", "day", "receipt", "product", "units", "sales")
        .group_by("store", "day", "receipt", "product")
        .agg(pl.sum("units"), pl.sum("sales").round(2))
    )
    parts = rows.partition_by("store", "day", "receipt", as_dict=True, include_key=False)
    return sorted((store, day, sorted(part.rows())) for (store, day, _), part in parts.items())


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_true_baskets(read, form):
    receipts = random_receipts(1)
    log = read(form([line for lines in receipts for line in lines]))
    assert entries(log) == true_baskets(receipts)
    summary = log.summary()
    assert summary["lines_read"] == summary["lines_kept"] + sum(summary["set_aside"].values())


def test_blocks_keep_cells_and_line_numbers(read, blocks):
    lines = [line for lines in random_receipts(2) for line in lines]
    lines[30] = lines[30]._replace(product="Two\nlines", quantity=1, amount=1.0)
    log = read(plain(lines).replace(b"\n", b"\n\n", 1))
    assert log.lines["product"].to_list() == [line.product for line in lines]
    assert log.lines["line"].to_list() == [i + 3 + (i > 30) for i in range(len(lines))]


def test_a_code_page_may_show_only_megabytes_in(read):
    text = (
        "receipt,product\n" + "".join(f"{i // 5},some long plain name {i % 7}\n" for i in range(80_000)) + "0,Müsli\n"
    )
    log = read(text.encode("cp1252"))
    assert log.lines["product"][-1] == "Müsli"
    assert "cp1252" in log.notes[0]


@pytest.mark.parametrize(
    "content",
    [
        "tea,milk\nMilk \nbread,tea,jam\n",
        "tea;milk;\nMilk;;\nbread;tea;jam\n",
        "tea,milk,bread,jam\n1,1,0,0\n0,1,0,0\n1,0,2,1\n,,,\n",
        ",tea,milk,bread,jam\n0,True,True,False,False\n1,False,True,False,False\n2,True,False,True,True\n",
        "Receipt,tea,milk,bread,jam\nA,x,x,,\nB,,x,,\nC,x,,x,x\nTotal,2,2,1,1\n",
        '{"order": 1, "items": ["tea", "milk"]}\n{"order": 2, "items": [{"product": "milk"}]}\n'
        '{"order": 3, "items": ["bread", "tea", "jam"]}\n',
    ],
)
def test_other_shapes(read, content):
    found = [[name.lower() for name in basket] for basket in baskets(read(content))]
    assert sorted(map(sorted, found)) == [["bread", "jam", "tea"], ["milk"], ["milk", "tea"]]


def test_columns_can_be_named_or_numbered(read):
    assert baskets(read("K,W\n1,a\n1,b\n2,a\n", columns={"receipt": "k", "product": "W"})) == [["a"], ["a", "b"]]
    log = read("1,a\n1,b\n2,a\n", columns={"receipt": 1, "product": 2}, formats={"header": False})
    assert baskets(log) == [["a"], ["a", "b"]]


def test_customer_and_date_make_the_basket(read):
    log = read(
        "Member_number,Date,itemDescription\nC77,2025-01-01,a\nC88,2025-01-01,b\nC77,2025-01-01,c\nC77,2025-01-02,a\n"
    )
    assert baskets(log) == [["a"], ["a", "c"], ["b"]]
    assert "no receipt number" in log.notes[0]
    assert "C77" not in log.lines.write_csv()


def test_restarting_numbers_do_not_merge_baskets(read):
    rows = [
        "A,1,2025-01-01,7,a",
        "B,1,2025-01-01,7,b",
        "A,2,2025-01-01,7,c",
        "A,1,2025-01-02,7,d",
        "A,1,2025-01-01,7,e",
    ]
    assert baskets(read("\n".join(["store,till,date,receipt,product", *rows]))) == [["a", "e"], ["b"], ["c"], ["d"]]


def test_what_is_no_pick_is_set_aside(read):
    log = read(
        "receipt,product,qty,unit price,status,void\n"
        "1,Whole  milk,1,1.5,sale,\n1, whole MILK,2,1.5,sale,0\n1,tea,-1,2,,\n1,jam,0,2,,\n1,ham,1,2,,Y\n"
        "2,tea,1,2,Refund,\n3,tea,1,2,,\n3,,,,cancelled,\n4,Bag,1,0.1,,\n4,coupon,1,-1,,\n,tea,1,2,,\n5,tea,1,2,Q,\n",
        intake={"exclude": {"bags": ["bag"]}},
    )
    assert log.set_aside().select("line", "reason").rows() == [
        *((4, "return"), (5, "zero quantity"), (6, "void"), (7, "return"), (8, "cancelled"), (9, "cancelled")),
        *((10, "bags"), (11, "negative amount"), (12, "no receipt number")),
    ]
    assert [log.summary()[key] for key in ("lines_kept", "baskets", "products", "sales")] == [3, 2, 2, 6.5]
    assert "'Q'" in log.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        *(
            "2025-03-31",
            "2025/3/31 7:05",
            "20250331",
            "20250331T230000",
            "31.03.25",
            "3/31/2025 11:59:59 PM",
            "45747.9",
        ),
        *("31-Mar-25", "Mon, 31 März 2025 10:00", "March 31st, 2025", "1743415200", "2025-03-31T23:30:00-05:00"),
        "31MAR2025:10:00:00",
    ],
)
def test_spellings_of_a_date(read, text):
    assert read(f'receipt,product,date\n1,a,"{text}"\n').lines["day"].to_list() == [date(2025, 3, 31)]


def test_date_order_is_settled_over_the_whole_file(read, blocks):
    text = "receipt,product,date\n" + "1,a,01/02/2025\n" * 100
    assert read(text + "2,a,13/02/2025\n").summary()["first_day"] == "2025-02-01"
    assert read(text + "2,a,01/13/2025\n").summary()["first_day"] == "2025-01-02"
    assert read(text, formats={"date_order": "mdy"}).summary()["first_day"] == "2025-01-02"
    with pytest.raises(InputError, match=r"line 2.*date_order"):
        read(text)
    with pytest.raises(InputError, match=r"line 103.*other way round"):
        read(text + "2,a,13/02/2025\n2,a,01/13/2025\n")


def test_the_decimal_mark_is_settled_over_the_whole_file(read, blocks):
    text = "receipt;product;amount\n" + "1;a;1.250\n" * 100
    assert read(text + "2;a;0,5\n").summary()["sales"] == 125_000.5
    assert read(text, formats={"decimal": "."}).summary()["sales"] == 125
    with pytest.raises(InputError, match=r"line 2.*decimal"):
        read(text)


def test_days_are_local(read):
    text = "store,receipt,product,time\nB,1,a,2025-06-30T22:30:00Z\nB,2,a,2025-01-31T22:30:00Z\n"
    text += "N,3,a,2025-07-01 03:00+01\n"
    zones = {"time_zone": "Europe/Berlin", "store_time_zones": {"N": "America/New_York"}}
    assert read(text, **zones).lines["day"].to_list() == [date(2025, 7, 1), date(2025, 1, 31), date(2025, 6, 30)]
    text = "receipt,product,date,time\n1,a,2025-06-30,11:30 PM\n"
    assert read(text, **zones).lines["day"][0] == date(2025, 6, 30)
    assert read(text, **zones, formats={"clock": "UTC"}).lines["day"][0] == date(2025, 7, 1)


@pytest.mark.parametrize("content", ["", "\n\n", "receipt,product,date\n", "receipt,product,amount\nTotal,,0\n"])
def test_an_empty_export_has_no_sales(read, content):
    summary = read(content).summary()
    assert (summary["baskets"], summary["stores"], summary["sales"], summary["last_day"]) == (0, [], None, None)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("9,a,2025-02-30,1\n" * 7, "line 62, column 'date'.*not a date.*7 of 67 lines"),
        ("9,a,2025-02-03,much\n" * 7, "line 62, column 'amount'.*not a number.*max_bad_share=0.11"),
        ("9,a,b,2025-02-03,1\n", "line 62.*5 cells"),
        ("9,a,2025-02\n", "line 62.*3 cells"),
        ('9,"a,2025-02-03,1\n9,a,2025-02-03,1\n', "line 62.*quote"),
        ('9,a,2025-02-03,"1\n', "line 62.*quote"),
        ("9", "line 62.*1 cells"),
        ("9,4.00638E+12,2025-02-03,1\n", "line 62.*rounded"),
    ],
)
def test_a_bad_row_is_named(read, blocks, row, message):
    with pytest.raises(InputError, match=f"log.csv, {message}"):
        read("receipt,product,date,amount\n" + "1,a,2025-01-01,1\n" * 60 + row)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("foo,bar\n1.50,a\n2.25,b\n3.10,c\n", r"no receipt column.*\[columns\]"),
        ("product,amount\na,1\n", "no receipt column"),
        ("2.50,2025-01-01\n1.25,2025-01-01\n", "no header"),
        ("receipt,product\n" + "1,a\n" * 20_001, "limit of 20,000 lines"),
    ],
    ids=range(4),
)
def test_what_is_no_log_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_the_limit_on_a_receipt_counts_lines_that_lie_apart_and_no_other_receipts(read, monkeypatch):
    """Among 2,000 receipts, some keys share their low bits."""
    monkeypatch.setattr("aislewise.intake.receipts.BASKET_LINES", 2)
    log = "receipt,product\n" + "".join(f"{number},{product}\n" for product in ("tea", "jam") for number in range(2000))
    assert read(log).summary()["baskets"] == 2000
    with pytest.raises(InputError, match=r"line 9.*limit of 2 lines"):
        read(log + "7,oil\n")


@pytest.mark.parametrize("amount", ["2000000000000", "-2000000000000", "lots"])
def test_one_wild_amount_in_a_clean_log_is_set_aside(read, amount):
    rows = "".join(f"{i // 2},item {i % 5},1.50\n" for i in range(40))
    summary = read(f"receipt,product,amount\n{rows}20,tea,{amount}\n").summary()
    assert (summary["set_aside"], summary["sales"]) == ({reasons.UNREADABLE_NUMBER: 1}, 60)
