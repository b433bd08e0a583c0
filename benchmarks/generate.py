"""A seeded chain of any size: till logs and their products file.

    python -m benchmarks.generate DIR --stores 100 --days 91 --lines 10000000

Each basket has a mission that favours a few subcategories, so there are rules to find. Products are popular by a power
law. Receipt numbers restart for each store and day, and about one line in a hundred is a return.
"""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from itertools import groupby
from pathlib import Path

import numpy as np
import polars as pl

FIRST_DAY = date(2025, 1, 1)
BASKET_LINES = 10
MISSIONS, MISSION_SUBCATEGORIES, MISSION_SHARE = 12, 4, 0.5


@dataclass(frozen=True)
class Chain:
    stores: int = 100
    days: int = 91
    lines: int = 1_000_000
    categories: int = 20
    subcategories: int = 100
    products: int = 30_000
    seed: int = 0

    @cached_property
    def store_ids(self) -> list[str]:
        return [f"S{store + 1:04}" for store in range(self.stores)]

    @cached_property
    def catalogue(self) -> pl.DataFrame:
        subcategory = np.arange(self.products) % self.subcategories
        return pl.DataFrame(
            {
                "product": [f"{1_000_000 + 7 * product}" for product in range(self.products)],
                "subcategory": [f"Subcategory {i + 1:03}" for i in subcategory],
                "category": [f"Category {i * self.categories // self.subcategories + 1:02}" for i in subcategory],
            }
        )

    @cached_property
    def _tastes(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The subcategories of each mission, the popularity of each subcategory, and each product's price."""
        rng = np.random.default_rng(self.seed)
        popularity = rng.permutation(1 / np.arange(3, self.subcategories + 3))
        missions = rng.integers(self.subcategories, size=(MISSIONS, MISSION_SUBCATEGORIES))
        return missions, popularity / popularity.sum(), np.round(rng.lognormal(1, 0.7, self.products) + 0.1, 2)

    def day(self, number: int) -> pl.DataFrame:
        """All stores' lines of one day, from 0, in the order of time. Days past ``days`` can be had too."""
        rng, (missions, popularity, prices) = np.random.default_rng([self.seed, number]), self._tastes
        lines = self.lines // self.days + (number < self.lines % self.days)
        basket = np.r_[0, np.cumsum(rng.random(lines - 1) < 1 / BASKET_LINES)]
        baskets = basket[-1] + 1
        on_mission = missions[
            rng.integers(MISSIONS, size=baskets)[basket], rng.integers(MISSION_SUBCATEGORIES, size=lines)
        ]
        stray = rng.choice(self.subcategories, size=lines, p=popularity)
        subcategory = np.where(rng.random(lines) < MISSION_SHARE, on_mission, stray)
        rank = (rng.random(lines) ** 3 * (self.products // self.subcategories)).astype(int)
        product = subcategory + self.subcategories * rank
        quantity = np.where(rng.random(lines) < 0.01, -1, rng.geometric(0.8, lines))
        second = np.sort(rng.integers(7 * 3600, 22 * 3600, baskets))
        opened = np.datetime64(FIRST_DAY + timedelta(number), "ms") + second * 1000
        receipts = pl.DataFrame(
            {
                "store_id": pl.Series(self.store_ids).gather(rng.integers(self.stores, size=baskets)),
                "timestamp": pl.Series(opened).dt.strftime("%Y-%m-%d %H:%M:%S"),
                "customer_id": rng.integers(10**7, 10**8, baskets),
            }
        ).with_columns(receipt_id=pl.int_range(1, pl.len() + 1).over("store_id"))
        return receipts[basket].with_columns(
            product_id=self.catalogue["product"].gather(product),
            quantity=quantity,
            amount=np.round(quantity * prices[product], 2),
        )

    def write(self, folder: Path, days_per_file: int | None = None) -> list[Path]:
        """A workspace with no plans: inbox/, products.csv, and an empty aislewise.toml unless there is one."""
        (folder / "inbox").mkdir(parents=True, exist_ok=True)
        (folder / "aislewise.toml").touch()
        self.catalogue.write_csv(folder / "products.csv")
        batches = groupby(range(self.days), lambda day: day // (days_per_file or self.days))
        return [self.deliver(folder, days) for _, days in batches]

    def deliver(self, folder: Path, days: Iterator[int] | range) -> Path:
        """Writes one export of these days into the inbox."""
        numbers = list(days)
        path = folder / "inbox" / f"sales-{FIRST_DAY + timedelta(numbers[-1])}.csv"
        with path.open("wb") as file:
            for number in numbers:
                self.day(number).write_csv(file, include_header=number == numbers[0])
        return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--days-per-file", type=int)
    for name, default in vars(Chain()).items():
        parser.add_argument(f"--{name}", type=int, default=default)
    options = vars(parser.parse_args())
    folder, days_per_file = options.pop("folder"), options.pop("days_per_file")
    print(f"{len(Chain(**options).write(folder, days_per_file))} files in {folder / 'inbox'}")


if __name__ == "__main__":
    main()
