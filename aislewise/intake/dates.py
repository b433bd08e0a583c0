"""One written date, in any usual spelling."""

import re
import unicodedata
from datetime import date

from aislewise.settings.intake import DateOrder

_MONTHS = (
    "jan ene gen sty",
    "feb fev lut",
    "mar mrz maer mrt maa",
    "apr avr abr kwi",
    "may mai mag mei maj",
    "jun juin giu cze",
    "jul juil lug lip",
    "aug aou ago sie",
    "sep set wrz",
    "oct okt ott out paz",
    "nov lis",
    "dec dez dic gru",
)
_IN_NUMBERS = re.compile(r"(?:[^\W\d]+[.,]* +)?(\d\d?)[-./ ]+(\d\d?)[-./ ]+(\d{4}|\d\d)\.?")
_YEAR_FIRST = re.compile(r"(?:[^\W\d]+[.,]* +)?(\d{4})(?:[-./ 年]+(\d\d?)[-./ 月]+(\d\d?)[.日]?|(\d\d)(\d\d))")
CLOCK = r"(?:T|[\s,_]+|:)(?:at |um |à )?\d\d?[:h]\d\d.*$|[T ]\d\d\.\d\d(?:\.\d\d)?$"
"""The time of day after a date."""
YEARS = range(1970, 2100)


def needs_order(text: str) -> bool:
    return bool(_IN_NUMBERS.fullmatch(text))


def parse_date(text: str, order: DateOrder) -> date | None:
    """None if ``text`` is no date. ``order`` matters only where `needs_order`."""
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(part) for part in match.groups() if part)
    elif match := _IN_NUMBERS.fullmatch(text):
        year, month, day = (int(match[order.index(letter) + 1]) for letter in "ymd")
    else:
        numbers = re.findall(r"\d+", text)
        words = re.findall(r"[a-z]{3,}", unicodedata.normalize("NFKD", text.lower()).encode("ascii", "ignore").decode())
        months = [i for word in words for i, starts in enumerate(_MONTHS, 1) if word.startswith(tuple(starts.split()))]
        if len(numbers) != 2 or not months or max(map(len, numbers)) > 4:
            return None
        day, year = map(int, numbers[::-1] if len(numbers[0]) == 4 else numbers)
        month = months[-1]  # a weekday such as mardi comes first
    if year < 100:
        year += 2000 if year < 70 else 1900
    try:
        return date(year, month, day) if year in YEARS else None
    except ValueError:
        return None
