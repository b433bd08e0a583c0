"""Telling the two-byte code pages of Japanese, Chinese and Korean apart.

Most bytes decode in all of them. But each puts its language's everyday characters in one block, and text in another
code page falls outside that block often.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

SURE_CHARACTERS = 8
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
_SOUND_MARK = re.compile("[ｶ-ﾄﾊ-ﾎｳ]ﾞ|[ﾊ-ﾎ]ﾟ")


class Guess(NamedTuple):
    code_page: str
    is_sure: bool


def guess_east_asian(raw: bytes) -> Guess | None:
    """None unless the text reads well in one of these code pages."""
    fits = {code_page: fit for code_page in _EVERYDAY if (fit := _fit(raw, code_page))}
    if not fits:
        return None
    best = max(fits, key=lambda code_page: round(fits[code_page][0], 2))
    share, characters = fits[best]
    if share < 0.8:
        return None
    rivals = {code_page for code_page in fits if code_page != best and fits[code_page][0] > share - 0.1}
    # Many characters in Hangul's block alone are no chance, whatever wider block holds them too.
    narrowest = best == "cp949" and share > 0.97 and characters >= 2 * SURE_CHARACTERS - 4
    return Guess(best, narrowest or (not rivals and characters >= SURE_CHARACTERS // 2))


def _fit(raw: bytes, code_page: str) -> tuple[float, int] | None:
    """The share of everyday characters, and how many different ones there are."""
    try:
        text = raw.decode(code_page)
    except UnicodeDecodeError:
        return None
    runs = re.findall(r"[^\x00-\x7f]+", text)
    # An accented letter and its neighbour also make one character, but it stands alone in a Latin word.
    if (
        len(re.findall(r"[A-Za-z][^\x00-\x7f](?![^\x00-\x7f])|(?<![^\x00-\x7f])[^\x00-\x7f][a-z]", text))
        > len(runs) / 3
    ):
        return None
    if max(map(len, runs), default=0) < 2:
        return None
    characters = set("".join(runs))
    # Two in five of Big5's characters end in an ASCII byte, and none of the EUC code pages' do.
    if (
        code_page == "cp950"
        and len(characters) > SURE_CHARACTERS
        and min("".join(characters).encode(code_page, "ignore"), default=0) > 0x7F
    ):
        return None
    marks = len(re.findall("[ﾞﾟ]", text))
    # Tills write half-width kana, whose sound marks follow only certain letters.
    is_kana = code_page == "cp932" and marks > 0 and len(_SOUND_MARK.findall(text)) == marks
    everyday = sum(
        _EVERYDAY[code_page](*pair)
        if len(pair := c.encode(code_page, "replace")) == 2
        else is_kana and bool(_HALF_WIDTH_KANA.match(c))
        for c in characters
    )
    return everyday / len(characters), len(characters)
