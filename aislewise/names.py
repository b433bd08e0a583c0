"""Users' names, made safe to match and to use as paths."""

import re
import unicodedata
from urllib.parse import unquote

_RESERVED_ON_WINDOWS = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def store_key(store: str) -> str:
    """The file name and Dagster partition key of a store id. Distinct ids get distinct keys.

    Letters, digits, ``-``, ``_`` and inner spaces stand for themselves; the rest is percent-encoded.
    """

    def plain(index: int, character: str) -> bool:
        if index == 0 and _RESERVED_ON_WINDOWS.fullmatch(store):
            return False
        return character.isalnum() or character in "-_" or (character == " " and 0 < index < len(store) - 1)

    return "".join(c if plain(i, c) else "".join(f"%{byte:02X}" for byte in c.encode()) for i, c in enumerate(store))


def store_id(key: str) -> str:
    """The inverse of `store_key`."""
    return unquote(key)


def folded(name: str) -> str:
    """The form in which two spellings of a name are compared: stray spaces and letter case do not count."""
    return " ".join(unicodedata.normalize("NFC", name).split()).lower()
