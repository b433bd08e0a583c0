"""Small inputs that many tests need."""

import subprocess
import sys
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import polars as pl

from aislewise.baskets import Baskets
from aislewise.demand import Demand
from aislewise.store.goods_sheet import GoodsRow


def cli(*arguments, **options):
    """Runs the real command in a process of its own."""
    command = [sys.executable, "-m", "pipelines.cli", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def basket_frame(baskets, days=30, price=2.0):
    """Rows of the `baskets` asset from lists of subcategories, dealt over `days`, each entry one unit at `price`."""
    rows = [
        (date(2025, 1, 1) + timedelta(i % days), i, name, 1.0, price)
        for i, names in enumerate(baskets)
        for name in names
    ]
    schema = {"day": pl.Date, "receipt": pl.UInt64, "subcategory": pl.String, "units": pl.Float64, "sales": pl.Float64}
    return pl.DataFrame(rows, schema=schema, orient="row")


def random_baskets(names, count, seed=0, chance=0.25, together=()):
    """Independent picks, except that the second of each pair in `together` mostly follows the first."""
    rng = np.random.default_rng(seed)
    baskets = []
    while len(baskets) < count:
        held = {name for name, draw in zip(names, rng.random(len(names)), strict=True) if draw < chance}
        held |= {b for a, b in together if a in held and rng.random() < 0.8}
        if held:
            baskets.append(sorted(held))
    return baskets


def goods_row(name, category="", **values):
    """A row of a goods sheet, as the planner typed it."""
    return GoodsRow(name, category, values, frozenset(), Path("goods.csv"), 2)


def demand_of(baskets, hierarchy, **options):
    return Demand.of(Baskets.of(basket_frame(baskets, **options), hierarchy))
