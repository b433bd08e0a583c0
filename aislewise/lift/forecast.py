"""What changed stores would have sold, from their own history and the controls' weeks after."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular

from aislewise.arrays import Floats, Ints
from aislewise.lift.persistence import TINY, covariance

PENALTIES = np.geomspace(0.03, 30, 13)
"""For each week of history, where a typical store's whitened week has variance 1."""
TYPICAL_WEEKS = 12
"""A store's noise is pulled towards the typical store's as by this many weeks of it."""


@dataclass(frozen=True, eq=False)
class Forecast:
    """In logs, with a row for each changed store."""

    expected: Floats
    """Each week. After the change it is the forecast; before, the weighted controls at the forecast's level."""
    weights: Floats
    """On each control. A row sums to 1, and may hold negative weights."""
    scales: Floats
    """The store's noise before the change, where a typical control has about 1."""
    control_scales: Floats
    placebos: Floats
    """Each control's error over the weeks after when it is forecast from the others, over its own scale."""


def forecast(changed: Floats, controls: Floats, weeks: Ints, before: int) -> Forecast:
    """A ridge regression, across the controls, of the weeks after on the weeks before.

    The columns are the weeks numbered ``weeks``, of which the first ``before`` came before the change. Only those are
    read from ``changed``. The controls have no gaps.

    With X the controls' weeks before, Y their weeks after, W their inverse noise and K the `covariance`, the
    coefficients are (X'WX + p K_bb)^-1 (X'WY + p K_ba): they shrink towards what persistence alone would give, and not
    towards 0. The penalties p are averaged by their marginal likelihood.
    """
    count = len(changed)
    history = np.vstack([changed[:, :before], controls[:, :before]])
    levels = history.mean(axis=1, keepdims=True)
    chain = (controls - levels[count:]).mean(axis=0)
    history, later = history - levels - chain[:before], controls[:, before:] - levels[count:] - chain[before:]

    prior = covariance(history[count:], weeks)
    root = np.linalg.cholesky(prior[:before, :before] + 1)  # adding 1 restores the rank that centring took
    whitened = solve_triangular(root, history.T, lower=True, check_finite=False).T
    persisting = whitened @ solve_triangular(root, prior[:before, before:], lower=True, check_finite=False)
    noise = np.mean(whitened**2, axis=1) + TINY
    typical = np.median(noise[count:])
    scales = np.sqrt((TYPICAL_WEEKS + before * noise / typical) / (TYPICAL_WEEKS + before))

    rest = later - persisting[count:]
    weights, placebos = _ridge(whitened / np.sqrt(typical), rest.mean(axis=1), scales[count:])
    carried = persisting[:count] - weights @ persisting[count:]
    fitted = weights @ history[count:] + carried.mean(axis=1, keepdims=True)
    expected = np.hstack([fitted, weights @ later + carried]) + chain + levels[:count]
    return Forecast(expected, weights, scales[:count], scales[count:], placebos)


def _ridge(features: Floats, outcomes: Floats, scales: Floats) -> tuple[Floats, Floats]:
    """The changed stores' weights on the controls, who are the last rows, and the controls' leave-one-out errors."""
    controls = len(outcomes)
    shares = scales**-2 / np.sum(scales**-2)
    centred = features - shares @ features[-controls:]
    design, target = centred[-controls:] / scales[:, None], (outcomes - shares @ outcomes) / scales
    spreads, axes = _principal_axes(design)
    scores = design @ axes
    along = target @ scores

    inverses = 1 / (spreads + features.shape[1] * PENALTIES[:, None])
    unexplained = np.maximum(target @ target - inverses @ along**2, TINY**2)
    deviances = (controls - 1) * np.log(unexplained) - np.log1p(-spreads * inverses).sum(axis=1)
    likelihoods = np.exp((deviances.min() - deviances) / 2)
    inverse = likelihoods @ inverses / likelihoods.sum()

    leverages = shares + scores**2 @ inverse
    placebos = (target - scores @ (inverse * along)) / (1 - leverages)
    return shares + (centred[:-controls] @ axes * inverse) @ scores.T / scales, placebos


def _principal_axes(design: Floats) -> tuple[Floats, Floats]:
    """The eigenvalues and eigenvectors of ``design.T @ design``, by the quicker way for its shape."""
    if len(design) < design.shape[1] / 2:
        _, lengths, axes = np.linalg.svd(design, full_matrices=False)
        return lengths**2, axes.T
    spreads, axes = np.linalg.eigh(design.T @ design)
    return spreads.clip(0), axes
