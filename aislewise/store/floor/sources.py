"""From a ``[floor]`` table, in any of its three forms, to a draft of the floor."""

from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from aislewise.errors import InputError, suggest
from aislewise.store.floor.draft import LISTS, Draft
from aislewise.store.floor.faults import Fault, validate_all
from aislewise.store.floor.fixtures import METRES, SLOT_LENGTH_M
from aislewise.store.floor.parametric import Parameters, lay_out
from aislewise.store.floor.written import Drawn, Listed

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
    way.add_things(draft)
    if way.corners is not None:
        draft.set_outline(way.corners, "floor")
    if not draft.outline and "outline" not in draft.incomplete:
        remedy = "Give `width` and `depth`, or the corners as `outline`, or rows of type 'corner' in the table"
        draft.faults.append(Fault("the floor has no outline", place="floor", remedy=remedy))


def _read_drawn(way: Drawn, draft: Draft) -> None:
    from aislewise.store.floor.cad.read import read_drawing

    draft.source, before = way.drawing, len(draft.faults)
    with draft.attempt("outline", *LISTS):
        read_drawing(way, draft)
    for fault in draft.faults[before:]:
        if not fault.place.startswith("floor"):
            fault.in_file(way.drawing)
