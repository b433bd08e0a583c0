"""A receipt's lines mostly lie together, so much work can be done once for each run of them."""

from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from aislewise.arrays import Bools, Ints


def run_starts(*columns: pl.Series) -> Ints:
    """The rows that differ from the row before."""
    differs = np.zeros(len(columns[0]), bool)
    differs[:1] = True
    for column in columns:
        if (column.dtype.is_integer() or column.dtype == pl.Date) and not column.null_count():
            numbers = column.cast(pl.Int32).to_numpy() if column.dtype == pl.Date else column.to_numpy()
            differs |= starts_a_run(numbers)
        else:
            differs[1:] |= column.slice(1).ne_missing(column.head(max(0, len(column) - 1))).to_numpy()
    return np.flatnonzero(differs)


def filled(numbers: pl.Series, missing: float) -> NDArray[Any]:
    """With ``missing`` for each null. Asking first saves a copy and a query."""
    return (numbers.fill_null(missing) if numbers.null_count() else numbers).to_numpy()


def starts_a_run(numbers: Ints) -> Bools:
    """Whether each differs from the one before."""
    differs = np.ones(len(numbers), bool)
    np.not_equal(numbers[1:], numbers[:-1], out=differs[1:])
    return differs


def ranked_runs(receipts: pl.Series) -> tuple[Ints, Ints]:
    """Where each run of one receipt starts, and that receipt's rank among them all, from 0."""
    starts = run_starts(receipts)
    if receipts.dtype.is_integer() and not receipts.null_count():
        return starts, np.unique(receipts.to_numpy()[starts], return_inverse=True)[1]
    return starts, receipts.gather(starts).rank("dense").to_numpy().astype(np.int64) - 1


def rows_by_receipt(receipts: pl.Series) -> tuple[Ints, Ints | slice]:
    """Rows in an order that has each receipt's together, and where in it each receipt starts and the last one ends."""
    if receipts.dtype.is_integer() and not receipts.null_count():
        starts = run_starts(receipts)
        if np.diff(np.sort(receipts.to_numpy()[starts])).all():
            return np.append(starts, len(receipts)), slice(None)
    starts, ranks = ranked_runs(receipts)
    ranks, rows = sorted_with_order(for_each_row(ranks, starts, len(receipts)))
    return np.append(np.flatnonzero(starts_a_run(ranks)), len(receipts)), rows


def for_each_row(values: Ints, starts: Ints, rows: int) -> Ints:
    """From one value for each run."""
    return np.repeat(values, np.diff(starts, append=rows))


def sorted_with_order(keys: Ints) -> tuple[Ints, Ints]:
    """Keys from 0 in order, and the row that each came from. Equal keys keep their order."""
    bits = len(keys).bit_length()
    if int(keys.max(initial=0)).bit_length() + bits > 63:
        order = np.argsort(keys, kind="stable")
        return keys[order], order
    # Sorting numbers is several times quicker than sorting by them, so each key carries its row in its lowest bits.
    packed = keys << bits
    packed |= np.arange(len(keys))
    packed.sort()
    return packed >> bits, packed & (1 << bits) - 1
