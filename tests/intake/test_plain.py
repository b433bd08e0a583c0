"""The quick parser must give what the careful ones give, or pass the block on to them."""

import csv
import io
import random
from datetime import datetime, timedelta
from pathlib import Path

import polars as pl
import pytest

from aislewise.documents import validate
from aislewise.errors import InputError
from aislewise.intake import export, keys
from aislewise.intake.export import Export
from aislewise.intake.plain import parser
from aislewise.settings import Settings
from aislewise.tables import source
from tests.warehouse.conftest import Shop

HEADER = ["store", "date", "till", "receipt", "product", "name", "quantity", "amount", "status", "note"]
PRODUCTS = ["0870", "870", "12345678", "123456789", "4006381333931", "4006381333932", "Tea", "TEA", "Käse", "a b"]
NAMES = ["Milk", "Jam, red; sweet", 'Pizza 12"', '"Best" beans', "Tea (Voided)", "Crème", "", "N/A", "x" * 70]
CLOCKS = ["%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%SZ", "%d.%m.%Y %H:%M", "%m/%d/%Y", "%Y%m%d"]
ODD_CELLS = ["", " ", "NULL", "?", " 7 ", "7.0", '="07"', "1.250", "1,250", "(2.50)", "1e3", "inf", "-0", "Total"]
ODD_CELLS += ["4.00638E+12", "2025-02-30", "13/25/2025", "25/01/2025", "two\nlines", "return", "\ufeffS1", "１２"]
ODD_LINES = [
    "",
    "Total",
    "# 12 rows",
    '"open',
    'a"b',
    '"a"b',
    "\0",
    ",,,,,,,,,",
    ";;;;;;;;;",
    "1,2,3,4,5,6,7,8,9,10,11",
]


@pytest.fixture
def offers(monkeypatch):
    """For each block that the quick parser is offered, whether it took it. Blocks are made a few lines long."""
    taken, parse = [], parser.parse_plain

    def watched(*args, **kwargs):
        block = parse(*args, **kwargs)
        taken.append(block is not None)
        return block

    monkeypatch.setattr(parser, "parse_plain", watched)
    monkeypatch.setattr(keys, "MANY", 0)
    monkeypatch.setattr(source, "FIRST_CHUNK", 300)
    monkeypatch.setattr(source, "CHUNK", 2500)
    return taken


def log_text(rng, odd_cells=0, odd_lines=0):
    separator, clock, rows = rng.choice(",;\t|"), rng.choice(CLOCKS), []
    for receipt in range(30):
        when = datetime(2025, 1, 20) + timedelta(hours=13 * receipt)
        head = [rng.choice(["S1", "S2", "Große Straße 12"]), when.strftime(clock), rng.choice("12"), str(receipt % 9)]
        for _ in range(rng.randint(1, 5)):
            amount = f"{rng.uniform(-1, 20):.2f}".replace(".", "," if separator == ";" else ".")
            quantity, status = rng.choice([1, 1, 1, 2, 0, -1]), rng.choice(["sale"] * 8 + ["void", "gift"])
            rows.append([*head, rng.choice(PRODUCTS), rng.choice(NAMES), quantity, amount, status, ""])
    for _ in range(odd_cells):
        rng.choice(rows)[rng.randrange(len(HEADER))] = rng.choice(ODD_CELLS)
    rows = [HEADER, *rows[:50], *[HEADER] * (odd_cells % 2), *rows[50:]]
    order = rng.sample(range(len(HEADER)), len(HEADER))
    quoting, text = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC]), io.StringIO()
    writer = csv.writer(text, delimiter=separator, quoting=quoting, lineterminator="\n")
    writer.writerows([row[i] for i in order] for row in rows)
    lines = text.getvalue().split("\n")
    for _ in range(odd_lines):
        at = rng.randrange(20, len(lines))
        lines[at] = rng.choice(ODD_LINES) + rng.choice(["\n", "\n", ""]) + lines[at]
    return rng.choice(["\n", "\r\n"]).join(lines)


