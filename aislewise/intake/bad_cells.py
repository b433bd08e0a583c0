"""Cells that cannot be read. Their lines are set aside, as long as they are few."""

from dataclasses import dataclass

from aislewise.errors import InputError
from aislewise.intake.doubts import Choice, how_to_set

USUAL_SHARE = 0.1
"""The default of ``formats.max_bad_share``."""


@dataclass
class BadCells:
    """The tally for one sheet."""

    limit: float
    lines: int = 0
    first: InputError | None = None

    def add(self, lines: int, first: InputError) -> None:
        if not self.limit:
            raise first
        self.lines, self.first = self.lines + lines, self.first or first

    def refuse_too_many(self, read: int) -> None:
        if self.first and self.lines > self.limit * read:
            self.first.cause += (
                f", and {self.lines:,} of {read:,} lines have such a cell, over the limit of {self.limit:.0%}"
            )
            if self.lines < read:
                enough = Choice("formats", "max_bad_share", -(-100 * self.lines // read) / 100)
                self.first.remedy += f". To set these lines aside, pass {how_to_set(enough)}"
            raise self.first

    def remark(self) -> str | None:
        if not self.first:
            return None
        count = "A line is" if self.lines == 1 else f"{self.lines:,} lines are"
        return (
            f"{count} set aside for a cell that cannot be read. The first is at {self.first.place}: {self.first.cause}."
        )
