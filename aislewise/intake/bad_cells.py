"""Cells that cannot be read. Their lines are set aside, as long as they are few."""

import polars as pl

from aislewise.errors import InputError
from aislewise.intake.amounts import LARGEST
from aislewise.intake.block import Block
from aislewise.intake.days import Days
from aislewise.intake.doubts import Choice, how_to_set
from aislewise.intake.reasons import UNREADABLE_DATE, UNREADABLE_NUMBER
from aislewise.intake.runs import filled
from aislewise.settings.intake import DateOrder, Formats
from aislewise.tables.typed import as_text

USUAL_SHARE = 0.1
"""The default of ``formats.max_bad_share``. With reading 1 it is 0."""


class BadCells:
    """Those of one sheet. ``names`` are its columns' headings, by role."""

    def __init__(self, names: dict[str, str], days: Days, formats: Formats) -> None:
        self.names, self.days, self.lines = names, days, 0
        self.limit = (
            (0 if formats.is_exact else USUAL_SHARE) if formats.max_bad_share is None else formats.max_bad_share
        )
        self._first: InputError | None = None

    def marked(self, lines: pl.DataFrame, block: Block, numbers: list[str], order: DateOrder | None) -> pl.DataFrame:
        """``lines`` with a reason in ``marked``, and a null, for each bad cell in the columns ``numbers``.

        ``order`` is the one that the dates have been read in so far.
        """
        if not lines["fault"].count() and all(_are_in_range(lines[role]) for role in numbers):
            return lines
        counted = pl.col("fault").is_null() & pl.col("product").is_not_null()
        tests = {role: counted & (pl.col(role).abs() > LARGEST) for role in numbers}  # NaN is larger than all
        wrong = lines.select(**tests, date=pl.col("fault") == UNREADABLE_DATE)
        if not any(column.any() for column in wrong):
            return lines
        raw, wrong = block.rows(), wrong.fill_null(False)
        is_bad = wrong.select(pl.any_horizontal(pl.all())).to_series()
        at = is_bad.arg_true()[0]
        role, line = next(column.name for column in wrong if column[at]), lines["line"][at]
        text = raw.filter(pl.col("line") == line)[role][int((lines["line"].head(at) == line).sum())]
        self._first = self._first or self._error(role, line, str(text).strip(), order)
        self.lines += int(is_bad.sum())
        if not self.limit:
            raise self._first
        if wrong["date"].any():
            undated = lines["line"].filter(wrong["date"]).implode()
            self._refuse_other_order(raw.filter(pl.col("line").is_in(undated)), order)
        return lines.with_columns(
            *(pl.when(~wrong[role]).then(role).alias(role) for role in numbers),
            marked=pl.coalesce("marked", pl.when(is_bad).then(pl.lit(UNREADABLE_NUMBER))),
        )

    def refuse_too_many(self, read: int) -> None:
        if (error := self._first) and self.lines > self.limit * read:
            error.cause += (
                f", and {self.lines:,} of {read:,} lines have such a cell, over the limit of {self.limit:.0%}"
            )
            if self.lines < read:
                enough = Choice("formats", "max_bad_share", (100 * self.lines // read + 1) / 100)
                error.remedy += f". To set these lines aside, pass {how_to_set(enough)}"
            raise error

    def notes(self) -> list[str]:
        if not (first := self._first):
            return []
        count = "A line is" if self.lines == 1 else f"{self.lines:,} lines are"
        return [f"{count} set aside for a cell that cannot be read. The first is at {first.place}: {first.cause}."]

    def _refuse_other_order(self, raw: pl.DataFrame, order: DateOrder | None) -> None:
        """If a date has its day and month the other way round, those that seem to fit are wrong too."""
        dates = raw.select("line", as_text(raw["date"]).str.strip_chars())
        for line, text in dates.unique("date", keep="first", maintain_order=True).iter_rows():
            if self.days.fits_another_order(text):
                raise self._error("date", line, text, order)

    def _error(self, role: str, line: int, text: str, order: DateOrder | None) -> InputError:
        kind = "a number" if role != "date" else f"a date in the order {order!r}" if order else "a date"
        place, remedy = (
            f"line {line}, column {self.names.get(role, role)!r}",
            "Correct it, or check [columns] and [formats]",
        )
        return InputError(f"{text!r:.40} is not {kind}", place=place, remedy=remedy)


def _are_in_range(numbers: pl.Series) -> bool:
    values = filled(numbers, 0)
    return bool(values.min(initial=0) >= -LARGEST and values.max(initial=0) <= LARGEST)  # false for NaN
