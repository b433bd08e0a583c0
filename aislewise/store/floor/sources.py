"""From a ``[floor]`` table, in any of its three forms, to the normal form."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import Field

from aislewise.documents import Document, Strict, validate
from aislewise.errors import InputError, suggest
from aislewise.store.floor.fixtures import METRES, SLOT_LENGTH_M, Unit, rectangle, with_slots
from aislewise.store.floor.parametric import Parameters, lay_out


class Listed(Strict):
    """A floor whose fixtures are listed, in the document or in a table."""

    unit: Unit = "m"
    fixtures: Any
    outline: Any = None
    width: float | None = Field(default=None, gt=0)
    depth: float | None = Field(default=None, gt=0)
    obstacles: list[Any] = Field(default_factory=list)
    entrances: list[Any] = Field(default_factory=list)
    tills: list[Any] = Field(default_factory=list)
    slot_length: float | None = Field(default=None, gt=0)


class Drawn(Strict):
    """A floor in a DXF file."""

    drawing: Path
    unit: Unit | None = None
    layers: dict[str, str] = Field(default_factory=dict)
    slot_length: float | None = Field(default=None, gt=0)


_WAYS: dict[str, type[Parameters | Listed | Drawn]] = {"aisles": Parameters, "fixtures": Listed, "drawing": Drawn}


def normal_form(table: Mapping[str, Any]) -> tuple[Document, Path | None]:
    """The keys of `Floor`, and the file that the fixtures came from if they have their own."""
    way: Parameters | Listed | Drawn = validate(_WAYS[_way(table)], table, within="floor")
    if isinstance(way, Parameters):
        return lay_out(way), None
    if isinstance(way, Drawn):
        from aislewise.store.floor.cad.read import read_drawing

        return read_drawing(way.drawing, way.unit, way.layers, way.slot_length), way.drawing
    source = Path(way.fixtures) if isinstance(way.fixtures, str | Path) else None
    return _listed(way, source, way.slot_length or SLOT_LENGTH_M / METRES[way.unit]), source


def _way(table: Mapping[str, Any]) -> str:
    known = [key for way in _WAYS.values() for key in way.model_fields]
    for key in table:
        if key not in known:
            raise InputError(f"unknown key {key!r}", place="floor", remedy=suggest(key, known))
    ways = [key for key in _WAYS if key in table]
    if not ways:
        remedy = "Give `aisles` (parameters), `fixtures` (a table) or `drawing` (a DXF file)"
        raise InputError("this does not describe a floor", place="floor", remedy=remedy)
    if len(ways) > 1:
        remedy = "Keep one. If the other comes from a plan that this file extends, remove `extends`"
        raise InputError(f"`{ways[0]}` and `{ways[1]}` each describe the whole floor", place="floor", remedy=remedy)
    for key in table:
        if key not in _WAYS[ways[0]].model_fields:
            raise InputError(f"`{key}` does not go with `{ways[0]}`", place="floor", remedy=f"Remove `{key}`")
    return ways[0]


def _listed(way: Listed, table: Path | None, slot_length: float) -> Document:
    document: Document = {"fixtures": way.fixtures, "obstacles": [], "entrances": [], "tills": []}
    if table:
        from aislewise.store.floor.table import read_fixtures

        document = read_fixtures(table, slot_length)
    elif isinstance(way.fixtures, list):
        document["fixtures"] = [with_slots(fixture, slot_length) for fixture in way.fixtures]
    for key in ("obstacles", "entrances", "tills"):
        document[key] += getattr(way, key)
    if way.outline is not None:
        document["outline"] = way.outline
    elif way.width and way.depth:
        document["outline"] = rectangle(0, 0, way.width, way.depth)
    elif "outline" not in document:
        remedy = "Give `width` and `depth`, or the corners as `outline`, or rows of type 'corner' in the table"
        raise InputError("the floor has no outline", place="floor", remedy=remedy)
    return document | {"unit": way.unit}
