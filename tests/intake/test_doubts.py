"""Doubts: that they are raised, that each flag they offer works, and that they follow a workspace."""

import re
import shlex

import pytest

from aislewise.errors import InputError
from aislewise.intake.roles import sample
from aislewise.report.chain import write_chain_report
from aislewise.setup import new_workspace
from aislewise.warehouse import holdings, open_doubts, read_catalogue, take_in
from aislewise.workspace import Workspace
from pipelines.cli import log_output
from tests.commands import inspect, run
from tests.intake.real_forms import by_line, by_sale, made_up_sales

SALES = made_up_sales()


def log_with(more, cells, header="receipt,date,product", sales=SALES):
    return by_line(
        f"{header},{more}", sales, lambda s, i, place: [s.number, f"{s.time:%Y-%m-%d}", i.name, *cells(s, i, place)]
    )


def sites(sales=SALES):
    return log_with("zz", lambda s, i, _: [["Leeds", "York"][s.shop]], sales=sales)


DOUBTFUL = {
    "'zz' .* could be the store": sites(),
    "'zz' has other dates": log_with("zz", lambda s, i, _: [f"2025-04-{1 + s.customer:02}"]),
    "'zz' may hold dates": by_line("receipt,product,zz", SALES, lambda s, i, _: [s.number, i.name, 45720 + s.time.day]),
    "'check id' would give other baskets": log_with("check id", lambda s, i, place: [f"{s.number}-{place > 2}"]),
    "'zz' is taken as the quantity by its values alone": log_with("zz", lambda s, i, _: [i.units]),
    "'zz' is taken as the line's amount by its values alone": log_with("zz", lambda s, i, _: [i.amount]),
    "'zz' would give other sales": log_with("amount,zz", lambda s, i, _: [i.amount, round(i.price * 1.3 + 0.07, 2)]),
    "behave like the price of one unit": log_with("qty,amount", lambda s, i, _: [i.units, i.price]),
    "differ only in letter case": log_with("store", lambda s, i, _: [["north", "North"][s.shop]]),
    "Over a fifth .* 'no store'": log_with("store", lambda s, i, _: ["A" if s.number % 3 else ""]),
    "Some lines .* 'no store'": log_with("location", lambda s, i, p: ["Quay" if p == 1 and s.number % 9 else ""]),
    "one value in all": by_line("receipt,product", SALES, lambda s, i, _: [s.number, "goods"]),
    "gives each one line": by_line(
        "transaction,timestamp,product", SALES, lambda s, i, place: [10 * s.number + place, s.time, i.name]
    ),
    "one basket a day": by_line("bill ref x,date,item", SALES, lambda s, i, _: ["B", f"{s.time:%Y-%m-%d}", i.name]),
    "all that one 'customer' ever bought": by_line("customer,item", SALES, lambda s, i, _: [s.customer, i.name]),
    "belong to the receipt above": by_line("receipt,item", SALES, lambda s, i, p: [s.number if p == 1 else "", i.name]),
    "each is read as one product": by_sale("order,item", SALES[:12], lambda s: [s.number, f"a{s.number}, b{s.number}"]),
    "marks only the first lines": log_with("cancelled", lambda s, i, p: ["Y" * (s.number == 0 and p == 1)]),
    "'zz' is not used, but could be the receipt": by_line(
        "customer,date,product,zz",
        SALES,
        lambda s, i, _: [s.shop, f"{s.time:%Y-%m-%d}", i.name, f"x{s.number * 7 % 23}"],
    ),
    "too few words": "receipt,product\n1,우유\n".encode("cp949"),
}


@pytest.mark.parametrize("cause", DOUBTFUL)
def test_a_doubt_is_raised_and_each_of_its_flags_settles_it(tmp_path, cause):
    path = tmp_path / "log.csv"
    path.write_bytes(DOUBTFUL[cause])
    before = inspect(path)
    (doubt,) = [doubt for doubt in before["doubts"] if re.search(cause, doubt)]
    keep, *changes = (inspect(path, *shlex.split(flag)) for flag in re.findall("`(--[^`]*)`", doubt))
    assert keep | {"doubts": []} == before | {"doubts": []}
    assert not [other for found in (keep, *changes) for other in found["doubts"] if re.search(cause, other)]


def test_a_store_that_the_sample_does_not_show_is_still_doubted(read, monkeypatch):
    monkeypatch.setattr(sample, "ROWS", 50)
    sales = sorted(made_up_sales(count=80), key=lambda sale: sale.shop)
    (doubt,) = read(sites(sales)).doubts
    assert "'zz' ('Leeds', 'York') could be the store" in doubt.cause


def test_what_the_sample_makes_unbelievable_is_judged_on_the_whole_log(read, monkeypatch):
    monkeypatch.setattr(sample, "ROWS", 50)
    first = "receipt,product\n" + "".join(f"{7 * i},tea\n" for i in range(80))
    assert [doubt.choices[0].key for doubt in read(first).doubts] == ["product", "receipt"]
    assert read(first + "".join(f"{7 * i},jam\n" for i in range(80))).doubts == []


