"""Telling the two-byte code pages of Japanese, Chinese and Korean apart.

Most bytes decode in all of them. But each puts its language's everyday characters in one block, and text in another
code page falls outside that block often.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

FEW_CHARACTERS, MANY_CHARACTERS = 4, 12
_EVERYDAY: dict[str, Callable[[int, int], bool]] = {
    # Hangul comes first: its block lies within that of everyday Chinese.
    "cp949": lambda lead, trail: (0xB0 <= lead <= 0xC8 or lead in (0xA1, 0xA3)) and trail > 0xA0,
    "gb18030": lambda lead, trail: (0xB0 <= lead <= 0xD7 or lead in (0xA1, 0xA3)) and trail > 0xA0,
    "cp932": lambda lead, _: 0x81 <= lead <= 0x83 or 0x88 <= lead <= 0x98,
    "cp950": lambda lead, _: 0xA4 <= lead <= 0xC6 or lead == 0xA1,
    "euc_jp": lambda lead, _: 0xB0 <= lead <= 0xCF or lead in (0xA1, 0xA3, 0xA4, 0xA5),
}
TWO_BYTE = frozenset(_EVERYDAY)
_HALF_WIDTH_KANA = re.compile("[ｦ-ﾟ]")
_IN_A_LATIN_WORD = re.compile(r"(?:[a-z]|[A-Z]{2}|[A-Z](?=.[A-Z]))[^\0-~](?![^\0-~])|(?<![^\0-~])[^\0-~][a-z]")
_SOUND_MARK = re.compile("[ｶ-ﾄﾊ-ﾎｳ]ﾞ|[ﾊ-ﾎ]ﾟ")


class Guess(NamedTuple):
    code_page: str
    is_sure: bool


def guess_east_asian(raw: bytes) -> Guess | None:
    """None unless the text reads well in one of these code pages."""
    high = {byte for byte in raw if byte > 0x7F}
    if len(high) > 4 and min(high) >= 0xC0:  # where the Cyrillic and Greek code pages have their letters
        return None
    fits = {code_page: fit for code_page in _EVERYDAY if (fit := _fit(raw, code_page))}
    best = max(fits, key=lambda code_page: round(fits[code_page][0], 2), default=None)
    if best is None or fits[best][0] < 0.65:
        return None
    share, characters = fits[best]
    rivals = {code_page for code_page in fits if code_page != best and fits[code_page][0] > share - 0.1}
    # Many characters in Hangul's block alone are no chance, whatever wider block holds them too.
    narrowest = best == "cp949" and share > 0.97 and characters >= MANY_CHARACTERS
    return Guess(best, narrowest or (not rivals and share >= 0.8 and characters >= FEW_CHARACTERS))


def _fit(raw: bytes, code_page: str) -> tuple[float, int] | None:
    """The share of everyday characters, and how many different ones there are. None if it cannot be this one."""
    try:
        text = raw.decode(code_page)
    except UnicodeDecodeError:
        return None
    runs = re.findall(r"[^\x00-\x7f]+", text)
    encoded = {character: character.encode(code_page, "replace") for character in "".join(runs)}
    ends_in_ascii = [pair[-1] < 0x80 for pair in encoded.values()]
    # An accented letter or a sign makes one character with its neighbour too, but one that stands alone.
    if (
        not runs
        or len(_IN_A_LATIN_WORD.findall(text)) > len(runs) / 3
        or (max(map(len, runs)) < 2 and all(ends_in_ascii))
    ):
        return None
    # Two in five of Big5's characters end in an ASCII byte, and none of the EUC code pages' do.
    if code_page == "cp950" and len(encoded) > 2 * FEW_CHARACTERS and not any(ends_in_ascii):
        return None
    pairs = [pair for pair in encoded.values() if len(pair) == 2]
    everyday = sum(_EVERYDAY[code_page](*pair) for pair in pairs)
    # Tills write half-width kana. They count beside kanji, or if their sound marks follow the right letters.
    marks = len(re.findall("[ﾞﾟ]", text))
    if code_page == "cp932" and len(_SOUND_MARK.findall(text)) == marks and (marks or everyday > 1):
        everyday += len(_HALF_WIDTH_KANA.findall("".join(encoded)))
    return everyday / len(encoded), len(encoded)
