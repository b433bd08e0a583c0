"""A plain block of delimited text as columns of codes, so that each value is checked and keyed once."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl
import pyarrow as pa

from aislewise.intake import keys
from aislewise.intake.block import Block
from aislewise.intake.plain.kernels import SPAN, Bytes, Places, Text, Values, copy_values, find_cells, number_cells
from aislewise.tables.line_ends import count_lines

SLOTS = 1 << 18
"""A power of two: twice the values of a column that are told apart in one block."""


def parse_plain(block: bytes, line: int, separator: str, width: int, columns: Sequence[int]) -> Block | None:
    """The rows of a block that starts at ``line``, with the ``columns`` named by number.

    None unless each line is whole and has ``width`` cells, and each quote that opens a cell closes at that cell's end.
    A short block is not worth it, and gives None too.
    """
    if len(block) < SPAN or width < 2 or not block.endswith(b"\n") or not separator.isascii() or separator in '"\n':
        return None
    height = count_lines(block)
    if height <= keys.MANY or height * width > len(block):
        return None
    text = _text(np.frombuffer(block, np.uint8))
    starts = np.empty(height * width + 1, np.uint32)
    if not find_cells(text, ord(separator), width, starts):
        return None
    frame = {"line": np.arange(line, line + height), "cells": np.full(height, width, np.int32)}
    values = {}
    for column in columns:
        texts, frame[str(column)] = _coded(text, starts[column:], width, height)
        values[str(column)] = pl.Series(str(column), texts)
    return Block(pl.DataFrame(frame), values)


def load_kernels() -> None:
    """Has numba load them now, and not at the first block."""
    parse_plain(b"tea,cake\n" * (keys.MANY + SPAN), 1, ",", 2, [0])


def _text(content: Bytes) -> Text:
    return Text(content, np.ndarray(len(content) - 7, np.uint64, content, strides=(1,)))


def _coded(text: Text, starts: Places, width: int, height: int) -> tuple[Any, Places]:
    """One column's values as an Arrow array, and each row's place among them."""
    codes, firsts, sizes = (np.empty(height, np.uint32) for _ in range(3))
    values = Values(np.empty(height, np.uint64), firsts, sizes, np.zeros(SLOTS, np.uint32))
    count = number_cells(text, starts, width, values, codes)
    content, bounds = np.empty(sizes[:count].sum() + 8, np.uint8), np.zeros(count + 1, np.int64)
    copy_values(text, firsts, sizes, _text(content), bounds[1:])
    buffers = [None, pa.py_buffer(bounds), pa.py_buffer(content)]
    return pa.Array.from_buffers(pa.large_string(), count, buffers), codes
