"""One column of a sample, and what kind of values it holds."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np

from aislewise.arrays import Floats, Ints
from aislewise.intake.dates import CLOCK, parse_date
from aislewise.intake.keys import PLACEHOLDERS, ROUNDED_NUMBER
from aislewise.intake.roles.headings import Hint, hint_of
from aislewise.tables.numbers import decimal_mark, parse_number

Kind = Literal["blank", "date", "time", "whole", "decimal", "rounded", "text"]
JUDGED_CELLS = 60
_WHOLE = re.compile(r"[-+]?\d+([.,]0)?")
_TIME = re.compile(
    r"(?i)(1899-12-3\d |1900-01-0\d |0 days )?\d\d?[:h]\d\d(:\d\d([.,]\d+)?)? ?([ap]\.?m\.?)?(Z|[+-][\d:]+)?"
)
_PACKED_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d([T _]?[0-2]\d[0-5]\d([0-5]\d)?)?")
_PLAIN = re.compile(r"(?:-?[0-9]{1,30}+(?:\.[0-9]++)?(?:\0|$))*+")
_CODE = re.compile(r"[A-Za-z]+-?\d+|\d+[A-Za-z]+|\d+-")
_NOT_IN_A_DATE = re.compile(r"[^\W\d_]{11}|(?:[^\W\d_]{3,}[\W\d]+){3}[^\W\d_]{3}")
_CLOCK = re.compile(CLOCK)


@lru_cache(maxsize=50_000)
def kind_of(text: str) -> Kind:
    if text.lower() in PLACEHOLDERS:
        return "blank"
    if len(text) > 45 or not any(map(str.isdigit, text)):
        return "text"
    if _PACKED_DATE.fullmatch(text):
        return "date"
    if _WHOLE.fullmatch(text):
        return "whole"
    if _TIME.fullmatch(text):
        return "time"
    if re.match(ROUNDED_NUMBER, text) and text[-2] != "0":
        return "rounded"
    day = _CLOCK.sub("", text)
    if not _NOT_IN_A_DATE.search(day) and (parse_date(day, "dmy") or parse_date(day, "mdy") or parse_date(day, "ymd")):
        return "date"
    with suppress(ValueError):
        if not _CODE.fullmatch(text) and parse_number(text, lambda _: ".") is not None:
            return "decimal"
    return "text"


def coded(values: Sequence[str]) -> Ints:
    """A number for each distinct value, in order of appearance, and -1 for a blank."""
    numbers = {value: i for i, value in enumerate(dict.fromkeys(("", *values)), -1)}
    return np.fromiter(map(numbers.__getitem__, values), np.int64, len(values))


class Column:
    """Placeholders count as blank. Everything is worked out when first asked for."""

    def __init__(self, index: int, heading: str, cells: Sequence[str]) -> None:
        self.index, self.heading, self.cells = index, heading, cells

    @property
    def hint(self) -> Hint:
        return hint_of(self.heading)

    @cached_property
    def texts(self) -> Sequence[str]:
        blanks = {cell for cell in set(self.cells) if cell and cell.lower() in PLACEHOLDERS}
        return ["" if cell in blanks else cell for cell in self.cells] if blanks else self.cells

    @cached_property
    def codes(self) -> Ints:
        return coded(self.texts)

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(filter(None, self.texts))

    @property
    def distinct(self) -> int:
        return len(self.counts)

    @cached_property
    def filled(self) -> float:
        return self.counts.total() / len(self.cells) if self.cells else 1.0

    @cached_property
    def examples(self) -> list[str]:
        """Filled cells from all over the sample."""
        texts = list(filter(None, self.texts))
        return texts[:: len(texts) // JUDGED_CELLS + 1]

    def share(self, pattern: str) -> float:
        """Of the filled cells, those in which ``pattern`` is found."""
        search = re.compile(pattern).search
        return sum(search(text) is not None for text in self.examples) / max(1, len(self.examples))

    @cached_property
    def kind(self) -> Kind:
        kinds, most = Counter(map(kind_of, self.examples)), 0.8 * len(self.examples)
        if not kinds:
            return "blank"
        if kinds["rounded"] > len(self.examples) / 5:
            return "rounded"
        if kinds["date"] >= most and (kinds["whole"] == 0 or self.share(r"\D") > 0.5):
            return "date"
        if kinds["time"] >= most:
            return "time"
        if kinds["whole"] + kinds["decimal"] >= most or (kinds["whole"] + kinds["date"] >= most and kinds["whole"]):
            return "decimal" if kinds["decimal"] else "whole"
        return "text"

    @property
    def is_number(self) -> bool:
        return self.kind in ("whole", "decimal")

    @cached_property
    def numbers(self) -> Floats:
        """NaN where a cell holds none."""
        values = np.full(self.distinct + 1, np.nan)
        mark = decimal_mark(self.examples) if self.kind == "decimal" else None
        texts = list(self.counts if self.is_number else ())
        if texts and mark != "," and _PLAIN.fullmatch("\0".join(texts)):
            values[:-1], texts = np.array(texts, np.float64), []
        for i, text in enumerate(texts):
            with suppress(ValueError):
                values[i] = parse_number(text, lambda _: mark or ".")
        found: Floats = values[self.codes]
        return found

    @cached_property
    def is_words(self) -> bool:
        """Names rather than codes."""
        return self.kind == "text" and self.share(r"^\D+$|[^\W\d_]{3}.*\s|\s.*[^\W\d_]{3}") > 0.6

    @cached_property
    def is_code(self) -> bool:
        """Whole numbers that label things: padded with zeros, very long, or all of one length and not round."""
        if self.kind != "whole":
            return False
        alike = len({len(text) for text in self.examples}) == 1 and self.share(r"^\d{3}") > 0.9
        return self.share(r"^0\d|^\d{8}") > 0.2 or (alike and self.share(r"[059]$") < 0.7)

    @cached_property
    def is_count(self) -> bool:
        """Small numbers, mostly whole, the smallest of them the commonest, as units bought are."""
        if not self.is_number or self.is_code or self.share(r"[$€£¥₹%]|[A-Z]{3}") > 0.1:
            return False
        sizes = np.abs(self.numbers[np.isfinite(self.numbers)])
        if not len(sizes):
            return False
        ones = (sizes == 1).mean() >= 0.7 / max(1, min(10, self.distinct))
        return bool(ones and (sizes % 1 == 0).mean() > 0.7 and np.median(sizes) <= 10 and (sizes == 0).mean() < 0.1)

    @cached_property
    def is_counter(self) -> bool:
        """A number for each row, rising by one."""
        return (
            self.kind == "whole"
            and self.distinct > max(2, 0.9 * len(self.cells))
            and bool((np.diff(self.numbers) == 1).mean() > 0.9)
        )

    @cached_property
    def is_position(self) -> bool:
        """1, 2, 3, 1, 2: a line's place on its receipt."""
        if (
            self.kind != "whole"
            or len(self.cells) < 6
            or self.distinct > len(self.cells) / 2 + 3
            or (first := np.nanmin(self.numbers)) not in (0, 1, 10)
        ):
            return False
        return bool(((np.diff(self.numbers) == max(1, first)) | (self.numbers[1:] == first)).mean() > 0.97)

    @cached_property
    def has_clock(self) -> bool:
        """Times of day. A spreadsheet's midnights are none."""
        if self.kind not in ("date", "time"):
            return False
        return self.share(r"\d[:h]\d\d|^\d{8}[T _]?\d{4}") - self.share(r"\b00:00(:00)?\b(?!:)|12:00:00 AM") > 0.5 or (
            self.share(r"\+00:00$") > 0.5 and self.share(r"[T ]00:00:00") < 0.5
        )

    @cached_property
    def days(self) -> Ints:
        """The codes of a column of dates, without the time of day."""
        days = [re.sub(r"^(\d{8})[T _]?\d{4,6}$|^(\d{5})[.,]\d+$", r"\1\2", _CLOCK.sub("", t)) for t in self.counts]
        if self.kind == "whole":
            days = [str(int(day[:10]) // 86_400) if day.isdecimal() and len(day) > 9 else day for day in days]
        found: Ints = np.append(coded(days), -1)[self.codes]
        return found

    @cached_property
    def is_serial_date(self) -> bool:
        """Numbers that a spreadsheet or Unix would mean as days of this century."""
        if not self.is_number or not np.isfinite(self.numbers).any():
            return False
        low, high = np.nanpercentile(self.numbers, [5, 95])
        spans = ((36_526, 51_000), (1e9, 2.2e9), (1e12, 2.2e12))
        return any(first <= low and high <= last and high - low < (last - first) / 4 for first, last in spans)

    def filled_down(self) -> "Column":
        """With each blank cell taking the value above it."""
        last = np.maximum.accumulate(np.where(self.codes >= 0, np.arange(len(self.cells)), 0))
        return Column(self.index, self.heading, [self.texts[i] for i in last])
