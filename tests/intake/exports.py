"""A random till log whose baskets are known, and the forms in which retailers save one."""

import csv
import gzip
import io
import json
import random
import zipfile
from collections import defaultdict
from datetime import datetime, timedelta
from typing import NamedTuple

import polars as pl
import xlsxwriter

PRODUCTS = ["Käse", "Crème, fraîche", "0870", "870", "150040", 'Pizza 12"', "Tea; green", "Milk"]
STORES = ["Köln 01", "../x", "a|b"]
HEADER = ["store_id", "receipt_id", "timestamp", "product", "quantity", "amount"]


class Line(NamedTuple):
    store: str
    number: int
    time: datetime
    product: str
    quantity: int
    amount: float


def random_receipts(seed, count=40):
    """Numbers restart each day in each store. Days run from the 13th, so that any piece settles its date order."""
    rng, numbers, receipts = random.Random(seed), defaultdict(int), []
    for _ in range(count):
        store = rng.choice(STORES)
        time = datetime(2025, rng.randint(1, 2), rng.randint(13, 15)) + timedelta(seconds=rng.randrange(86_400))
        numbers[store, time.date()] += 1
        quantities = rng.choices([1, 2, 900, -1, 0], [20, 5, 1, 2, 1], k=rng.randint(1, 5))
        receipts.append(
            [
                Line(store, numbers[store, time.date()], time, rng.choice(PRODUCTS), n, n * rng.randint(50, 400) / 100)
                for n in quantities
            ]
        )
    return receipts


def true_baskets(receipts):
    """Each as its store, day and sorted (product, units, sales)."""
    baskets = []
    for lines in receipts:
        sold = [line for line in lines if line.quantity > 0]
        entries = [
            (name, sum(s.quantity for s in sold if s.product == name), sum(s.amount for s in sold if s.product == name))
            for name in sorted({line.product for line in sold})
        ]
        if entries:
            baskets.append((lines[0].store, lines[0].time.date(), [(n, u, round(s, 2)) for n, u, s in entries]))
    return sorted(baskets)


def delimited(rows, encoding="utf-8", **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue().encode(encoding)


def plain(lines):
    return delimited([HEADER, *lines], lineterminator="\n")


def german(lines):
    def money(amount):
        return f"{abs(amount):,.2f}".translate(str.maketrans(",.", ".,")) + ("- €" if amount < 0 else " €")

    rows = [[s, f"{t:%d.%m.%Y}", f"{t:%H:%M}", n, p, q, money(a)] for s, n, t, p, q, a in lines]
    header = ["Filiale", "Datum", "Uhrzeit", "Bon-Nr.", "Artikel", "Menge", "Betrag (EUR)"]
    total = ["Summe", "", "", "", "", "", money(sum(line.amount for line in lines))]
    return delimited([["Kassenjournal"], [], header, *rows, [], total], "cp1252", delimiter=";")


def american(lines):
    rows = [[f"{t:%m/%d/%y %I:%M %p}", s, n, f" {p} ", q, f"${a:,.2f}"] for s, n, t, p, q, a in lines]
    return delimited(
        [["DATE", "Store #", "Transaction No", "SKU", "Qty", "Line Total"], *rows], "utf-16", delimiter="\t"
    )


def data_frame(lines):
    rows = [[i, s, float(n), t.isoformat(), p, float(q), a] for i, (s, n, t, p, q, a) in enumerate(lines)]
    return delimited([["", *HEADER], *rows], "utf-8-sig", quoting=csv.QUOTE_ALL)


def french(lines):
    rows = [[s, n, f"{t:%d %b %Y}", p, q, str(a).replace(".", ",")] for s, n, t, p, q, a in lines]
    header = ["Magasin", "N° ticket", "Date", "Libellé", "Qté", "Montant"]
    return gzip.compress(delimited([header, *rows], delimiter="|", lineterminator="\r"), mtime=0)


def workbook(lines):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yy hh:mm", "in_memory": True}) as book:
        book.add_worksheet("About").write(0, 0, "Exported from the tills")
        sheet = book.add_worksheet("Sales")
        sheet.write(0, 0, "Sales by line")
        for i, row in enumerate([HEADER, *lines], 2):
            sheet.write_row(i, 1, [150040.0 if cell == "150040" else cell for cell in row])
    return content.getvalue()


def parquet(lines):
    content = io.BytesIO()
    types = [pl.Categorical, pl.Float64, pl.Datetime("ns"), pl.String, pl.Int16, pl.Float32]
    pl.DataFrame(list(map(tuple, lines)), dict(zip(HEADER, types, strict=True)), orient="row").write_parquet(content)
    return content.getvalue()


def json_lines(lines):
    return "".join(json.dumps(dict(zip(HEADER, line, strict=True)), default=str) + "\n" for line in lines).encode()


def zipped(lines):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("README.txt", "Sales of the week.\n")
        archive.writestr("a.csv", plain(lines))
        archive.writestr("again/b.parquet", parquet([line for line in lines if line.store == STORES[0]]))
    return content.getvalue()


FORMS = [plain, german, american, data_frame, french, workbook, parquet, json_lines, zipped]
