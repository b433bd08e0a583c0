"""The ``[columns]``, ``[formats]`` and ``[intake]`` tables of aislewise.toml. docs/data.md describes every key."""

import codecs
from datetime import date
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator

from aislewise.documents import Strict

Column = Annotated[str | None, BeforeValidator(lambda name: "" if name is False else name)]
Shape = Literal["lines", "baskets", "wide"]
DateOrder = Literal["dmy", "mdy", "ymd"]
Status = Literal["return", "void", "cancelled"]
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


class Columns(Strict):
    """The log's name for each thing that we read. Those left out are recognised; ``""`` says that there is none."""

    receipt: Column = None
    product: Column = None
    store: Column = None
    date: Column = None
    year: Column = None
    month: Column = None
    time: Column = None
    till: Column = None
    customer: Column = None
    quantity: Column = None
    amount: Column = None
    price: Column = None
    total: Column = None
    status: Column = None
    returned: Column = None
    voided: Column = None
    cancelled: Column = None
    pick: Column = None
    name: Column = None
    subcategory: Column = None
    category: Column = None


class Formats(Strict):
    """How the log writes its values, for the cases that a file does not settle itself."""

    reading: Literal[1, 2] | None = None
    shape: Shape | None = None
    header: bool | None = None
    separator: str | None = Field(None, min_length=1, max_length=1)
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    date_order: DateOrder | None = None
    clock: Literal["local", "UTC"] = "local"
    list_separator: str | None = Field(None, max_length=1)
    fill_down: bool | None = None
    store_case: Literal["keep", "upper"] | None = None
    max_bad_share: float | None = Field(None, ge=0, le=1)

    @property
    def is_exact(self) -> bool:
        """Reading 1 knows columns by a list of exact headings. It is kept for the workspaces that began with it."""
        return self.reading == 1

    @field_validator("reading", mode="before")
    @classmethod
    def _as_a_flag_gives_it(cls, value: Any) -> Any:
        return int(value) if value in ("1", "2") else value

    @field_validator("separator")
    @classmethod
    def _can_separate(cls, value: str | None) -> str | None:
        if value and (value in '"\r\n\0' or not value.isascii()):
            raise ValueError(f"{value!r} cannot separate cells")
        return value

    @field_validator("encoding")
    @classmethod
    def _is_an_encoding(cls, value: str | None) -> str | None:
        try:
            "".encode(value or "ascii")
        except LookupError:
            raise ValueError(f"{value!r} is not an encoding. Write one such as cp1252 or cp1250") from None
        return value and codecs.lookup(value).name


class IntakeSettings(Strict):
    """What is set aside, and how the inbox is treated."""

    default_store: str = Field("main", min_length=1)
    stores: list[str] = Field(default_factory=list)
    exclude: dict[str, list[str]] = Field(default_factory=dict)
    statuses: dict[Status, list[str]] = Field(default_factory=dict)
    pick_order: bool = False
    max_unknown_share: float = 0.05
    quiet_seconds: float = Field(1.0, ge=0)
    removed_files: Literal["keep", "drop"] = "keep"
    closed_days: list[date | str] = Field(default_factory=list)
    guessed: dict[str, Columns] = Field(default_factory=dict)

    @field_validator("closed_days")
    @classmethod
    def _are_dates_or_weekdays(cls, days: list[date | str]) -> list[date | str]:
        weekdays = {name[:length].lower(): name for name in WEEKDAYS for length in (3, None)}
        try:
            return [d if isinstance(d, date) else weekdays.get(d.lower()) or date.fromisoformat(d) for d in days]
        except ValueError:
            raise ValueError('write dates and weekdays, as in [2025-12-25, "Sunday"]') from None

    @field_validator("exclude", mode="before")
    @classmethod
    def _one_reason_for_a_plain_list(cls, value: Any) -> Any:
        return {"excluded": value} if isinstance(value, list) else value

    @field_validator("max_unknown_share")
    @classmethod
    def _is_a_share(cls, value: float) -> float:
        if not 0 <= value <= 1:
            raise ValueError("this is a share from 0 to 1, not a percentage. For 5%, write 0.05")
        return value
