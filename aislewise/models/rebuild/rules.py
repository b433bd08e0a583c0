"""A store's goods and rules in terms of whole departments."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from aislewise.documents import Document, validate
from aislewise.errors import Refusal, listing
from aislewise.models.rebuild.problem import BaseDepartment
from aislewise.names import folded
from aislewise.store.description import Store
from aislewise.store.goods import Goods, is_built_in


class _Row(BaseModel):
    model_config = ConfigDict(extra="allow", coerce_numbers_to_str=True)

    name: str
    pinned: bool | None = None


class WrittenKeys(BaseModel):
    """The keys of a model's table that are read before it is complete. The problem checks the others."""

    model_config = ConfigDict(coerce_numbers_to_str=True, allow_inf_nan=False)

    width: float | None = Field(None, gt=0)
    depth: float | None = Field(None, gt=0)
    unit: str | None = None
    departments: list[_Row] = Field(default_factory=list)
    apart: list[tuple[str, str]] = Field(default_factory=list)
    together: list[tuple[str, str]] = Field(default_factory=list)

    @classmethod
    def of(cls, section: Document) -> "WrittenKeys":
        return validate(cls, section)

    @property
    def rows(self) -> list[Document]:
        return [row.model_dump(exclude_none=True) for row in self.departments]


@dataclass(frozen=True)
class DepartmentGoods:
    """The subcategories that one department sells. One such as the tills has none."""

    store: Store
    goods: list[Goods]

    @classmethod
    def of(cls, store: Store, names: Sequence[str]) -> list["DepartmentGoods"]:
        """The ``names`` are categories, unless any of them is only a subcategory."""
        categories = set(map(folded, store.hierarchy))
        are_categories = all(folded(name) in categories for name in names if store.knows(name))

        def members(name: str) -> list[str]:
            if name in store.by_name and not are_categories:
                return [name]
            return store.members(name) if store.knows(name) else []

        return [cls(store, [store.by_name[member] for member in members(name)]) for name in names]

    @property
    def slots(self) -> list[int]:
        return sorted({slot for goods in self.goods for slot in self.store.now.get(goods.name, ())})

    @property
    def spaces(self) -> list[float]:
        """Of each subcategory on the store's shelves."""
        now = self.store.now
        return [self.store.space(now[g.name], self.store.holds) if g.name in now else 0.0 for g in self.goods]

    def mean(self, key: str, default: float = 0.0) -> float:
        """Weighted by space where the store has shelves. ``default`` stands for a value that is not set."""
        values = [default if getattr(goods, key) is None else getattr(goods, key) for goods in self.goods]
        return round(float(np.average(values, weights=self.spaces if self.slots else None)), 9)

    def held_slots(self) -> list[int]:
        """Those that are pinned, and those of goods that may stand only `within` certain slots."""
        now = self.store.now
        confined = {slot for goods in self.goods if goods.within for slot in now.get(goods.name, ())}
        return [slot for slot in self.slots if slot in self.store.pinned or slot in confined]

    def pin(self, count_guesses: bool = True) -> str | None:
        """Why the department must stay where it is, if it must."""
        for goods in self.goods:
            where = goods.sources.get("pinned", "the goods")
            if goods.pinned and (count_guesses or not where.endswith("(a guess)")):
                return f"{goods.name!r} is pinned in {where}"
            if goods.pinned is None and goods.fixtures and all(map(is_built_in, goods.fixtures)):
                return f"{goods.name!r} stands on a {goods.fixtures[0]}"
        for slot in self.held_slots():
            why = self.store.pinned.get(slot, "its goods must stay `within` given slots")
            if count_guesses or not why.endswith("(a guess)"):
                return f"slot {self.store.shelves.names[slot]} must stay, as {why}"
        return None

    def wall_only(self) -> str | None:
        """The name of goods that may stand only on a wall's shelving."""
        return next((g.name for g in self.goods if g.fixtures and set(map(folded, g.fixtures)) == {"wall"}), None)

    def area_keys(self, written: BaseDepartment, area: float | None, flex: float, flex_is_written: bool) -> Document:
        """``min_area`` and ``max_area`` from the goods' limits, as shares of ``area``. Those ``written`` win."""
        low, high = (
            self.mean(key, default) if any(getattr(goods, key) is not None for goods in self.goods) else None
            for key, default in (("min_space", 1 - flex), ("max_space", 1 + flex))
        )
        if self.slots and (length := self.store.lengths.get(self.goods[0].parent)):
            now = len({s for name in self.store.hierarchy[self.goods[0].parent] for s in self.store.now.get(name, ())})
            low = max(1 - flex if low is None else low, length[0] / now)
            high = min(1 + flex if high is None else high, length[1] / now)
        low, high = None if written.min_area else low, None if written.max_area else high
        if low is None and high is None:
            return {}
        if area is None:
            cause = f"the goods of {written.name!r} have a min_space or max_space, a share of an area that is not given"
            raise Refusal(cause, place=f"departments[{written.name!r}]", remedy="Give it a current_area")
        least, most = area * max(1 - flex if low is None else low, 0.01), area * (1 + flex if high is None else high)
        if flex_is_written and max(least, area * (1 - flex)) <= min(most, area * (1 + flex)):
            least, most = max(least, area * (1 - flex)), min(most, area * (1 + flex))
        least, most = written.min_area or round(least, 6), written.max_area or round(most, 6)
        # The end that was written, in the table or else in the goods, wins over the other.
        if least > most and (written.min_area or (high is None and not written.max_area)):
            most = least * (1 + flex)
        elif least > most:
            least = most * (1 - flex)
        return {"min_area": least, "max_area": most}


