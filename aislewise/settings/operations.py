"""The tables of aislewise.toml for running unattended: ``[alerts]`` and ``[retention]``."""

from typing import Literal, get_args
from urllib.parse import urlsplit

from pydantic import Field, field_validator

from aislewise.documents import Strict

Event = Literal["failure", "missing_night", "quarantine", "stale", "recommendation"]


def is_web_address(text: str) -> bool:
    try:
        parts = urlsplit(text)
        return parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0 and " " not in text
    except ValueError:
        return False


class Alerts(Strict):
    webhook: str = Field("", repr=False)
    webhook_variable: str = ""
    """The environment variable that holds the address, which keeps it out of the file."""
    style: Literal["slack", "teams"] = "slack"
    events: list[Event] = Field(default_factory=lambda: list(get_args(Event)))
    missing_after_hours: float = Field(30.0, gt=0)

    @field_validator("webhook")
    @classmethod
    def _is_an_address(cls, value: str) -> str:
        if value and not is_web_address(value):
            raise ValueError("this is no web address. Paste the webhook's whole address, starting with https://")
        return value

    @property
    def is_on(self) -> bool:
        return bool(self.webhook or self.webhook_variable)


class Retention(Strict):
    """A key that is left out keeps everything."""

    proposal_days: int | None = Field(None, ge=1, le=36_500)
    history_days: int | None = Field(None, ge=1, le=36_500)
