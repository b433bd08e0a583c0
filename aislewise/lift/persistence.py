"""How long a store's departures from the chain last, and whether they come back a year later."""

import numpy as np

from aislewise.arrays import Floats, Ints

YEAR = 52
TINY = 1e-12


def covariance(history: Floats, weeks: Ints) -> Floats:
    """Between the ``weeks``, of which ``history`` holds the first, each taken from a store's mean over the history.

    ``history`` has a row for each store, with the chain's course taken out. Its variogram, half the mean squared
    change over each lag, is fitted by a non-negative mix of noise, fading shocks, drift, trend and yearly patterns.
    That is a handful of numbers, so a small chain settles them where it cannot settle a weight for every week.
    """
    from scipy.optimize import nnls  # slow to import, and every run imports this module

    before = history.shape[1]
    steps = np.sqrt(np.mean(np.diff(history) ** 2, axis=1, keepdims=True))
    alike = history / np.maximum(steps, TINY)
    products = alike.T @ alike / len(alike)
    halves = (np.add.outer(products.diagonal(), products.diagonal()) - 2 * products) / 2
    lags = np.abs(np.subtract.outer(weeks, weeks))
    within = lags[:before, :before].ravel()
    seen = np.flatnonzero(np.bincount(within))[1:]
    pairs = np.bincount(within)[seen]
    variogram = np.maximum(np.bincount(within, halves.ravel())[seen] / pairs, 1e-3)

    shapes = _shapes(np.arange(lags.max() + 1, dtype=np.float64), yearly=YEAR in seen)
    trust = np.sqrt(pairs / np.sqrt(seen)) / variogram  # long lags overlap, so their pairs say less
    mix = nnls(shapes[seen] * trust[:, None], variogram * trust, maxiter=1000)[0]
    mix[0] += variogram[0] / 10  # some plain noise keeps the matrix well conditioned
    result: Floats = -(shapes @ mix)[lags]
    result -= result[:, :before].mean(axis=1, keepdims=True)
    result -= result[:before].mean(axis=0)
    return result


def forecast_error(between: Floats, before: int, used: int) -> float:
    """The standard error of the mean of the weeks after, from the last ``used`` of those before and `covariance`."""
    known, later = slice(before - used, before), slice(before, None)
    loose = between + 1e4  # a store's level is anyone's guess
    shared = loose[known, later].mean(axis=1)
    return float(np.sqrt(loose[later, later].mean() - shared @ np.linalg.solve(loose[known, known], shared)))


def _shapes(lags: Floats, yearly: bool) -> Floats:
    """Variograms, one a column, with plain noise first."""
    shapes = [lags > 0, 1 - 0.5**lags, 1 - 0.85**lags, lags / YEAR, (lags / YEAR) ** 2]
    if yearly:
        apart = YEAR / np.pi * np.sin(np.pi * lags / YEAR)
        shapes += [lags % YEAR > 0, 1 - np.exp(-((apart / 2) ** 2)), 1 - np.exp(-((apart / 6) ** 2))]
    return np.array(shapes, dtype=np.float64).T
