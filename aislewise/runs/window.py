"""The days that a run looks at."""

from dataclasses import dataclass
from datetime import date, timedelta

from aislewise.settings import Settings
from aislewise.warehouse import Holdings


@dataclass(frozen=True)
class Window:
    """Both ends are None for a chain whose logs have no dates."""

    first: date | None
    last: date | None

    @classmethod
    def ending(cls, as_of: date | None, held: Holdings, settings: Settings) -> "Window":
        """It ends at ``as_of``, or else at the chain's latest data."""
        if held.last_day is None:
            return cls(None, None)
        # One till with a wrong clock must not push the window past everyone's sales.
        tomorrow = date.today() + timedelta(1)
        ends = [h.last_day for h in held.stores.values() if h.last_day]
        last = as_of or max((day for day in ends if day <= tomorrow), default=held.last_day)
        return cls(date.fromordinal(max(1, last.toordinal() - settings.window.days + 1)), last)

    def age(self, store: str, held: Holdings) -> int | None:
        """Days from the store's last sale to the end of the window."""
        if self.last is None or store not in held.stores:
            return None
        last_sale = held.days(store, None, self.last)[1]
        return (self.last - last_sale).days if last_sale else None