def outcome(path, settings, *, is_bulk):
    read = Export(path, validate(Settings, settings), delivered_bytes=export.BULK_BYTES * is_bulk)
    try:
        lines = pl.concat([pl.DataFrame(), *read.lines()], how="diagonal").drop("spelling", strict=False)
    except InputError as error:
        return str(error)
    return lines.schema, lines.rows(), read.notes, read.doubts, read.ends_mid_line


@pytest.mark.parametrize("seed", range(12))
def test_a_plain_log_is_read_quickly_and_alike(tmp_path, offers, seed):
    rng, path = random.Random(seed), tmp_path / "log.csv"
    path.write_bytes(log_text(rng).encode(rng.choice(["utf-8", "utf-8-sig", "cp1252"])))
    settings = {"time_zone": "Asia/Tokyo", "formats": {"reading": 1 + seed % 2}}
    careful = outcome(path, settings, is_bulk=False)
    assert not offers and len(careful[1]) > 50
    assert outcome(path, settings, is_bulk=True) == careful
    assert len(offers) > 1 and all(offers)


def test_awkward_logs_give_the_same_lines_notes_doubts_and_errors(tmp_path, offers):
    path, refused = tmp_path / "log.csv", []
    for seed in range(30):
        rng = random.Random(seed)
        text = log_text(rng, odd_cells=rng.randrange(12), odd_lines=rng.randrange(3))
        path.write_bytes(text[: len(text) - rng.choice([0, 0, 0, 1, 9])].encode())
        settings = rng.choice([{}, {}, {"intake": {"stores": ["S1"]}}, {"formats": {"reading": 1}}])
        careful = outcome(path, settings, is_bulk=False)
        assert outcome(path, settings, is_bulk=True) == careful, seed
        refused.append(isinstance(careful, str))
    assert 5 < sum(refused) < 25 and 5 < offers.count(False) < offers.count(True)


def test_real_forms_are_read_alike(offers):
    for path in sorted(Path(__file__).with_name("cases").glob("*.?sv")):
        assert outcome(path, {}, is_bulk=True) == outcome(path, {}, is_bulk=False), path.name
    assert sum(offers) > 10


def test_receipts_that_each_parser_has_read_count_once(tmp_path, offers, monkeypatch):
    shop, text = Shop(tmp_path), log_text(random.Random(0))
    shop.deliver("first.csv", content=text.encode())
    first, baskets = shop.take_in(), shop.baskets()
    assert not offers
    monkeypatch.setattr(export, "BULK_BYTES", 0)
    shop.deliver("again.csv", content=text.encode("utf-16"))
    assert shop.take_in().set_aside["duplicate"] == first.lines_read
    assert any(offers) and shop.baskets() == baskets


@pytest.mark.parametrize("slots", [4, parser.SLOTS])
def test_any_block_that_is_taken_has_the_cells_that_python_finds(offers, monkeypatch, slots):
    """With four slots, the table of values is full at once."""
    monkeypatch.setattr(parser, "SLOTS", slots)
    rng = random.Random(slots)
    cells = ["", "a", "é", "-", "1234567", "12345678", "123456789", "x2345678" * 2, "y2345678" * 2, 'a""b'] * 3
    cells += ['""', '"a"', '"a""b"', '""""', '"a,b"', '"', '"a"b', '"\n"', ",", "\n"]
    for _ in range(500):
        text = "".join(",".join(rng.choices(cells, k=3)) + "\n" for _ in range(rng.randint(1, 6)))
        text = "x" * rng.randint(59, 130) + ",,\n" + text  # cells then start anywhere among the bytes searched at once
        if block := parser.parse_plain(text.encode(), 7, ",", 3, [0, 2]):
            rows = enumerate(csv.reader(io.StringIO(text), strict=True), 7)
            assert block.rows().rows() == [(line, len(row), row[0], row[2]) for line, row in rows]
    assert 100 < sum(offers) < 400