def under_rules(section: Document, store: Store) -> tuple[Document, list[DepartmentGoods]]:
    """``section`` with the store's pins and pairs, and the goods of each of its departments."""
    written = WrittenKeys.of(section)
    rows, names = written.rows, [row.name for row in written.departments]
    departments = DepartmentGoods.of(store, names)
    has_current = bool(section.get("current") or section.get("current_layout"))
    for row, own in zip(rows, departments, strict=True):
        place, why = f"departments[{row['name']!r}]", own.pin(has_current and "pinned" not in row)
        if why and row.get("pinned") is False:
            raise Refusal(f"this is not pinned, but {why}", place=place, remedy="Remove `pinned` here or there")
        if why and not has_current:
            remedy = "Write where the departments stand now under `current`, or unpin the goods"
            raise Refusal(f"{why}, and the table does not say where this department is", place=place, remedy=remedy)
        row |= {"pinned": True} if why else {}
    _require_pins_placed(store, departments)
    homes = {goods.name: name for name, own in zip(names, departments, strict=True) for goods in own.goods}
    pairs = {key: _pairs(store, key, homes, getattr(written, key)) for key in ("apart", "together")}
    return section | pairs | ({"departments": rows} if rows else {}), departments


def _require_pins_placed(store: Store, departments: list[DepartmentGoods]) -> None:
    kept = {slot for own in departments for slot in own.slots}
    for slot, why in sorted(store.pinned.items()) if store.floor else ():
        if slot not in kept:
            cause = f"slot {store.shelves.names[slot]} must stay, as {why}, and it is in no department"
            raise Refusal(
                cause, place="departments", remedy="Give it goods that are among the departments, or unpin it"
            )


def _pairs(store: Store, key: str, homes: dict[str, str], written: list[tuple[str, str]]) -> list[Any]:
    """The pairs of departments for the store's ``apart`` or ``together``. Goods in no department meet none."""
    found = {frozenset(pair): tuple(pair) for pair in written}
    for a, b in getattr(store, key):
        one, other = (sorted({homes[m] for m in store.members(name, key) if m in homes}) for name in (a, b))
        shared = set(one) & set(other)
        if key == "apart" and shared:
            cause = f"{a!r} and {b!r} must stay apart, and both are in the department {listing(shared)}"
            remedy = "List subcategories as the departments, or take the pair's rating of X or XX away"
            raise Refusal(cause, place="departments", remedy=remedy)
        if key == "together" and not shared and len(one) * len(other) > 1:
            cause = f"{a!r} and {b!r} must be neighbours, and are spread over {listing([*one, *other])}"
            raise Refusal(cause, place="departments", remedy="Name two departments in `together`")
        for pair in ((x, y) for x in one for y in other if not shared):
            found.setdefault(frozenset(pair), pair)
    return list(found.values())
