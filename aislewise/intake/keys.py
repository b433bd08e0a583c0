"""Ids as text, and 64-bit keys for them that are the same on every machine and in every release."""

from collections.abc import Callable
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from aislewise.arrays import SPREAD, Ints, Keys, rows_of_runs
from aislewise.intake.runs import filled

_MISSING = ["", "NULL", "null", "NaN", "nan", "\\N", "#N/A", "N/A", "<NA>"]
MANY = 10_000
"""From this many cells on, Arrow's quicker encoding repays its import."""
_CACHED_KEYS = 1 << 15
"""So many stay in the processor's cache through all the steps of mixing."""
_SLOT_BITS = 16
_UNTIDY = r"^[ =']| $|\.0|[^ -~]"
_DRESSED = r"""^(?:([0-9]+)\.0+|="(.*)"|'([0-9]+))$"""
ROUNDED_ID = r"^\d[.,]\d+E\+\d\d$"
"""What a spreadsheet leaves of a long number."""
ROUNDED_NUMBER = r"^\d([.,]\d+E\+\d|E\+[1-9])\d$"
"""The same, with or without decimals."""
PLACEHOLDERS = frozenset(
    """na n/a n.a. none null nil nat <na> \\n - -- – — ? (blank) (none) (null) undefined #n/a #value! #ref! #name?
    #div/0! #null! #num! nan""".split()  # noqa: SIM905
) | {""}
"""What stands in a cell for no value, in lower case."""


def mixed(keys: Keys) -> Keys:
    """The finaliser of SplitMix64 (Steele, Lea and Flood, 2014)."""
    keys = keys + SPREAD
    keys ^= keys >> np.uint64(30)
    keys *= np.uint64(0xBF58476D1CE4E5B9)
    keys ^= keys >> np.uint64(27)
    keys *= np.uint64(0x94D049BB133111EB)
    keys ^= keys >> np.uint64(31)
    return keys


def text_keys(texts: pl.Series) -> Keys:
    """Tabulation hashing: the sum of a random number for each byte at its position. A null counts as empty."""
    texts = texts.fill_null("")
    lengths = texts.str.len_bytes().to_numpy().astype(np.int64)
    ends = np.cumsum(lengths)
    content = np.frombuffer(texts.str.join("").item().encode(), np.uint8)
    position = rows_of_runs(0, lengths)
    sums = np.zeros(len(content) + 1, np.uint64)
    np.cumsum(mixed((position << 8 | content).view(np.uint64)), out=sums[1:])
    return mixed(sums[ends] - sums[ends - lengths])


def combined(*parts: Keys) -> Keys:
    keys = np.zeros(len(parts[0]), np.uint64)
    for rows in (slice(first, first + _CACHED_KEYS) for first in range(0, len(keys), _CACHED_KEYS)):
        for part in parts:
            keys[rows] = mixed(keys[rows] ^ part[rows])
    return keys


def number_keys(numbers: pl.Series) -> Keys:
    values: NDArray[np.float64] = filled(numbers.cast(pl.Float64), np.inf) + 0.0  # -0.0 is 0.0
    return values.view(np.uint64)


def are_digits(texts: pl.Series) -> bool:
    """Whether every cell is a plain number, as most ids are. Those need no cleaning, and can be no word."""
    if texts.is_empty() or texts.null_count() or not texts[0].isdigit():
        return False
    return bool(texts.str.len_bytes().min() and texts.str.join("").item().encode().isdigit())


def clean_ids(texts: pl.Series) -> pl.Series:
    """Trimmed, without a spreadsheet's ``.0`` or ``="..."``, and null where blank."""
    if are_digits(texts):
        return texts
    if texts.str.contains(_UNTIDY).any():
        texts = texts.str.strip_chars().str.replace(_DRESSED, "${1}${2}${3}").str.normalize("NFC")
    missing = texts.is_in(_MISSING)
    return texts.set(missing.fill_null(False), None) if missing.any() else texts


def are_placeholders(texts: pl.Series, *more: str) -> pl.Series:
    """For clean ids. ``Nan`` and ``NAN`` are a bread and a brand."""
    return texts.str.to_lowercase().is_in([*PLACEHOLDERS - {"nan"}, *more]).fill_null(False)


def clean_names(texts: pl.Series) -> pl.Series:
    """`clean_ids`, with placeholders null as well."""
    if are_digits(texts):
        return texts
    texts = clean_ids(texts)
    short = texts.str.len_bytes().min()
    if not isinstance(short, int) or short > max(map(len, PLACEHOLDERS)):
        return texts
    missing = are_placeholders(texts)
    return texts.set(missing, None) if missing.any() else texts


def spaced(names: pl.Series) -> pl.Series:
    return names.str.replace_all(r"\s+", " ")


def fold(names: pl.Series) -> pl.Series:
    """`aislewise.names.folded` for a column of clean ids."""
    return names if are_digits(names) else spaced(names).str.to_lowercase()


def product_keys(names: pl.Series) -> pl.Series:
    return pl.Series("product_key", text_keys(fold(clean_ids(names))))


def distinct(texts: pl.Series) -> tuple[pl.Series, pl.Series]:
    """The distinct values, and where each cell is among them. A log repeats itself, so values are parsed once."""
    texts = texts.fill_null("") if texts.null_count() else texts
    if len(texts) <= MANY:
        values = texts.unique().sort()
        return values, values.search_sorted(texts)
    encoded = _as_views(texts).dictionary_encode()
    return pl.Series(texts.name, encoded.dictionary), pl.Series(encoded.indices.to_numpy().view(np.uint32))


def few_distinct(texts: pl.Series) -> tuple[list[str], Ints]:
    """As `distinct`, and quicker for a column that was gathered from a short list.

    Arrow holds each text as a view of 16 bytes. Equal views are equal texts, so only one of each is read.
    """
    if len(texts) <= MANY or texts.null_count():
        values, places = distinct(texts)
        return values.to_list(), places.to_numpy().astype(np.int64)
    from aislewise.intake.kernels import number_views

    array = _as_views(texts)
    views = np.frombuffer(array.buffers()[1], np.uint64, 2 * len(array), 16 * array.offset)
    firsts, codes = np.empty((2, len(array)), np.int64)
    count = number_views(views, np.zeros(1 << _SLOT_BITS, np.uint32), firsts, codes)
    found = texts[firsts[:count]]
    if count <= MANY and len(set(names := found.to_list())) == count:
        return names, codes
    encoded = _as_views(found).dictionary_encode()
    return encoded.dictionary.to_pylist(), encoded.indices.to_numpy().astype(np.int64)[codes]


def _as_views(texts: pl.Series) -> Any:
    return texts.rechunk().to_arrow(compat_level=pl.CompatLevel.newest())


def by_value(texts: pl.Series, parse: Callable[[pl.Series], pl.Series]) -> pl.Series:
    values, codes = distinct(texts)
    return parse(values).gather(codes).alias(texts.name)
