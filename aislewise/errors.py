"""Errors that are the user's to fix. The command line prints them plainly and exits with code 2."""

from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path


class InputError(Exception):
    """A mistake in what the user gave us: the file, the place in it, what is wrong and the remedy."""

    def __init__(self, cause: str, *, file: Path | str | None = None, place: str = "", remedy: str = "") -> None:
        super().__init__(cause)
        self.cause, self.file, self.place, self.remedy = cause, file, place, remedy

    def __str__(self) -> str:
        where = ", ".join(str(part) for part in (self.file, self.place) if part)
        text = " ".join(part if part[-1] in ".?" else f"{part}." for part in (self.cause, self.remedy) if part)
        return f"{where}: {text}" if where else text

    def in_file(self, file: Path | str) -> "InputError":
        """This error, naming ``file`` unless it already names one."""
        self.file = self.file or file
        return self


class InvalidLayout(InputError):
    """A layout breaks a rule of its problem."""


class Refusal(InputError):
    """A model cannot keep a rule of the store. The message names the rule."""


def suggest(name: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or else the choices."""
    names = {str(option).casefold(): str(option) for option in known}
    if close := get_close_matches(name.casefold(), names, n=1):
        return f"Did you mean {names[close[0]]!r}?"
    return f"Choose from {listing(names.values())}." if names else ""


def listing(names: Iterable[object], most: int = 8) -> str:
    """Quoted names for a message, cut short after ``most``."""
    quoted = [repr(str(name)) for name in names]
    return ", ".join(quoted[:most]) + (f" and {len(quoted) - most} more" if len(quoted) > most else "")
