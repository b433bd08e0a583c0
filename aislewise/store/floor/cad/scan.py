"""Going through a drawing's entities, into its blocks and references, for the items that are to be seen."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import shapely
from ezdxf.lldxf.const import DXFError
from ezdxf.math import Matrix44, Vec3
from ezdxf.xclip import XClip

from aislewise.drawing.dxf import APPLICATION, properties_of
from aislewise.errors import InputError, suggest
from aislewise.names import folded
from aislewise.store.floor.cad.blocks import block_items
from aislewise.store.floor.cad.entities import ANNOTATIONS, SHAPES, TEXTS, attributes_of, shapes_of, text_of
from aislewise.store.floor.cad.files import dxf_name, find_reference, open_drawing
from aislewise.store.floor.cad.items import IGNORE, THINGS, UNKNOWN, Item, own_name, role_of
from aislewise.store.floor.cad.units import Scale
from aislewise.store.floor.faults import Fault

MOST_NESTING, MOST_ENTITIES = 40, 500_000
_DESCRIPTIONS = ("facing", "goods", "slot", "name")


@dataclass(frozen=True)
class _Frame:
    """The model space, block or reference that an entity is in."""

    document: Any
    matrix: Matrix44
    """To the floor's coordinates."""
    layer: str = "0"
    """The layer that entities on layer 0 take."""
    prefix: str = ""
    """What the layers of a reference are called by, as in ``Plan|``."""
    blocks: tuple[str, ...] = ()
    in_thing: bool = False
    """Whether it is part of a block that is a fixture, an obstacle or a door."""


