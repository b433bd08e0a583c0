"""Ids take a short way if they are all digits, and keys never change, however many are made at once."""

import numpy as np
import polars as pl
import pytest

from aislewise.intake import keys
from aislewise.intake.keys import are_digits, clean_names, combined, few_distinct, fold, text_keys


@pytest.mark.parametrize(
    ("odd", "clean"),
    [("007", "007"), ("", None), (None, None), (" 8", "8"), ("8.0", "8"), ("-", None), ("N/A", None), ("８", "８")],
)
def test_one_odd_id_among_numbers_is_still_cleaned(odd, clean):
    ids = pl.Series(["12", odd, "345"])
    assert are_digits(ids) == (odd == "007")
    assert clean_names(ids).to_list() == ["12", clean, "345"]


def test_one_word_among_numbers_is_still_folded():
    assert fold(pl.Series(["12", "Green  Tea"])).to_list() == ["12", "green tea"]


def mix(z):
    """The hash in plain integers."""
    z = (z + 0x9E3779B97F4A7C15) % 2**64
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
    return z ^ z >> 31


def test_keys_never_change():
    """They are stored, and they decide which receipts are held out."""
    texts = ["", "ab", "ba", "Köln 01"]
    expected = [mix(sum(mix(i << 8 | byte) for i, byte in enumerate(text.encode())) % 2**64) for text in texts]
    assert text_keys(pl.Series(texts)).tolist() == expected


def test_keys_of_a_long_column_are_splitmix_of_each_row():
    a, b = np.random.default_rng(0).integers(2**64, size=(2, 70_001), dtype=np.uint64)
    assert combined(a, b).tolist() == [mix(mix(x) ^ y) for x, y in zip(a.tolist(), b.tolist(), strict=True)]


@pytest.mark.parametrize("slot_bits", [1, 16])
def test_each_text_is_listed_once_however_its_column_was_put_together(monkeypatch, slot_bits):
    """With two slots, most views find no place. Long texts that were made apart have different views."""
    monkeypatch.setattr(keys, "_SLOT_BITS", slot_bits)
    names = ["", "Tea", "tea", "Käse", "twelve bytes", "Subcategory 001", "Subcategory 002"]
    picked = np.random.default_rng(0).integers(len(names), size=keys.MANY + 9)
    gathered, fresh = pl.Series(names)[picked], pl.Series([names[i] for i in picked])
    others = pl.Series(["Subcategory 003", "Subcategory 004"])[picked % 2]
    for texts in (gathered, fresh, gathered[5:], pl.concat([gathered, others, fresh]), gathered[:40]):
        values, codes = few_distinct(texts)
        assert sorted(values) == sorted(set(texts))
        assert [values[code] for code in codes] == texts.to_list()