def test_the_remedy_of_a_refusal_works(tmp_path):
    path = tmp_path / "log.csv"
    path.write_bytes(by_sale("zz,aa,bb", SALES, lambda s: [f"q{s.number}", "xyz"[s.number % 3] * 3, "uv"[s.shop] * 3]))
    with pytest.raises(InputError, match="--format shape=baskets"):
        inspect(path)
    found = inspect(path, "--format", "shape=baskets")
    assert (found["baskets"], found["products"], found["lines_read"]) == (40, 5, 80)


def test_inspect_shows_three_receipts(tmp_path):
    (tmp_path / "log.csv").write_bytes(log_with("amount", lambda s, i, _: [i.amount]))
    shown = run("inspect", tmp_path / "log.csv").stdout.partition("Receipts as read")[2].partition("measure")[0]
    numbers = re.findall(r"(?m)^ *(\d+) +main", shown)
    assert len(numbers) == 3
    assert re.findall(r"(?m)^.*? \d+ +([A-Z].*?)  ", shown) == [i.name for n in numbers for i in SALES[int(n)].items]


def start(tmp_path, content, answers=None):
    (tmp_path / "log.csv").write_bytes(content)
    shown = run("init", tmp_path / "ws", tmp_path / "log.csv", answers=answers).stdout
    edit(tmp_path / "ws", "[intake]\n", "[intake]\nquiet_seconds = 0\n")
    take_in(Workspace.open(tmp_path / "ws"))
    return Workspace.open(tmp_path / "ws"), shown


def edit(folder, old, new):
    text = (folder / "aislewise.toml").read_text(encoding="utf-8")
    assert old in text
    (folder / "aislewise.toml").write_text(text.replace(old, new), encoding="utf-8")
    return Workspace.open(folder)


def test_a_doubt_is_written_down_and_reported_until_it_is_settled(tmp_path):
    ws, shown = start(tmp_path, sites())
    assert "could be the store" in shown
    assert "could be the store" in write_chain_report(ws)[0].read_text(encoding="utf-8")
    ws = edit(ws.root, '# store = "zz"', 'store = "zz"')
    take_in(ws)
    assert (open_doubts(ws), list(holdings(ws).stores)) == ([], ["Leeds", "York"])
    assert "could be the store" not in write_chain_report(ws)[0].read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("answers", "stores", "doubts"), [("7\n2\n", ["Leeds", "York"], 0), ("1\n", ["main"], 0), ("\n", ["main"], 1)]
)
def test_init_asks_on_a_terminal(tmp_path, monkeypatch, answers, stores, doubts):
    monkeypatch.setattr(log_output, "is_terminal", lambda: True)
    ws, _ = start(tmp_path, sites(), answers)
    assert (list(holdings(ws).stores), len(open_doubts(ws))) == (stores, doubts)


def test_a_later_export_is_read_as_the_first_was_so_no_receipt_counts_twice(tmp_path):
    ws, _ = start(tmp_path, sites())
    (ws.inbox / "sorted.csv").write_bytes(sites(sorted(SALES, key=lambda sale: sale.shop)))
    assert inspect(tmp_path / "log.csv")["stores"] == ["main"]
    (tmp_path / "alone.csv").write_bytes((ws.inbox / "sorted.csv").read_bytes())
    assert inspect(tmp_path / "alone.csv")["stores"] == ["Leeds", "York"]
    take_in(ws)
    assert {store: held.baskets for store, held in holdings(ws).stores.items()} == {"main": len(SALES)}
    assert any("as `init` guessed, but this export suggests 'zz'" in doubt for doubt in open_doubts(ws))


def test_with_no_categories_init_says_the_cost_and_writes_a_file_to_fill_in(tmp_path):
    ws, shown = start(tmp_path, b"receipt,product,amount\n1,tea,1.00\n1,jam,4.00\n2,tea,1.00\n2,bun,3.00\n")
    assert "few pairs of single products" in shown
    assert ws.products_file.read_text(encoding="utf-8-sig") == "product,subcategory,category\njam,,\nbun,,\ntea,,\n"
    assert list(read_catalogue(ws).hierarchy) == ["bun", "jam", "tea"]
    ws.products_file.write_text("product,subcategory,category\njam,,Food\nbun,,Food\ntea,,\n")
    assert read_catalogue(ws).hierarchy == {"Food": ["Food"]}


def test_too_many_products_for_a_layout_still_get_their_file(tmp_path, monkeypatch):
    monkeypatch.setattr(new_workspace, "GROUPS", 1)
    with pytest.raises(InputError, match="Fill in their categories"):
        start(tmp_path, b"receipt,product\n1,tea\n1,jam\n")
    products = tmp_path / "ws" / "products.csv"
    products.write_text(products.read_text(encoding="utf-8-sig").replace(",,", ",,Food"))
    assert read_catalogue(start(tmp_path, b"receipt,product\n1,tea\n1,jam\n")[0]).hierarchy == {"Food": ["Food"]}
