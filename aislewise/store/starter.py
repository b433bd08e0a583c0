"""A stand-in plan that fits a retailer's hierarchy and sales, for a first run before any store is measured."""

import heapq
import json
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, starmap
from typing import NamedTuple

from aislewise.errors import InputError
from aislewise.files import write_text
from aislewise.store.floor.draft import Draft
from aislewise.store.floor.parametric import Parameters, lay_out
from aislewise.store.guesses import guess_temperature
from aislewise.workspace import Workspace

STARTER = "plans/starter.toml"
MOST_SUBCATEGORIES, FEWEST_SLOTS, MOST_SLOTS_EACH = 600, 16, 4
SLOT_LENGTH, SPARE = 1.5, 0.08
"""In metres, and the share of slots left empty so that categories have room to move."""
_WALLS = ("Left", "Back", "Right")
_TYPES = {"ambient": "aisle", "chilled": "chiller", "frozen": "freezer"}

_PLAN = """\
# A STAND-IN, not your store: a made-up floor with room for your products, and a made-up current layout.
# Gains over this layout say nothing about your store. Describe the real floor here, or in a store's own file, and
# then remove `illustrative`. docs/stores.md shows the three ways; `aislewise plan FILE --out plan.svg` draws it.
illustrative = true
models = ["profit", "visibility"]

[floor]
aisles = {aisles}
aisle_length = {length:g}  # metres
slot_length = {slot_length:g}  # a slot holds one subcategory
endcaps = false
entrance = "left"

# Goods move only to fixtures of their own temperature. Which are chilled or frozen is a GUESS from their names:
# correct a fixture's type here ("aisle", "chiller" or "freezer"), or move the goods below.
[floor.types]
{types}

# What stands in each slot now, from front to back and from left to right. "" is an empty slot.
# Keep the subcategories of a category together.
[floor.holds]
{holds}
"""
_STORE = f"""\
# This store uses the stand-in plan. To give it its own, replace the line below with
# models = ["profit"] and its [floor].
extends = "../{STARTER}"
"""


class _Block(NamedTuple):
    """The goods of one category and one temperature, which stand in one piece."""

    type: str
    goods: list[str]
    """A subcategory for each slot."""


class _Stocked(NamedTuple):
    """A floor with the goods on it. ``holds`` and ``types`` are by fixture."""

    aisles: int
    slots_a_face: int
    holds: dict[str, list[str]]
    types: dict[str, str]

    @property
    def awkwardness(self) -> float:
        """Slots, counted extra where the floor is far from square."""
        shape = (self.slots_a_face * SLOT_LENGTH + 8) / (self.aisles * 3.2 + 1)
        return float(sum(map(len, self.holds.values())) * max(shape, 1 / shape) ** 0.3)


def write_starter_plans(
    ws: Workspace, hierarchy: Mapping[str, Sequence[str]], weights: Mapping[str, float], stores: Sequence[str]
) -> None:
    """Writes the plan, and a file that extends it for each store. Files that exist are left as they are."""
    if not (ws.root / STARTER).exists():
        write_text(ws.root / STARTER, starter_plan(hierarchy, weights))
    for store in stores:
        if not ws.store_file(store).exists():
            write_text(ws.store_file(store), _STORE)


def starter_plan(hierarchy: Mapping[str, Sequence[str]], weights: Mapping[str, float]) -> str:
    """The plan's TOML. Subcategories that sell more get more slots."""
    subcategories = [name for names in hierarchy.values() for name in names]
    if not subcategories:
        raise InputError("there are no products to make a plan for", remedy="Check the logs with `aislewise inspect`")
    if len(subcategories) > MOST_SUBCATEGORIES:
        raise InputError(
            f"{len(subcategories):,} subcategories are too many to place; {MOST_SUBCATEGORIES} is the most",
            remedy="Give a coarser hierarchy: a --products file with each product's subcategory and category",
        )
    sizes = _sizes({name: max(0.0, weights.get(name) or 0.0) for name in subcategories})
    blocks = sorted(_blocks(hierarchy, sizes), key=lambda block: len(block.goods), reverse=True)
    # One aisle has only its walls, which are one run and of one type.
    fewest = 1 + len({block.type for block in blocks}) // 2
    best = min((_shortest(aisles, blocks) for aisles in range(fewest, 25)), key=lambda floor: floor.awkwardness)
    types = [
        f'{name} = "{kind}"' + "  # a guess" * (kind != "aisle")
        for name, kind in best.types.items()
        if name in _WALLS or kind != "aisle"
    ]
    return _PLAN.format(
        aisles=best.aisles,
        length=best.slots_a_face * SLOT_LENGTH,
        slot_length=SLOT_LENGTH,
        types="\n".join(types),
        holds="\n".join(f"{name} = {_toml(goods)}" for name, goods in best.holds.items()),
    )


