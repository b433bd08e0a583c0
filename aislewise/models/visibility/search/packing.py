"""A first layout: every block on eligible slots, and no two on one. Other rules are left to the search."""

from itertools import compress

import numpy as np

from aislewise.arrays import Bools, Ints
from aislewise.errors import InputError, listing
from aislewise.models.visibility.rules import Confinement
from aislewise.models.visibility.search.space import Space

TRIES = 30
MOST_NODES = 20_000


def require_room(space: Space) -> None:
    """The two plain reasons why goods cannot fit, each with its figures."""
    data, lengths = space.data, np.array([block.length for block in space.blocks])
    if lengths.sum() > len(data.shelves):
        cause = f"there is no room: the goods need {lengths.sum()} slots, and the store has {len(data.shelves)}"
        raise InputError(cause, place="categories", remedy="Make some sizes smaller, or add slots")
    for block, eligible, starts in zip(space.blocks, space.eligible, space.block_starts, strict=True):
        if not len(starts):
            longest = max(map(len, data.shelves.stretches(np.flatnonzero(eligible))), default=0)
            name = listing(data.categories[category] for category in block.categories)
            cause = f"{name} needs {block.length} slots side by side, and the longest stretch open to it has {longest}"
            if longest >= block.length:
                cause = f"there is no room for {name}: no {block.length} slots side by side suit all its goods' rules"
            cause = (cause if longest else f"no slot is open to {name}") + _because(space, set(block.categories))
            raise InputError(cause, place="categories", remedy="Relax a rule, or make the category smaller")
    for eligible in sorted(np.unique(space.eligible, axis=0), key=np.count_nonzero):
        confined = ~(space.eligible & ~eligible).any(axis=1)
        if lengths[confined].sum() > eligible.sum():
            categories = dict.fromkeys(c for block in compress(space.blocks, confined) for c in block.categories)
            cause = f"the goods of {listing(data.categories[c] for c in categories)} need {lengths[confined].sum()} "
            cause += f"slots, and only {eligible.sum()} are open to them{_because(space, set(categories))}"
            raise InputError(cause, place="categories", remedy="Relax a rule, make some sizes smaller, or add slots")


def _because(space: Space, categories: set[int]) -> str:
    texts = [rule.text for rule in space.rules if isinstance(rule, Confinement) and rule.category in categories]
    return f": {'; '.join(texts[:8])}{'; and more' * (len(texts) > 8)}" if texts else ""


def pack(space: Space, seconds: float) -> Ints | None:
    """The current layout if it will do, or else one near it if that is easy; None if the blocks cannot be packed."""
    if not all(len(starts) for starts in space.block_starts):
        return None
    rng = np.random.default_rng(0)
    for attempt in range(TRIES):
        if (corners := _best_fit(space, rng, keeping=max(0.0, 1 - 2 * attempt / TRIES))) is not None:
            return space.laid_from(corners)
    corners = _exactly(space, seconds)
    return None if corners is None else space.laid_from(corners)


def _best_fit(space: Space, rng: np.random.Generator, keeping: float) -> Ints | None:
    """Blocks stay where they are with the chance ``keeping``. The others, fussiest first, take a tight gap."""
    blocks, shelves = space.blocks, space.data.shelves
    corners, free = np.full(len(blocks), -1), np.ones(len(shelves), dtype=np.bool_)

    def open_starts(index: int) -> Bools:
        return space.starts_for(free, blocks[index].length) & shelves.mask(space.offsets[index])

    def put(index: int, corner: int) -> None:
        corners[index] = corner
        free[corner : corner + blocks[index].length] = False

    for index in sorted(range(len(blocks)), key=lambda index: len(space.block_starts[index])):
        now = blocks[index].pieces[0].now
        if len(space.block_starts[index]) == 1:
            now = int(space.block_starts[index][0])
        elif rng.random() >= keeping:
            continue
        if now >= 0 and open_starts(index)[now]:
            put(index, now)
    urgency = space.eligible.sum(axis=1) - np.array([b.length for b in blocks]) * rng.uniform(0.5, 1.5, len(blocks))
    for index in (int(index) for index in np.argsort(urgency, kind="stable") if corners[index] < 0):
        if not (gaps := shelves.stretches(np.flatnonzero(open_starts(index)))):
            return None
        put(index, (min(gaps, key=len) if keeping or rng.random() < 0.5 else gaps[rng.integers(len(gaps))])[0])
    return corners


def _exactly(space: Space, seconds: float) -> Ints | None:
    """As a path along the slots whose steps are blocks or empty slots (Valério de Carvalho, 1999).

    Blocks that are alike share variables, which removes most of the symmetry.
    """
    import pyomo.environ as pyo

    from aislewise.search.highs import run_highs

    kinds: dict[tuple[int, tuple[int, ...]], list[int]] = {}
    for index, (block, starts) in enumerate(zip(space.blocks, space.block_starts, strict=True)):
        kinds.setdefault((block.length, tuple(starts.tolist())), []).append(index)
    model = pyo.ConcreteModel()
    model.taken = pyo.Var([(k, s) for k, (_, starts) in enumerate(kinds) for s in starts], domain=pyo.Binary)
    slots = range(len(space.data.shelves))
    model.empty = pyo.Var(slots, bounds=(0, 1))
    model.rows = pyo.ConstraintList()
    balance = [model.empty[slot] - (model.empty[slot - 1] if slot else 1) for slot in slots] + [0]
    for kind, ((length, choices), blocks) in enumerate(kinds.items()):
        model.rows.add(pyo.quicksum(model.taken[kind, start] for start in choices) == len(blocks))
        for start in choices:
            balance[start] += model.taken[kind, start]
            balance[start + length] -= model.taken[kind, start]
    for slot in slots:
        model.rows.add(balance[slot] == 0)
    model.nothing = pyo.Objective(expr=0)
    if run_highs(model, seconds, options={"mip_max_nodes": MOST_NODES}).objective is None:
        return None
    corners = np.zeros(len(space.blocks), dtype=np.int64)
    for kind, ((_, choices), blocks) in enumerate(kinds.items()):
        corners[blocks] = [start for start in choices if model.taken[kind, start].value > 0.5]
    return corners
