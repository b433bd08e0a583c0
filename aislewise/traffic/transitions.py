"""Transitions: how often shoppers walk to one stop straight after another."""

from typing import Any

import numpy as np
from scipy import sparse

from aislewise.arrays import Floats
from aislewise.baskets import Baskets, Level
from aislewise.errors import InputError
from aislewise.matrix import ENTRANCE, EXIT, Matrix

MOST_GROUPS = 2_000
"""The matrix is dense. No floor has this many places to put things."""


def transitions(baskets: Baskets, level: Level, weights: Floats | None = None) -> Matrix:
    """Over the level's groups, then the entrance and the exit. ``weights`` counts each basket that many times.

    Steps are observed where the baskets have a pick order, and are otherwise the exact expectation.
    """
    if (groups := len(baskets.names(level))) > MOST_GROUPS:
        cause = f"the products have {groups:,} names at {level} level, and a layout can have {MOST_GROUPS:,}"
        raise InputError(cause, remedy="Give products.csv a coarser hierarchy")
    weights = np.ones(len(baskets)) if weights is None else weights
    count = _observed if baskets.picks is not None else _expected
    return Matrix((*baskets.names(level), ENTRANCE, EXIT), count(baskets, level, weights))


def _expected(baskets: Baskets, level: Level, weights: Floats) -> Floats:
    """The shopper of Gul, Lim and Xu takes the m categories in random order, and each one's k subcategories likewise.

    A step inside a category has probability 1 / k, one between categories 1 / (m * k_i * k_j), and one from the
    entrance or to the exit 1 / (m * k). At category level k is 1.
    """
    by_category = baskets.incidence("category")
    per_category = weights / np.diff(by_category.indptr)
    if level == "category":
        share = by_category.sign()
        between = _dense(share.T @ _scaled(share, share.data, per_category))
    else:
        # Entries are sorted by subcategory, so those of one category lie together in the order of `by_category.data`.
        k = np.repeat(by_category.data, by_category.data.astype(np.int64))
        share = sparse.csr_array((1 / k, baskets.item, baskets.start), shape=(len(baskets), len(baskets.parent)))
        # A row for each category in each basket: only its own subcategories meet there.
        together = sparse.csr_array(
            (share.data, baskets.item, np.r_[0, by_category.data.cumsum().astype(np.int64)]),
            shape=(by_category.nnz, len(baskets.parent)),
        )
        within = together.T @ _scaled(together, 1.0, np.repeat(weights, np.diff(by_category.indptr)))
        across = share.T @ _scaled(share, share.data, per_category)
        between = np.where(baskets.parent[:, None] == baskets.parent, _dense(within), _dense(across))
    np.fill_diagonal(between, 0)
    counts = np.pad(between, (0, 2))
    counts[-2, :-2] = counts[:-2, -1] = per_category @ share
    return counts


def _observed(baskets: Baskets, level: Level, weights: Floats) -> Floats:
    """Coming back to a group is a step like any other; picking from it twice in a row is none."""
    assert baskets.picks is not None
    entry = np.repeat(np.arange(len(baskets.item)), baskets.picks.list.len().to_numpy())
    entry = entry[np.lexsort((baskets.picks.explode().to_numpy(), baskets.basket[entry]))]
    basket, stop = baskets.basket[entry], baskets.groups(level)[entry]
    size = len(baskets.names(level)) + 2
    first, last = np.diff(basket, prepend=-1) != 0, np.diff(basket, append=-1) != 0
    counts = np.zeros((size, size))
    np.add.at(counts, (np.where(first, size - 2, np.roll(stop, 1)), stop), weights[basket])
    np.add.at(counts, (stop[last], size - 1), weights[basket[last]])
    np.fill_diagonal(counts, 0)
    return counts


def _scaled(rows: Any, values: Floats | float, factors: Floats) -> Any:
    """``rows`` with these ``values`` in it, each row times its factor."""
    return sparse.csr_array((values * np.repeat(factors, np.diff(rows.indptr)), rows.indices, rows.indptr), rows.shape)


def _dense(matrix: Any) -> Floats:
    return np.asarray(matrix.toarray(), dtype=np.float64)
