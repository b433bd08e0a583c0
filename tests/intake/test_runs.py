"""Bringing a receipt's rows together, and sorting packed keys, also where they leave no room for their rows."""

import numpy as np
import polars as pl
import pytest

from aislewise.intake.runs import rows_by_receipt, sorted_with_order


@pytest.mark.parametrize("shift", [0, 52, 53, 59])
@pytest.mark.parametrize("rows", [0, 1, 255])
def test_equal_keys_keep_their_order(rows, shift):
    keys = np.random.default_rng(0).integers(8, size=rows) << shift
    ordered, order = sorted_with_order(keys)
    assert (ordered.tolist(), order.tolist()) == (sorted(keys), np.argsort(keys, kind="stable").tolist())


@pytest.mark.parametrize("receipts", [[9, 9, 2, 5, 5], [9, 9, 2, 9, 5, 2], ["b", "a", "b"], [2**64 - 1, 0, 2**64 - 1]])
def test_each_receipts_rows_come_together(receipts):
    starts, rows = rows_by_receipt(pl.Series(receipts, dtype=pl.String if "a" in receipts else pl.UInt64))
    found = [own.tolist() for own in np.split(np.arange(len(receipts))[rows], starts[1:-1])]
    assert sorted(found) == sorted([i for i, own in enumerate(receipts) if own == one] for one in set(receipts))
    assert (starts[0], starts[-1]) == (0, len(receipts))
