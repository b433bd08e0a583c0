"""What is uncertain in the reading of a log."""

from collections.abc import Iterable

from aislewise.errors import listing


def store_spelling_doubts(stores: Iterable[str]) -> list[str]:
    """A sentence for each set of store ids that differ only in letter case."""
    spellings: dict[str, list[str]] = {}
    for store in sorted(set(stores)):
        spellings.setdefault(store.casefold(), []).append(store)
    return [
        f"The store ids {listing(ids)} differ only in letter case, and count as {len(ids)} stores. If they are one, "
        "write it alike in every export."
        for ids in spellings.values()
        if len(ids) > 1
    ]
