"""The swaps of equally long goods in a layout, as a quadratic assignment for tabu search."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aislewise.arrays import Ints
from aislewise.models.visibility.rules import Confinement
from aislewise.models.visibility.search.assignment import Assignment, Memetic
from aislewise.models.visibility.search.costs import GAIN, MOVED, WALK
from aislewise.models.visibility.search.goal import Goal
from aislewise.search.budget import Clock


@dataclass(frozen=True, eq=False)
class Swaps:
    """Units are blocks where subcategories keep their order, and otherwise pieces. Places are where units now stand."""

    goal: Goal
    start: Ints
    walk_price: float = 0.0
    """Tabu search knows no limits, so a walk cap enters as a price."""

    @cached_property
    def unit(self) -> Ints:
        """Of each piece."""
        space = self.goal.space
        return space.shapes.block[:-1] if space.keep_order else np.arange(len(self.start))

    @cached_property
    def corner(self) -> Ints:
        return self.goal.space.corners(self.start) if self.goal.space.keep_order else self.start

    @cached_property
    def length(self) -> Ints:
        return np.bincount(self.unit, self.goal.space.shapes.size).astype(np.int64)

    @cached_property
    def group(self) -> Ints:
        """Units may swap if they are equally long and eligible alike, and either share a block or are whole blocks."""
        space = self.goal.space
        keys: list[tuple[int, object]] = []
        for unit, length in enumerate(self.length.tolist()):
            block = unit if space.keep_order else int(space.shapes.block[unit])
            whole = length == space.blocks[block].length
            if whole:
                keys.append((length, space.block_starts[block].tobytes()))
            else:
                keys.append(
                    (length, (unit,) if space.blocks[block].rigid else (block, space.shapes.fits[unit].tobytes()))
                )
        groups = {key: number for number, key in enumerate(dict.fromkeys(keys))}
        return np.array([groups[key] for key in keys])

    @property
    def suffice(self) -> bool:
        """Whether swaps alone reach every layout, and each of those keeps the rules. The paper's two levels are so."""
        space = self.goal.space
        starts = space.block_starts if space.keep_order else [np.flatnonzero(row) for row in space.shapes.fits]
        return all(isinstance(rule, Confinement) for rule in space.rules) and all(
            set(own) == set(self.corner[self.group == group]) for own, group in zip(starts, self.group, strict=True)
        )

    def search(self, clock: Clock, seed: int) -> Ints:
        if self.group.max() + 1 == len(self.group):
            return self.start
        place = Memetic(self._assignment(), seed).run(clock)
        return np.asarray(self.start + (self.corner[place] - self.corner)[self.unit])

    def _assignment(self) -> Assignment:
        goal, shelves, distance = self.goal, self.goal.space.data.shelves, self.goal.space.data.distance
        pieces, slots = np.arange(len(self.start)), np.arange(len(shelves))
        holds = np.eye(len(self.corner))[self.unit] * goal.space.shapes.size[:, None]
        covers = ((slots >= self.corner[:, None]) & (slots < (self.corner + self.length)[:, None])) / self.length[
            :, None
        ]
        site = goal.gain.site if distance is None else goal.gain.site - self.walk_price * distance
        linear = goal.tables.linear
        own = linear[GAIN] - self.walk_price * linear[WALK] - goal.move_cost * linear[MOVED]
        landing = np.minimum((self.start - self.corner[self.unit])[:, None] + self.corner, slots[-1])
        return Assignment(
            -holds.T @ (goal.gain.flow[:-2, :-2] * (1 - np.eye(len(pieces)))) @ holds,
            covers @ site[:-2, :-2] @ covers.T,
            -np.sign(holds.T) @ own[pieces[:, None], landing],
            self.group,
        )