@dataclass
class Scan:
    """One pass over a drawing. ``meanings`` has the user's word for each layer that needs one."""

    path: Path
    document: Any
    scale: Scale
    meanings: Mapping[str, str]
    items: list[Item] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    layers: set[str] = field(default_factory=set)
    """All those that anything is drawn on."""
    skipped: Counter[str] = field(default_factory=Counter)
    """The number of entities left out, by the reason."""
    _count: int = 0
    _references: dict[Path, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._meanings = {folded(layer): word for layer, word in self.meanings.items()}
        top = _Frame(self.document, Matrix44.scale(self.scale.factor))
        for item in self._items(self.document.modelspace(), top):
            if item.role == UNKNOWN:
                self._skip_layer(item.layer, UNKNOWN)
            else:
                self.items.append(item)
        drawn = {folded(name) for layer in self.layers for name in (layer, own_name(layer))}
        for layer in (layer for layer in self.meanings if folded(layer) not in drawn):
            remedy = suggest(layer, sorted(self.layers)) or "Remove it from [floor.layers]"
            self.faults.append(Fault(f"nothing is drawn on the layer {layer!r}", remedy=remedy))
        for layout in (layout for layout in self.document.layouts if not layout.is_modelspace):
            self.skipped[f"the paper space {layout.name!r}"] += sum(e.dxftype() != "VIEWPORT" for e in layout)

    @property
    def is_ours(self) -> bool:
        """Whether the drawing began as one of our exports."""
        return APPLICATION in self.document.appids

    @property
    def ignored(self) -> list[str]:
        return [f"{what} ({n:,} {'entity' if n == 1 else 'entities'})" for what, n in sorted(self.skipped.items()) if n]

    def _skip_layer(self, layer: str, role: str) -> None:
        if not (self.is_ours and folded(layer) in ("walkways", "traffic", "changed", "faults", "faults-labels")):
            self.skipped[f"the layer {layer!r}, " + ("as told" if role == IGNORE else "whose name means nothing")] += 1

    def _items(self, entities: Iterable[Any], frame: _Frame) -> Iterator[Item]:
        for entity in entities:
            self._count += 1
            if self._count > MOST_ENTITIES:
                raise InputError(f"has more than {MOST_ENTITIES:,} entities", remedy="Save only the plan's layers")
            own, kind = _layer_of(entity), entity.dxftype()
            layer = frame.layer if own == "0" else frame.prefix + own
            self.layers.add(layer)
            role, properties = role_of(layer, self._meanings)
            hidden = self._hidden(entity, layer, role, frame)
            # A layer that is off hides only what is on it, where a frozen one hides its blocks whole.
            if hidden and not (kind == "INSERT" and hidden.endswith("off") and not _is_reference(entity)):
                self.skipped[hidden] += 1
            elif kind == "INSERT":
                role = UNKNOWN if hidden else role
                for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    yield from self._block(insert, Item(_position(insert, frame), layer, role, properties), frame)
            elif role == IGNORE or (role == UNKNOWN and not frame.in_thing):
                self._skip_layer(layer, role)
            else:
                try:
                    yield from list(self._drawn(entity, Item(shapely.Point(), layer, role, properties), frame))
                except (ArithmeticError, DXFError, LookupError, TypeError, ValueError, shapely.errors.ShapelyError):
                    cause = f"the {kind} with the handle {entity.dxf.handle} is damaged"
                    self.faults.append(Fault(cause, place=f"layer {layer!r}", remedy="Draw it again, or erase it"))

    def _hidden(self, entity: Any, layer: str, role: str, frame: _Frame) -> str:
        """Why the entity is not to be seen, or nothing if it is."""
        if entity.dxf.is_supported("invisible") and entity.dxf.invisible:
            return f"what is hidden on the layer {layer!r}"
        if folded(layer) in self._meanings or (self.is_ours and role in _DESCRIPTIONS):
            return ""
        for document, name in ((self.document, layer), (frame.document, layer.removeprefix(frame.prefix))):
            if name in document.layers:
                entry = document.layers.get(name)
                state = "frozen" if entry.is_frozen() else "off" if entry.is_off() else ""
                return state and f"the layer {layer!r}, which is {state}"
        return ""

    def _drawn(self, entity: Any, blank: Item, frame: _Frame) -> Iterator[Item]:
        """The items of anything but a block. ``blank`` has its layer and role."""
        kind = entity.dxftype()
        if kind in TEXTS:
            at, label = text_of(entity, frame.matrix)
            if label:
                yield replace(blank, geometry=at, properties={"label": label}, form="text")
        elif kind == "HATCH" and self.is_ours and entity.dxf.hasattr("true_color"):
            return  # our own colouring, which stays behind when its shape is moved
        elif kind in SHAPES:
            properties = blank.properties | properties_of(entity)
            for geometry, form in shapes_of(entity, frame.matrix, self.scale.metre):
                yield replace(blank, geometry=geometry, properties=properties, form=form)
        elif kind in ANNOTATIONS or blank.role in _DESCRIPTIONS:
            self.skipped[f"each {kind} on the layer {blank.layer!r}"] += kind != "ATTDEF"
        else:
            remedy = "Explode it into lines or polylines, or trace it and freeze its layer"
            fault = Fault(f"a {kind} cannot be read", place=f"layer {blank.layer!r}", remedy=remedy)
            if str(fault) not in map(str, self.faults):
                self.faults.append(fault)

    def _block(self, insert: Any, marker: Item, frame: _Frame) -> Iterator[Item]:
        """The items of one copy of a block. ``marker`` has its position, layer and role."""
        if marker.role == IGNORE and (insert.block() is None or _is_reference(insert)):
            self._skip_layer(marker.layer, IGNORE)
            return
        try:
            entities, inner = self._contents(insert, replace(frame, layer=marker.layer))
        except InputError as error:
            self.faults.append(marker.fault(f"{error.file} {error.cause}" if error.file else error.cause, error.remedy))
            return
        is_thing = marker.role in (*THINGS, "slot") or (marker.role == UNKNOWN and frame.in_thing)
        problems, skipped = len(self.faults), self.skipped.total()
        parts = list(self._items(entities, replace(inner, in_thing=is_thing and not _is_reference(insert))))
        if (clip := XClip(insert)).has_clipping_path and clip.is_clipping_enabled:
            parts = self._clipped(parts, clip.get_wcs_clipping_path(), frame, marker.layer)
        if _is_reference(insert):
            yield from parts
        elif parts or (self.skipped.total() == skipped and len(self.faults) == problems):
            yield from block_items(marker, attributes_of(insert), parts, self.scale.metre)

    def _contents(self, insert: Any, frame: _Frame) -> tuple[Iterable[Any], _Frame]:
        name, block = insert.dxf.name, insert.block()
        if block is None:
            raise InputError(
                f"the block {name!r} is used but not defined", remedy="Save the whole drawing again as DXF"
            )
        key = dxf_name(block.block.dxf.xref_path) if _is_reference(insert) else frame.prefix + name
        if key in frame.blocks or len(frame.blocks) > MOST_NESTING:
            raise InputError(f"the block {name!r} contains itself", remedy="Explode it, or remove the inner copy")
        frame = replace(frame, matrix=insert.matrix44() @ frame.matrix, blocks=(*frame.blocks, key))
        if not _is_reference(insert) or len(block):
            return block, frame
        reference = block.block.dxf.xref_path or name
        if (path := find_reference(reference, self.path.parent)) is None:
            remedy = (
                f"Save it as {dxf_name(reference)} beside this drawing, or bind it in the CAD program. "
                "If it is no part of the floor, detach it or freeze its layer"
            )
            raise InputError(f"the reference {name!r} to {reference!r} is missing", remedy=remedy)
        if path not in self._references:
            self._references[path] = open_drawing(path)
        document = self._references[path]
        base = Matrix44.translate(*-Vec3(document.header.get("$INSBASE", (0, 0, 0))))
        return document.modelspace(), replace(frame, document=document, matrix=base @ frame.matrix, prefix=f"{name}|")

    def _clipped(self, parts: list[Item], path: Any, frame: _Frame, layer: str) -> list[Item]:
        """What shows of a block's ``parts`` through its clipping ``path``."""
        corners = [v.vec2 for v in frame.matrix.transform_vertices(Vec3.generate(path.vertices))]
        window = shapely.multipoints(corners).envelope if len(corners) < 3 else shapely.Polygon(corners).buffer(0)
        shown = [shapely.make_valid(part.geometry).intersection(window) for part in parts]
        self.skipped[f"what is clipped from a block on the layer {layer!r}"] += sum(s.is_empty for s in shown)
        return [
            replace(part, geometry=piece)
            for part, geometry in zip(parts, shown, strict=True)
            for piece in shapely.get_parts(geometry)
            if not piece.is_empty and shapely.get_dimensions(piece) == shapely.get_dimensions(part.geometry)
        ]


def _layer_of(entity: Any) -> str:
    """Entities of a kind that the DXF library does not know have their layer among their raw tags."""
    if entity.dxf.is_supported("layer"):
        return str(entity.dxf.layer)
    return str(entity.graphic_properties().get("layer", "0")) if hasattr(entity, "graphic_properties") else "0"


def _is_reference(insert: Any) -> bool:
    return (block := insert.block()) is not None and bool(block.block.is_xref or block.block.is_xref_overlay)


def _position(insert: Any, frame: _Frame) -> shapely.Point:
    return shapely.Point(frame.matrix.transform(insert.ocs().to_wcs(insert.dxf.insert)).vec2)
