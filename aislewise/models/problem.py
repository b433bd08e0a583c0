"""What every model's problem shares, and the checks that they all need."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, field_validator

from aislewise.documents import Strict, validate
from aislewise.errors import InvalidLayout, listing, suggest
from aislewise.models.result import Layout, read_layouts

B = TypeVar("B", bound=BaseModel)


class Problem(Strict):
    """A problem file's keys. Its dump must validate to the same problem, so that a saved run can be repeated."""

    model: str
    current_layout: Layout | None = None
    """What stands there now: a result file, or its first layout written out. `aislewise adopt` sets it."""

    @field_validator("current_layout", mode="before")
    @classmethod
    def _read_current_layout(cls, value: Any) -> Any:
        return read_layouts(Path(value))[0] if isinstance(value, str | Path) else value


def require_distinct(names: Iterable[str], what: str) -> None:
    """For a problem's validators: no two ``what`` share a name."""
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise ValueError(f"more than one {what} is called {listing(repeated)}. Give each its own name")


def placed(layout: Layout, names: Iterable[str], kind: type[B]) -> dict[str, B]:
    """A layout's placements as ``kind``, by name in the order of ``names``, each of which must be placed once."""
    wanted = dict.fromkeys(names)
    found: dict[str, B] = {}
    for placement in layout.placements:
        name = str(placement.get("name"))
        if name not in wanted:
            raise InvalidLayout(f"{name!r} is not in the problem", place="placements", remedy=suggest(name, wanted))
        if name in found:
            raise InvalidLayout(f"{name!r} is placed twice", place="placements", remedy="Remove one")
        found[name] = validate(kind, placement, within=f"placements[{name!r}]")
    if missing := [name for name in wanted if name not in found]:
        raise InvalidLayout(f"no place for {listing(missing)}", place="placements", remedy="Add a placement for each")
    return {name: found[name] for name in wanted}
