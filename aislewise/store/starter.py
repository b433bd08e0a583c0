"""A stand-in plan that fits a retailer's hierarchy and sales, for a first run before any store is measured."""

import heapq
import json
from collections.abc import Mapping, Sequence
from itertools import count
from typing import NamedTuple

from aislewise.errors import InputError
from aislewise.files import write_text
from aislewise.store.floor.draft import Draft
from aislewise.store.floor.parametric import Parameters, lay_out
from aislewise.workspace import Workspace

STARTER = "plans/starter.toml"
MOST_SUBCATEGORIES, FEWEST_SLOTS, MOST_SLOTS_EACH = 600, 16, 4
SLOT_LENGTH, SPARE = 1.5, 0.08
"""In metres, and the share of slots left empty so that categories have room to move."""
_WALLS = ("Left", "Back", "Right")

_PLAN = """\
# A STAND-IN, not your store: a made-up floor with room for your products, and a made-up current layout.
# Gains over this layout say nothing about your store. Describe the real floor here, or in a store's own file, and
# then remove `illustrative`. docs/stores.md shows the three ways; `aislewise plan FILE --out plan.svg` draws it.
illustrative = true
models = ["visibility"]

[floor]
aisles = {aisles}
aisle_length = {length:g}  # metres
slot_length = {slot_length:g}  # a slot holds one subcategory
endcaps = false
entrance = "left"

# A category moves only to the type of fixture that it stands on now. With one type for all, it may go anywhere.
# Name your chillers and freezers here, as in Back = "chiller", to keep their goods in them.
[floor.types]
Left = "aisle"
Back = "aisle"
Right = "aisle"

# What stands in each slot now, from front to back and from left to right. "" is an empty slot.
# Keep the subcategories of a category together.
[floor.holds]
{holds}
"""
_STORE = f"""\
# This store uses the stand-in plan. To give it its own, replace the line below with its [floor].
extends = "../{STARTER}"
"""


class _Stocked(NamedTuple):
    aisles: int
    slots_a_face: int
    holds: dict[str, list[str]]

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
    blocks = [[name for name in names for _ in range(sizes[name])] for names in hierarchy.values() if names]
    blocks.sort(key=len, reverse=True)
    best = min((_shortest(aisles, blocks) for aisles in range(1, 25)), key=lambda floor: floor.awkwardness)
    holds = "\n".join(f"{name} = {_toml(goods)}" for name, goods in best.holds.items())
    return _PLAN.format(
        aisles=best.aisles, length=best.slots_a_face * SLOT_LENGTH, slot_length=SLOT_LENGTH, holds=holds
    )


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


def _shortest(aisles: int, blocks: list[list[str]]) -> _Stocked:
    """The floor of so many aisles, and the shortest ones, that takes every category in one piece."""
    needed = sum(map(len, blocks)) * (1 + SPARE)
    # The walls have at most a few slots more than a face each, and three for each aisle.
    beyond = 3 * aisles + 8
    for slots in count(max(2, int((needed - beyond) / (2 * aisles)), (len(blocks[0]) - beyond) // 2)):
        plan = Parameters(aisles=aisles, aisle_length=slots * SLOT_LENGTH, slot_length=SLOT_LENGTH, endcaps=[])
        lay_out(plan, draft := Draft())
        room = {fixture.name: fixture.slots for fixture in draft.things["fixtures"]}
        if sum(room.values()) >= needed and (holds := _packed(blocks, room)):
            return _Stocked(aisles, slots, holds)
    raise AssertionError("long enough aisles take anything")


def _packed(blocks: list[list[str]], room: dict[str, int]) -> dict[str, list[str]] | None:
    """Longest category first, each into the run with most room left. The three walls are one run."""
    free = {"walls": sum(room[wall] for wall in _WALLS)} | {name: n for name, n in room.items() if name not in _WALLS}
    runs: dict[str, list[str]] = {name: [] for name in free}
    for block in blocks:
        run = max(free, key=free.__getitem__)
        if free[run] < len(block):
            return None
        runs[run] += block
        free[run] -= len(block)
    holds = {name: goods + [""] * free[name] for name, goods in runs.items()}
    walls, back, right = holds.pop("walls"), room["Left"], room["Left"] + room["Back"]
    return {"Left": walls[:back], "Back": walls[back:right], "Right": walls[right:][::-1]} | holds


def _toml(names: list[str]) -> str:
    """JSON's lists of strings are TOML's too, once the one control character that JSON lets pass is escaped."""
    return json.dumps(names, ensure_ascii=False).replace("\x7f", "\\u007f")
