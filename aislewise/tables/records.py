"""JSON objects as flat records, one for each item that they list."""

import re
from typing import Any

Record = dict[str, Any]
_ITEM_KEYS = ("items", "lines", "products", "line_items", "lineitems")
_ITEM_WORDS = re.compile(r"(?i)item|line|product|detail|position|article|artikel|selection|goods|basket|cart")


def flattened(item: Record, reading: int) -> list[Record]:
    """Reading 1 knows fewer names for the list, and lets an item's key replace the receipt's."""
    if not any(isinstance(value, dict | list) for value in item.values()):
        return [item]
    plain: Record = {}
    lists = {}
    for key, value in item.items():
        if isinstance(value, dict):
            plain |= {f"{key} {inner}": cell for inner, cell in value.items() if not isinstance(cell, dict | list)}
        elif isinstance(value, list):
            lists[key] = value
        else:
            plain[key] = value
    keys = [key for key in lists if key.lower() in _ITEM_KEYS]
    if reading > 1:
        keys += [key for key in lists if _ITEM_WORDS.search(key) and not re.search("(?i)tax|discount|ship|fee", key)]
    if not keys or not lists[keys[0]]:
        return [plain]
    entries = [
        flattened(entry, reading)[0] if isinstance(entry, dict) else {"product": entry} for entry in lists[keys[0]]
    ]
    if reading > 1:
        own = {*plain, "id", "name", "title"}
        entries = [{f"item {key}" if key in own else key: cell for key, cell in entry.items()} for entry in entries]
    return [plain | entry for entry in entries]


def unwrapped(value: Any) -> Any:
    """The list in a reply such as ``{"orders": [...], "cursor": ...}``. One receipt with its items stays as it is."""
    if isinstance(value, dict):
        for key, inner in value.items():
            if isinstance(inner, list) and inner and all(isinstance(entry, dict) for entry in inner):
                has_lists = any(isinstance(cell, list) for cell in inner[0].values())
                if (
                    len(value) == 1
                    or (has_lists and not _ITEM_WORDS.search(key))
                    or key.lower() in ("data", "rows", "records", "results")
                ):
                    return inner
    return value
