"""From lines to baskets, against polars' own grouping."""

from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from aislewise.intake.baskets import group_lines
from aislewise.intake.catalogue import Catalogue


@pytest.mark.parametrize("groups", [1, 64, 65, 200])
@pytest.mark.parametrize(("height", "has_picks"), [(0, False), (1, True), (900, False), (900, True)])
def test_scattered_lines_with_gaps_are_summed_by_receipt_and_subcategory(groups, height, has_picks):
    rng, names = np.random.default_rng(groups), [f"s{i:03}" for i in range(groups)]
    catalogue = Catalogue(pl.DataFrame({"subcategory": names, "category": [name[:3] for name in names]}))
    receipt, group = rng.integers(40, size=height // 3 + 1).repeat(3)[:height], rng.integers(groups, size=height)
    days = [None, date(1969, 12, 31), *(date(2025, 1, 9) - timedelta(i) for i in range(3))]
    lines = pl.DataFrame(
        {
            "day": pl.Series([days[i % 5] for i in receipt], dtype=pl.Date),
            "receipt": receipt.astype(np.uint64) << np.uint64(58),
            "units": rng.integers(1, 4, height) / 2,
            "sales": pl.Series(np.where(rng.random(height) < 0.3, np.nan, rng.integers(99, size=height) / 4)),
            "pick": rng.permutation(height),
        }
    ).fill_nan(None)
    expected = (
        lines.hstack(catalogue.groups[group])
        .group_by("day", "receipt", "subcategory", "category")
        .agg(pl.sum("units"), pl.when(pl.col("sales").count() > 0).then(pl.sum("sales")), picks=pl.col("pick").sort())
        .sort("day", "receipt", "subcategory")
    )
    if not has_picks:
        lines, expected = lines.drop("pick"), expected.with_columns(picks=pl.lit(None, pl.List(pl.Int64)))
    assert_frame_equal(group_lines(lines, group, catalogue), expected)
