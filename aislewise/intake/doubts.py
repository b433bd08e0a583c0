"""What is uncertain in the reading of a log, and the settings that would settle it."""

import shlex
from collections.abc import Iterable
from typing import Literal, NamedTuple

from aislewise.errors import listing
from aislewise.settings.intake import Formats


class Choice(NamedTuple):
    """One key of aislewise.toml, with a value."""

    table: Literal["columns", "formats"]
    key: str
    value: str | bool | float

    @property
    def flag(self) -> str:
        value = str(self.value).lower() if isinstance(self.value, bool) else self.value
        return f"--{self.table.removesuffix('s')} {shlex.quote(f'{self.key}={value}')}"

    @property
    def meaning(self) -> str:
        if self.table == "formats":
            return f"{self.key} = {self.value!r}"
        return f"The {self.key} is column {self.value!r}" if self.value else f"There is no {self.key} column"


class Doubt(NamedTuple):
    cause: str
    choices: tuple[Choice, ...] = ()
    """The first keeps the reading as it is."""

    def __str__(self) -> str:
        if not self.choices:
            return self.cause
        keep, *others = (f"`{choice.flag}`" for choice in self.choices)
        change = f", or change it with {' or '.join(others)}" if others else ""
        tables = " or ".join(dict.fromkeys(f"[{choice.table}]" for choice in self.choices))
        return f"{self.cause} Confirm that with {keep}{change} (in aislewise.toml, under {tables})."


def how_to_set(choice: Choice) -> str:
    """For a remedy: the flag, and where the same key goes in a workspace."""
    return f"`{choice.flag}` (in aislewise.toml, under [{choice.table}])"


def store_spelling_doubts(stores: Iterable[str], formats: Formats) -> list[Doubt]:
    """One for each set of store ids that differ only in letter case."""
    spellings: dict[str, list[str]] = {}
    for store in sorted(set(stores)):
        spellings.setdefault(store.casefold(), []).append(store)
    choices = Choice("formats", "store_case", "keep"), Choice("formats", "store_case", "upper")
    return [
        Doubt(f"The store ids {listing(ids)} differ only in letter case, and count as {len(ids)} stores.", choices)
        for ids in spellings.values()
        if len(ids) > 1 and not formats.store_case
    ]
