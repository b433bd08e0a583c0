"""A month's products are counted in memory when it is new, and from its parts afterwards. The two must agree."""

import random

import polars as pl
import pytest

from aislewise.intake.keys import product_keys
from aislewise.intake.spellings import Spellings
from aislewise.warehouse import months, staging
from aislewise.warehouse.manifest import read_manifest
from aislewise.warehouse.storage import get_frame
from tests.warehouse.conftest import Shop

SPELLINGS = ["tea", "Tea", "TEA", "jam", "Jam  tart", "jam tart", "Crème fraîche, a long name", "0870", "870", ""]


def counted(shop):
    held = read_manifest(shop.ws).months
    return {name: get_frame(shop.ws.warehouse, month.products) for name, month in held.items()}


def test_spellings_of_one_product_count_together_and_lines_set_aside_do_not(shop):
    shop.deliver(
        "a.csv", "A,2025-01-01,1,tea,1", "B,2025-01-02,2,Tea,1", "A,2025-01-02,3,jam,-1", "A,2025-02-01,4,TEA,1"
    )
    shop.deliver("b.csv", "A,2025-01-01,1,tea,1", "A,2025-01-03,5,bun,1")
    shop.take_in()
    found = {month: sorted(frame["product", "lines"].rows()) for month, frame in counted(shop).items()}
    assert found == {"2025-01": [("Tea", 2), ("bun", 1), ("jam", 0)], "2025-02": [("TEA", 1)]}


@pytest.mark.parametrize("seed", range(3))
def test_files_taken_in_together_or_in_turn_give_the_same_products(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(staging, "MEMORY_LINES", 50)
    monkeypatch.setattr(months, "BATCH_LINES", 20)
    rng, together, in_turn = random.Random(seed), Shop(tmp_path / "together"), Shop(tmp_path / "in turn")
    for name in "abc":
        receipts = [f"{rng.choice('ABC')},2025-0{rng.randint(1, 2)}-01,{rng.randrange(9)}" for _ in range(40)]
        rows = [f'{receipt},"{rng.choice(SPELLINGS)}",{rng.choice([1, 1, 2, -1])}' for receipt in receipts]
        for shop in (together, in_turn):
            shop.deliver(f"{name}.csv", *rows)
            shop.deliver(f"{name} refused.csv", f"A,2025-01-01,1,{name} only here,1", "A,2025-01-01,2,4.00638E+12,1")
        in_turn.take_in()
    assert len(together.take_in().quarantined) == 3
    ours, duckdbs = (
        {month: (f.schema, f.rows()) for month, f in counted(shop).items()} for shop in (together, in_turn)
    )
    assert ours == duckdbs and len(ours) == 2


def test_each_spelling_keeps_one_number_however_they_arrive():
    rng, spellings, seen = random.Random(0), Spellings(), set()
    for size in (0, 1, 5, 200, 0, 40, 200, 3):
        texts = rng.choices([None, *SPELLINGS, *map(str, range(150))], k=size)
        products = pl.Series(texts, dtype=pl.String)
        keys, numbers = spellings.numbered(products)
        seen |= set(texts)
        table = spellings.table()
        assert table.height == len(seen) and table["product"][numbers].to_list() == texts
        assert keys.to_list() == table["product_key"][numbers].to_list() == product_keys(products).to_list()
