"""The roles given out so far, with what was doubtful in giving them."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from aislewise.intake.doubts import Choice, Doubt
from aislewise.intake.roles.column import Column
from aislewise.intake.roles.groups import Groups
from aislewise.intake.roles.headings import FAINT, LIKELY
from aislewise.intake.roles.sample import Sample
from aislewise.settings.intake import Columns, Formats
from aislewise.tables.table import column_key

MONEY = ("amount", "price", "total")
ENOUGH_ROWS = 12
"""With fewer, the values are not held against a heading."""


@dataclass(eq=False)
class Assignment:
    sample: Sample
    named: Columns
    formats: Formats
    row_is_basket: bool = False
    found: dict[str, Column] = field(default_factory=dict)
    settled: set[str] = field(default_factory=set)
    """The roles that the user gave a column of this sheet, or none."""
    by_values: set[str] = field(default_factory=set)
    """The roles whose heading did not tell."""
    carried: set[str] = field(default_factory=set)
    """The roles whose value stands on a receipt's first line alone."""
    list_separator: str | None = None
    """Between the products in one cell."""
    doubts: list[Doubt] = field(default_factory=list)
    pending: dict[str, Doubt] = field(default_factory=dict)
    """As in `Arrangement`."""
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        for role, name in self.named:
            if name == "":
                self.settled.add(role)
            elif name and (column := self.called(name)):
                self.found[role] = column
                self.settled.add(role)

    def called(self, name: str) -> Column | None:
        columns, key = self.sample.columns, column_key(name)
        exact = next((column for column in columns if column.heading == name), None)
        return exact or next((column for column in columns if key and column_key(column.heading) == key), None)

    def wants(self, role: str) -> bool:
        return role not in self.found and role not in self.settled

    def may_guess(self, role: str) -> bool:
        """A role that the user named, in a sheet that lacks the name, is only taken from a telling heading."""
        return self.wants(role) and not getattr(self.named, role, None)

    @property
    def free(self) -> list[Column]:
        taken = {column.index for column in self.found.values()}
        return [column for column in self.sample.columns if column.index not in taken]

    def headed(self, role: str, fits: Callable[[Column], object] = bool, least: float = FAINT + 0.05) -> list[Column]:
        """The free columns whose heading suggests ``role`` and whose values fit it, the likeliest first."""
        columns = [c for c in self.free if c.hint[role] >= least and (not self.sample.rows or fits(c))]
        return sorted(columns, key=lambda column: -column.hint[role])

    def unheaded(self, fits: Callable[[Column], object] = bool) -> list[Column]:
        """The free columns whose heading says little, and whose values fit."""
        return [
            column for column in self.free if not column.hint.is_telling and column.kind != "blank" and fits(column)
        ]

    def give(self, role: str, column: Column) -> None:
        self.found[role] = column
        if column.hint[role] < LIKELY and not (role == "product" and column.hint["name"] >= LIKELY):
            self.by_values.add(role)

    def doubt(self, role: str, cause: str, *others: Column | Choice | None, pending: str = "") -> None:
        """Unless the user has settled the role. ``others`` are its other possible columns, None for no column."""
        if role not in self.settled:
            choices = (
                other if isinstance(other, Choice) else Choice("columns", role, other.heading if other else "")
                for other in (self.found.get(role), *others)
            )
            doubt = Doubt(cause, tuple(dict.fromkeys(choices)))
            if pending:
                self.pending[pending] = doubt
            else:
                self.doubts.append(doubt)

    def format_doubt(self, cause: str, key: str, *values: str | bool) -> None:
        """About a key of ``[formats]``. The first of ``values`` is the one in use."""
        self.doubts.append(Doubt(cause, tuple(Choice("formats", key, value) for value in values)))

    def grouped(self, column: Column) -> Groups:
        """The receipts that ``column`` would make, with the day, store and till as far as they are known."""
        context = [self._of_receipt(self.found[role], role) for role in ("date", "store", "till") if role in self.found]
        return Groups(column.codes, *context, *(self.found[r].codes for r in ("year", "month") if r in self.found))

    @staticmethod
    def _of_receipt(column: Column, role: str) -> np.ndarray:
        column = column if column.filled == 1 else column.filled_down()
        return column.days if role == "date" else column.codes

    @property
    def clock(self) -> Column | None:
        """The column with the times of day."""
        return self.found.get("time") or next((c for c in [self.found.get("date")] if c and c.has_clock), None)

    @property
    def receipts(self) -> Groups:
        column = self.found.get("receipt") or (None if self.row_is_basket else self.found.get("customer") or self.clock)
        return self.grouped(column) if column else Groups(np.arange(self.sample.rows))
