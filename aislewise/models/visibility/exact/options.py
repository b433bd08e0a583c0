"""Every way to stand each unit, and what pairs of them are worth: the data of the exact model."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse.csgraph import connected_components

from aislewise.arrays import Bools, Floats, Ints
from aislewise.models.visibility.search.costs import MOVED
from aislewise.models.visibility.search.goal import Goal
from aislewise.models.visibility.search.space import Space
from aislewise.models.visibility.search.tables import Sum


@dataclass(frozen=True, eq=False)
class Options:
    """An option is a unit with its first slot. Units are blocks if subcategories keep their order, and else pieces."""

    goal: Goal
    unit: Ints
    corner: Ints
    piece_unit: Ints
    piece_offset: Ints
    """From its unit's first slot."""

    @classmethod
    def of(cls, goal: Goal) -> "Options | None":
        """None where both levels move at once, or goods are split or share: options alone then do not make a layout."""
        space, shapes = goal.space, goal.space.shapes
        if any(category.split for category in space.data.problem.categories) or space.members.sum(axis=1).max() > 1:
            return None
        if space.keep_order:
            starts, unit = space.block_starts, shapes.block[:-1]
            offset = np.concatenate([next(iter(ways.values())) for ways in space.offsets])
        elif all(len(space.blocks[block].pieces) == 1 for block in shapes.mobile):
            unit, offset = np.arange(len(shapes.size)), np.zeros_like(shapes.size)
            starts = [_piece_starts(space, piece) for piece in range(len(unit))]
        else:
            return None
        return cls(
            goal, np.repeat(np.arange(len(starts)), list(map(len, starts))), np.concatenate(starts), unit, offset
        )

    @cached_property
    def piece_at(self) -> Ints:
        """Options by slots: the piece that the option puts there, or -1."""
        space = self.goal.space
        piece_at = np.full((len(self.unit), len(space.data.shelves)), -1)
        for piece, size in enumerate(space.shapes.size):
            own = np.flatnonzero(self.unit == self.piece_unit[piece])
            piece_at[own[:, None], self.corner[own, None] + self.piece_offset[piece] + np.arange(size)] = piece
        return piece_at

    @cached_property
    def covers(self) -> Bools:
        return self.piece_at >= 0

    @cached_property
    def always_filled(self) -> Bools:
        """The slots that their units have none to spare of."""
        reach = (np.eye(self.unit[-1] + 1)[self.unit].T @ self.covers) > 0
        _, part = connected_components(reach.T @ reach, directed=False)
        needed = np.bincount(part[reach.argmax(axis=1)][self.piece_unit], self.goal.space.shapes.size, len(part))
        return np.asarray((needed == np.bincount(part, minlength=len(part)))[part])

    def touching(self, pieces: Bools) -> Bools:
        """Options by options: whether they bring into contact two pieces that are marked as a pair in ``pieces``."""
        touching = np.zeros((len(self.unit), len(self.unit)), dtype=np.bool_)
        for slot, other in self.goal.space.contacts.pairs:
            touching |= pieces[np.ix_(self.piece_at[:, slot], self.piece_at[:, other])]
        return np.asarray(touching | touching.T)

    @cached_property
    def compatible(self) -> Bools:
        """Off the diagonal, whether two options can both be taken; on it, whether one can."""
        overlap = (self.covers * 1.0) @ self.covers.T > 0
        free = ((self.unit[:, None] != self.unit) & ~overlap) | np.eye(len(self.unit), dtype=np.bool_)
        return np.asarray(free & ~self.touching(self.goal.space.contacts.apart))

    def worth(self, total: Sum) -> tuple[Floats, float]:
        """What two options add together, with what one adds alone on the diagonal; and what none can change."""
        option, slot = np.nonzero(self.covers)
        rows, columns = np.r_[self.piece_at[option, slot], -2, -1], np.r_[slot, -2, -1]
        belongs = np.eye(len(self.unit) + 1)[np.r_[option, -1, -1]]
        sums = belongs.T @ (total.flow[np.ix_(rows, rows)] * total.site[np.ix_(columns, columns)]) @ belongs
        worth = (sums + sums.T)[:-1, :-1]
        np.fill_diagonal(worth, (sums.diagonal() + sums[-1] + sums[:, -1])[:-1])
        return worth, float(sums[-1, -1])

    def moved(self) -> tuple[Floats, float]:
        """The slots changed, in the form of `worth`."""
        tables, own = self.goal.tables, np.zeros(len(self.unit))
        for piece, unit in enumerate(self.piece_unit):
            own[self.unit == unit] += tables.linear[
                MOVED, piece, self.corner[self.unit == unit] + self.piece_offset[piece]
            ]
        return np.diag(own), float(tables.constant[MOVED])

    def taken(self, start: Ints) -> Bools:
        corners = np.zeros(self.unit[-1] + 1, dtype=np.int64)
        corners[self.piece_unit] = start - self.piece_offset
        return np.asarray(self.corner == corners[self.unit])

    def layout(self, taken: Bools) -> Ints:
        return np.asarray(self.corner[taken][self.piece_unit] + self.piece_offset)


def _piece_starts(space: Space, piece: int) -> Ints:
    """A piece starts where some of its block's other pieces end."""
    shapes, block = space.shapes, space.shapes.block[piece]
    offsets = {0}
    for other in range(shapes.first[block], shapes.first[block + 1]):
        offsets |= {offset + int(shapes.size[other]) for offset in offsets if other != piece}
    starts = np.unique(space.block_starts[block][:, None] + sorted(offsets))
    return np.asarray(starts[shapes.fits[piece, starts]])
