"""Roles from headings and values."""

from collections import Counter

import pytest

from aislewise.errors import InputError
from aislewise.intake.roles.headings import FAINT, hint_of
from tests.intake.disguised import disguised_log
from tests.intake.real_forms import SHOPS, Form, by_line, made_up_sales

SALES = made_up_sales()


def figures(log, truth):
    summary = log.summary()
    return {key: summary[key] for key in truth} | {"sales": summary["sales"] and round(summary["sales"], 2)}


def test_logs_with_meaningless_headings_mostly_read_right_and_never_wrong_in_silence(read):
    outcomes = Counter()
    for seed in range(100):
        content, truth, _ = disguised_log(seed)
        log = read(content)
        is_right = figures(log, truth) == truth
        assert is_right or log.doubts, seed
        outcomes["right"] += is_right
        outcomes["sure"] += not log.doubts
    assert outcomes["right"] >= 90
    assert outcomes["sure"] >= 5  # doubting everything would be no achievement


@pytest.mark.parametrize(
    ("heading", "role"),
    [
        *(("sales_outlet_id", "store"), ("QUANTITYORDERED", "quantity"), ("TRANSACTION_DT", "date")),
        *(("Código Venda", "receipt"), ("Lineitem name", "name"), ("PROD_QTY", "quantity"), ("Rcpt #", "receipt")),
        *(("Quantitiy sold", "quantity"), ("Verkaufsmenge", "quantity"), ("Total incl. VAT", "amount")),
        *(("Sub Group Name", "subcategory"), ("销售金额", "amount"), ("Order Total", "total")),
        *(("Tax amount", None), ("Shipping Price", None), ("Cashier ID", None), ("Store Type", None), ("c7", None)),
    ],
)
def test_headings_are_matched_by_their_words(heading, role):
    roles = {name: strength for name, strength in hint_of(heading).roles.items() if strength > FAINT}
    assert max(roles, key=roles.get, default=None) == role


def day(sale):
    return f"{sale.time:%Y-%m-%d}"


def first(place, *cells):
    return cells if place == 1 else [""] * len(cells)


CLEAN = {
    "a language that we do not list": (
        "Nyugtaszám,Dátum,Termék,Mennyiség,Egységár,Összeg",
        lambda s, i, _: [s.number + 1, day(s), i.name, i.units, i.price, i.amount],
        {},
    ),
    "numbers that restart in each outlet": (
        "txn,day of sale,sales outlet,article,line value",
        lambda s, i, _: [sum(o.shop == s.shop for o in SALES[: s.number]), day(s), SHOPS[s.shop], i.name, i.amount],
        {"stores": SHOPS},
    ),
    "a price that is the line's total": (
        "order,date,item,qty,item price",
        lambda s, i, _: [s.number, day(s), i.name, i.units, i.amount],
        {},
    ),
    "an amount that is a count": (
        "customer,sold on,item,amount,sales price",
        lambda s, i, _: [f"C{s.number}", day(s), i.name, i.units, i.amount],
        {},
    ),
    "a total on every line": (
        "order,date,item,total,qty,unit price",
        lambda s, i, _: [s.number, day(s), i.name, s.total, i.units, i.price],
        {},
    ),
    "a total and no other money": ("order,date,item,total", lambda s, i, _: [s.number, day(s), i.name, s.total], {}),
    "a total on the first line alone": (
        "order,date,item,order total",
        lambda s, i, p: [s.number, day(s), i.name, *first(p, s.total)],
        {},
    ),
    "a receipt's details on its first line alone": (
        "Order Ref,Date,Point of Sale,Status,Lines/Product,Lines/Subtotal",
        lambda s, i, p: [
            *first(p, f"S/{s.number:03}", s.time, SHOPS[s.shop], "Cancelled" if s.is_cancelled else "Paid"),
            *(i.name, i.amount),
        ],
        {"stores": SHOPS, "marks_cancelled": True},
    ),
    "a cancelling date on the first line alone": (
        "Name,Total,Created at,Cancelled at,Lineitem name,Lineitem quantity,Lineitem price,Location",
        lambda s, i, p: [
            *(f"#{1001 + s.number}", *first(p, s.total), s.time),
            *(*first(p, s.time if s.is_cancelled else ""), i.name, i.units, i.price, ""),
        ],
        {"marks_cancelled": True},
    ),
    "a cancelling date and nothing else on the first line alone": (
        "order,date,Cancelled at,item,amount",
        lambda s, i, p: [s.number, day(s), *first(p, s.time if s.is_cancelled else ""), i.name, i.amount],
        {"marks_cancelled": True},
    ),
    "voids marked in the name": (
        "Transaction ID,Date,Item,Net Sales",
        lambda s, i, _: [s.number, day(s), i.name + " (Voided)" * s.is_cancelled, i.amount],
        {"marks_cancelled": True},
    ),
    "a barcode of placeholders, and rounded ids": (
        "Order Id,Order #,date,barcode,Item Id,Menu Item,amount",
        lambda s, i, _: ["3E+16", s.number, day(s), "None", "3E+16", i.name, i.amount],
        {},
    ),
    "an item number that counts lines": (
        "order,date,Item #,Item Name,amount",
        lambda s, i, place: [s.number, day(s), place, i.name, i.amount],
        {},
    ),
    "a location on the shelves": (
        "receipt,date,product,location,amount",
        lambda s, i, _: [s.number, day(s), i.name, i.group[0], i.amount],
        {},
    ),
    "a date in three columns": (
        "year,month,day,receipt,item,amount",
        lambda s, i, _: [s.time.year, s.time.month, s.time.day, s.number, i.name, i.amount],
        {},
    ),
}


