"""A receipt's lines mostly lie together, so much work can be done once for each run of them."""

import numpy as np
import polars as pl

from aislewise.arrays import Ints


def run_starts(frame: pl.DataFrame) -> Ints:
    """The rows that differ from the row before."""
    differs = np.zeros(frame.height, bool)
    differs[:1] = True
    for column in frame:
        differs[1:] |= column.slice(1).ne_missing(column.head(max(0, frame.height - 1))).to_numpy()
    return np.flatnonzero(differs)


def for_each_row(values: Ints, starts: Ints, rows: int) -> Ints:
    """From one value for each run."""
    return np.repeat(values, np.diff(starts, append=rows))