def _blocks(hierarchy: Mapping[str, Sequence[str]], sizes: Mapping[str, int]) -> Iterator[_Block]:
    for category, names in hierarchy.items():
        goods: dict[str, list[str]] = {}
        for name in names:
            goods.setdefault(_TYPES[guess_temperature(name, category)], []).extend([name] * sizes[name])
        yield from starmap(_Block, goods.items())


def _sizes(weights: dict[str, float]) -> dict[str, int]:
    """One slot each, and half as many again to those with most sales for each slot that they have."""
    sizes = dict.fromkeys(weights, 1)
    extra = min(max(len(sizes) // 2, FEWEST_SLOTS - len(sizes)), MOST_SUBCATEGORIES - len(sizes))
    claims = [
        (-weight / size, name) for name, weight in weights.items() for size in range(1, MOST_SLOTS_EACH) if weight
    ]
    for _, name in heapq.nsmallest(extra, claims):
        sizes[name] += 1
    return sizes


def _shortest(aisles: int, blocks: list[_Block]) -> _Stocked:
    """The floor of so many aisles, and the shortest ones, that takes every block in one piece."""
    needed = sum(len(block.goods) for block in blocks) * (1 + SPARE)
    # The walls have at most a few slots more than a face each, and three for each aisle.
    beyond = 3 * aisles + 8
    for slots in count(max(2, int((needed - beyond) / (2 * aisles)), (len(blocks[0].goods) - beyond) // 2)):
        plan = Parameters(aisles=aisles, aisle_length=slots * SLOT_LENGTH, slot_length=SLOT_LENGTH, endcaps=[])
        lay_out(plan, draft := Draft())
        room = {fixture.name: fixture.slots for fixture in draft.things["fixtures"]}
        if sum(room.values()) >= needed and (packed := _packed(blocks, room)):
            return _Stocked(aisles, slots, *packed)
    raise AssertionError("long enough aisles take anything")


def _packed(blocks: list[_Block], room: dict[str, int]) -> tuple[dict[str, list[str]], dict[str, str]] | None:
    """Each fixture's goods and type, or None if the blocks do not fit. The three walls are one run.

    Longest block first, each into the run of its type with most room left. Cold goods take no more runs than they need.
    """
    free = {"walls": sum(room[wall] for wall in _WALLS)} | {name: n for name, n in room.items() if name not in _WALLS}
    runs: dict[str, list[str]] = {name: [] for name in free}
    types = dict.fromkeys(free, "aisle") | {"walls": _wall_type(blocks, free["walls"])}
    unused = [name for name in free if name != "walls"]
    for kind, goods in sorted(blocks, key=lambda block: block.type == "aisle"):
        fitting = [run for run in free if types[run] == kind and free[run] >= len(goods)]
        if not fitting and kind != "aisle" and unused and free[unused[-1]] >= len(goods):
            fitting = [unused.pop()]
        if not fitting:
            return None
        run = max(fitting, key=free.__getitem__)
        types[run], free[run] = kind, free[run] - len(goods)
        runs[run] += goods
    holds = {name: goods + [""] * free[name] for name, goods in runs.items()}
    walls, back, right = holds.pop("walls"), room["Left"], room["Left"] + room["Back"]
    holds = {"Left": walls[:back], "Back": walls[back:right], "Right": walls[right:][::-1]} | holds
    return holds, dict.fromkeys(_WALLS, types.pop("walls")) | types


def _wall_type(blocks: list[_Block], length: int) -> str:
    """Chillers, if the chilled goods would fill most of the walls and no other block needs so long a run."""
    chilled = sum(len(block.goods) for block in blocks if block.type == "chiller")
    return "chiller" if chilled > 0.7 * length and len(blocks[0].goods) < length / 3 else blocks[0].type


def _toml(names: list[str]) -> str:
    """JSON's lists of strings are TOML's too, once the one control character that JSON lets pass is escaped."""
    return json.dumps(names, ensure_ascii=False).replace("\x7f", "\\u007f")