@pytest.mark.parametrize("name", CLEAN)
def test_values_decide_and_leave_no_doubt(read, blocks, name):
    header, row, traits = CLEAN[name]
    form = Form(by_line(header, SALES, row), **traits)
    log, truth = read(form.content), form.truth(SALES)
    assert (figures(log, truth), log.doubts) == (truth, [])


def test_neighbouring_receipts_with_one_number_keep_their_outlets(read):
    content = by_line("txn,sales outlet,item", SALES, lambda s, i, _: [s.number // 2, SHOPS[s.number % 2], i.name])
    assert (read(content).summary()["baskets"], read(content).doubts) == (len(SALES), [])


def test_a_named_column_wins_over_headings_and_values(read):
    content = by_line(
        "order,date,item,qty,amount,list", SALES, lambda s, i, _: [s.number, day(s), i.name, i.units, i.amount, 10]
    )
    log = read(content, columns={"price": "list", "receipt": "date", "date": ""})
    units = sum(item.units for sale in SALES for item in sale.items)
    assert (log.summary()["sales"], log.summary()["baskets"]) == (10 * units, len(set(map(day, SALES))))


def test_a_misspelt_name_is_not_replaced_by_a_guess(read):
    with pytest.raises(InputError, match="no receipt column 'zz'"):
        read(by_line("aa,item", SALES, lambda s, i, _: [s.number, i.name]), columns={"receipt": "zz"})


def test_midnights_are_no_time_stamps(read):
    with pytest.raises(InputError, match="no receipt column"):
        read(by_line("date,item,amount", SALES, lambda s, i, _: [f"{day(s)} 00:00:00", i.name, i.amount]))


def test_rounded_ids_with_nothing_else_are_refused_as_such(read):
    with pytest.raises(InputError, match="rounded"):
        read(by_line("Order Id,Item", SALES, lambda s, i, _: ["7E+17", i.name]))


def test_only_what_groups_products_is_a_category(read):
    header = "order,Lineitem name,Lineitem sku,Product line"
    log = read(by_line(header, SALES, lambda s, i, _: [s.number, i.name, f"S-{i.number}", i.group]))
    assert set(log.kept("product", "category").rows()) == {(i.name, i.group) for s in SALES for i in s.items}
    assert log.lines["subcategory"].count() == 0


def test_placeholders_are_no_names(read):
    text = "receipt,product,category\n1,tea,NA\n1,None,Drinks\n2,n/a,\nNULL,tea,\n2,Nan,None\n2,NONE,\n"
    log = read(text, intake={"exclude": {"no sale": ["none"]}})
    assert log.kept("product", "category").rows() == [("tea", None), ("Nan", None)]
    assert log.summary()["set_aside"] == {"no sale": 2, "no product": 1, "no receipt number": 1}


def test_a_few_bad_cells_set_their_lines_aside(read, blocks):
    text = "receipt,product,date,qty\n" + "1,a,13/01/2025,1\n" * 30 + "2,a,ERROR,1\n3,b,13/01/2025,two\n"
    log = read(text)
    assert log.set_aside().select("line", "reason").rows() == [(32, "unreadable date"), (33, "unreadable number")]
    assert "line 32, column 'date': 'ERROR' is not a date" in log.notes[0]
    with pytest.raises(InputError, match="limit of 5%"):
        read(text, formats={"max_bad_share": 0.05})
    with pytest.raises(InputError, match="line 34.*'dmy'"):  # noqa: RUF043
        read(text + "4,a,01/14/2025,1\n", formats={"date_order": "dmy"})


def test_a_flat_price_that_changes_by_the_day_is_no_receipts_total(read):
    rows = [(f"2025-03-{1 + n // 6:02}", n, f"tea {i}", 2 + n // 6 / 4) for n in range(60) for i in range(1 + n % 4)]
    log = read("date,receipt,product,amount\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))
    assert log.summary()["sales"] == sum(row[3] for row in rows)
