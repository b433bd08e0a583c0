"""From a ``[floor]`` table, in any of its three forms, to a draft of the floor."""

from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from pydantic import Field

from aislewise.documents import Strict
from aislewise.errors import InputError, suggest
from aislewise.store.floor.draft import LISTS, Draft
from aislewise.store.floor.faults import Fault, validate_all
from aislewise.store.floor.fixtures import METRES, SLOT_LENGTH_M, Unit, rectangle
from aislewise.store.floor.parametric import Parameters, lay_out


class Written(Strict):
    """The keys that may stand beside a table of fixtures or a drawing."""

    outline: Any = None
    width: float | None = Field(default=None, gt=0)
    depth: float | None = Field(default=None, gt=0)
    obstacles: list[Any] = Field(default_factory=list)
    entrances: list[Any] = Field(default_factory=list)
    tills: list[Any] = Field(default_factory=list)
    exits: list[Any] = Field(default_factory=list)
    gates: list[Any] = Field(default_factory=list)
    slot_length: float | None = Field(default=None, gt=0)

    @property
    def corners(self) -> Any:
        """Of the outline, if one is written."""
        if self.outline is None and self.width and self.depth:
            return rectangle(0, 0, self.width, self.depth)
        return self.outline


class Listed(Written):
    """A floor whose fixtures are listed, in the document or in a table."""

    unit: Unit = "m"
    fixtures: Any


class Drawn(Written):
    """A floor in a DXF file."""

    drawing: Path
    unit: Unit | None = None
    layers: dict[str, str] = Field(default_factory=dict)


_WAYS: dict[str, type[Parameters | Listed | Drawn]] = {"aisles": Parameters, "fixtures": Listed, "drawing": Drawn}


def read_draft(table: Mapping[str, Any]) -> Draft:
    """Never raises an input error: whatever is wrong is among the draft's faults."""
    draft = Draft()
    with draft.attempt("outline", *LISTS):
        kind, keys = _way(table, draft)
        way: Parameters | Listed | Drawn = validate_all(kind, keys, "floor")
        if isinstance(way, Parameters):
            lay_out(way, draft)
        elif isinstance(way, Drawn):
            _read_drawn(way, draft)
        else:
            _read_listed(way, draft)
    if draft.things["exits"] and not draft.things["tills"] and "tills" not in draft.incomplete:
        draft.things["tills"], draft.things["exits"] = draft.things["exits"], []
        draft.notes.append("There is no till, so walks end at the exits.")
    return draft


def _way(table: Mapping[str, Any], draft: Draft) -> tuple[type[Parameters | Listed | Drawn], dict[str, Any]]:
    """Which of the three ways the table takes, and its keys that belong to that way."""
    known = [key for way in _WAYS.values() for key in way.model_fields]
    keys = {key: value for key, value in table.items() if key in known}
    for key in (key for key in table if key not in known):
        draft.faults.append(Fault(f"unknown key {key!r}", place="floor", remedy=suggest(key, known)))
        for meant in get_close_matches(key, known, 1):
            if meant not in _WAYS or not keys.keys() & _WAYS:
                keys.setdefault(meant, table[key])
    ways = [key for key in _WAYS if key in keys]
    if not ways:
        remedy = "Give `aisles` (parameters), `fixtures` (a table) or `drawing` (a DXF file)"
        raise InputError("this does not describe a floor", place="floor", remedy=remedy)
    if len(ways) > 1:
        remedy = "Keep one. If the other comes from a plan that this file extends, remove `extends`"
        raise InputError(f"`{ways[0]}` and `{ways[1]}` each describe the whole floor", place="floor", remedy=remedy)
    own = _WAYS[ways[0]].model_fields
    for key in (key for key in keys if key not in own and key in table):
        draft.faults.append(Fault(f"`{key}` does not go with `{ways[0]}`", place="floor", remedy=f"Remove `{key}`"))
    return _WAYS[ways[0]], {key: value for key, value in keys.items() if key in own}


def _read_listed(way: Listed, draft: Draft) -> None:
    draft.unit, slot_length = way.unit, way.slot_length or SLOT_LENGTH_M / METRES[way.unit]
    if isinstance(way.fixtures, str | Path):
        from aislewise.store.floor.table import read_fixtures

        draft.source = Path(way.fixtures)
        read_fixtures(draft.source, slot_length, draft)
    elif isinstance(way.fixtures, list | tuple):
        draft.add_written("fixtures", way.fixtures, slot_length)
    else:
        remedy = "Give a list of fixtures, or the name of a CSV or xlsx file"
        raise InputError(f"{way.fixtures!r:.60} is not a table of fixtures", place="floor.fixtures", remedy=remedy)
    _add_written(way, draft)
    if not draft.outline and "outline" not in draft.incomplete:
        remedy = "Give `width` and `depth`, or the corners as `outline`, or rows of type 'corner' in the table"
        draft.faults.append(Fault("the floor has no outline", place="floor", remedy=remedy))


def _read_drawn(way: Drawn, draft: Draft) -> None:
    from aislewise.store.floor.cad.read import read_drawing

    document = read_drawing(way.drawing, way.unit, way.layers, way.slot_length)
    draft.source, draft.unit, draft.outline = way.drawing, document.pop("unit"), document.pop("outline")
    for key, things in document.items():
        draft.add_written(key, things)
    _add_written(way, draft)


def _add_written(way: Written, draft: Draft) -> None:
    for key in LISTS[1:]:
        draft.add_written(key, getattr(way, key))
    if way.corners is not None:
        draft.set_outline(way.corners, "floor")
