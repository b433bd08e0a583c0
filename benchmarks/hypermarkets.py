"""A workspace of made-up stores of real size: 600 slots, and 300,000 baskets in 91 days."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np
import polars as pl

from aislewise.arrays import rows_of_runs
from aislewise.baskets import Baskets
from aislewise.editing.floors import FloorFiles
from aislewise.editing.sketch import Sketch
from aislewise.warehouse import take_in
from aislewise.workspace import Workspace
from benchmarks.profit import hypermarket

BASKETS, DAYS, FIRST_DAY = 300_000, 91, date(2026, 1, 1)


def build(folder: Path, stores: int, more_days: int = 0) -> list[pl.DataFrame]:
    """Returns the lines of the days that follow, which are not delivered. Each store draws its own baskets."""
    fitting = hypermarket(BASKETS)[0]
    store, workspace = fitting.store, Workspace(folder)
    workspace.inbox.mkdir(parents=True)
    workspace.settings_file.write_text('[intake]\nquiet_seconds = 0\n[rules]\nmethod = "adjusted"\n')
    products = [(goods.name, goods.name, goods.parent) for goods in store.goods if not goods.new]
    pl.DataFrame(products, ["product", "subcategory", "category"], orient="row").write_csv(workspace.products_file)
    names = [str(number + 1) for number in range(stores)]
    for name in names:
        lines = _lines(fitting.demand.baskets, name, range(DAYS))
        lines.write_parquet(workspace.inbox / f"store-{name}.parquet")
    take_in(workspace)
    for name in names:
        FloorFiles(workspace, name).save(Sketch.of(store.floor.model_dump()), None, illustrative=True, scope="store")
    later = (range(day, day + 1) for day in range(DAYS, DAYS + more_days))
    return [pl.concat(_lines(fitting.demand.baskets, name, days) for name in names) for days in later]


def _lines(pool: Baskets, store: str, days: range) -> pl.DataFrame:
    drawn = np.random.default_rng([int(store), days[0]]).integers(len(pool), size=BASKETS * len(days) // DAYS)
    sizes = np.diff(pool.start)[drawn]
    receipt = np.repeat(np.arange(len(drawn)), sizes)
    entries = rows_of_runs(pool.start[drawn], sizes)
    columns = {
        "receipt": receipt,
        "date": pl.Series([FIRST_DAY + timedelta(day) for day in days]).gather(receipt * len(days) // len(drawn)),
        "product": pl.Series(pool.subcategories).gather(pool.item[entries]),
        "amount": pool.sales[entries].round(2),
    }
    return pl.DataFrame(columns).with_columns(store=pl.lit(store))
